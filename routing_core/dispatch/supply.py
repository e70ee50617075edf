"""What the trips that are kept mean for the supply, and which rows of it bear on some dates."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import replace

from routing_core.intake import LoadedFuel, build_allowances, with_loads_counted, with_lookahead
from routing_core.model import Problem, Route, SupplyRow, Tables


def with_supply_of(tables: Tables, first: dt.date, last: dt.date) -> Tables:
    """Return the tables with only the prices, outages and allowances of some dates, and of the day after."""
    until = last + dt.timedelta(1)
    opening: dict[tuple[str, str | None], SupplyRow] = {}  # the row that holds on the first date
    for row in sorted(tables.supply, key=lambda row: row.date or dt.date.min):
        if (row.terminal_id, row.product) not in opening or (row.date or first) <= first:
            opening[row.terminal_id, row.product] = row
    return replace(
        tables,
        supply=tuple(
            row
            for row in tables.supply
            if row is opening[row.terminal_id, row.product] or first < (row.date or first) <= until
        ),
        outages=tuple(
            row for row in tables.outages if row.first_date <= until and first <= (row.last_date or first)
        ),
        allowances=tuple(
            row for row in tables.allowances if row.first_date <= until and first <= row.last_date
        ),
    )


def after_loads(problem: Problem, tables: Tables, loads: Sequence[LoadedFuel]) -> Problem:
    """Return the problem with what is left of each allowance, and with its tanks' lookahead by that."""
    if not (problem.allowances and loads):
        return problem
    allowances = build_allowances(with_loads_counted(tables, loads), problem.start, problem.days)
    problem, rows = (
        replace(problem, allowances=allowances),
        {(row.station_id, row.product or ""): row for row in tables.tanks},
    )
    return with_lookahead(problem, {key: rows[key] for key in problem.tanks}) if problem.tanks else problem


def is_on_its_way(problem: Problem, route: Route, cutoff: dt.datetime | None) -> bool:
    """Return whether a trip has set off for its terminal, and can still load there."""
    if not (cutoff and route.approach and route.approach.depart < cutoff):
        return False
    loading = problem.loading_on(route.terminal_id, problem.day(route.load.date()))
    return all(problem.premium(loading, product) < math.inf for product in route.litres_by_product)
