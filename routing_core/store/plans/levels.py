"""What plans say of tanks, in route tables whose columns are named as the fields."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from sqlalchemy import Connection, text

from routing_core.model import Level, Plan, Shortfall, Station
from routing_core.store.copy import copy_rows
from routing_core.store.standing import local_values

_COLUMNS = {
    table: [field.name for field in fields(kind) if field.name != "product"]
    for table, kind in (("levels", Level), ("shortfalls", Shortfall))
}
_BY_TANK = 'station_id COLLATE "C", product COLLATE "C", date'


def write_levels(connection: Connection, plan_id: int, plan: Plan, stations: Mapping[str, Station]) -> None:
    """With the shortfalls."""
    for table, columns in _COLUMNS.items():
        rows = (
            [
                plan_id,
                stations[entry.station_id].name,
                entry.product or "",
                *(getattr(entry, name) for name in columns),
            ]
            for entry in getattr(plan, table)
        )
        copy_rows(connection, f"fuelroute.{table}", ["plan_id", "name", "product", *columns], rows)


def read_levels(connection: Connection, plan_ids: Mapping[dt.date, int]) -> list[Level]:
    """Those of each date, from the plan given for that date."""
    return [Level(**values) for values in _read(connection, "levels", plan_ids)]


def read_shortfalls(connection: Connection, plan_ids: Mapping[dt.date, int]) -> list[Shortfall]:
    """Those of each date, from the plan given for that date. The soonest come first."""
    entries = (Shortfall(**values) for values in _read(connection, "shortfalls", plan_ids))
    return sorted(entries, key=lambda entry: entry.start)


def _read(connection: Connection, table: str, plan_ids: Mapping[dt.date, int]) -> list[dict[str, Any]]:
    query = text(f"""
        SELECT {table}.*, plans.zone
        FROM unnest(CAST(:dates AS date[]), CAST(:plan_ids AS bigint[])) AS wanted (date, plan_id)
        JOIN fuelroute.{table} USING (plan_id, date) JOIN fuelroute.plans USING (plan_id)
        ORDER BY {_BY_TANK}
    """)
    rows = connection.execute(query, {"dates": list(plan_ids), "plan_ids": list(plan_ids.values())})
    return [{**local_values(row, _COLUMNS[table], None), "product": row.product or None} for row in rows]
