"""What stations have received: the trips that count as driven, corrected by the table of deliveries."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from routing_core.dispatch.naming import DemandKey, Naming
from routing_core.model import DeliveryRow, Route, Stop, Tables
from routing_core.store import StoredTrip

ENOUGH = 0.98  # of the litres planned. Meters and temperature differ by less, and no trip is made for that


class Report(NamedTuple):
    """The rows of deliveries for one demand, taken together."""

    litres: float
    at: dt.datetime | None


class Drop(NamedTuple):
    """One product of one stop."""

    key: DemandKey
    route: Route
    stop: Stop
    litres: float
    known_litres: float | None  # what had been reported when it was planned

    @property
    def expected_litres(self) -> float:
        """What the report should say after it."""
        return (self.known_litres or 0.0) + self.litres


@dataclass(slots=True)
class Received:
    visited: set[DemandKey] = field(default_factory=set)  # by a stop that went as planned
    filled: set[DemandKey] = field(default_factory=set)
    litres: dict[DemandKey, float] = field(default_factory=dict)  # reported, and not as any plan had it
    stops: Counter[tuple[dt.date, str]] = field(default_factory=Counter)  # that went wholly as planned


class Ledger:
    """Trips that load before `cutoff` have left."""

    def __init__(
        self,
        trips: Iterable[StoredTrip],
        rows: Iterable[DeliveryRow],
        tables: Tables,
        cutoff: dt.datetime,
    ) -> None:
        self.naming, self._cutoff = Naming([*tables.demands, *tables.tanks]), cutoff
        self.tanks = {(row.station_id, self.naming.product(row.product or "")) for row in tables.tanks}
        self.drops: dict[DemandKey, list[Drop]] = {}
        for trip in sorted(trips, key=lambda trip: trip.route.load):
            for stop, known in zip(trip.route.stops, trip.known_litres, strict=True):
                for product, litres in stop.litres_by_product.items():
                    key = self.naming.key(trip.route, stop, product)
                    drop = Drop(key, trip.route, stop, litres, known.get(product))
                    self.drops.setdefault(key, []).append(drop)
        self.reports = self._reports(rows)
        self._reported_until: dict[tuple[dt.date, str], int] = defaultdict(int)
        for key, report in self.reports.items():
            for drop in self._reported(key, report):
                shift = drop.route.date, drop.route.vehicle_id
                self._reported_until[shift] = max(self._reported_until[shift], drop.route.trip)

    def has_left(self, route: Route) -> bool:
        """By the clock, or because one of its stops, or of its shift's later ones, is reported."""
        return route.load < self._cutoff or route.trip <= self._reported_until[route.date, route.vehicle_id]

    def known_litres(self, route: Route, stop: Stop) -> dict[str, float]:
        """What has been reported so far of the products of a new stop."""
        keys = {product: self.naming.key(route, stop, product) for product in stop.litres_by_product}
        return {product: self.reports[key].litres for product, key in keys.items() if key in self.reports}

    def received(self, driven: Iterable[Route]) -> Received:
        received, counted = Received(), {id(route) for route in driven}
        as_planned = Counter[int]()  # products, by stop
        for key in self.drops.keys() | self.reports.keys():
            drops = [drop for drop in self.drops.get(key, ()) if id(drop.route) in counted]
            if report := self.reports.get(key):
                reported = self._reported(key, report)
                drops = drops[len(reported) :]
                if _bears_out(report, reported):
                    drops.append(reported[-1])
                    received.litres[key] = reported[-1].known_litres or 0.0
                else:
                    received.litres[key] = report.litres
            for drop in drops:
                received.visited.add(key)
                as_planned[id(drop.stop)] += 1
                received.stops[key[:2]] += as_planned[id(drop.stop)] == len(drop.stop.litres_by_product)
            if any(drop.stop.filled for drop in drops):
                received.filled.add(key)
        received.litres = {key: litres for key, litres in received.litres.items() if litres}
        return received

    def tank_deliveries(self, driven: Iterable[Route]) -> Iterator[DeliveryRow]:
        """What tanks got by the reports, and from the stops of `driven` that no report includes."""
        counted = {id(route) for route in driven}
        for key in sorted(key for key in self.drops.keys() | self.reports.keys() if key[1:] in self.tanks):
            (date, station_id, product), drops = key, self.drops.get(key, [])
            if report := self.reports.get(key):
                reported = self._reported(key, report)
                drops = drops[len(reported) :]
                at = report.at or (reported[-1].stop.unload if reported else None)
                yield DeliveryRow(date, station_id, report.litres, product, at)
            for drop in drops:
                if id(drop.route) in counted:
                    yield DeliveryRow(date, station_id, drop.litres, product, drop.stop.unload)

    def shortfalls(self) -> list[tuple[Drop, float]]:
        """The stops that brought less than was planned, each with the litres that it did bring."""
        return [
            (reported[-1], max(0.0, report.litres - (reported[-1].known_litres or 0.0)))
            for key, report in sorted(self.reports.items())
            if (reported := self._reported(key, report))
            and report.litres < ENOUGH * reported[-1].expected_litres
        ]

    def news(self, before: Iterable[DeliveryRow]) -> set[DemandKey]:
        """The demands whose reports have changed since, other than to confirm what was planned."""
        earlier = self._reports(before)
        keys = (key for key in earlier.keys() | self.reports.keys() if key[1:] not in self.tanks)
        return {key for key in keys if self._is_news(key, earlier.get(key))}

    def _is_news(self, key: DemandKey, old: Report | None) -> bool:
        new, drops = self.reports.get(key), self.drops.get(key, [])

        def confirms(report: Report | None) -> bool:
            if report is None:
                return all(drop.known_litres is None for drop in drops)
            return self._reported(key, report) == drops and _bears_out(report, drops)

        if old and new and old.litres == new.litres:
            return self._reported(key, old) != self._reported(key, new)
        made_up_for = old and drops and drops[-1].known_litres == old.litres
        return not (confirms(new) and (made_up_for or confirms(old)))

    def _reported(self, key: DemandKey, report: Report) -> list[Drop]:
        """The stops whose litres a report includes. The others are still to come, or count as planned."""

        def included(drop: Drop) -> bool:
            if report.at and report.at >= drop.route.load:
                return True
            left = drop.route.load < self._cutoff
            if drop.known_litres is not None:  # it makes up for what was reported then
                return left and report.litres != drop.known_litres
            return left or not (report.at and report.litres)  # or else another tanker has come first

        drops = self.drops.get(key, [])
        return drops[: max((number for number, drop in enumerate(drops, 1) if included(drop)), default=0)]

    def _reports(self, rows: Iterable[DeliveryRow]) -> dict[DemandKey, Report]:
        """Where a station is planned with no products, its rows of any product add up."""
        with_products = {station_id for station_id, product in self.naming.tanks if product}
        found: dict[DemandKey, Report] = {}
        for row in rows:
            key = row.date, row.station_id, self.naming.product(row.product)
            plain = row.date, row.station_id, ""
            is_known = key in self.drops or key[1:] in self.naming.tanks
            if not is_known and (plain in self.drops or row.station_id not in with_products):
                key = plain
            litres, at = found.get(key, (0.0, None))
            found[key] = Report(litres + row.litres, max(filter(None, (at, row.delivered_at)), default=None))
        return found


def _bears_out(report: Report, drops: Sequence[Drop]) -> bool:
    """More than was planned is news only where the plan left room for it."""
    if not drops or report.litres < ENOUGH * drops[-1].expected_litres:
        return False
    return drops[-1].stop.filled or ENOUGH * report.litres <= drops[-1].expected_litres
