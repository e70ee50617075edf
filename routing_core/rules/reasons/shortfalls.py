"""Why a tank runs short.

A spell is first put to the ladder as a requirement: a delivery before the tank falls under its minimum. That
shows whether any tanker can come in time. If one can, the reason is whatever stands in the way of the extra
trip that would really help, so that the remedy which is named is one that works.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from routing_core.model import Problem, Requirement, Shortfall, moment
from routing_core.rules.outcome import Outcome
from routing_core.rules.reasons import tank_sentences as text
from routing_core.rules.reasons.extra_trips import ExtraTrip, ExtraTrips
from routing_core.rules.reasons.keeping_up import KeepingUp
from routing_core.rules.reasons.ladder import Explainer
from routing_core.rules.reasons.spells import Spell, short_spells
from routing_core.rules.reasons.trials import Trials, schedule_of, serves_more

_SOME_TANKER_IS_IN_TIME = "cannot_fill_tanker", "visit_limit", "fleet_exhausted"


def explain_shortfalls(problem: Problem, outcome: Outcome) -> tuple[Shortfall, ...]:
    """Return an entry for each short day, the soonest first."""
    spells = short_spells(outcome)
    if not spells:
        return ()
    reasons, shortfalls = _SpellReasons(problem, outcome, spells), []
    for spell in spells:
        keeping_up = KeepingUp(problem, spell.tank)
        for day, (reason, detail) in zip(spell.days, reasons.by_day(spell), strict=True):
            level, date = outcome.levels[spell.tank][day], problem.date(day)
            since = f"It has been short since {problem.date(spell.days[0])}. " * (day > spell.days[0])
            shortfalls.append(
                Shortfall(
                    station_id=spell.tank[0],
                    product=spell.tank[1] or None,
                    date=date,
                    litres=round(level.short, 3),
                    start=moment(date, level.short_from, problem.zone),
                    reason=reason,
                    detail=since + detail + keeping_up.advice(day),
                )
            )
    return tuple(sorted(shortfalls, key=lambda entry: entry.start))


class _SpellReasons:
    def __init__(self, problem: Problem, outcome: Outcome, spells: Sequence[Spell]) -> None:
        self._problem, self._outcome = problem, outcome
        self._in_time = Explainer(_with_deadlines(problem, outcome, spells), outcome, len(spells))
        self._extra_trips, self._trials = ExtraTrips(problem, outcome, len(spells)), Trials(problem, outcome)
        self._why_idle: dict[Spell, str] = {}

    def by_day(self, spell: Spell) -> Iterator[tuple[str, str]]:
        """Yield a reason and its sentence for each day of a spell."""
        found, is_whole = self._extra_trips.for_spell(spell)
        extras = self._confirmed(spell, found)
        first = self._first_day(spell, extras, is_whole and len(extras) == len(found))
        yield first
        for day in spell.days[1:]:
            extra = next((one for one in extras if day in one.gains), None)
            yield self._against(spell, extra) if extra else first

    def _first_day(self, spell: Spell, extras: Sequence[ExtraTrip], is_sure: bool) -> tuple[str, str]:
        problem, day = self._problem, spell.days[0]
        level = self._outcome.levels[spell.tank][day]
        extra = next((one for one in extras if day in one.gains), None)
        if not extra and (too_small := text.too_small(problem, spell.tank, day, level)):
            return too_small
        if not extra and (too_late := text.ends_before_any_shift(problem, spell.tank, day, level)):
            return too_late
        reason, detail = self._in_time.reason(_requirement(problem, self._outcome, spell))
        if reason not in _SOME_TANKER_IS_IN_TIME:
            further = self._against(spell, extra)[1] if extra else self._also_in_the_way(spell, reason)
            return reason, f"{detail} {further}".rstrip()
        if extra:
            return self._against(spell, extra)
        if is_sure and reason != "visit_limit":
            return text.no_tanker_helps(problem, spell.tank, day, level)
        return reason, detail

    def _also_in_the_way(self, spell: Spell, reason: str) -> str:
        """Return what else would keep the tank short, once a tanker could come."""
        visits = len({*self._in_time.visits.days[spell.tank]})
        return text.also_in_the_way(self._problem, self._outcome.levels, spell, visits, reason)

    def _against(self, spell: Spell, extra: ExtraTrip) -> tuple[str, str]:
        detail = text.what_would_help(self._problem, extra)
        if not extra.is_idle:
            if spell not in self._why_idle:
                self._why_idle[spell] = self._in_time.why_idle(
                    _requirement(self._problem, self._outcome, spell)
                )
            detail += self._why_idle[spell]
        return text.reason_against(extra), detail

    def _confirmed(self, spell: Spell, extras: Sequence[ExtraTrip]) -> list[ExtraTrip]:
        """Leave out the trips that seem free to go, unless the checker agrees that they would help."""
        kept, helped = [], set[int]()
        is_worthless = self._problem.stations[spell.tank[0]].priority == 0
        for extra in extras:
            if extra.can_go and not helped.issuperset(extra.gains):
                tried = self._trials.if_valid(extra.added_to(schedule_of(self._outcome)))
                if not (tried and (is_worthless or serves_more(tried, self._outcome))):
                    continue
            kept.append(extra)
            helped.update(extra.gains)
        return kept


def _requirement(problem: Problem, outcome: Outcome, spell: Spell) -> Requirement:
    """Return the days on which a delivery is in time, after the last on which the tank was full."""
    tank, levels, first = problem.tanks[spell.tank], outcome.levels[spell.tank], spell.since
    for day in range(spell.since, spell.days[0]):
        brought = sum(drop.litres for drop in levels[day].drops)
        if not tank.sure_share and levels[day].opening + brought > tank.capacity_litres - tank.step_litres:
            first = day + 1
    return Requirement(spell.tank[0], first, spell.days[0], spell.tank[1])


def _with_deadlines(problem: Problem, outcome: Outcome, spells: Sequence[Spell]) -> Problem:
    demands = dict(problem.demands)
    for spell in spells:
        key, deadline = (spell.days[0], *spell.tank), outcome.levels[spell.tank][spell.days[0]].short_from
        if key in demands:
            demands[key] = replace(demands[key], deadline=min(deadline, demands[key].deadline))
    return replace(problem, demands=demands)
