"""The rules on one shift's duty, with a file for each. `duties` and `insertions` put them together."""

from routing_core.evaluator.constraints.access import Access, check_access, may_stop
from routing_core.evaluator.constraints.capacity import (
    check_capacity,
    is_filled,
    litres_of,
    loaded_share,
    may_come_last,
    overload_cost,
    trip_at,
)
from routing_core.evaluator.constraints.compartments import (
    WHOLE_COMPARTMENTS,
    WITH_TOP_UPS,
    WITHOUT_TOP_UPS,
    can_load,
    check_compartments,
    compartment_room,
    top_ups_fit,
)
from routing_core.evaluator.constraints.driver_hours import added_wages, check_driver_hours
from routing_core.evaluator.constraints.supply import (
    allowance_room,
    allowances_at,
    check_supply,
    covered_litres,
    fuel_cost,
    premium_on,
    reserve_cost,
)
from routing_core.evaluator.constraints.time_windows import (
    check_time_windows,
    departure,
    gaps_in_time,
    minutes_to,
    reaches,
)

__all__ = [
    "WHOLE_COMPARTMENTS",
    "WITHOUT_TOP_UPS",
    "WITH_TOP_UPS",
    "Access",
    "added_wages",
    "allowance_room",
    "allowances_at",
    "can_load",
    "check_access",
    "check_capacity",
    "check_compartments",
    "check_driver_hours",
    "check_supply",
    "check_time_windows",
    "compartment_room",
    "covered_litres",
    "departure",
    "fuel_cost",
    "gaps_in_time",
    "is_filled",
    "litres_of",
    "loaded_share",
    "may_come_last",
    "may_stop",
    "minutes_to",
    "overload_cost",
    "premium_on",
    "reaches",
    "reserve_cost",
    "top_ups_fit",
    "trip_at",
]
