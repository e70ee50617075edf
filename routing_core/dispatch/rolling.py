"""Choose the dates that a run plans, and cut their input out of the tables."""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

from routing_core.dispatch.ledger import StandingLedger, viewpoint
from routing_core.dispatch.levels import Outlook
from routing_core.dispatch.owed import Windows, last_date, tank_of
from routing_core.dispatch.readings import followed_since, with_times
from routing_core.dispatch.supply import with_supply_of
from routing_core.intake import Roster
from routing_core.ledger import Doubt
from routing_core.model import (
    DAY,
    MAX_DAYS,
    Route,
    Shift,
    Shortfall,
    Tables,
    Unserved,
    minutes_since_midnight,
    moment,
)
from routing_core.store import Dispatch, Heading, HorizonInput, StoredTrip

ROLLS_AT = dt.time(21)  # the hour of the nightly run
LOOKBACK = dt.timedelta(days=7)  # for trips that are still out, and for deliveries that are reported late

_DAY = dt.timedelta(days=1)
_FIRST_STOP = dt.timedelta(hours=2)  # from the start of a shift, by which it can be at most stations


def cut(tables: Tables, first: dt.date, last: dt.date, zone: str) -> HorizonInput:
    """The whole network, with the shifts, demands, sales and supply that bear on some dates."""
    shifts = tuple(row for row in tables.shifts if row.date is None or first <= row.date <= last)
    demands = tuple(row for row in tables.demands if row.date <= last and last_date(row) >= first)
    since, tables = followed_since(tables, first), with_supply_of(tables, first, last)
    sales = tuple(row for row in tables.sales if since <= row.date <= last)
    forecast = tuple(row for row in tables.forecast if since <= row.date <= last)
    tables = replace(tables, shifts=shifts, demands=demands, sales=sales, forecast=forecast)
    return HorizonInput(first, (last - first).days + 1, zone, tables)


def has_demand(horizon: HorizonInput) -> bool:
    return bool(horizon.tables.tanks) or any(row.litres > 0 for row in horizon.tables.demands)


def dates_of_interest(horizon: HorizonInput) -> tuple[dt.date, dt.date]:
    """The first and last date whose trips could meet a requirement, raise a level, or hold a tanker."""
    rows = horizon.tables.demands
    measured = followed_since(horizon.tables, horizon.start)
    first = min([horizon.start - LOOKBACK, measured - _DAY, *(row.date - _DAY for row in rows)])
    return first, max([horizon.last + _DAY, *map(last_date, rows)])


class Need(NamedTuple):
    """A horizon that has to be planned, and the dates that call for it."""

    horizon: HorizonInput
    dates: frozenset[dt.date]

    def is_met_by(self, horizon: HorizonInput) -> bool:
        return all(horizon.start <= date <= horizon.last for date in self.dates)


@dataclass(frozen=True, eq=False)
class Situation:
    """The input and the plans at one moment. It tells what a run has to cover."""

    now: dt.datetime
    zone: str
    days: int
    tables: Tables
    standing: Mapping[dt.date, Heading]  # from yesterday on
    current: Heading | None
    dispatch: Dispatch
    trips: Sequence[StoredTrip]
    unserved: Sequence[Unserved]  # by the standing plans
    shortfalls: Sequence[Shortfall]  # likewise
    inputs: Mapping[int, Tables]  # of the standing plans, by id, if there are tanks
    begun: bool  # whether today, or some earlier date, has had a plan

    @property
    def today(self) -> dt.date:
        return self.now.astimezone(ZoneInfo(self.zone)).date()

    @property
    def tomorrow(self) -> dt.date:
        return self.today + _DAY

    @property
    def is_trial(self) -> bool:
        """Whether all the plans are for dates after tomorrow."""
        return bool(self.standing) and min(self.standing) > self.tomorrow

    def nightly(self, *, by_hand: bool = False) -> HorizonInput:
        """The horizon from tomorrow, led by the dates that are still at work."""
        return self._led(self.tomorrow, self.today + self.days * _DAY, by_hand=by_hand)

    def expects_fuel(self) -> bool:
        return has_demand(self._cut(self.tomorrow, self.today + self.days * _DAY))

    @cached_property
    def needs(self) -> list[Need]:
        """What the standing plans do not reflect, in the order in which to plan it."""
        near, far = self._near(), self._far()
        if near and far and self.tomorrow in self.standing:
            return [far, near]  # so that the plan which is driven next ends up current
        return [need for need in [near or far] if need]

    def _near(self) -> Need | None:
        """The horizon that the last nightly run planned or should have, unless a later one stands."""
        rolled = self.now.astimezone(ZoneInfo(self.zone)).time() >= ROLLS_AT
        start = self.today if self.begun and self.today in self.standing and not rolled else self.tomorrow
        reach = last = max(self.tomorrow, start + (self.days - 1) * _DAY)
        made = self.standing.get(self.tomorrow)
        dates = {date for date in (self.today - _DAY, self.today) if self._has_news(date)}
        if made and made.start >= start:
            start, last = made.start, made.last
        elif self.expects_fuel() and (
            self.begun or made or has_demand(self._cut(self.tomorrow, self.tomorrow))
        ):
            dates.add(self.tomorrow)
        if made:
            coming = (date for date in self.standing if self.tomorrow <= date <= max(reach, made.last))
            dates.update(date for date in coming if self._is_outdated(date))
        return Need(self._led(start, max(last, *dates)), frozenset(dates)) if dates else None

    def _far(self) -> Need | None:
        """A current plan for later dates, or else the first demand, if there is none near."""
        made = self.current
        if made and made.start > self.tomorrow:
            horizon = self._cut(made.first, made.last)
            if has_demand(horizon) or (self._has_trips(made) and not self._first_demand()):
                dates = frozenset(made.first + day * _DAY for day in range(horizon.days))
                return Need(horizon, dates) if any(map(self._is_outdated, dates)) else None
        first = self._first_demand()
        if first is None or (self.expects_fuel() and self.tomorrow in self.standing):
            return None
        if first in self.standing and not self._is_outdated(first):
            return None
        return Need(self._cut(first, first + (self.days - 1) * _DAY), frozenset({first}))

    def _first_demand(self) -> dt.date | None:
        if self.tables.tanks:
            return self.tomorrow
        rows = (row for row in self.tables.demands if row.litres > 0 and last_date(row) >= self.tomorrow)
        return min((max(self.tomorrow, row.date) for row in rows), default=None)

    def _led(self, start: dt.date, last: dt.date, *, by_hand: bool = False) -> HorizonInput:
        earlier = (date for date in (self.today - _DAY, self.today) if date < start)
        first = next((date for date in earlier if self._is_at_work(date, by_hand)), start)
        horizon = self._cut(first, min(last, first + (MAX_DAYS - 1) * _DAY))
        return replace(horizon, lead_days=(start - first).days)

    def _is_at_work(self, date: dt.date, by_hand: bool) -> bool:
        """Whether a date up to today has a trip that is not back, a night shift to come, or news."""
        night_shift = any(shift.overnight for shift in self._shifts_left(date))
        if self._cannot_wait(date):
            return True
        if date not in self.standing:  # then nobody knows which of its demands have been met
            is_owed = self._has_news(date) and not by_hand
            return is_owed or (night_shift and date == self.today and date not in self._forgotten)
        # A plan by hand begins tomorrow, and so takes in only the trips that reach into it.
        until = dt.datetime.combine(self.tomorrow, dt.time(), ZoneInfo(self.zone)) if by_hand else self.now
        return (
            night_shift
            or any(route.back > until for route in self._routes(date))
            or self._has_news(date, by_hand)
        )

    def _cannot_wait(self, date: dt.date) -> bool:
        """Whether this date has a shift left, and a tank runs short before tomorrow's first can come."""
        if not self.tables.tanks or not self._shifts_left(date):
            return False
        if date not in self.standing and (date < self.today or self._cut(date, date).tables.demands):
            return False  # nobody knows what its shifts have done
        shifts = Roster(self.tables, self.tomorrow, 1, self.zone).stated.values()
        first = min((shift.start for shift in shifts), default=DAY)
        return self._outlook.runs_short_by(moment(self.tomorrow, first, self.zone) + _FIRST_STOP)

    def _has_news(self, date: dt.date, by_hand: bool = False) -> bool:
        """Whether a date up to today has a change that its shifts can still act on."""
        made = self.standing.get(date)
        if made and not all(map(self.ledger.has_left, self._routes(date))) and not self._reflects(made):
            return True
        if not self._shifts_left(date):
            return False
        if made is None:
            return self.begun and date == self.today and date in self._forgotten
        unserved = not by_hand and any(entry.due == date for entry in self.unserved)
        runs_short = date in self._troubled(made)
        return date in self._forgotten or runs_short or (unserved and not self._reflects(made))

    def _is_outdated(self, date: dt.date) -> bool:
        return date not in self.standing or date in self._forgotten or not self._reflects(self.standing[date])

    def _reflects(self, made: Heading) -> bool:
        """Whether a plan has this input, knew what was delivered, suits the levels, and has lost no lock."""
        if made.plan_id not in self._verdicts:
            horizon = self._cut(made.first, made.last)
            first, last = dates_of_interest(horizon)
            self._verdicts[made.plan_id] = (
                made.digest == horizon.digest
                and all(
                    lock in self.dispatch.locks
                    for lock in made.dispatch.locks
                    if self.today - _DAY <= lock[0]
                )
                and self._has_its_overrules(made)
                and not any(first <= date <= last for date, *_ in self.ledger.news(made.dispatch))
                and not self._troubled(made)
            )
        return self._verdicts[made.plan_id]

    def _has_its_overrules(self, made: Heading) -> bool:
        """Return whether a plan has lost none of its pins, and knew of the breakdowns in its dates."""
        start = moment(max(made.first, self.today - _DAY), 0, self.zone)
        end = moment(made.last + 2 * _DAY, 0, self.zone)
        news = made.dispatch.breakdowns ^ self.dispatch.breakdowns
        return not any(breakdown.overlaps(start, end) for breakdown in news) and not any(
            self.today <= pin.date and self.dispatch.plan_ids.get(pin.shift_date) == made.plan_id
            for pin in made.dispatch.pins - self.dispatch.pins
        )

    def _troubled(self, made: Heading) -> set[dt.date]:
        """The dates of a plan on which it would now overfill a tank, or let one run shorter than it says."""
        if made.plan_id not in self._troubles:
            is_current = self.tables.tanks and made.last >= self.today
            self._troubles[made.plan_id] = (
                self._trouble(made) if is_current and not self._has_its_levels(made) else set()
            )
        return self._troubles[made.plan_id]

    def _trouble(self, made: Heading) -> set[dt.date]:
        ledger = self._ledger_from(made.start) if made.start > self.tomorrow else self.ledger
        # A night shift of its last date may deliver on the next.
        horizon = self._cut(max(self.today, made.first), made.last + _DAY)
        dates = Outlook(horizon, ledger, [trip.route for trip in self.trips]).troubled_dates(self.shortfalls)
        return {date for date in dates if self.dispatch.plan_ids.get(date) == made.plan_id}

    def _has_its_levels(self, made: Heading) -> bool:
        """Whether the readings, sales, reports and earlier trips are those that it was made from."""
        horizon, then = self._cut(made.first, made.last), self.inputs[made.plan_id]
        first, last = dates_of_interest(horizon)
        reports = {*self.dispatch.deliveries} ^ {*made.dispatch.deliveries}
        return (
            (horizon.tables.tanks, horizon.tables.readings, horizon.tables.sales, horizon.tables.forecast)
            == (then.tanks, then.readings, then.sales, then.forecast)
            and made.dispatch.last_rename == self.dispatch.last_rename
            and all(
                row.delivered_at.date() < first for row in {*self.dispatch.tickets} ^ {*made.dispatch.tickets}
            )
            and not any(first <= row.date <= last for row in reports)
            and all(
                other <= made.plan_id for date, other in self.dispatch.plan_ids.items() if date <= made.last
            )
        )

    @cached_property
    def _verdicts(self) -> dict[int, bool]:
        return {}

    @cached_property
    def _troubles(self) -> dict[int, set[dt.date]]:
        return {}

    @cached_property
    def ledger(self) -> StandingLedger:
        return self._ledger_from(self.tomorrow)

    def _ledger_from(self, start: dt.date) -> StandingLedger:
        tables = with_times(HorizonInput(start, 1, self.zone, self.tables), self.now, under_way=False).tables
        return StandingLedger(
            tables, self.trips, self.dispatch, viewpoint(start, self.now, self.zone), self.now
        )

    @cached_property
    def _outlook(self) -> Outlook:
        return Outlook(self._cut(self.today, self.tomorrow), self.ledger, [trip.route for trip in self.trips])

    @property
    def doubts(self) -> list[Doubt]:
        """What the ledger cannot reconcile, as things stand."""
        return self._outlook.stock.doubts

    @cached_property
    def _forgotten(self) -> set[dt.date]:
        """The due dates of the requirements that the standing plans neither fill nor list as unserved."""
        received = self.ledger.received(trip.route for trip in self.trips)
        filled, reported = Windows(received.filled), Windows(received.litres)
        listed = {
            (entry.date, entry.station_id, self.ledger.naming.product(entry.product or ""))
            for entry in self.unserved
        }
        return {
            last_date(row)
            for row in self.tables.demands
            if row.need == "must"
            and row.litres > 0
            and not (row in filled or reported.meet(row) or (row.date, *tank_of(row)) in listed)
        }

    def _routes(self, date: dt.date) -> list[Route]:
        return [trip.route for trip in self.trips if trip.route.date == date]

    def _has_trips(self, made: Heading) -> bool:
        return any(made.first <= trip.route.date <= made.last for trip in self.trips)

    def _shifts_left(self, date: dt.date) -> list[Shift]:
        """Those of a date that are not over. A shift with no end is over with its day."""
        now = minutes_since_midnight(date, self.now, self.zone)
        return [
            shift
            for shift in Roster(self.tables, date, 2, self.zone).stated.values()
            if shift.day == 0 and now < shift.end and (shift.end < math.inf or date == self.today)
        ]

    def _cut(self, first: dt.date, last: dt.date) -> HorizonInput:
        return cut(self.tables, first, last, self.zone)
