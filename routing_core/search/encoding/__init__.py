"""Translate between the model and the kernels' arrays."""

from routing_core.search.encoding.problem import Encoding
from routing_core.search.encoding.schedules import to_pool, to_schedule, to_solution

__all__ = ["Encoding", "to_pool", "to_schedule", "to_solution"]
