"""Turn loading hours, prices, outages and allowances into the terminals' offers in one horizon."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from routing_core.intake.open_hours import open_spans
from routing_core.model import (
    DAY,
    Allowance,
    Loading,
    Offer,
    Span,
    Supply,
    SupplyRow,
    Tables,
    Terminal,
    elapsed,
    parse_hours,
    parse_terminals,
)

_SECOND = 1 / 60
_DAYS_OF_HOURS_AFTER = 3  # a shift with no end may load so many days after the horizon


def build_allowances(tables: Tables, start: dt.date, days: int) -> tuple[Allowance, ...]:
    """Return the allowances that hold on some day of the horizon, or on the day after it."""
    allowances = (
        Allowance(
            terminal_id=row.terminal_id,
            product=row.product,
            first_day=(row.first_date - start).days,
            last_day=(row.last_date - start).days,
            litres=max(0.0, row.max_litres - row.used_litres),
            max_litres=row.max_litres,
        )
        for row in set(tables.allowances)
    )
    current = (entry for entry in allowances if entry.first_day <= days and entry.last_day >= 0)
    return tuple(
        sorted(
            current,
            key=lambda entry: (entry.terminal_id, entry.product or "", entry.first_day, entry.last_day),
        )
    )


def build_supply(tables: Tables, start: dt.date, days: int, zone: str) -> Supply:
    """Return what each terminal offers on each day of the horizon, and on the day after it."""
    rows: dict[str, list[SupplyRow]] = defaultdict(list)
    for row in sorted(tables.supply, key=lambda row: row.date or dt.date.min):
        rows[row.terminal_id].append(row)
    changes: dict[str, set[int]] = defaultdict(set)  # the days on which an allowance begins or is over
    for allowance in build_allowances(tables, start, days):
        changes[allowance.terminal_id] |= {allowance.first_day, allowance.last_day + 1}
    named = {*rows, *changes, *(row.terminal_id for row in tables.outages)}
    offers: dict[Loading, Offer] = {}
    for terminal in sorted(tables.terminals, key=lambda row: row.terminal_id):
        if (terminal_id := terminal.terminal_id) in named or terminal.loading_hours:
            dates = (start + dt.timedelta(day) for day in range(days + 1))
            daily = [_offer_on(tables, terminal_id, rows[terminal_id], date) for date in dates]
            offers |= _runs(terminal, daily, changes[terminal_id], start, zone)
    terminal_ids = dict.fromkeys(row.terminal_id for row in tables.terminals)
    sources = {
        row.station_id: frozenset(listed)
        for row in tables.stations
        if 0 < len(listed := parse_terminals(row.supplied_from, terminal_ids)) < len(terminal_ids)
    }
    return Supply(offers, _lowest_prices(offers, days), sources)


def _offer_on(tables: Tables, terminal_id: str, rows: Sequence[SupplyRow], date: dt.date) -> Offer:
    """Return a terminal's offer on one date, without its hours. `rows` are its own, in order of date."""
    current: dict[str, float | None] = {}
    for row in rows:
        if (row.product or "") not in current or (row.date or date) <= date:
            current[row.product or ""] = row.price
    out = frozenset(
        row.product
        for row in tables.outages
        if row.terminal_id == terminal_id and row.first_date <= date <= (row.last_date or date)
    )
    prices = {product: price for product, price in sorted(current.items()) if price is not None}
    return Offer((), frozenset(current) if rows else None, out, prices)


def _runs(
    terminal: Terminal, daily: Sequence[Offer], changes: set[int], start: dt.date, zone: str
) -> dict[Loading, Offer]:
    """Join the days on which nothing changes, and give each such run its part of the loading hours."""
    firsts = [day for day, offer in enumerate(daily) if not day or day in changes or offer != daily[day - 1]]
    week = parse_hours(terminal.loading_hours)
    days = range(-1, len(daily) + _DAYS_OF_HOURS_AFTER)
    hours = ((0.0, math.inf),) if week is None else open_spans(week, start, zone, days)
    midnights = [*(elapsed(start, DAY * day, zone) for day in firsts), math.inf]
    return {
        Loading(terminal.terminal_id, day): replace(daily[day], windows=tuple(_within(hours, since, until)))
        for day, (since, until) in zip(firsts, pairwise(midnights), strict=True)
    }


def _within(hours: Sequence[Span], since: float, until: float) -> Iterator[Span]:
    for opens, closes in hours:
        if (span := (max(opens, since), min(closes, until - _SECOND)))[0] <= span[1]:
            yield span


def _lowest_prices(offers: dict[Loading, Offer], days: int) -> dict[str, float]:
    """Only a price at which the product can be had within the horizon counts, if there is any such."""
    ranked: dict[str, list[tuple[bool, float]]] = defaultdict(list)
    for loading, offer in offers.items():
        for product, price in offer.prices.items():
            ranked[product].append((loading.day >= days or not offer.has(product), price))
    return {product: min(prices)[1] for product, prices in sorted(ranked.items())}
