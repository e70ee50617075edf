"""Simulated annealing's acceptance: the objective, the Metropolis rule and the cooling schedule."""

from routing_core.search.acceptance.cooling import Cooling, Prices, strict_prices
from routing_core.search.acceptance.objective import beats, draw_ceiling, energy, score_of, spent

__all__ = ["Cooling", "Prices", "beats", "draw_ceiling", "energy", "score_of", "spent", "strict_prices"]
