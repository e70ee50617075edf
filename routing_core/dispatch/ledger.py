"""The ledger of the standing plans: which trips have left, and what the stations have received."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from routing_core.intake import sales_of
from routing_core.ledger import (
    Deliveries,
    DemandKey,
    Ledger,
    Naming,
    Planned,
    Status,
    Unloading,
    Viewpoint,
    local_date,
)
from routing_core.model import Route, Stop, Tables, TankKey, moment
from routing_core.store import DeliveryOutcome, Dispatch, StoredTrip

_DAY = dt.timedelta(days=1)


def viewpoint(start: dt.date, now: dt.datetime, zone: str, *, replay: bool = False) -> Viewpoint:
    """Return the moment from which a plan that starts on a date looks back.

    A replay knows only what came before it. A plan that starts after tomorrow is a trial for its first date.
    """
    opening = moment(start, 0, zone)
    if replay:
        return Viewpoint(zone, opening, opening)
    is_trial = start > local_date(now, zone) + _DAY
    now = now.astimezone(dt.UTC)
    return Viewpoint(zone, moment(start + _DAY, 0, zone) if is_trial else now, opening, stated_after=now)


@dataclass(slots=True)
class Received:
    visited: set[DemandKey] = field(default_factory=set)  # by a stop that went as planned
    filled: set[DemandKey] = field(default_factory=set)
    litres: dict[DemandKey, float] = field(default_factory=dict)  # delivered, and not as any plan had it
    stops: Counter[tuple[dt.date, str]] = field(default_factory=Counter)  # that went wholly as planned
    unloadings: dict[DemandKey, list[Unloading]] = field(default_factory=dict)  # as planned or not


class StandingLedger(Ledger):
    """Trips that load before `cutoff` have left."""

    def __init__(
        self,
        tables: Tables,
        trips: Iterable[StoredTrip],
        dispatch: Dispatch,
        view: Viewpoint,
        cutoff: dt.datetime,
    ) -> None:
        trips = list(trips)
        self._stranded = {
            trip.route.trip_id
            for breakdown in dispatch.breakdowns
            for trip in trips
            if (trip.tanker_id or trip.route.vehicle_id) == breakdown.tanker_id
            and breakdown.since <= trip.route.load < (breakdown.until or trip.route.back + _DAY)
        }
        self._cutoff, self._planned = cutoff, list(_planned(trips, Naming([*tables.demands, *tables.tanks])))
        view = replace(view, planned_dates=dispatch.plan_ids)
        super().__init__(
            tables, sales_of(tables, view.zone), self._planned, dispatch.tickets, dispatch.deliveries, view
        )
        self.planned: dict[DemandKey, list[Planned]] = {}
        self._known: dict[DemandKey, float] = {}
        self._heard_of_until: dict[tuple[dt.date, str], int] = defaultdict(int)
        for unloading in self._everything():
            if planned := unloading.planned:
                self.planned.setdefault(unloading.key, []).append(planned)
            if unloading.status != Status.ASSUMED:
                self._known[unloading.key] = self._known.get(unloading.key, 0.0) + unloading.litres
            if planned and unloading.status != Status.ASSUMED:
                shift = planned.route.date, planned.route.vehicle_id
                self._heard_of_until[shift] = max(self._heard_of_until[shift], planned.route.trip)

    @property
    def reported(self) -> Iterable[DemandKey]:
        """The demands of which a ticket, a total or a reading says something."""
        return self._known.keys()

    def has_left(self, route: Route) -> bool:
        """By the clock, or because there is word of one of its stops, or of its shift's later ones."""
        by_the_clock = route.load < self._cutoff and not self.is_stranded(route)
        return by_the_clock or route.trip <= self._heard_of_until[route.date, route.vehicle_id]

    def is_stranded(self, route: Route) -> bool:
        """Return whether a trip's tanker is off the road when it should load."""
        return route.trip_id in self._stranded

    def known_litres(self, route: Route, stop: Stop) -> dict[str, float]:
        """Return what the products of a new stop are known to have had so far."""
        keys = {product: self.naming.key(route, stop, product) for product in stop.litres_by_product}
        return {product: self._known[key] for product, key in keys.items() if key in self._known}

    def received(self, driven: Iterable[Route]) -> Received:
        """Return what the stations have had, if these trips count wherever nothing else is known."""
        received, counted = Received(), {route.trip_id for route in driven}
        as_planned = Counter[str]()  # the products of each stop, by the id of its first delivery
        for unloading in (one for one in self._everything() if counts(one, counted)):
            key, planned = unloading.key, unloading.planned
            received.unloadings.setdefault(key, []).append(unloading)
            if planned and unloading.as_planned:
                received.visited.add(key)
                received.filled.update([key] * planned.stop.filled)
                first, *others = planned.stop.delivery_ids.values()
                as_planned[first] += 1
                received.stops[key[:2]] += as_planned[first] > len(others)
            elif unloading.litres:
                received.litres[key] = received.litres.get(key, 0.0) + unloading.litres
        return received

    def shortfalls(self) -> list[tuple[Planned, float]]:
        """Return the deliveries that brought less than was planned, each with what it did bring."""
        short = sorted((one for one in self._everything() if one.fell_short), key=lambda one: one.key)
        return [(one.planned, one.litres) for one in short if one.planned]

    def news(self, before: Dispatch) -> set[DemandKey]:
        """Return the orders whose reports have changed since, other than to confirm what was planned."""
        earlier = Deliveries(self.naming, self._orders(), before.tickets, before.deliveries, self.view)
        old, new = (self._departures(unloadings) for unloadings in (earlier.unloadings, self.unloadings))
        return {key for key in old.keys() | new.keys() if old.get(key) != new.get(key)}

    def outcomes(self) -> Iterator[DeliveryOutcome]:
        """Yield what became of the planned deliveries, but for those whose readings are out of view."""
        for unloading in self._everything():
            since = self.first_readings.get(unloading.key[1:])
            in_view = since is None or since <= unloading.earliest or unloading.status != Status.ASSUMED
            if unloading.planned and in_view and self.has_left(unloading.planned.route):
                total = self.deliveries.totals.get(unloading.key)
                yield DeliveryOutcome(
                    unloading.planned.delivery_id,
                    unloading.status.value,
                    unloading.litres,
                    unloading.at,
                    total.litres if total else None,
                )

    def _everything(self) -> Iterator[Unloading]:
        return (unloading for own in self.unloadings.values() for unloading in own)

    def _orders(self) -> Iterator[Planned]:
        return (planned for planned in self._planned if planned.key[1:] not in self.accounts)

    def _departures(
        self, unloadings: Mapping[TankKey, Sequence[Unloading]]
    ) -> dict[DemandKey, dict[str | None, float]]:
        """Return the litres of what went otherwise than planned at stations with orders, by delivery id."""
        found: dict[DemandKey, dict[str | None, float]] = defaultdict(dict)
        for tank in unloadings.keys() - self.accounts.keys():
            for one in (one for one in unloadings[tank] if not one.as_planned):
                name = one.planned.delivery_id if one.planned else None
                found[one.key][name] = found[one.key].get(name, 0.0) + one.litres
        return found


def counts(unloading: Unloading, trip_ids: set[str | None]) -> bool:
    """Return whether something is known of a delivery, or else its trip counts as driven."""
    planned = unloading.planned
    return unloading.status != Status.ASSUMED or (planned is not None and planned.route.trip_id in trip_ids)


def _planned(trips: Iterable[StoredTrip], naming: Naming) -> Iterator[Planned]:
    for trip in trips:
        for stop, known in zip(trip.route.stops, trip.known_litres, strict=True):
            ids = stop.delivery_ids
            for product, litres in stop.litres_by_product.items():
                key = naming.key(trip.route, stop, product)
                yield Planned(ids[product], key, trip.route, stop, litres, known.get(product))
