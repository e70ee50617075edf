"""Snapshots: all that one run reads, stored once and never changed. A run's id is its snapshot's."""

import datetime as dt
import hashlib
import json
from dataclasses import dataclass, replace
from functools import cached_property

from sqlalchemy import Connection, text

from routing_core.model import FuelrouteError, Tables
from routing_core.store.snapshots.packing import (
    FORMAT,
    legs_bytes,
    pack,
    pack_legs,
    rows_by_column,
    unpack_tables,
)
from routing_core.store.standing import Dispatch

GRACE = dt.timedelta(minutes=15)  # for queueing, compiling and retries, on top of the budget


@dataclass(frozen=True, eq=False)
class HorizonInput:
    """The rows that bear on the dates of one run. Its first `lead_days` come before the horizon proper."""

    start: dt.date
    days: int
    zone: str
    tables: Tables
    lead_days: int = 0

    @property
    def last(self) -> dt.date:
        return self.start + dt.timedelta(self.days - 1)

    @cached_property
    def digest(self) -> str:
        """Equal for equal input. Levels and learnt sales are left out: they matter only if a plan fails."""
        tables = replace(
            self.tables,
            tanks=tuple(replace(row, stock_litres=0.0, measured_at=None) for row in self.tables.tanks),
            readings=(),
            forecast=(),
            learnt=(),
            sales=tuple(row for row in self.tables.sales if self.start <= row.date <= self.last),
        )
        rows = json.dumps([self.start, self.days, self.zone, rows_by_column(tables)], default=str)
        digest = hashlib.sha256(rows.encode())
        digest.update(legs_bytes(self.tables.legs))
        return digest.hexdigest()


@dataclass(frozen=True, eq=False)
class Snapshot:
    input: HorizonInput
    dispatch: Dispatch
    as_of: dt.datetime
    trigger: str
    seconds: float
    seed: int
    vanished: str | None = None  # a note, if most of the input was gone


def write_snapshot(connection: Connection, snapshot: Snapshot, run_key: str) -> int:
    horizon = snapshot.input
    values = {
        "run_key": run_key,
        "trigger": snapshot.trigger,
        "start": horizon.start,
        "days": horizon.days,
        "lead_days": horizon.lead_days,
        "vanished": snapshot.vanished,
        "zone": horizon.zone,
        "as_of": snapshot.as_of,
        "seconds": snapshot.seconds,
        "seed": snapshot.seed,
        "digest": horizon.digest,
        "format": FORMAT,
        "tables": pack(rows_by_column(horizon.tables)),
        "legs": pack_legs(horizon.tables.legs),
        "dispatch": json.dumps(snapshot.dispatch.to_json()),
    }
    statement = text(f"""
        INSERT INTO fuelroute.snapshots (expires_at, {", ".join(values)})
        VALUES (now() + :lease, {", ".join(f":{name}" for name in values)}) RETURNING snapshot_id
    """)
    lease = GRACE + dt.timedelta(seconds=snapshot.seconds)
    return int(connection.execute(statement, {**values, "lease": lease}).scalar_one())


def read_snapshot(connection: Connection, snapshot_id: int) -> Snapshot:
    query = text("SELECT * FROM fuelroute.snapshots WHERE snapshot_id = :id")
    row = connection.execute(query, {"id": snapshot_id}).one_or_none()
    if row is None:
        raise FuelrouteError(f"There is no snapshot {snapshot_id}: it may have been pruned. Start a new run.")
    horizon = HorizonInput(
        row.start, row.days, row.zone, unpack_tables(row.format, row.tables, row.legs), row.lead_days
    )
    return Snapshot(
        horizon, Dispatch.from_json(row.dispatch), row.as_of, row.trigger, row.seconds, row.seed, row.vanished
    )


def find_snapshot(connection: Connection, run_key: str) -> int | None:
    query = text("SELECT snapshot_id FROM fuelroute.snapshots WHERE run_key = :run_key")
    return connection.execute(query, {"run_key": run_key}).scalar_one_or_none()


def snapshot_age(connection: Connection, snapshot_id: int) -> dt.timedelta:
    query = text("SELECT clock_timestamp() - taken_at FROM fuelroute.snapshots WHERE snapshot_id = :id")
    age: dt.timedelta = connection.execute(query, {"id": snapshot_id}).scalar_one()
    return age


def delete_unpublished(connection: Connection, snapshot_id: int) -> None:
    statement = text("""
        DELETE FROM fuelroute.snapshots
        WHERE snapshot_id = :id AND NOT EXISTS (SELECT FROM fuelroute.plans WHERE snapshot_id = :id)
    """)
    connection.execute(statement, {"id": snapshot_id})
