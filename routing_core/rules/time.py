"""The rules on time: when a shift may work, and when unloading may start."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from routing_core.model import EPS, Call, Demand, Loading, Problem, Shift, clock_text
from routing_core.rules.driven import DrivenStop, DrivenTrip, Violation
from routing_core.rules.driver import judge_driver
from routing_core.rules.hurry import in_time_for_tanks
from routing_core.rules.supply import judge_loading_time, loading_windows
from routing_core.rules.timetable import Activity, Timetable, best_timetable, earliest_timetable

SECOND = 1.1 / 60  # plans state their times to the second

_ANY_TIME = ((-math.inf, math.inf),)


def judge_time(problem: Problem, shift: Shift, trips: Sequence[DrivenTrip], stated: Timetable | None) -> None:
    """Give the trips their times, and judge those."""
    if not trips:
        return None
    activities = [activity for trip in trips for activity in _activities(shift, trip)]
    if stated and _describes(stated, activities):
        return _judge(problem, shift, trips, stated, SECOND)
    # Where no timetable is valid, one that keeps as many rules as it can shows which cannot be kept.
    timetable = best_timetable(shift, activities)
    if timetable := (timetable and in_time_for_tanks(shift, trips, activities, timetable)) or best_timetable(
        replace(shift, max_shift_min=math.inf), activities
    ):
        return _judge(problem, shift, trips, timetable, 2 * EPS)
    earlier = [len(trip.violations) for trip in trips]
    waiting = [activity for trip in trips for activity in _activities(shift, trip, deadlines=False)]
    _judge(problem, replace(shift, max_shift_min=math.inf), trips, earliest_timetable(shift, waiting), EPS)
    if shift.takes_breaks and best_timetable(shift.unlimited(), activities):
        for trip, first in zip(trips, earlier, strict=True):
            trip.violations[first:] = map(_blamed_on_breaks, trip.violations[first:])
    return None


def lone_activities(shift: Shift, there_min: float, demand: Demand, back_min: float) -> list[Activity]:
    """Those of a trip with one stop."""
    stop = DrivenStop(Call(shift.day, ""), demand)
    trip = DrivenTrip(Loading(shift.terminal_id), shift.home_id, loading_min=shift.loading_min)
    trip.stops, trip.leg_minutes = [stop], [there_min, back_min]
    return _activities(shift, trip)


def _activities(shift: Shift, trip: DrivenTrip, *, deadlines: bool = True) -> list[Activity]:
    hours = loading_windows(shift, trip) or ([] if deadlines else [(shift.start, math.inf)])
    approach_min = trip.approach.minutes if trip.approach else 0.0
    activities = [Activity(approach_min, trip.loading_min, hours, is_loading=True)]
    for stop, minutes in zip(trip.stops, trip.leg_minutes, strict=False):
        if stop.demand is None:
            activities.append(Activity(minutes, 0.0, _ANY_TIME))
        else:
            demand = stop.demand if deadlines else replace(stop.demand, deadline=math.inf)
            windows = demand.windows() or ([] if deadlines else [(demand.earliest, math.inf)])
            activities.append(Activity(minutes, demand.service_min, windows))
    return [*activities, Activity(trip.leg_minutes[-1], 0.0, ((-math.inf, shift.end),))]


def _describes(stated: Timetable, activities: Sequence[Activity]) -> bool:
    """Whether times fit the legs and the work. After an edit by hand they are those of other trips."""
    now = stated[0].arrive if stated[0].set_off is None else stated[0].set_off
    for slot, activity in zip(stated, activities, strict=True):
        moments = [now, *(moment for span in slot.breaks for moment in span), slot.arrive, slot.begin]
        driving = slot.arrive - now - sum(end - start for start, end in slot.breaks)
        if (
            moments != sorted(moments)
            or abs(driving - activity.drive_min) > SECOND * (1 + len(slot.breaks))
            or abs(slot.end - slot.begin - activity.work_min) > SECOND
        ):
            return False
        now = slot.end
    return True


def _judge(
    problem: Problem, shift: Shift, trips: Sequence[DrivenTrip], timetable: Timetable, slack: float
) -> None:
    def clock(minutes: float) -> str:
        return clock_text(problem.date(shift.day), minutes, problem.zone)

    slots = iter(timetable)
    for trip in trips:
        arrive, trip.load, trip.depart, breaks, set_off = next(slots)
        if trip.approach:
            trip.approach.depart, trip.approach.arrive = arrive if set_off is None else set_off, arrive
            trip.breaks += breaks
        if (trip.start if trip.approach and trip.approach.minutes else trip.load) < shift.start - slack:
            starts = f"{'the approach' if trip.approach else 'loading'} starts at {clock(trip.start)}"
            trip.violates("shift_start", f"{starts}, before the shift does at {clock(shift.start)}")
        else:
            judge_loading_time(trip, clock, slack)
        for stop in trip.stops:
            stop.arrive, stop.unload, stop.leave, breaks, _ = next(slots)
            trip.breaks += breaks
            if stop.demand is not None:
                _judge_unloading(trip, stop, stop.demand, clock, slack)
        trip.back, _, _, breaks, _ = next(slots)
        trip.breaks += breaks
        if trip.back > shift.end + slack:
            back = f"the tanker is back at {clock(trip.back)}"
            trip.violates("shift_end", f"{back}, after the shift ends at {clock(shift.end)}")
    judge_driver(shift, trips, slack)


def _judge_unloading(
    trip: DrivenTrip, stop: DrivenStop, demand: Demand, clock: Callable[[float], str], slack: float
) -> None:
    def starts() -> str:
        return f"unloading at {stop.station_id} starts at {clock(stop.unload)}"

    if stop.unload < demand.earliest - slack:
        trip.violates("too_early", f"{starts()}, before the earliest time {clock(demand.earliest)}")
    if demand.hours is not None:
        opens = next((opens for opens, closes in demand.hours if stop.unload <= closes + slack), None)
        if opens is None:
            trip.violates(
                "delivery_hours", f"{stop.station_id} takes no delivery from {clock(stop.unload)} on"
            )
        elif stop.unload < opens - slack:
            trip.violates("delivery_hours", f"{starts()}, and it is closed until {clock(opens)}")
    if stop.unload > demand.deadline + slack:
        waited_for_hours = max(stop.arrive, demand.earliest) <= demand.deadline + slack and demand.hours
        code = "delivery_hours" if waited_for_hours else "deadline"
        trip.violates(code, f"{starts()}, after the deadline {clock(demand.deadline)}")


def _blamed_on_breaks(violation: Violation) -> Violation:
    if violation.code == "driving_limit":
        return violation
    return Violation("break", f"there is no time for the driver's breaks: with them, {violation}")
