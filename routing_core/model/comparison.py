"""What a new plan changes in the one before it."""

import datetime as dt
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Literal

from routing_core.model.plan import Plan, Route
from routing_core.model.problem import EPS

Kind = Literal["added", "removed", "moved", "litres"]
_TripKey = tuple[dt.date, str, int]  # date, vehicle id, trip


@dataclass(frozen=True, slots=True, order=True)
class Visit:
    """Where a stop stands in a plan. `stop` counts from 1 within the trip."""

    date: dt.date
    vehicle_id: str
    trip: int
    stop: int
    terminal_id: str
    litres: float
    products: tuple[tuple[str, float], ...] = ()  # each with its litres

    @property
    def trip_key(self) -> _TripKey:
        return self.date, self.vehicle_id, self.trip


_Dated = tuple[dt.date, Visit]  # with the date of the demands that it serves
# What two visits must share to be taken for one, best first: their day, their trip, a product.
_MATCHES = (True, True, True), (True, False, True), (True, False, False), (False, False, True)


@dataclass(frozen=True, slots=True)
class Change:
    """One stop that differs. `before` is None if it was added, and `after` if it was removed.

    A stop has `moved` if its day, vehicle, trip, turn in the trip or terminal is new, whatever its litres do.
    Other products are other `litres`.
    """

    kind: Kind
    station_id: str
    before: Visit | None
    after: Visit | None

    @property
    def visits(self) -> list[Visit]:
        return [visit for visit in (self.before, self.after) if visit]


@dataclass(frozen=True, slots=True)
class Changes:
    """How two plans differ on `dates`, the dates that both cover."""

    dates: tuple[dt.date, ...]
    stops: tuple[Change, ...]
    km_before: float
    km_after: float

    def count(self, kind: Kind) -> int:
        return sum(change.kind == kind for change in self.stops)


def changes(previous: Plan, plan: Plan) -> Changes:
    """Compare two plans. A day that only one of them covers is no change: the horizon has rolled on."""
    dates = {*horizon(previous)} & {*horizon(plan)}
    old_routes = [route for route in previous.routes if route.date in dates]
    new_routes = [route for route in plan.routes if route.date in dates]
    old_visits, new_visits = _visits(old_routes), _visits(new_routes)
    in_place = _in_place(old_routes, new_routes)
    found = []
    for station_id in sorted({*old_visits, *new_visits}):
        for before, after in _pairs(old_visits.get(station_id, []), new_visits.get(station_id, [])):
            if before is None or after is None:
                found.append(Change("added" if after else "removed", station_id, before, after))
            elif (before.trip_key, before.terminal_id) != (after.trip_key, after.terminal_id) or (
                after.trip_key,
                station_id,
            ) not in in_place:
                found.append(Change("moved", station_id, before, after))
            elif not _same_litres(before, after):
                found.append(Change("litres", station_id, before, after))
    return Changes(
        dates=tuple(sorted(dates)),
        stops=tuple(sorted(found, key=lambda change: change.visits[-1])),
        km_before=sum(route.km for route in old_routes),
        km_after=sum(route.km for route in new_routes),
    )


def horizon(plan: Plan) -> list[dt.date]:
    """The dates that a plan covers."""
    return [plan.start + dt.timedelta(days=day) for day in range(plan.days)]


def _visits(routes: list[Route]) -> dict[str, list[_Dated]]:
    visits: dict[str, list[_Dated]] = {}
    for route in routes:
        for number, stop in enumerate(route.stops, 1):
            products = tuple(sorted(item for item in stop.litres_by_product.items() if item[0]))
            visit = Visit(
                route.date, route.vehicle_id, route.trip, number, route.terminal_id, stop.litres, products
            )
            visits.setdefault(stop.station_id, []).append((stop.date or route.date, visit))
    return visits


def _pairs(old: list[_Dated], new: list[_Dated]) -> list[tuple[Visit | None, Visit | None]]:
    """Match one station's visits: first those on the same day, then those that share a product, in order."""
    old, new = (sorted(visits, key=lambda dated: dated[1]) for visits in (old, new))
    pairs: list[tuple[Visit | None, Visit | None]] = []
    for same_day, same_trip, same_product in _MATCHES:
        for date, before in list(old):
            for other_date, after in new:
                if (
                    (date == other_date or not same_day)
                    and (before.trip_key == after.trip_key or not same_trip)
                    and (_by_product(before).keys() & _by_product(after) or not same_product)
                ):
                    pairs.append((before, after))
                    old.remove((date, before))
                    new.remove((other_date, after))
                    break
    return [*pairs, *((before, None) for _, before in old), *((None, after) for _, after in new)]


def _by_product(visit: Visit) -> dict[str, float]:
    return {product.casefold(): litres for product, litres in visit.products} or {"": visit.litres}


def _same_litres(before: Visit, after: Visit) -> bool:
    old, new = _by_product(before), _by_product(after)
    return old.keys() == new.keys() and all(abs(new[product] - old[product]) <= EPS for product in old)


def _in_place(old_routes: list[Route], new_routes: list[Route]) -> set[tuple[_TripKey, str]]:
    """The stops that keep their trip and their order, so that one new stop does not move all after it."""
    old_trips, new_trips = _station_ids(old_routes), _station_ids(new_routes)
    return {
        (key, station_id)
        for key, stops in new_trips.items()
        for match in SequenceMatcher(a=stops, b=old_trips.get(key, []), autojunk=False).get_matching_blocks()
        for station_id in stops[match.a : match.a + match.size]
    }


def _station_ids(routes: list[Route]) -> dict[_TripKey, list[str]]:
    return {
        (route.date, route.vehicle_id, route.trip): [stop.station_id for stop in route.stops]
        for route in routes
    }
