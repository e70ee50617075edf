"""Published plans."""

import datetime as dt
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

from sqlalchemy import Connection, text

from routing_core.model import (
    Change,
    Fault,
    FuelrouteError,
    InputError,
    Plan,
    Tables,
    Unserved,
    Visit,
    changes,
    horizon,
)
from routing_core.store.copy import copy_rows
from routing_core.store.plans.levels import read_levels, read_shortfalls, write_levels
from routing_core.store.plans.replaced import read_replaced
from routing_core.store.snapshots import FORMAT, Snapshot, pack, rows_by_column, unpack_tables
from routing_core.store.standing import Dispatch, StoredTrip, read_trips, write_trips

OUTDATED = "outdated"  # in the place of a digest: the plan was edited while its dates waited for a run

_APART = ("routes", "unserved", "notes", "shortfalls", "levels")
_PLAN_FIELDS = [field.name for field in fields(Plan) if field.name not in _APART]
_UNSERVED_FIELDS = [field.name for field in fields(Unserved) if field.name != "product"]
_VISIT_FIELDS = ["date", "vehicle_id", "litres"]


@dataclass(frozen=True, slots=True)
class Heading:
    """What a plan covers, from `first` to `last`, and what it was made from."""

    plan_id: int
    first: dt.date
    start: dt.date  # of its horizon
    last: dt.date
    digest: str
    dispatch: Dispatch
    legs_estimated: bool


def write_plan(
    connection: Connection,
    plan: Plan,
    trips: Sequence[StoredTrip],
    snapshot_id: int,
    snapshot: Snapshot,
    *,
    replay: bool,
    digest: str | None = None,
) -> int:
    """Make `plan` the current one. The caller has the turn to publish, so plan ids leave no gaps.

    A `Plan` begins on the first date that it covers, and the columns `start` and `days` give its horizon.
    """
    lead_days = snapshot.input.lead_days
    previous_id = _latest_overlapping(connection, plan.start, snapshot.input.last)
    plan_id = (current_plan_id(connection) or 0) + 1
    replaced = read_replaced(connection, plan, dict.fromkeys(horizon(plan), plan_id))
    changed = replaced and changes(replaced, plan)
    values = {
        **{name: getattr(plan, name) for name in _PLAN_FIELDS},
        "start": plan.start + dt.timedelta(lead_days),
        "days": plan.days - lead_days,
        "lead_days": lead_days,
        "last_rename": snapshot.dispatch.last_rename,
        "plan_id": plan_id,
        "notes": list(plan.notes),
        "snapshot_id": snapshot_id,
        "digest": digest or snapshot.input.digest,
        "trigger": snapshot.trigger,
        "replay": replay,
        "previous_plan_id": previous_id,
        "km_change": changed and round(changed.km_after - changed.km_before, 6),
    }
    statement = text(f"""
        INSERT INTO fuelroute.plans (published_at, {", ".join(values)})
        VALUES (clock_timestamp(), {", ".join(f":{name}" for name in values)})
    """)
    connection.execute(statement, values)
    _write_input(connection, plan_id, snapshot)
    stations = {row.station_id: row for row in snapshot.input.tables.stations}
    write_trips(connection, plan_id, trips, stations)
    unserved = [
        [
            plan_id,
            stations[entry.station_id].name,
            entry.product or "",
            *(getattr(entry, name) for name in _UNSERVED_FIELDS),
        ]
        for entry in plan.unserved
    ]
    copy_rows(connection, "fuelroute.unserved", ["plan_id", "name", "product", *_UNSERVED_FIELDS], unserved)
    write_levels(connection, plan_id, plan, stations)
    _write_changes(connection, plan_id, changed.stops if changed else ())
    return plan_id


def current_plan_id(connection: Connection) -> int | None:
    plan_id: int | None = connection.scalar(text("SELECT max(plan_id) FROM fuelroute.plans"))
    return plan_id


def plan_of_snapshot(connection: Connection, snapshot_id: int) -> int | None:
    query = text("SELECT plan_id FROM fuelroute.plans WHERE snapshot_id = :id")
    return connection.execute(query, {"id": snapshot_id}).scalar_one_or_none()


def overtaken_dates(connection: Connection, snapshot_id: int, *, replays: bool) -> set[dt.date]:
    """The dates for which a later snapshot's plan has been published."""
    query = text("""
        SELECT start + day FROM fuelroute.plans, generate_series(-lead_days, days - 1) AS day
        WHERE snapshot_id > :id AND (:replays OR NOT replay)
    """)
    return set(connection.scalars(query, {"id": snapshot_id, "replays": replays}))


def first_planned_date(connection: Connection) -> dt.date | None:
    date: dt.date | None = connection.scalar(text("SELECT min(start) FROM fuelroute.plans WHERE NOT replay"))
    return date


def last_driven_plan_id(connection: Connection) -> int | None:
    """The newest that is no replay."""
    plan_id: int | None = connection.scalar(text("SELECT max(plan_id) FROM fuelroute.plans WHERE NOT replay"))
    return plan_id


def existing_plan_id(connection: Connection, plan_id: int | None) -> int:
    """The plan that a user asks for, which by default is the current one."""
    current = current_plan_id(connection)
    if current is None:
        raise FuelrouteError("No plan has been published yet. Make one with `fuelroute plan`.")
    query = text("SELECT 1 FROM fuelroute.plans WHERE plan_id = :id")
    if plan_id is not None and not connection.scalar(query, {"id": plan_id}):
        raise InputError(Fault(f"there is no plan {plan_id}", f"The current one is plan {current}."))
    return plan_id or current


def read_heading(connection: Connection, plan_id: int) -> Heading:
    query = text("""
        SELECT start - lead_days AS first, start, start + days - 1 AS last, digest, dispatch, legs_estimated
        FROM fuelroute.plans JOIN fuelroute.plan_inputs USING (plan_id) WHERE plan_id = :id
    """)
    row = connection.execute(query, {"id": plan_id}).one()
    dispatch = Dispatch.from_json(row.dispatch)
    return Heading(plan_id, row.first, row.start, row.last, row.digest, dispatch, row.legs_estimated)


def read_plan(connection: Connection, plan_id: int) -> Plan:
    row = connection.execute(text("SELECT * FROM fuelroute.plans WHERE plan_id = :id"), {"id": plan_id}).one()
    dates = [row.start + dt.timedelta(day) for day in range(-row.lead_days, row.days)]
    routes = tuple(trip.route for trip in read_trips(connection, dict.fromkeys(dates, plan_id)))
    unserved = tuple(read_unserved(connection, dict.fromkeys(dates, plan_id)))
    levels = tuple(read_levels(connection, dict.fromkeys(dates, plan_id)))
    shortfalls = tuple(read_shortfalls(connection, dict.fromkeys(dates, plan_id)))
    # A date before the horizon is shown only if there is something to show.
    shown = [row.start, *(route.date for route in routes), *(entry.due for entry in unserved)]
    first = dates[0] if row.holding_cost else min([*shown, *(entry.date for entry in shortfalls)])
    levels = tuple(level for level in levels if level.date >= first)
    values = {name: getattr(row, name) for name in _PLAN_FIELDS}
    values.update(start=first, days=(dates[-1] - first).days + 1)
    return Plan(
        **values,
        routes=routes,
        unserved=unserved,
        levels=levels,
        shortfalls=shortfalls,
        notes=tuple(row.notes),
    )


def read_unserved(connection: Connection, plan_ids: Mapping[dt.date, int]) -> list[Unserved]:
    """The requirements that fall due unmet on each date, by the plan given for that date."""
    query = text(f"""
        SELECT {", ".join(_UNSERVED_FIELDS)}, nullif(product, '') AS product
        FROM unnest(CAST(:dates AS date[]), CAST(:plan_ids AS bigint[])) AS wanted (due, plan_id)
        JOIN fuelroute.unserved USING (plan_id, due)
        ORDER BY date, station_id COLLATE "C", unserved.product COLLATE "C"
    """)
    rows = connection.execute(query, {"dates": list(plan_ids), "plan_ids": list(plan_ids.values())})
    return [Unserved(**entry) for entry in rows.mappings()]


def read_plan_input(connection: Connection, plan_id: int) -> Tables:
    """The tables that a plan was made from, without the legs."""
    query = text("SELECT format, tables FROM fuelroute.plan_inputs WHERE plan_id = :id")
    return unpack_tables(*connection.execute(query, {"id": plan_id}).one())


def _latest_overlapping(connection: Connection, first: dt.date, last: dt.date) -> int | None:
    query = text(
        "SELECT max(plan_id) FROM fuelroute.plans WHERE start - lead_days <= :last AND start + days > :first"
    )
    plan_id: int | None = connection.scalar(query, {"first": first, "last": last})
    return plan_id


def _write_input(connection: Connection, plan_id: int, snapshot: Snapshot) -> None:
    statement = text("""
        INSERT INTO fuelroute.plan_inputs (plan_id, format, tables, dispatch)
        VALUES (:plan_id, :format, :tables, :dispatch)
    """)
    values = {
        "plan_id": plan_id,
        "format": FORMAT,
        "tables": pack(rows_by_column(snapshot.input.tables)),
        "dispatch": json.dumps(snapshot.dispatch.to_json()),
    }
    connection.execute(statement, values)


def _write_changes(connection: Connection, plan_id: int, stops: tuple[Change, ...]) -> None:
    def place(visit: Visit | None) -> list[object]:
        return [visit and getattr(visit, name) for name in _VISIT_FIELDS]

    columns = ["plan_id", "kind", "station_id", *(f"{name}_before" for name in _VISIT_FIELDS), *_VISIT_FIELDS]
    rows = [[plan_id, stop.kind, stop.station_id, *place(stop.before), *place(stop.after)] for stop in stops]
    copy_rows(connection, "fuelroute.changes", columns, rows)
