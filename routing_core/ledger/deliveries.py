"""What the tickets and the daily totals say of the planned deliveries of a whole network."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from routing_core.ledger.doubts import Doubts
from routing_core.ledger.entries import DemandKey, Doubt, Planned, Unloading
from routing_core.ledger.naming import Naming
from routing_core.ledger.sales import local_date
from routing_core.ledger.tickets import match_tickets
from routing_core.ledger.totals import Total, placed, shared_out
from routing_core.ledger.viewpoint import Viewpoint
from routing_core.model import (
    DeliveryRow,
    TankKey,
    TicketRow,
)


class Deliveries:
    """The planned deliveries, corrected by the tickets and the daily totals."""

    def __init__(
        self,
        naming: Naming,
        planned: Iterable[Planned],
        tickets: Iterable[TicketRow],
        totals: Iterable[DeliveryRow],
        view: Viewpoint,
    ) -> None:
        self._naming, self._view = naming, view
        self.planned: dict[TankKey, list[Planned]] = defaultdict(list)
        for delivery in sorted(planned, key=lambda delivery: delivery.route.load):
            self.planned[delivery.key[1:]].append(delivery)
        self._by_id = {one.delivery_id: one for own in self.planned.values() for one in own}
        self._with_products = {station_id for station_id, product in naming.tanks if product}
        self.tickets: dict[TankKey, list[TicketRow]] = defaultdict(list)
        for ticket in tickets:
            at = ticket.delivered_at.astimezone(dt.UTC)
            self.tickets[self._tank_of_ticket(ticket)].append(replace(ticket, delivered_at=at))
        self._rows: dict[TankKey, list[Total]] = defaultdict(list)
        self.totals = self._added_up(totals)
        self.doubts: list[Doubt] = []
        by_tank = defaultdict(list)
        for key, total in sorted(self.totals.items()):
            by_tank[key[1:]].append(total)
        tanks = sorted({*self.planned, *self.tickets, *by_tank})
        self.unloadings = {tank: self._matched(tank, by_tank[tank]) for tank in tanks}

    def _tank_of(self, station_id: str, product: str | None, date: dt.date) -> TankKey:
        """Where a station is planned with no products, its reports of any product count together."""
        tank, plain = (station_id, self._naming.product(product or "")), (station_id, "")

        def is_planned(tank: TankKey) -> bool:
            return any(delivery.key[0] == date for delivery in self.planned.get(tank, ()))

        if tank in self._naming.tanks or is_planned(tank):
            return tank
        return plain if is_planned(plain) or station_id not in self._with_products else tank

    def _tank_of_ticket(self, ticket: TicketRow) -> TankKey:
        named = self._by_id.get((ticket.delivery_id or "").strip().upper())
        tank = self._tank_of(
            ticket.station_id, ticket.product, local_date(ticket.delivered_at, self._view.zone)
        )
        is_vague = tank not in self._naming.tanks and named is not None and named.key[1] == ticket.station_id
        return named.key[1:] if named and is_vague else tank

    def _added_up(self, rows: Iterable[DeliveryRow]) -> dict[DemandKey, Total]:
        totals: dict[DemandKey, Total] = {}
        for row in rows:
            key = row.date, *self._tank_of(row.station_id, row.product, row.date)
            self._rows[key[1:]].append(
                Total(key, row.litres, row.delivered_at and row.delivered_at.astimezone(dt.UTC))
            )
            _, litres, at = totals.get(key, (key, 0.0, None))
            times = [time.astimezone(dt.UTC) for time in (at, row.delivered_at) if time]
            totals[key] = Total(key, litres + row.litres, max(times, default=None))
        return totals

    def _matched(self, tank: TankKey, totals: Sequence[Total]) -> list[Unloading]:
        planned, (zone, now) = self.planned.get(tank, []), (self._view.zone, self._view.now)
        ticketed: list[Unloading] = []
        if tank in self.tickets:
            ticketed, doubts = match_tickets(
                self.tickets[tank], planned, self._by_id, now, Doubts(tank, zone)
            )
            self.doubts += [doubt for doubt in doubts if doubt.at >= self._view.recent]
        confirmed = list(ticketed)
        if (
            not planned and not ticketed
        ):  # there is nothing to share them with, so each row keeps its own time
            totals = self._rows[tank]
            return sorted(
                (one for total in totals for one in shared_out(total, (), (), now, zone)),
                key=lambda one: one.at,
            )
        for total in placed(totals, planned, now, zone):
            own = [delivery for delivery in planned if delivery.key == total.key]
            confirmed += shared_out(total, own, [one for one in ticketed if one.key == total.key], now, zone)
        reported = {one.planned.delivery_id for one in confirmed if one.planned}
        assumed = [Unloading.assumed(one) for one in planned if one.delivery_id not in reported]
        return sorted([*confirmed, *assumed], key=lambda one: one.at)
