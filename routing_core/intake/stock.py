"""From the ledger to the tanks of one horizon."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from routing_core.intake.learnt import forecast_warnings, with_bands, with_learnt
from routing_core.intake.sales_hours import SalesHours
from routing_core.ledger import (
    GAUGE_ERROR,
    Account,
    Doubt,
    Doubts,
    Inflow,
    Ledger,
    Sales,
    Unloading,
    Viewpoint,
    local_date,
)
from routing_core.model import (
    EVEN_HOURS,
    Drop,
    Lookahead,
    Tables,
    Tank,
    TankKey,
    TankRow,
    listed,
    minutes_since_midnight,
    moment,
    tank_text,
)

_OLD_READING_DAYS = 2
_DOUBTS_LISTED = 10


def sales_of(tables: Tables, zone: str) -> dict[TankKey, Sales]:
    """Return the forecast of each tank, stated or learnt."""
    tables = with_learnt(tables)
    by_date: dict[TankKey, dict[dt.date, float]] = defaultdict(dict)
    for row in tables.sales:
        by_date[row.station_id, row.product or ""][row.date] = row.litres
    hours = SalesHours(tables.sales_hours)
    return {
        key: Sales(zone, row.daily_sales, by_date[key], hours.of(key) or EVEN_HOURS)
        for row in tables.tanks
        for key in [(row.station_id, row.product or "")]
    }


def _ledger_of_files(tables: Tables, start: dt.date, days: int, zone: str) -> Ledger:
    """Files may be a trial for any time, so whatever they say of the first date is taken to have happened."""
    clock = dt.datetime.now(dt.UTC)
    opening, next_day, end = (moment(start + dt.timedelta(day), 0, zone) for day in (0, 1, days))
    view = Viewpoint(zone, max(next_day, min(clock, end)), opening)
    return Ledger(tables, sales_of(tables, zone), (), tables.tickets, tables.tank_deliveries, view)


class Stock:
    """The tanks of a horizon, with the deliveries that `counts`. With no `ledger`, there is no plan."""

    def __init__(
        self,
        tables: Tables,
        start: dt.date,
        days: int,
        zone: str,
        ledger: Ledger | None = None,
        counts: Callable[[Unloading], bool] = lambda _: True,
    ) -> None:
        self._start, self._days, self._zone, self._from_files = start, days, zone, ledger is None
        self._midnight, self._end = (moment(start + dt.timedelta(day), 0, zone) for day in (0, days))
        self._dates = [start + dt.timedelta(day) for day in range(days)]
        self._given, tables = tables, with_learnt(tables)
        self._ledger = ledger or _ledger_of_files(tables, start, days, zone)
        self.rows = dict(sorted({(row.station_id, row.product or ""): row for row in tables.tanks}.items()))
        self.accounts = {key: self._ledger.accounts[key].only(counts) for key in self.rows}
        tanks = {key: self._tank(row, self.accounts[key]) for key, row in self.rows.items()}
        self.tanks = with_bands(tanks, self._given, start, days)

    @cached_property
    def doubts(self) -> list[Doubt]:
        """The ledger's, the deliveries that will not fit, and the forecasts that have run out."""
        doubts, view = list(self._ledger.doubts), self._ledger.view
        for key, account in self.accounts.items():
            say, coming = Doubts(key, self._zone), self._within_view(account)
            refused = account.course(coming, coming[-1].at).refused if coming else []
            doubts += [
                say.overflow(inflow.unloading, litres)
                for inflow, litres in zip(coming, refused, strict=True)
                if litres > GAUGE_ERROR * account.capacity_litres
            ]
            stated = account.sales.by_date
            if (
                not account.sales.daily_litres
                and stated
                and max(stated) < local_date(view.opening, self._zone)
            ):
                doubts.append(say.no_sales(view.opening, max(stated)))
        return doubts

    def warnings(self) -> Iterator[str]:
        """Yield what makes the levels less sure. In the database, the doubts are alerts instead."""
        old = [
            f"{tank_text(key)} of {local_date(account.reading.at, self._zone)}"
            for key, account in self.accounts.items()
            if account.reading.at < self._midnight - dt.timedelta(_OLD_READING_DAYS)
        ]
        if old:
            yield (
                f"Readings from more than {_OLD_READING_DAYS} days before {self._start} are carried forward "
                f"by the forecast alone, so those levels may be far off: {listed(old)}. "
                "Measure the tanks again."
            )
        yield from forecast_warnings(self._given, self._start, self._days)
        since = local_date(self._ledger.view.opening, self._zone)
        unforecast = [
            f"{tank_text(key)} from {missing[0]}"
            for key, account in self.accounts.items()
            if not account.sales.daily_litres
            and self.tanks[key].sales_source == "stated"
            and (
                missing := [
                    date
                    for date in self._dates
                    if date > max(account.sales.by_date, default=dt.date.min) and date >= since
                ]
            )
        ]
        if unforecast:
            yield (
                "These tanks have no daily_sales and no more rows of sales, so they are taken to sell "
                f"nothing and cannot run short: {listed(unforecast)}. Give their forecast."
            )
        if self._from_files:
            yield from (doubt.detail for doubt in self.doubts[:_DOUBTS_LISTED] if doubt.kind != "no_sales")
            if others := self.doubts[_DOUBTS_LISTED:]:
                tanks = list(dict.fromkeys(tank_text(doubt.tank) for doubt in others))
                yield f"There is more that does not add up, at {listed(tanks)}."

    def _tank(self, row: TankRow, account: Account) -> Tank:
        """An unplanned or short delivery joins the opening level, so that another may follow that day."""
        over = [count for count, inflow in enumerate(account.since, 1) if self._is_over(inflow)]
        count, sure_share, day = max(over, default=0), row.sure_share or 0.0, dt.timedelta(1)
        is_fresh = self._midnight - day < account.reading.at < self._midnight + day
        fullest = account.after(count, sure_share).level(self._midnight, sure_share)
        account = account.after(count)
        opening = account.level(self._midnight)
        coming = self._within_view(account)
        refused = account.course(coming, coming[-1].at).refused if coming else []
        fitting = [
            one._replace(litres=one.litres - litres) for one, litres in zip(coming, refused, strict=True)
        ]
        traced = account.reading.at > self._midnight or any(one.at >= self._midnight for one in account.held)
        return Tank(
            capacity_litres=row.capacity_litres,
            min_litres=row.min_litres,
            opening_litres=opening,
            sales=tuple(map(account.sales.on, self._dates)),
            holding_cost=row.holding_cost,
            lookahead=Lookahead(row.end_value or 0.0),
            settled=self._by_day(fitting),
            hourly=account.sales.hourly,
            sure_share=sure_share,
            min_drop_litres=row.min_drop_litres or 0.0,
            step_litres=row.step_litres,
            unsold_litres=fullest - opening if is_fresh else 0.0,
            later_unsold=self._later_unsold(account, sure_share),
            stated_safety_litres=row.safety_litres,
            earlier=self._by_day(account.held),
            traced_from=account.reading.litres if traced else None,
        )

    def _later_unsold(self, account: Account, sure_share: float) -> dict[int, float]:
        """Return the sales that are not sure, from a reading within the horizon to the next midnight."""
        at = account.reading.at
        date = local_date(at, self._zone)
        day, midnight = (date - self._start).days + 1, moment(date + dt.timedelta(1), 0, self._zone)
        if not 0 < day < len(self._dates) or at == moment(date, 0, self._zone):
            return {}
        return {day: (1 - sure_share) * account.sales.between(at, midnight)}

    def _is_over(self, inflow: Inflow) -> bool:
        """In a file, a day's total within the horizon is a delivery to come."""
        unloading = inflow.unloading
        is_report = unloading.has_ticket or not self._from_files
        return is_report and not unloading.as_planned and self._midnight <= inflow.at <= self._ledger.view.now

    def _within_view(self, account: Account) -> list[Inflow]:
        return [inflow for inflow in account.since if inflow.at < self._end]

    def _by_day(self, inflows: Iterable[Inflow]) -> dict[int, tuple[Drop, ...]]:
        drops: dict[int, tuple[Drop, ...]] = {}
        for at, litres, _ in inflows:
            if self._midnight <= at < self._end:
                date = local_date(at, self._zone)
                day = (date - self._start).days
                drops[day] = (*drops.get(day, ()), Drop(minutes_since_midnight(date, at, self._zone), litres))
        return drops
