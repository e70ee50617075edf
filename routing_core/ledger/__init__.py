"""The tank ledger: a tank's level at any moment, from readings, tickets, planned deliveries and sales."""

from routing_core.ledger.levels import (
    DROP,
    Course,
    TankDay,
    falls_to,
    follow,
    follow_day,
    follow_tank,
    sold_by,
    tick_litres,
)

__all__ = [
    "DROP",
    "Course",
    "TankDay",
    "falls_to",
    "follow",
    "follow_day",
    "follow_tank",
    "sold_by",
    "tick_litres",
]
