"""Put what is learnt in the place of what the input leaves out. Stated figures win."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from routing_core.intake.sales_hours import SalesHours
from routing_core.model import (
    ForecastRow,
    LearntRow,
    SalesHourRow,
    SalesRow,
    Tables,
    Tank,
    TankKey,
    TankRow,
    listed,
    tank_text,
)

MOST_SAFETY_SHARE = 1 / 3  # of a tank's usable litres. With more, there would be no room for a load
FAR_OFF_SHARE = 0.3  # by which `daily_sales` may differ from the history without a warning
_LEAST_DIFFERENCE_LITRES = 100
_OLD_HISTORY_DAYS = 7


def _key(row: TankRow | SalesRow | ForecastRow | LearntRow) -> TankKey:
    return row.station_id, row.product or ""


def in_use(tables: Tables) -> dict[TankKey, LearntRow]:
    """Return what is learnt of the tanks whose sales are learnt."""
    keys = set(map(_key, tables.forecast))
    return {_key(row): row for row in tables.learnt if _key(row) in keys}


def with_learnt(tables: Tables) -> Tables:
    """Return the tables as if the forecast had been typed into them."""
    if not (learnt := in_use(tables)):
        return tables
    stated_hours = SalesHours(tables.sales_hours)
    hours = (
        SalesHourRow(hour, weight, row.station_id, row.product)
        for key, row in learnt.items()
        if stated_hours.of(key) is None
        for hour, weight in enumerate(row.hourly)
    )
    sales = (SalesRow(row.date, row.station_id, row.litres, row.product) for row in tables.forecast)
    return replace(
        tables,
        tanks=tuple(_filled(row, learnt[_key(row)]) if _key(row) in learnt else row for row in tables.tanks),
        sales=(*tables.sales, *sales),
        sales_hours=(*tables.sales_hours, *hours),
        forecast=(),
        learnt=(),
    )


def _filled(row: TankRow, learnt: LearntRow) -> TankRow:
    safety = min(
        learnt.safety_litres, float(round(MOST_SAFETY_SHARE * (row.capacity_litres - row.min_litres)))
    )
    return replace(
        row,
        daily_sales=learnt.daily_sales,
        sure_share=learnt.sure_share if row.sure_share is None else row.sure_share,
        safety_litres=safety if row.safety_litres is None else row.safety_litres,
    )


def with_bands(
    tanks: Mapping[TankKey, Tank], tables: Tables, start: dt.date, days: int
) -> dict[TankKey, Tank]:
    """Return the tanks with the source of their sales, and with the range of those that are learnt."""
    learnt, unknown = in_use(tables), unknown_sales(tables, start, days)
    bands: dict[TankKey, dict[int, tuple[float, float]]] = defaultdict(dict)
    for row in tables.forecast:
        bands[_key(row)][(row.date - start).days] = row.low, row.high
    changed = {key: replace(tanks[key], sales_source="none") for key in unknown}
    for key, own in learnt.items():
        band = tuple(bands[key].get(day, (litres, litres)) for day, litres in enumerate(tanks[key].sales))
        changed[key] = replace(tanks[key], sales_source=own.source, sales_band=band)
    return {**tanks, **changed}


def unknown_sales(tables: Tables, start: dt.date, days: int) -> list[TankKey]:
    """Return the tanks of whose sales in a horizon nothing is stated and nothing is learnt."""
    known = {_key(row) for row in tables.sales if 0 <= (row.date - start).days < days} | in_use(tables).keys()
    return sorted({_key(row) for row in tables.tanks if not row.daily_sales} - known)


def forecast_warnings(tables: Tables, start: dt.date, days: int) -> Iterator[str]:
    """Yield what a dispatcher should know of the tanks' sales before trusting a plan."""
    if unknown := unknown_sales(tables, start, days):
        yield (
            f"Nothing is known of the sales of {listed(list(map(tank_text, unknown)), 10)}, so the plan "
            "takes them for 0 and sees no shortage coming. Give daily_sales, a sales_history, or readings "
            "and tickets."
        )
    daily_sales = {_key(row): row.daily_sales for row in tables.tanks}
    if far_off := [
        f"{tank_text(_key(row))} states {stated:,.0f} litres and sells {row.daily_sales:,.0f}"
        for row in tables.learnt
        if (stated := daily_sales.get(_key(row))) and _is_far_off(stated, row)
    ]:
        yield (
            f"daily_sales is far from what the history shows: {listed(far_off)}. The stated figure counts. "
            "Correct it, or leave it empty to have the sales learnt."
        )
    yield from history_warnings(in_use(tables).values(), start)
    if strays := _strays(tables):
        yield (
            f"sales_history has rows for {listed(list(map(tank_text, strays)))}, but there is no such tank. "
            "Check the station and the product, unless the tank is gone."
        )


def history_warnings(learnt: Collection[LearntRow], start: dt.date) -> Iterator[str]:
    """Yield warnings for the forecasts that rest on little."""

    def named(rows: list[LearntRow]) -> str:
        return listed([f"{tank_text(_key(row))} on {row.last_date}" for row in rows])

    if idle := [row for row in learnt if not row.daily_sales]:
        yield (
            f"These tanks have stopped selling, and are forecast to sell nothing. The last sale was at "
            f"{named(idle)}. If one is back in use, give it daily_sales."
        )
    if old := [row for row in learnt if row.daily_sales and (start - row.last_date).days > _OLD_HISTORY_DAYS]:
        yield (
            f"The history shows no sale in the {_OLD_HISTORY_DAYS} days before {start}, so some forecasts "
            f"may be far off. The last was at {named(old)}. Add the newer rows."
        )
    if stated := [tank_text(_key(row)) for row in learnt if row.source == "sales"]:
        yield (
            f"The rows of sales end before {start} for {listed(stated)}, so they are carried on by "
            "their weekly pattern. Give newer rows, daily_sales or a sales_history."
        )


def _is_far_off(stated: float, learnt: LearntRow) -> bool:
    allowed = max(FAR_OFF_SHARE, learnt.error_share) * min(stated, learnt.daily_sales)
    return abs(stated - learnt.daily_sales) > max(allowed, _LEAST_DIFFERENCE_LITRES)


def _strays(tables: Tables) -> list[TankKey]:
    def folded(key: TankKey) -> tuple[str, ...]:
        return tuple(" ".join(name.split()).casefold() for name in key)

    tanks = {folded(_key(row)) for row in tables.tanks}
    return sorted(key for key in tables.sales_history if folded(key) not in tanks) if tanks else []
