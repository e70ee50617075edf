"""The columns and the table that a plan has only with yards, a choice of terminals or prices."""

import datetime as dt
from collections.abc import Iterator, Sequence

from routing_core.files.plans.load_tables import TRIP
from routing_core.files.spreadsheets import Table
from routing_core.model import Plan, Problem, Route

_ENDS = {
    **dict.fromkeys(("to_id", "approach_from_id"), str),
    **dict.fromkeys(("approach_depart", "approach_arrive"), dt.datetime),
    **dict.fromkeys(("approach_km", "saving"), float),
}
_PURCHASES = {
    **TRIP,
    "load_date": dt.date,
    "product": str,
    **dict.fromkeys(("litres", "price", "premium", "fuel_cost"), float),
}


def with_supply(tables: dict[str, Table], plan: Plan, problem: Problem | None) -> dict[str, Table]:
    """Return a plan's tables with these added. The problem has a say, so that they do not come and go."""
    tables, routes = dict(tables), tables["routes"]
    roams = problem and any(shift.yard_id or shift.load_at for shift in problem.fleet)
    if roams or any(route.approach or route.to_id != route.terminal_id for route in plan.routes):
        rows = [(*row, *_ends(route)) for row, route in zip(routes.rows, plan.routes, strict=True)]
        tables["routes"] = Table({**routes.columns, **_ENDS}, rows)
    if (problem and problem.supply.lowest_prices) or plan.fuel_cost is not None:
        tables["purchases"] = Table(_PURCHASES, list(_purchases(plan)))
    return tables


def _ends(route: Route) -> Sequence[object]:
    way = route.approach
    return route.to_id, *((way.from_id, way.depart, way.arrive, way.km) if way else [None] * 4), route.saving


def _purchases(plan: Plan) -> Iterator[Sequence[object]]:
    for route in plan.routes:
        trip = route.date, route.vehicle_id, route.trip, route.terminal_id, route.load.date()
        for entry in route.purchases:
            bill = round(entry.litres * entry.price, 6)
            yield *trip, entry.product, entry.litres, entry.price, entry.premium, bill
