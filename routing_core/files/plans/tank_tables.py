"""The tables that a plan has only with tanks."""

import datetime as dt
from collections.abc import Iterable, Mapping

from routing_core.files.spreadsheets import Table
from routing_core.model import Level, Plan, Shortfall

_TANK = {"date": dt.date, **dict.fromkeys(("station_id", "name", "product"), str)}
_SHORTFALLS = {**_TANK, "litres": float, "start": dt.datetime, "reason": str, "detail": str}
_LEVELS = {
    **_TANK,
    **dict.fromkeys(("capacity_litres", "min_litres", "opening_litres", "sales_litres"), float),
    "delivered_litres": float,
    "delivered_at": dt.datetime,
    **dict.fromkeys(("lowest_litres", "closing_litres"), float),
}


def has_tanks(plan: Plan) -> bool:
    return bool(plan.levels or plan.shortfalls or plan.holding_cost)


def tank_tables(plan: Plan, names: Mapping[str, str | None]) -> dict[str, Table]:
    def table(columns: Mapping[str, type], entries: Iterable[Level | Shortfall]) -> Table:
        rows = [
            [names.get(entry.station_id) if name == "name" else getattr(entry, name) for name in columns]
            for entry in entries
        ]
        return Table(columns, rows)

    return {"shortfalls": table(_SHORTFALLS, plan.shortfalls), "levels": table(_LEVELS, plan.levels)}
