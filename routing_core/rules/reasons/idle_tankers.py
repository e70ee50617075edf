"""Send an idle tanker wherever the reasons would otherwise have to say that it could have helped."""

from collections.abc import Callable, Iterator
from functools import partial

from routing_core.model import Problem, Schedule, ShiftKey, Trip
from routing_core.rules.outcome import Outcome, evaluate
from routing_core.rules.reasons.extra_trips import ExtraTrips
from routing_core.rules.reasons.ladder import Explainer
from routing_core.rules.reasons.spells import short_spells
from routing_core.rules.reasons.trials import Trials, schedule_of, serves_more

_Change = tuple[ShiftKey, Callable[[Schedule], Schedule]]  # an idle shift, and what gives it its trip


def with_idle_tankers_sent(problem: Problem, schedule: Schedule) -> Schedule:
    """Return a valid schedule with the lone trips added that the checker finds valid, and to serve more."""
    if all(schedule.get(key) for key in problem.shifts):
        return schedule
    first = best = evaluate(problem, schedule)
    trials, before = Trials(problem, best), None
    while best is not before and trials.left:
        before = best
        for changes in _changes_by_shortage(problem, before):
            for key, change in changes:
                tried = None if best.trips.get(key) else trials.if_valid(change(schedule_of(best)))
                if tried and serves_more(tried, best):
                    best = tried
                    break
            if not trials.left:
                break
    return schedule if best is first else schedule_of(best)


def _changes_by_shortage(problem: Problem, outcome: Outcome) -> Iterator[list[_Change]]:
    """Yield what idle shifts could do for each unmet requirement, and for each short tank."""
    unmet = [entry for entry in outcome.unmet if problem.stations[entry.station_id].priority]
    if unmet:
        explainer = Explainer(problem, outcome, len(outcome.unmet))
        for requirement in sorted(unmet, key=lambda entry: -problem.stations[entry.station_id].priority):
            yield [(key, partial(_with_trip, key, trip)) for key, trip in explainer.idle_trips(requirement)]
    if spells := short_spells(outcome):
        extra_trips = ExtraTrips(problem, outcome, len(spells))
        for spell in sorted(spells, key=lambda spell: -problem.stations[spell.tank[0]].priority):
            if problem.stations[spell.tank[0]].priority:
                found, _ = extra_trips.for_spell(spell, only_idle=True)
                yield [(extra.key, extra.added_to) for extra in found if extra.can_go]


def _with_trip(key: ShiftKey, trip: Trip, schedule: Schedule) -> Schedule:
    return {**schedule, key: (trip,)}
