"""Make a forecast from the input tables, and attach as much of it as a plan uses."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import groupby
from typing import TypeVar

import numpy as np

from routing_core.forecast import NOTHING, Evidence, Forecast, ForecastOptions, Timed, corrected, forecast
from routing_core.ledger import local_date
from routing_core.model import (
    WHOLE_DAY,
    ForecastRow,
    SalesHistory,
    SalesRow,
    Tables,
    TankKey,
    TillRows,
    moment,
)
from routing_core.settings import settings

_Columns = TypeVar("_Columns", TillRows, Timed)

_FOLLOWED_DAYS = 3  # before its last reading, over which the ledger holds a tank's readings against its sales


def forecast_options(zone: str | None = None) -> ForecastOptions:
    """Return the settings that a forecast depends on."""
    chosen = settings()
    return ForecastOptions(zone or chosen.timezone, chosen.country, chosen.service_level)


def with_own_forecast(tables: Tables, start: dt.date, days: int, zone: str) -> Tables:
    """Return the tables with a forecast that is learnt from their own rows."""
    if not tables.tanks:
        return tables
    made = forecast(evidence_of(tables, zone), start, days, forecast_options(zone))
    return with_forecast(tables, made, start, start + dt.timedelta(days - 1), zone)


def evidence_of(tables: Tables, zone: str) -> Evidence:
    """Return what the tables show of past sales. A tank with stated sales is only held against its tills."""
    stated = {(row.station_id, row.product or "") for row in tables.tanks if row.daily_sales}

    def wanted(entries: Mapping[TankKey, _Columns]) -> dict[TankKey, _Columns]:
        return {key: own for key, own in entries.items() if key not in stated}

    keys = [(row.station_id, row.product or "") for row in tables.tanks]
    return Evidence(
        tills=by_tank(tables.sales_history, keys),
        readings=wanted(by_tank(_readings(tables), keys)),
        deliveries=wanted(by_tank(_deliveries(tables, zone), keys)),
        past_sales=wanted(as_history(tables.sales)),
    )


def by_tank(entries: Mapping[TankKey, _Columns], tanks: Iterable[TankKey]) -> dict[TankKey, _Columns]:
    """Return entries under the names of their tanks, whatever their letter case and spacing."""

    def plain(name: str) -> str:
        return " ".join(name.split()).casefold()

    def folded(key: TankKey) -> TankKey:
        return key[0], plain(key[1])

    names = {folded(key): key for key in tanks}
    stations: dict[str, set[str]] = defaultdict(set)
    for station_id, _ in names:
        stations[plain(station_id)].add(station_id)
    parts: dict[TankKey, list[_Columns]] = defaultdict(list)
    for (station_id, product), own in sorted(entries.items(), key=lambda entry: entry[0]):
        meant = stations.get(plain(station_id), set())
        key = min(meant) if len(meant) == 1 else station_id, product
        parts[names.setdefault(folded(key), key)].append(own)
    return {key: own[0] if len(own) == 1 else _joined(own) for key, own in parts.items()}


def _joined(parts: list[_Columns]) -> _Columns:
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    return type(parts[0])(*(column[order] for column in columns))


def as_history(sales: Iterable[SalesRow]) -> SalesHistory:
    """Return rows of `sales` in the form of a till's daily rows."""
    rows: dict[TankKey, list[SalesRow]] = defaultdict(list)
    for row in sales:
        rows[row.station_id, row.product or ""].append(row)
    return {
        key: TillRows(
            np.array([row.date.toordinal() for row in own], np.int32),
            np.full(len(own), WHOLE_DAY, np.int8),
            np.array([row.litres for row in own], np.float32),
        )
        for key, own in rows.items()
    }


def with_forecast(
    tables: Tables,
    made: Forecast,
    first: dt.date,
    last: dt.date,
    zone: str,
    now: dt.datetime | None = None,
    deliveries: Mapping[TankKey, Timed] | None = None,
) -> Tables:
    """Return the tables with the forecast's rows for the tanks and dates that state no sales of their own.

    The horizon is from `first` to `last`. The rows go back to each tank's readings, and are corrected by
    those up to `now`. `deliveries` take the place of the tables' own.
    """
    keys = {(row.station_id, row.product or ""): row for row in tables.tanks}
    known = {key: made.tanks[key] for key in keys if key in made.tanks}
    if not known:
        return tables
    stated: dict[TankKey, set[dt.date]] = defaultdict(set)
    for row in tables.sales:
        stated[row.station_id, row.product or ""].add(row.date)
    horizon = {first + dt.timedelta(day) for day in range((last - first).days + 1)}
    readings = by_tank(_readings(tables), keys)
    deliveries = deliveries or by_tank(_deliveries(tables, zone), keys)
    end = (now or moment(first + dt.timedelta(1), 0, zone)).timestamp()
    rows: list[ForecastRow] = []
    for key, tank in sorted(known.items()):
        covered = horizon <= stated[key] if tank.learnt.source == "tills" else bool(horizon & stated[key])
        if keys[key].daily_sales or covered:
            continue
        own = readings.get(key, NOTHING).between(-np.inf, end + 1)
        read = [local_date(dt.datetime.fromtimestamp(at, dt.UTC), zone) for at in own.seconds[-2:]]
        since = min([first, *read]) - dt.timedelta(_FOLLOWED_DAYS)
        usual = list(tank.rows(made.start, since))
        latest = corrected(usual, tank.learnt, own, deliveries.get(key, NOTHING), zone)
        rows += (row for row in latest if row.date not in stated[key])
    return replace(
        tables, forecast=tuple(rows), learnt=tuple(tank.learnt for _, tank in sorted(known.items()))
    )


def _readings(tables: Tables) -> dict[TankKey, Timed]:
    entries = [(row.station_id, row.product or "", row.measured_at, row.litres) for row in tables.readings]
    entries += (
        (row.station_id, row.product or "", row.measured_at, row.stock_litres)
        for row in tables.tanks
        if row.measured_at and row.stock_litres is not None
    )
    return _timed(entries)


def _deliveries(tables: Tables, zone: str) -> dict[TankKey, Timed]:
    """Return the tickets, and the totals of the dates that have none. A total with no time is of noon."""
    entries = [(row.station_id, row.product or "", row.delivered_at, row.litres) for row in tables.tickets]
    ticketed = {
        (station_id, product.casefold(), local_date(at, zone)) for station_id, product, at, _ in entries
    }
    entries += (
        (row.station_id, row.product, row.delivered_at or moment(row.date, 12 * 60, zone), row.litres)
        for row in tables.tank_deliveries
        if (row.station_id, row.product.casefold(), row.date) not in ticketed
    )
    return _timed(entries)


def _timed(entries: list[tuple[str, str, dt.datetime, float]]) -> dict[TankKey, Timed]:
    groups = groupby(sorted(entries, key=lambda entry: entry[:2]), lambda entry: entry[:2])
    return {key: Timed.of(entry[2:] for entry in own) for key, own in groups}
