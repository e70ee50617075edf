"""Why a requirement is unmet.

The rules are added one at a time. The reason is the rule with which no trip at all fills the station any
more, and `fleet_exhausted` if some trip still does. No rule is blamed without proof.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product, repeat

from routing_core.model import Problem, Requirement, ShiftKey, Trip, Unserved
from routing_core.rules.outcome import Outcome
from routing_core.rules.reasons import sentences as text
from routing_core.rules.reasons.candidates import Day, Visits
from routing_core.rules.reasons.day_map import ConnectedPlaces, DayMap
from routing_core.rules.reasons.lone_trip import Candidate, Rules, UndecidedError, find_trip
from routing_core.rules.reasons.parts import reason_for_all_parts, with_least_parts
from routing_core.rules.reasons.sentences import Case, Witness
from routing_core.rules.reasons.trials import Trials, schedule_of, serves_more, with_least_litres

# Each reason with the rule that it adds, in the order in which they are given.
_LADDER = (
    ("no_suitable_vehicle", "forecourts"),
    ("no_supply", "supply"),
    ("exceeds_capacity", "capacity"),
    ("deadline", "deadlines"),
    ("delivery_hours", "hours"),
    ("shift_too_short", "shift_end"),
    ("driver_hours", "driver"),
    ("cannot_fill_tanker", "full_load"),
    ("visit_limit", "visits"),
)
_ALL_RULES = Rules(True, **{rule: True for _, rule in _LADDER})
_IDLE_NAMED = 3
_ON_THE_WAY_THERE = 5  # the rungs that can be judged without a way back

# Where two rules forbid a trip only together, the earlier one is the reason.
_SHARED_BLAME = {
    "shift_too_short": ("delivery_hours", "hours"),
    "visit_limit": ("cannot_fill_tanker", "full_load"),
}

# Search steps are counted, not timed, so that the same plan always gets the same reasons.
_STEPS_IN_ALL = 3000
_LEAST_STEPS = 20


def explain(problem: Problem, outcome: Outcome) -> tuple[Unserved, ...]:
    """A reason and a sentence for each requirement that `outcome` leaves unmet."""
    if not outcome.unmet:
        return ()
    explainer = Explainer(with_least_parts(problem), outcome, len(outcome.unmet))
    return tuple(
        Unserved(
            station_id=requirement.station_id,
            date=problem.date(requirement.first_day),
            due=problem.date(requirement.last_day),
            reason=reason,
            detail=f"{requirement.product}: {detail}" if requirement.product else detail,
            product=requirement.product or None,
        )
        for requirement in outcome.unmet
        for reason, detail in [
            reason_for_all_parts(problem, outcome, requirement, explainer.reason(requirement))
        ]
    )


class Explainer:
    """Finds the reasons for one plan. The more `questions` there are, the less it searches for each."""

    def __init__(self, problem: Problem, outcome: Outcome, questions: int) -> None:
        self._stated, problem = problem, _with_least_drops(problem)
        self.problem, self.outcome = problem, outcome
        self.steps = max(_LEAST_STEPS, _STEPS_IN_ALL // questions)
        self.visits, self._trials = Visits(outcome), Trials(self._stated, outcome)
        places = [*problem.terminals, *problem.yards, *problem.station_ids]
        self.label = dict(zip(places, problem.roads.networks(places), strict=True))
        self.networks: dict[tuple[int, bool], ConnectedPlaces] = {}
        self.days: dict[tuple[int, int, bool], Day] = {}
        self.nights = {shift.day for shift in problem.fleet if shift.overnight}

    def case(self, requirement: Requirement) -> Case:
        """Return a requirement with each kind of shift that might meet it, on each of its days."""
        station_id, tank = requirement.station_id, requirement.tank
        candidates = [candidate for day in self._days(requirement) for candidate in day.candidates(tank, 0)]
        for day, offset in product(self._open_days(requirement), (0, 1)):
            if day - offset in self.nights:
                candidates += self._day(station_id, day - offset, overnight=True).candidates(tank, offset)
        candidates.sort(key=_most_telling)
        return Case(self.problem, self.outcome, requirement, candidates, self.visits)

    def may_come(self, candidate: Candidate) -> bool:
        """Return False if the station's own figures show that a shift cannot come, even with a visit left."""
        return not candidate.ruled_out(_ALL_RULES._replace(visits=False))

    def way_there(self, candidate: Candidate) -> Trip | None:
        """Return a trip to the station, through stations with a visit left if there is such a way."""
        for rules in _ALL_RULES, _ALL_RULES._replace(visits=False):
            with suppress(UndecidedError):
                if trip := find_trip(candidate, rules, repeat(True, self.steps)):
                    return trip
        return None

    def idle_trips(self, requirement: Requirement) -> Iterator[tuple[ShiftKey, Trip]]:
        """Yield the idle shifts that seem able to meet a requirement, each with its trip."""
        case = self.case(requirement)
        for candidate in (one for one in case.candidates if one.idle):
            witness = self._witness(case._replace(candidates=[candidate]), _ALL_RULES)
            if witness and witness.trip:
                yield candidate.key, with_least_litres(self._stated, witness.trip)

    def why_idle(self, requirement: Requirement) -> str:
        """Return a sentence for each of the first few idle shifts, which says why it does not go."""
        case = self.case(requirement)
        idle = {one.key: one for one in case.candidates if not self.outcome.trips.get(one.key)}
        reasons = []
        for key in list(idle)[:_IDLE_NAMED]:
            own = case._replace(candidates=[one for one in case.candidates if one.key == key])
            reason, detail = "unreachable", ""
            if self._witness(own, Rules()):
                can_come = self._witness(own, _ALL_RULES)
                reason, detail = ("", "") if can_come else self._broken_rule(own, len(_LADDER), True)
            reasons.append(text.stays_idle(own, self._stated.shifts[key].full_load, reason, detail))
        return "".join(f" {sentence}" for sentence in reasons)

    def reason(self, requirement: Requirement) -> tuple[str, str]:
        """Return the first reason that applies, and its sentence."""
        case, tank = self.case(requirement), requirement.tank
        candidates, days = case.candidates, self._days(requirement)
        if not days:
            return text.no_day_left(case, self._stated)
        if all(candidate.ruled_out(Rules()) for candidate in candidates):
            terminal_ids = sorted({terminal_id for day in days for terminal_id in day.reached_from(tank)})
            if terminal_ids:
                return "no_suitable_vehicle", text.no_shift(case, terminal_ids)
            return "unreachable", text.unreachable(case)
        way_back = self._witness(case, Rules()) is not None
        rungs = len(_LADDER) if way_back else _ON_THE_WAY_THERE
        witness = self._witness(case, _first_rules(rungs, way_back))
        if witness is None:
            return self._broken_rule(case, rungs, way_back)
        if way_back and self._stated.tanks and (idle := self._idle_full_load(case)):
            return "cannot_fill_tanker", text.no_room_for_the_rest(case, idle)
        if way_back:
            return "fleet_exhausted", self._fleet_exhausted(case, witness)
        return "visit_limit", text.dead_end(case)

    def _open_days(self, requirement: Requirement) -> list[int]:
        return [key[0] for key in requirement.orders if key in self.problem.demands]

    def _days(self, requirement: Requirement) -> list[Day]:
        return [
            self._day(requirement.station_id, day, overnight=False) for day in self._open_days(requirement)
        ]

    def _fleet_exhausted(self, case: Case, witness: Witness) -> str:
        """Return the sentence for a requirement that no rule is known to keep unmet."""
        if witness.trip and witness.candidate.idle:
            if self._is_valid(case.requirement, witness):
                return text.fleet_exhausted(case, witness)
            at_work = case._replace(candidates=[one for one in case.candidates if not one.idle])
            witness = self._witness(at_work, _ALL_RULES) or witness._replace(trip=None)
        return text.fleet_exhausted(case, witness) + (self.why_idle(case.requirement) if witness.trip else "")

    def _is_valid(self, requirement: Requirement, witness: Witness) -> bool:
        """Return whether the checker accepts an idle shift's trip beside the plan's other trips."""
        if requirement.tank in self._stated.tanks:
            return False  # that depends on its litres, which `ExtraTrips` chooses
        trip = with_least_litres(self._stated, witness.trip or ())
        tried = self._trials.if_valid({**schedule_of(self.outcome), witness.candidate.key: (trip,)})
        is_worthless = self.problem.stations[requirement.station_id].priority == 0
        return bool(tried and (is_worthless or serves_more(tried, self.outcome)))

    def _idle_full_load(self, case: Case) -> Candidate | None:
        """An idle shift that could come, if all that could are full loads."""
        able = [one for one in case.candidates if not one.ruled_out(_ALL_RULES)]
        if all(self._stated.shifts[one.shift.day, one.vehicle_id].full_load for one in able):
            return next((one for one in able if one.idle), None)
        return None

    def _broken_rule(self, case: Case, rungs: int, way_back: bool) -> tuple[str, str]:
        """The reason, given that no trip keeps the first `rungs` rules.

        Descending is the quick way: proving that there is no trip is mostly a few comparisons.
        """
        rung = rungs - 1
        while not (witness := self._witness(case, _first_rules(rung, way_back))):
            rung -= 1
        reason, kept, broken = (
            _LADDER[rung][0],
            _first_rules(rung, way_back),
            _first_rules(rung + 1, way_back),
        )
        if reason in _SHARED_BLAME:
            earlier, rule = _SHARED_BLAME[reason]
            lifted = broken._replace(**{rule: False})
            if (without := self._witness(case, lifted)) and without.trip:
                reason, kept, witness = earlier, lifted, without
        return reason, text.broken_rule(case, reason, kept, broken, witness)

    def _witness(self, case: Case, rules: Rules) -> Witness | None:
        """None if it is proven that no trip fills the station under `rules`."""
        steps = repeat(True, self.steps)
        for candidate in case.candidates:
            try:
                trip = find_trip(candidate, rules, steps)
            except UndecidedError:
                return Witness(candidate, None)
            if trip:
                return Witness(candidate, trip)
        return None

    def _day(self, station_id: str, day: int, *, overnight: bool) -> Day:
        label = self.label[station_id]
        if (label, overnight) not in self.networks:
            places = [place for place, other in self.label.items() if other == label]
            self.networks[label, overnight] = ConnectedPlaces(self.problem, places, 1 + overnight)
        if (label, day, overnight) not in self.days:
            day_map = DayMap(self.problem, self.networks[label, overnight], day)
            self.days[label, day, overnight] = Day(self.outcome, day_map, overnight, self.visits)
        return self.days[label, day, overnight]


def _with_least_drops(problem: Problem) -> Problem:
    """A relaxation with no tanks: each takes its least drop, and full loads may come back with the rest."""
    if not problem.tanks:
        return problem
    demands = dict(problem.demands)
    for key in (key for key in demands if key[1:] in problem.tanks):
        least = problem.stations[key[1]].min_drop_litres / len(problem.products_at[key[:2]])
        demands[key] = replace(
            demands[key], litres=max(1, math.ceil(least)), service_min=problem.stop_minutes[key[1]]
        )
    shifts = {key: replace(shift, full_load=False) for key, shift in problem.shifts.items()}
    return replace(problem, demands=demands, shifts=shifts, tanks={}, stop_minutes={})


def _first_rules(rungs: int, way_back: bool) -> Rules:
    return Rules(way_back, **{rule: True for _, rule in _LADDER[:rungs]})


def _most_telling(candidate: Candidate) -> tuple[bool, bool, float]:
    """Idle shifts first, since a trip for one changes the sentence; then those whose search is shortest."""
    minutes = candidate.day_map.network.minutes.item(candidate.terminal, candidate.station)
    return not candidate.idle, candidate.shift.full_load, candidate.source.approach_min + minutes
