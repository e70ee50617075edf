"""What earlier plans bind: trips that have left, locks, and the rolling horizon."""

from routing_core.dispatch.kept import Dispatched, Remainder, rest_of_horizon
from routing_core.dispatch.ledger import StandingLedger, viewpoint
from routing_core.dispatch.merge import merged, stored_trips, with_trips_left
from routing_core.dispatch.owed import Windows, last_date, tank_of
from routing_core.dispatch.readings import followed_since, with_times
from routing_core.dispatch.reloads import vanished
from routing_core.dispatch.rolling import ROLLS_AT, Situation, cut, dates_of_interest, has_demand

__all__ = [
    "ROLLS_AT",
    "Dispatched",
    "Remainder",
    "Situation",
    "StandingLedger",
    "Windows",
    "cut",
    "dates_of_interest",
    "followed_since",
    "has_demand",
    "last_date",
    "merged",
    "rest_of_horizon",
    "stored_trips",
    "tank_of",
    "vanished",
    "viewpoint",
    "with_times",
    "with_trips_left",
]
