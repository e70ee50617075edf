"""Drive one shift's trips, applying each family of rules, and see what breaks."""

from collections.abc import Mapping, Sequence

from routing_core.model import Problem, Shift, Trip, listed
from routing_core.rules.access import judge_access
from routing_core.rules.driven import DrivenApproach, DrivenStop, DrivenTrip, Window
from routing_core.rules.load import judge_load
from routing_core.rules.supply import judge_fuel, judge_terminal, loading_of
from routing_core.rules.time import judge_time
from routing_core.rules.timetable import Timetable


def drive_shift(
    problem: Problem,
    shift: Shift,
    duty: Sequence[Trip],
    stated: Timetable | None = None,
    windows: Mapping[tuple[int, int], Window] | None = None,
) -> list[DrivenTrip]:
    """Drive trips one after another, going on past a broken rule.

    The times are the `stated` ones, if those are the times of these trips. Otherwise they are the best,
    and keep to the `windows` of the stops at tanks, given by trip and stop, counted from 0.
    """
    ends = [*(loading_of(shift, calls).terminal_id for calls in duty[1:]), shift.home_id]
    trips = [_follow_roads(problem, shift, calls, to_id) for calls, to_id in zip(duty, ends, strict=False)]
    if trips and (first := trips[0]).loading.terminal_id != shift.origin_id:
        leg = _drive_leg(problem, first, shift.origin_id, first.loading.terminal_id)
        first.approach = DrivenApproach(shift.origin_id, *leg)
    for number, trip in enumerate(trips, 1):
        judge_terminal(problem, shift, trip)
        judge_load(problem, shift, trip)
        judge_fuel(problem, trip)
        if number > shift.max_trips:
            trip.violates("too_many_trips", f"the shift allows no more trips than {shift.max_trips}")
    for (trip_at, stop_at), window in (windows or {}).items():
        trips[trip_at].stops[stop_at].window = window
    judge_time(problem, shift, trips, stated)
    return trips


def is_valid(problem: Problem, shift: Shift, duty: Sequence[Trip]) -> bool:
    return not any(trip.violations for trip in drive_shift(problem, shift, duty))


def trip_cost(shift: Shift, trip: DrivenTrip) -> float:
    """Return what a trip adds to the plan's cost, without the shift's fixed cost."""
    return shift.cost_per_km * trip.km + shift.cost_per_hour * trip.duty_min / 60 + trip.premium


def shift_cost(shift: Shift, trips: Sequence[DrivenTrip]) -> float:
    return shift.fixed_cost + sum(trip_cost(shift, trip) for trip in trips) if trips else 0.0


def _follow_roads(problem: Problem, shift: Shift, calls: Trip, to_id: str) -> DrivenTrip:
    trip = DrivenTrip(loading_of(shift, calls), to_id)
    if not calls:
        trip.leg_minutes.append(0.0)
        trip.violates("empty_trip", "the trip has no stop")
        return trip
    here = trip.loading.terminal_id
    for call in calls:
        trip.leg_minutes.append(_drive_leg(problem, trip, here, call.station_id)[1])
        here, demand = call.station_id, problem.demand(call, shift)
        trip.stops.append(DrivenStop(call, demand))
        if here not in problem.stations:
            trip.violates("unknown_station", f"there is no station {here}")
        elif call.day not in range(shift.day, shift.day + 2) or (not demand and problem.demand(call)):
            trip.violates(
                "wrong_date", f"the shift may not serve {here}'s demand of {problem.date(call.day)}"
            )
        elif demand is None:
            when = "that day" if call.day == shift.day else f"on {problem.date(call.day)}"
            what = listed([key[2] or "delivery" for key in call.orders if key not in problem.demands])
            trip.violates("no_demand", f"{here} takes no {what} {when}")
        else:
            judge_access(problem, shift, trip, here)
    trip.leg_minutes.append(_drive_leg(problem, trip, here, to_id)[1])
    return trip


def _drive_leg(problem: Problem, trip: DrivenTrip, origin: str, destination: str) -> tuple[float, float]:
    """Add a leg to the trip's km, and return its km and minutes."""
    leg = problem.roads.leg(origin, destination)
    if leg is None:
        trip.violates("no_leg", f"there is no leg from {origin} to {destination}")
    km, minutes = leg or (0.0, 0.0)
    trip.km += km
    return km, minutes
