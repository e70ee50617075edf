"""What earlier plans bind: trips that have left, locks, and the rolling horizon."""

from routing_core.dispatch.kept import Dispatched, Remainder, remainder
from routing_core.dispatch.merge import merged
from routing_core.dispatch.rolling import (
    Situation,
    changed_horizon,
    cut,
    dates_of_interest,
    has_demand,
    passed_over,
)

__all__ = [
    "Dispatched",
    "Remainder",
    "Situation",
    "changed_horizon",
    "cut",
    "dates_of_interest",
    "has_demand",
    "merged",
    "passed_over",
    "remainder",
]
