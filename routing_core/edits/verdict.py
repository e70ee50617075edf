"""Judge a change to some duties by driving only the shifts that it touches."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from routing_core.model import Call, Duty, Problem, Requirement, Schedule, ShiftKey, TankKey
from routing_core.rules import Levels, Outcome, Violation, fixed_by, remainder


@dataclass(frozen=True, slots=True)
class Verdict:
    """What an edit did."""

    violations: tuple[Violation, ...] = ()  # the rules that the shifts it touches now break
    cost_change: float = 0.0
    km_change: float = 0.0
    priority_change: float = 0.0  # in the priority that is unserved or short
    unmet: tuple[Requirement, ...] = ()  # those that were met before
    shorter: Mapping[TankKey, float] = field(default_factory=dict)  # the litres that tanks now lack as well
    levels: Levels = field(default_factory=dict)  # of the tanks on the trips that it touches
    cuts: tuple[str, ...] = ()  # a sentence for each delivery that was cut to the room in its tank

    @property
    def valid(self) -> bool:
        return not self.violations


def verdict_of(before: Outcome, after: Outcome, cuts: tuple[str, ...]) -> Verdict:
    """Compare the outcomes of the same shifts before and after an edit."""

    def km(outcome: Outcome) -> float:
        return sum(trip.km for trips in outcome.trips.values() for trip in trips)

    def short(outcome: Outcome, key: TankKey) -> float:
        return sum(day.short for day in outcome.levels.get(key, ()))

    return Verdict(
        violations=tuple(after.violations),
        cost_change=round(after.cost - before.cost, 6),
        km_change=round(km(after) - km(before), 6),
        priority_change=round(after.score.unserved_priority - before.score.unserved_priority, 9),
        unmet=tuple(entry for entry in after.unmet if entry not in before.unmet),
        shorter={key: more for key in after.levels if (more := short(after, key) - short(before, key)) >= 1},
        levels=after.levels,
        cuts=cuts,
    )


def calls_of(*duties: Duty) -> list[Call]:
    return [call for duty in duties for trip in duty for call in trip]


def visitors(schedule: Schedule, station_ids: Collection[str]) -> set[ShiftKey]:
    """Return the shifts that call at any of some stations."""
    return {
        key
        for key, duty in schedule.items()
        if any(call.station_id in station_ids for call in calls_of(duty))
    }


def nearby(
    problem: Problem, schedule: Schedule, driven: Outcome, keys: set[ShiftKey], station_ids: set[str]
) -> Problem:
    """Return the problem of some shifts and their stations, with the other shifts fixed as `driven`."""
    visits = [(day, station_id) for station_id in sorted(station_ids) for day in range(problem.days)]
    orders = [(*visit, product) for visit in visits for product in problem.products_at.get(visit, ())]
    part = replace(
        problem,
        shifts={key: problem.shifts[key] for key in keys if key in problem.shifts},
        demands={key: problem.demands[key] for key in orders},
        requirements=tuple(entry for entry in problem.requirements if entry.station_id in station_ids),
        tanks={key: tank for key, tank in problem.tanks.items() if key[0] in station_ids},
    )
    others = (set(schedule) if problem.allowances else visitors(schedule, station_ids)) - keys
    return remainder(part, fixed_by(part, {key: schedule[key] for key in others}, driven))
