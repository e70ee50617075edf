"""The tank ledger: a tank's level at any moment, from readings, tickets, planned deliveries and sales."""

from routing_core.ledger.account import Account, Inflow
from routing_core.ledger.book import LONGEST_FOLLOWED, RECONCILED, Ledger
from routing_core.ledger.deliveries import Deliveries
from routing_core.ledger.doubts import Doubts
from routing_core.ledger.entries import (
    CLOCKS_DIFFER,
    ENOUGH,
    DemandKey,
    Doubt,
    Planned,
    Reading,
    Status,
    Unloading,
)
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
from routing_core.ledger.naming import Naming, served_date
from routing_core.ledger.reconciling import GAUGE_ERROR
from routing_core.ledger.sales import Sales, local_date
from routing_core.ledger.viewpoint import Viewpoint

__all__ = [
    "CLOCKS_DIFFER",
    "DROP",
    "ENOUGH",
    "GAUGE_ERROR",
    "LONGEST_FOLLOWED",
    "RECONCILED",
    "Account",
    "Course",
    "Deliveries",
    "DemandKey",
    "Doubt",
    "Doubts",
    "Inflow",
    "Ledger",
    "Naming",
    "Planned",
    "Reading",
    "Sales",
    "Status",
    "TankDay",
    "Unloading",
    "Viewpoint",
    "falls_to",
    "follow",
    "follow_day",
    "follow_tank",
    "local_date",
    "served_date",
    "sold_by",
    "tick_litres",
]
