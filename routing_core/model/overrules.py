"""What a dispatcher has decided, and every re-plan must respect."""

import datetime as dt
from dataclasses import dataclass, replace

from routing_core.model.clock import minutes_since_midnight
from routing_core.model.plan import Route
from routing_core.model.problem import Problem, Shift, ShiftKey
from routing_core.model.text import tank_text


@dataclass(frozen=True, slots=True)
class Pin:
    """A delivery that keeps its date and its vehicle, and its litres if they were set."""

    date: dt.date  # that the delivery counts for
    station_id: str
    product: str
    shift_date: dt.date  # the day before, if a night shift brings it after midnight
    vehicle_id: str
    litres: float | None = None

    @property
    def key(self) -> tuple[dt.date, str, str, dt.date, str]:
        """All but its litres."""
        return self.date, self.station_id, self.product, self.shift_date, self.vehicle_id

    def __str__(self) -> str:
        return f"{tank_text((self.station_id, self.product))} on {self.date} to vehicle {self.vehicle_id}"

    def litres_on(self, route: Route) -> float:
        """Return what a trip brings of this delivery, which is 0 if it is not the pinned shift's."""
        if (route.date, route.vehicle_id) != (self.shift_date, self.vehicle_id):
            return 0.0
        return sum(
            litres
            for stop in route.stops
            if (stop.date or route.date, stop.station_id) == (self.date, self.station_id)
            for product, litres in stop.litres_by_product.items()
            if product.casefold() == self.product.casefold()
        )


@dataclass(frozen=True, slots=True)
class Breakdown:
    """A time during which a tanker is off the road."""

    tanker_id: str
    since: dt.datetime
    until: dt.datetime | None = None  # None is until further notice

    def overlaps(self, start: dt.datetime, end: dt.datetime) -> bool:
        return self.since < end and (self.until is None or start < self.until)

    def shifts_left(self, problem: Problem) -> dict[ShiftKey, Shift]:
        """Return the problem's shifts, with those of this tanker cut short or left out."""
        shifts = {
            key: self._rest_of(problem, shift) if problem.tankers.get(key) == self.tanker_id else shift
            for key, shift in problem.shifts.items()
        }
        return {key: shift for key, shift in shifts.items() if shift}

    def _rest_of(self, problem: Problem, shift: Shift) -> Shift | None:
        """Return the part of a shift before the breakdown or the part after it, whichever is longer."""
        date = problem.date(shift.day)
        since = minutes_since_midnight(date, self.since, problem.zone)
        until = minutes_since_midnight(date, self.until, problem.zone) if self.until else float("inf")
        if until <= shift.start or shift.end <= since:
            return shift
        end = shift.end if shift.end < float("inf") else problem.day_minutes(shift.day)
        before, after = since - shift.start, end - until
        if max(before, after) <= 0:
            return None
        return replace(shift, end=since) if before > after else replace(shift, start=until)
