"""What has been dispatched: the trips that stand for each date, the locks, and what became of them."""

from routing_core.store.standing.delivered import read_history
from routing_core.store.standing.dispatch import Dispatch, lock, read_dispatch, standing_plans, unlock
from routing_core.store.standing.loaded import read_loaded
from routing_core.store.standing.outcomes import (
    DOUBT_SUBJECT,
    DeliveryOutcome,
    open_doubts,
    read_last_ids,
    write_doubts,
    write_outcomes,
)
from routing_core.store.standing.overrules import (
    change_locks,
    change_pins,
    unpin,
    write_breakdown,
    write_orders,
)
from routing_core.store.standing.routes import StoredTrip, local_values, read_trips, write_trips

__all__ = [
    "DOUBT_SUBJECT",
    "DeliveryOutcome",
    "Dispatch",
    "StoredTrip",
    "change_locks",
    "change_pins",
    "local_values",
    "lock",
    "open_doubts",
    "read_dispatch",
    "read_history",
    "read_last_ids",
    "read_loaded",
    "read_trips",
    "standing_plans",
    "unlock",
    "unpin",
    "write_breakdown",
    "write_doubts",
    "write_orders",
    "write_outcomes",
    "write_trips",
]
