"""Monte Carlo starts and simulated annealing by ruin and recreation, in numba.

Begin with `iteration`, which is the loop. It calls the `operators`, which edit the `draft`. They ask the
route evaluator about one duty, and `constraints` about what spans shifts. `acceptance` decides what is kept.
"""

from routing_core.search.annealing import Start, anneal, compile_kernels
from routing_core.search.parameters import Parameters

__all__ = ["Parameters", "Start", "anneal", "compile_kernels"]
