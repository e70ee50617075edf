"""The ids of trips and deliveries, such as T270111-3 and D270111-12: a date, and a number that is used once.

A delivery is one product at one stop. A re-plan keeps it if it still brings that product to that station for
that date, whichever tanker does so, at whatever time, and with whatever litres.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from routing_core.model.plan import Route, Stop

_Demand = tuple[dt.date, str, str]  # date, station id, folded product


def with_ids(
    routes: Sequence[Route], before: Sequence[Route] = (), last: Mapping[str, int] | None = None
) -> tuple[Route, ...]:
    """Return the routes with new ids, but for the trips and deliveries that they keep from `before`.

    `last` has the highest number so far for each prefix, such as T270111.
    """
    numbers = Counter(last or {})

    def new_id(letter: str, date: dt.date) -> str:
        prefix = f"{letter}{date:%y%m%d}"
        numbers[prefix] += 1
        return f"{prefix}-{numbers[prefix]}"

    kept, named = _kept_deliveries(routes, before), []
    for number, route in enumerate(routes):
        stops = []
        for turn, stop in enumerate(route.stops):
            ids = {
                product: kept.get((number, turn, product)) or new_id("D", stop.date or route.date)
                for product in stop.litres_by_product
            }
            stops.append(with_delivery_ids(stop, ids))
        named.append(replace(route, stops=tuple(stops)))
    trips = _kept_trips(named, before)
    return tuple(
        replace(route, trip_id=trips.get(number) or new_id("T", route.date))
        for number, route in enumerate(named)
    )


def with_delivery_ids(stop: Stop, ids: Mapping[str, str]) -> Stop:
    """Return a stop with the id given for each of its products, "" being no product."""
    deliveries = tuple(replace(entry, delivery_id=ids.get(entry.product or "")) for entry in stop.deliveries)
    return replace(stop, deliveries=deliveries, delivery_id=ids.get(""))


def last_numbers(routes: Iterable[Route]) -> dict[str, int]:
    """Return the highest number that the ids of some routes have for each prefix."""
    last: dict[str, int] = {}
    for route in routes:
        for name in filter(None, (route.trip_id, *_delivery_ids(route))):
            prefix, _, number = name.partition("-")
            last[prefix] = max(int(number), last.get(prefix, 0))
    return last


def _delivery_ids(route: Route) -> list[str]:
    return [name for stop in route.stops for name in stop.delivery_ids.values()]


def _kept_deliveries(routes: Sequence[Route], before: Sequence[Route]) -> dict[tuple[int, int, str], str]:
    """Return the old ids by route, stop and product. Within a demand, the nearest in time pair up."""

    def demand(route: Route, stop: Stop, product: str) -> _Demand:
        return stop.date or route.date, stop.station_id, product.casefold()

    old: dict[_Demand, list[tuple[dt.datetime, str]]] = defaultdict(list)
    for route in before:
        for stop in route.stops:
            for product, name in stop.delivery_ids.items():
                old[demand(route, stop, product)].append((stop.unload, name))
    pairs = [
        (abs(stop.unload - at), (number, turn, product), name)
        for number, route in enumerate(routes if old else ())
        for turn, stop in enumerate(route.stops)
        for product in stop.litres_by_product
        for at, name in old.get(demand(route, stop, product), ())
    ]
    kept, taken = {}, set()
    for _, place, name in sorted(pairs):
        if place not in kept and name not in taken:
            kept[place] = name
            taken.add(name)
    return kept


def _kept_trips(routes: Sequence[Route], before: Sequence[Route]) -> dict[int, str]:
    """Return the old ids by route. Each goes to the trip of its date that has most of its deliveries."""
    carriers = {name: route for route in before for name in _delivery_ids(route)}
    shared = Counter(
        (old.vehicle_id != route.vehicle_id, number, old.trip_id)
        for number, route in enumerate(routes)
        for name in _delivery_ids(route)
        if (old := carriers.get(name)) and old.trip_id and old.date == route.date
    )
    kept, taken = {}, set()
    for _, number, name in sorted(shared, key=lambda pair: (-shared[pair], pair)):
        if number not in kept and name not in taken:
            kept[number] = name
            taken.add(name)
    return kept
