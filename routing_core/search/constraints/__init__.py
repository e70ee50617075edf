"""The rules as the kernels keep them, with a file for each family."""

from routing_core.search.constraints.hours import added_wages, shortest_minutes, time_duty
from routing_core.search.constraints.load import (
    litres_left,
    may_carry,
    may_enter,
    overload_price,
    trip_start,
    weigh,
)
from routing_core.search.constraints.products import (
    can_load,
    first_product,
    offer_one,
    offer_wanted,
    sum_up,
    trip_around,
    wanted_orders,
)
from routing_core.search.constraints.time import (
    fits_in_time,
    leave_after,
    minutes_to,
    time_backwards,
    time_forwards,
)
from routing_core.search.constraints.visits import assign, is_available, reassign, unmet_at, unmet_with

__all__ = [
    "added_wages",
    "assign",
    "can_load",
    "first_product",
    "fits_in_time",
    "is_available",
    "leave_after",
    "litres_left",
    "may_carry",
    "may_enter",
    "minutes_to",
    "offer_one",
    "offer_wanted",
    "overload_price",
    "reassign",
    "shortest_minutes",
    "sum_up",
    "time_backwards",
    "time_duty",
    "time_forwards",
    "trip_around",
    "trip_start",
    "unmet_at",
    "unmet_with",
    "wanted_orders",
    "weigh",
]
