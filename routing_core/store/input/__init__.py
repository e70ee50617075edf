"""The input tables: reading and loading them, renames, and the outbox of their changes."""

from routing_core.store.input.fetched_legs import (
    read_road_notes,
    save_legs,
    stamp_legs,
    wanted_legs,
    write_road_notes,
)
from routing_core.store.input.loading import Loaded, load, load_readings
from routing_core.store.input.outbox import (
    call_for_run,
    claim_changes,
    discard_changes,
    has_new_input,
    mark_seen,
    put_off_changes,
    release_changes,
    settle_changes,
    unplanned_changes,
    visible_changes,
    waiting_changes,
)
from routing_core.store.input.reading import (
    demand_dates,
    hold_input,
    read_deliveries,
    read_input,
    station_ids,
    stored_tanks,
    with_sales_since,
)
from routing_core.store.input.renames import Renames, last_rename, read_renames, rename
from routing_core.store.input.tables import DEMAND_TABLES, ROW_TYPES

__all__ = [
    "DEMAND_TABLES",
    "ROW_TYPES",
    "Loaded",
    "Renames",
    "call_for_run",
    "claim_changes",
    "demand_dates",
    "discard_changes",
    "has_new_input",
    "hold_input",
    "last_rename",
    "load",
    "load_readings",
    "mark_seen",
    "put_off_changes",
    "read_deliveries",
    "read_input",
    "read_renames",
    "read_road_notes",
    "release_changes",
    "rename",
    "save_legs",
    "settle_changes",
    "stamp_legs",
    "station_ids",
    "stored_tanks",
    "unplanned_changes",
    "visible_changes",
    "waiting_changes",
    "wanted_legs",
    "with_sales_since",
    "write_road_notes",
]
