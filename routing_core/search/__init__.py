"""Monte Carlo starts and simulated annealing, in numba."""

from routing_core.search.annealing import anneal, compile_kernels

__all__ = ["anneal", "compile_kernels"]
