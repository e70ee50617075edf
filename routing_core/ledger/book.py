"""The ledger of a whole network: what became of each delivery, and the account of each tank."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from routing_core.ledger.account import Account
from routing_core.ledger.deliveries import Deliveries
from routing_core.ledger.doubts import Doubts
from routing_core.ledger.entries import CLOCKS_DIFFER, Doubt, Planned, Reading
from routing_core.ledger.naming import Naming
from routing_core.ledger.reconciling import Reconciliation
from routing_core.ledger.sales import Sales, local_date
from routing_core.ledger.viewpoint import Viewpoint
from routing_core.model import (
    DeliveryRow,
    Fault,
    InputError,
    Tables,
    TankKey,
    TankRow,
    TicketRow,
    tank_text,
)

RECONCILED = dt.timedelta(hours=48)  # of a tank's readings, up to its latest. Its last two always are
LONGEST_FOLLOWED = dt.timedelta(days=366)

_DAY = dt.timedelta(days=1)


class Ledger:
    """The deliveries, held against the readings. Raises InputError if a tank has no reading."""

    def __init__(
        self,
        tables: Tables,
        sales: Mapping[TankKey, Sales],
        planned: Iterable[Planned],
        tickets: Iterable[TicketRow],
        totals: Iterable[DeliveryRow],
        view: Viewpoint,
    ) -> None:
        self.view = view
        self.naming = naming = Naming([*tables.demands, *tables.tanks])
        self.deliveries = deliveries = Deliveries(naming, planned, tickets, totals, view)
        self.unloadings = dict(deliveries.unloadings)
        self.accounts: dict[TankKey, Account] = {}
        self.first_readings: dict[TankKey, dt.datetime] = {}  # of those that were reconciled
        self.doubts = list(deliveries.doubts)
        readings: dict[TankKey, dict[dt.datetime, float]] = defaultdict(dict)
        for reading in tables.readings:
            tank = reading.station_id, naming.product(reading.product or "")
            readings[tank][reading.measured_at.astimezone(dt.UTC)] = reading.litres
        rows = dict(sorted({(row.station_id, row.product or ""): row for row in tables.tanks}.items()))
        if unread := [key for key, row in rows.items() if row.stock_litres is None and key not in readings]:
            cure = "Give its stock_litres, or a row of readings."
            raise InputError(
                *(Fault(f"{tank_text(key)} has no reading", cure, "tanks") for key in unread[:20])
            )
        for key, row in rows.items():
            self._open_account(key, row, sales[key], self._counting(key, row, readings.get(key, {})))
        self.doubts += self._strays(readings, naming.tanks)

    def _counting(self, key: TankKey, row: TankRow, given: Mapping[dt.datetime, float]) -> list[Reading]:
        """Return the readings to reconcile, in order of time. Those from the future are set aside."""
        view, times, until = self.view, dict(given), self.view.now + CLOCKS_DIFFER
        if row.stock_litres is not None:
            stated = (row.measured_at or view.opening).astimezone(dt.UTC)
            if row.measured_at is None or view.is_stated_ahead(stated):
                # Such a stock is no measurement, so it cannot show what came since the readings before it.
                times, until = {at: times[at] for at in times if at >= stated}, max(until, stated)
            times.setdefault(stated, row.stock_litres)
        readings = [Reading(*pair) for pair in sorted(times.items())]
        past = [reading for reading in readings if reading.at <= until]
        if len(past) < len(readings):
            self.doubts.append(Doubts(key, view.zone).future_reading(readings[len(past)], alone=not past))
        if not past:
            return [Reading(view.opening, readings[0].litres)]
        if past[-1].at < view.opening - LONGEST_FOLLOWED:
            return [Reading(view.opening - LONGEST_FOLLOWED, past[-1].litres)]
        recent = sum(reading.at >= past[-1].at - RECONCILED for reading in past)
        return [reading for reading in past[-recent - 1 :] if reading.at >= past[-1].at - 7 * _DAY]

    def _open_account(self, key: TankKey, row: TankRow, sales: Sales, readings: Sequence[Reading]) -> None:
        view, say, latest = self.view, Doubts(key, self.view.zone), readings[-1]
        found = Reconciliation(row.capacity_litres, sales, readings, self.unloadings.get(key, ()), say)
        self.accounts[key], self.unloadings[key] = found.account, found.unloadings
        self.first_readings[key] = readings[0].at
        for doubt in found.doubts:
            expects_word = (
                key in self.deliveries.tickets or local_date(doubt.at, view.zone) in view.planned_dates
            )
            if doubt.at >= min(latest.at, view.recent) and (doubt.kind != "rise" or expects_word):
                self.doubts.append(doubt)
        if latest.litres > row.capacity_litres:
            self.doubts.append(say.above_capacity(latest, row.capacity_litres))

    def _strays(
        self, readings: Mapping[TankKey, Mapping[dt.datetime, float]], known: Collection[TankKey]
    ) -> Iterator[Doubt]:
        """Yield the recent tickets for nothing known, and such readings while some tank lacks one."""
        zone, since = self.view.zone, self.view.recent
        for tank, tickets in self.deliveries.tickets.items():
            at = max(ticket.delivered_at for ticket in tickets)
            if tank not in known and tank not in self.deliveries.planned and at >= since:
                yield Doubts(tank, zone).unknown_tank("ticket", at)
        if any(account.reading.at < since for account in self.accounts.values()):
            for tank in sorted(readings.keys() - known):
                if (at := max(readings[tank])) >= since:
                    yield Doubts(tank, zone).unknown_tank("reading", at)
