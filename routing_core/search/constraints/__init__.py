"""The rules that span shifts and days, with a file for each. Those on one duty are in the evaluator."""

from routing_core.search.constraints.allowances import book_fuel
from routing_core.search.constraints.ledger import (
    entry_of,
    is_flexible,
    is_short,
    litre_value,
    refresh,
    refresh_changed,
)
from routing_core.search.constraints.levels import (
    NOISE,
    Level,
    after_delivery,
    end_of_day,
    fits_from,
    room_at,
    safety_cost,
    shortfall,
    sold_by,
    start_of_day,
    time_when_sold,
)
from routing_core.search.constraints.requirements import (
    assign,
    may_serve,
    note_deliveries,
    note_tank,
    open_litres,
    recount,
    unmet_with,
    would_meet,
)

__all__ = [
    "NOISE",
    "Level",
    "after_delivery",
    "assign",
    "book_fuel",
    "end_of_day",
    "entry_of",
    "fits_from",
    "is_flexible",
    "is_short",
    "litre_value",
    "may_serve",
    "note_deliveries",
    "note_tank",
    "open_litres",
    "recount",
    "refresh",
    "refresh_changed",
    "room_at",
    "safety_cost",
    "shortfall",
    "sold_by",
    "start_of_day",
    "time_when_sold",
    "unmet_with",
    "would_meet",
]
