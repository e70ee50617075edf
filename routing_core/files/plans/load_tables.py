"""The tables that a plan has only with products or compartments."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from routing_core.files.spreadsheets import Table
from routing_core.model import Delivery, Plan, Problem, natural_order

TRIP = {"date": dt.date, "vehicle_id": str, "trip": int, "terminal_id": str}
_DELIVERIES = {
    **TRIP,
    "stop": int,
    **dict.fromkeys(("station_id", "name", "product"), str),
    "compartment": int,
    "litres": float,
    **dict.fromkeys(("trip_id", "delivery_id"), str),
}
_LOAD_PLAN = {
    **TRIP,
    "compartment": int,
    "capacity_litres": float,
    "product": str,
    **dict.fromkeys(("litres", "kg"), float),
    "stops": str,
}
_TERMINAL_LITRES = {"date": dt.date, "terminal_id": str, "product": str, "litres": float}


def has_loads(plan: Plan, problem: Problem | None) -> bool:
    """The problem has a say, so that the tables do not come and go with what one plan happens to carry."""
    if problem and (any(problem.products) or any(shift.compartments for shift in problem.shifts.values())):
        return True
    stops = (stop for route in plan.routes for stop in route.stops)
    return any(stop.deliveries for stop in stops) or any(entry.product for entry in plan.unserved)


def load_tables(plan: Plan, names: Mapping[str, str | None]) -> dict[str, Table]:
    return {
        "deliveries": Table(_DELIVERIES, list(_deliveries(plan, names))),
        "load_plan": Table(_LOAD_PLAN, list(_load_plan(plan))),
        "terminal_litres": Table(_TERMINAL_LITRES, list(_terminal_litres(plan))),
    }


def _deliveries(plan: Plan, names: Mapping[str, str | None]) -> Iterator[Sequence[object]]:
    """A stop that lists none has one row, so that the litres add up to the plan's."""
    for route in plan.routes:
        trip = route.date, route.vehicle_id, route.trip, route.terminal_id
        for number, stop in enumerate(route.stops, 1):
            for part in stop.deliveries or [Delivery(litres=stop.litres, delivery_id=stop.delivery_id)]:
                drawn = part.product, part.compartment, part.litres, route.trip_id, part.delivery_id
                yield *trip, number, stop.station_id, names.get(stop.station_id), *drawn


def _load_plan(plan: Plan) -> Iterator[Sequence[object]]:
    for route in plan.routes:
        trip = route.date, route.vehicle_id, route.trip, route.terminal_id
        for load in route.load_plan:
            stops = " ".join(map(str, load.stops)) or None
            yield *trip, load.compartment, load.capacity_litres, load.product, load.litres, load.kg, stops


def _terminal_litres(plan: Plan) -> Iterator[Sequence[object]]:
    totals: dict[tuple[dt.date, str, str], float] = defaultdict(float)
    for route in plan.routes:
        for stop in route.stops:
            for product, litres in stop.litres_by_product.items():
                totals[route.date, route.terminal_id, product] += litres
    for date, terminal_id, product in sorted(totals, key=lambda key: (key[0], natural_order(key[1]), key[2])):
        yield date, terminal_id, product or None, round(totals[date, terminal_id, product], 6)
