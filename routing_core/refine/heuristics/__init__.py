"""Ways to a better plan that prove nothing: diving, choosing litres, and solving a plan a part at a time."""

from routing_core.refine.heuristics.diving import dive, round_off
from routing_core.refine.heuristics.litres import choose_litres
from routing_core.refine.heuristics.parts import Decomposition

__all__ = ["Decomposition", "choose_litres", "dive", "round_off"]
