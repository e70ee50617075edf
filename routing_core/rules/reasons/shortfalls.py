"""Why a tank runs short.

A run of short days is put to the ladder as a requirement: a delivery on a day when the tank has room, before
it falls under its minimum.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from routing_core.model import Problem, Requirement, Shortfall, TankKey, clock_text, litres_text, moment
from routing_core.rules.outcome import Outcome
from routing_core.rules.reasons.ladder import Explainer
from routing_core.rules.tanks import DROP, TankDay


class _Run(NamedTuple):
    """Days in a row on which one tank is short."""

    tank: TankKey
    days: range
    since: int  # the first day after the run before


def explain_shortfalls(problem: Problem, outcome: Outcome) -> tuple[Shortfall, ...]:
    """An entry for each short day, the soonest first."""
    runs = [run for tank, levels in outcome.levels.items() for run in _runs(tank, levels)]
    if not runs:
        return ()
    explainer = Explainer(_with_deadlines(problem, outcome, runs), outcome, len(runs))
    shortfalls = []
    for run in runs:
        reason, detail = _too_small(problem, outcome, run) or explainer.reason(
            _requirement(problem, outcome, run)
        )
        for day in run.days:
            level, date = outcome.levels[run.tank][day], problem.date(day)
            since = f"It has been short since {problem.date(run.days[0])}. " * (day > run.days[0])
            shortfalls.append(
                Shortfall(
                    station_id=run.tank[0],
                    product=run.tank[1] or None,
                    date=date,
                    litres=round(level.short, 3),
                    start=moment(date, level.short_from, problem.zone),
                    reason=reason,
                    detail=since + detail,
                )
            )
    return tuple(sorted(shortfalls, key=lambda entry: entry.start))


def _runs(tank: TankKey, levels: Sequence[TankDay]) -> Iterator[_Run]:
    since = first = 0
    for day, level in enumerate(levels):
        goes_on = day + 1 < len(levels) and levels[day + 1].short and levels[day + 1].short_from == 0
        if not level.short:
            first = day + 1
        elif not goes_on:
            yield _Run(tank, range(first, day + 1), since)
            since = first = day + 1


def _last_delivery(outcome: Outcome, run: _Run) -> int | None:
    """The day of the latest one before the tank runs short."""
    levels, first = outcome.levels[run.tank], run.days[0]
    in_time = (drop := levels[first].drop) is not None and drop.minute <= levels[first].short_from
    return next((day for day in reversed(range(first + in_time)) if levels[day].drop), None)


def _too_small(problem: Problem, outcome: Outcome, run: _Run) -> tuple[str, str] | None:
    """The reason, if the tank was given all that it had room for on the very day."""
    tank, day = problem.tanks[run.tank], run.days[0]
    level, least = outcome.levels[run.tank][day], problem.stations[run.tank[0]].min_drop_litres
    room = sum(
        max(0.0, problem.tanks[key].capacity_litres - outcome.levels[key][day].opening)
        for product in problem.products_at.get((day, run.tank[0]), ())
        for key in [(run.tank[0], product)]
    )
    under = f"It falls under its minimum at {clock_text(problem.date(day), level.short_from, problem.zone)}"
    brought = level.drop.litres if level.drop and _last_delivery(outcome, run) == day else 0.0
    if level.short_from > 0 and level.opening + brought > tank.capacity_litres - 1 - DROP:
        return "exceeds_capacity", (
            f"{under} although it gets all that it has room for: it sells {litres_text(tank.sales[day])} "
            f"litres that day, and holds {litres_text(tank.capacity_litres - tank.min_litres)} "
            "above its minimum."
        )
    if level.drop is None and 0 < room < least:
        return "exceeds_capacity", (
            f"{under}, and the station has room for only {litres_text(round(room))} litres when the day "
            f"starts, under its minimum drop of {litres_text(least)}."
        )
    if brought and day not in tank.given and brought >= _largest_tanker(problem, run.tank[0], day) - 1:
        return "exceeds_capacity", (
            f"{under} although it gets {litres_text(brought)} litres, which is all that a tanker can bring: "
            f"it sells {litres_text(tank.sales[day])} that day, and a tank gets one delivery a day."
        )
    if brought and day in tank.given:
        return (
            "visit_limit",
            f"{under}, after a delivery that is settled, and a tank gets one delivery a day.",
        )
    return None


def _largest_tanker(problem: Problem, station_id: str, day: int) -> float:
    suited = (shift for shift in problem.fleet if day in shift.days and problem.admits(station_id, shift))
    return max((shift.capacity_litres for shift in suited), default=0.0)


def _requirement(problem: Problem, outcome: Outcome, run: _Run) -> Requirement:
    """Its days start after the last on which the tank was full, since no earlier delivery could help."""
    tank, levels, first = problem.tanks[run.tank], outcome.levels[run.tank], run.since
    for day in range(run.since, run.days[0]):
        drop = levels[day].drop
        if (
            day in tank.given
            or levels[day].opening + (drop.litres if drop else 0.0) > tank.capacity_litres - 1
        ):
            first = day + 1
    return Requirement(run.tank[0], first, run.days[0], run.tank[1])


def _with_deadlines(problem: Problem, outcome: Outcome, runs: Sequence[_Run]) -> Problem:
    demands = dict(problem.demands)
    for run in runs:
        key, deadline = (run.days[0], *run.tank), outcome.levels[run.tank][run.days[0]].short_from
        if key in demands:
            demands[key] = replace(demands[key], deadline=min(deadline, demands[key].deadline))
    return replace(problem, demands=demands)
