"""Change a plan by one trip, and have the checker judge the result."""

import math

from routing_core.model import Call, Duty, Problem, Schedule, ShiftKey, Trip
from routing_core.rules.outcome import Outcome, evaluate
from routing_core.rules.trimming import without_overflow

_STOPS_IN_ALL, _LEAST_TRIALS = 20_000, 8  # each trial drives the whole plan, so a large one gets fewer


class Trials:
    """Judges changed schedules, as long as its counted effort lasts."""

    def __init__(self, problem: Problem, outcome: Outcome) -> None:
        self._problem = problem
        stops = sum(len(trip.stops) for trips in outcome.trips.values() for trip in trips)
        self.left = max(_LEAST_TRIALS, _STOPS_IN_ALL // (50 + stops + len(problem.tanks)))

    def if_valid(self, schedule: Schedule) -> Outcome | None:
        """Return what follows from a schedule, with its deliveries cut to the room, if it is valid."""
        if self.left <= 0:
            return None
        self.left -= 1
        outcome = evaluate(self._problem, schedule)
        if {violation.code for violation in outcome.violations} == {"overflow"}:
            outcome = evaluate(self._problem, without_overflow(self._problem, schedule))
        return None if outcome.violations else outcome


def serves_more(outcome: Outcome | None, other: Outcome) -> bool:
    """Return whether the first has less unmet and short, by priority."""
    return bool(outcome and outcome.score.unserved_priority < other.score.unserved_priority - 1e-7)


def duty_of(outcome: Outcome, key: ShiftKey) -> Duty:
    return tuple(tuple(stop.call for stop in trip.stops) for trip in outcome.trips[key])


def schedule_of(outcome: Outcome) -> Schedule:
    return {key: duty_of(outcome, key) for key, trips in outcome.trips.items() if trips}


def without_call(schedule: Schedule, key: ShiftKey, call: Call) -> Schedule:
    """Return a schedule without one stop of a shift, and without a trip or shift that this leaves empty."""
    trips = (tuple(other for other in trip if other != call) for trip in schedule.get(key, ()))
    return {own: duty for own, duty in {**schedule, key: tuple(filter(None, trips))}.items() if duty}


def with_least_litres(problem: Problem, trip: Trip) -> Trip:
    """Return a trip of one product a stop, in which each tank gets the least that it may."""

    def least(call: Call) -> Call:
        if (tank := problem.tanks.get(call.orders[0][1:])) is None:
            return call
        litres = max(1.0, tank.min_drop_litres, problem.stations[call.station_id].min_drop_litres)
        return call._replace(litres=(tank.step_litres * math.ceil(litres / tank.step_litres),))

    return tuple(map(least, trip))
