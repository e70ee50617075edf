"""Snapshots: all that one run reads, packed so that every later release can open it."""

from routing_core.store.snapshots.packing import FORMAT, pack, rows_by_column, unpack, unpack_tables
from routing_core.store.snapshots.snapshot import (
    GRACE,
    HorizonInput,
    Snapshot,
    delete_unpublished,
    find_snapshot,
    read_snapshot,
    snapshot_age,
    write_snapshot,
)

__all__ = [
    "FORMAT",
    "GRACE",
    "HorizonInput",
    "Snapshot",
    "delete_unpublished",
    "find_snapshot",
    "pack",
    "read_snapshot",
    "rows_by_column",
    "snapshot_age",
    "unpack",
    "unpack_tables",
    "write_snapshot",
]
