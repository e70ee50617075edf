"""The rules as the kernels keep them, with a file for each family."""

from routing_core.search.constraints.load import (
    litres_left,
    may_carry,
    may_enter,
    overload_price,
    trip_start,
    weigh,
)
from routing_core.search.constraints.time import (
    fits_in_time,
    leave_after,
    minutes_to,
    time_backwards,
    time_forwards,
)

__all__ = [
    "fits_in_time",
    "leave_after",
    "litres_left",
    "may_carry",
    "may_enter",
    "minutes_to",
    "overload_price",
    "time_backwards",
    "time_forwards",
    "trip_start",
    "weigh",
]
