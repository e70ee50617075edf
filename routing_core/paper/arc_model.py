"""The paper's arc model over the whole horizon: a trip for each shift, and the rules that span them."""

from collections import defaultdict

from routing_core.mip import Floats, ModelBuilder
from routing_core.model import Budget, Call, Problem, Schedule, ShiftKey, VisitKey
from routing_core.paper.arc_trip import ArcTrip, Terms
from routing_core.rules import drive_shift


class OutOfTimeError(Exception):
    """The budget ended while the model was being written."""


class ArcModel:
    """Its objective is the cost. The variables `unserved_priority` and `missing_trips` measure service."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.builder, self._problem = ModelBuilder(), problem
        self._trips: dict[ShiftKey, ArcTrip] = {}
        for key, shift in problem.shifts.items():
            if budget.seconds_left() <= 0:
                raise OutOfTimeError
            self._trips[key] = ArcTrip(self.builder, problem, shift)
        self._limit_visits()
        self.unserved_priority = self._add_unserved_priority()
        self.missing_trips = self._add_missing_trips()

    def schedule(self, values: Floats) -> Schedule:
        return {key: (stops,) for key, trip in self._trips.items() if (stops := trip.stops(values))}

    def forbid_near_misses(self, values: Floats) -> list[ShiftKey]:
        """Cut off the trips of a solution that hold only within the solver's tolerances, and name them."""
        missed = []
        for key, (stops,) in self.schedule(values).items():
            trip, last = self._trips[key], stops[-1]
            (driven,) = drive_shift(self._problem, trip.shift, [stops])
            claims_fill = last in trip.fills and values[trip.fills[last]] > 0.5
            if driven.violations or (claims_fill and not driven.stops[-1].filled):
                missed.append(key)
                for twin in (self._trips[other] for other in self._problem.fleet[trip.shift]):
                    together = twin.arcs_of(stops) + ([] if driven.violations else [twin.fills[last]])
                    self.builder.row([(variable, 1) for variable in together], upper=len(together) - 1)
        return missed

    def _limit_visits(self) -> None:
        on_day: dict[VisitKey, Terms] = defaultdict(list)
        in_all: dict[str, Terms] = defaultdict(list)
        for trip in self._trips.values():
            for call, visit in trip.visits.items():
                on_day[call.visit].append((visit, 1))
                in_all[call.station_id].append((visit, 1))
        for visits in on_day.values():
            self.builder.row(visits, upper=1)
        for station_id, visits in in_all.items():
            self.builder.row(visits, upper=self._problem.visit_limits[station_id, ""])

    def _add_unserved_priority(self) -> int:
        priorities = []
        for requirement in self._problem.requirements:
            unmet = self.builder.variable(upper=1, integer=True)
            calls = [Call(day, requirement.station_id) for day in requirement.days]
            fills = [
                (trip.fills[call], 1) for trip in self._trips.values() for call in calls if call in trip.fills
            ]
            self.builder.row([(unmet, 1), *fills], lower=1)
            priorities.append((unmet, -self._problem.stations[requirement.station_id].priority))
        total = self.builder.variable()
        self.builder.row([(total, 1), *priorities], 0, 0)
        return total

    def _add_missing_trips(self) -> int:
        wanted = sum(shift.min_trips for shift in self._problem.shifts.values())
        made = [(trip.runs, 1) for trip in self._trips.values() if trip.shift.min_trips]
        total = self.builder.variable(integer=True)
        self.builder.row([(total, 1), *made], wanted, wanted)
        return total
