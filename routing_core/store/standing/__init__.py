"""What has been dispatched: the trips that stand for each date, the locks, and what became of them."""

from routing_core.store.standing.dispatch import Dispatch, lock, read_dispatch, standing_plans, unlock
from routing_core.store.standing.routes import StoredTrip, local_values, read_trips, write_trips

__all__ = [
    "Dispatch",
    "StoredTrip",
    "local_values",
    "lock",
    "read_dispatch",
    "read_trips",
    "standing_plans",
    "unlock",
    "write_trips",
]
