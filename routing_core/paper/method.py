"""Algorithm 1 of the paper, day by day. A night shift serves its own day only."""

import math
import time
from dataclasses import dataclass

import numpy as np

from routing_core.model import Budget, Duty, InputError, Problem, Schedule, ShiftKey
from routing_core.paper.arrays import SHIFT, STATION, Day, Floats, Trips
from routing_core.paper.days import Days
from routing_core.paper.monte_carlo import keep_best_trial
from routing_core.paper.reorder import anneal_trips
from routing_core.paper.scope import faults_of_scope
from routing_core.rules import evaluate

PAPER_TEMPERATURES = 1 / np.arange(1.0, 1001.0)  # in km: from 1 down to 0.001

_MONTE_CARLO_SHARE = 0.9  # of the time, where that is short
_SECONDS_BETWEEN_CHECKS = 0.02


@dataclass(frozen=True, slots=True)
class PaperResult:
    schedule: Schedule
    monte_carlo_cost: float  # after the first stage
    cost: float  # after the second
    notes: tuple[str, ...]


def paper(
    problem: Problem,
    budget: Budget,
    *,
    trials: int = 1000,
    seed: int = 0,
    temperatures: Floats = PAPER_TEMPERATURES,
) -> PaperResult:
    """The best of `trials` random solutions for each day, each trip then annealed through `temperatures`.

    The schedule is always valid. The budget's iterations play no part, since `trials` counts the work.
    """
    if faults := faults_of_scope(problem, "The paper's method"):
        raise InputError(*faults)
    days, random = Days(problem), np.random.default_rng(seed % 2**64)
    drawing, fewest_trials = budget.share(_MONTE_CARLO_SHARE), trials
    drawn: dict[int, tuple[Day, Trips]] = {}
    for done, day in enumerate(days.shift_keys):
        arrays = days.arrays(day)
        trips, made = _best_trial(arrays, trials, drawing.share(1 / (len(days.shift_keys) - done)), random)
        days.record(day, trips)
        drawn[day], fewest_trials = (arrays, trips), min(fewest_trials, made)
    cost = monte_carlo_cost = math.fsum(trips.score[-1] for _, trips in drawn.values())
    schedule: dict[ShiftKey, Duty] = {}
    for day, (arrays, trips) in drawn.items():
        if budget.seconds_left() > 0:
            cost += anneal_trips(arrays, trips, temperatures, random)
        schedule |= days.duties(day, trips)
    return PaperResult(schedule, monte_carlo_cost, cost, _notes(problem, schedule, trials, fewest_trials))


def compile_kernels() -> None:
    """Load the kernels from the disk cache, or compile them."""
    km, urns = np.zeros((0, 0)), np.zeros((3, 0), np.int64)
    nothing = Day(
        km, km, np.zeros(0, STATION), np.zeros((0, 1, 2)), np.zeros(0, SHIFT), urns, np.zeros(3, np.int64)
    )
    random = np.random.default_rng(0)
    anneal_trips(nothing, _best_trial(nothing, 1, Budget(), random)[0], PAPER_TEMPERATURES, random)


def _best_trial(day: Day, trials: int, budget: Budget, random: np.random.Generator) -> tuple[Trips, int]:
    """The best solution drawn, and how many were: one at least. Batches have no effect on the draws."""
    trial, best = Trips.none(len(day.stations)), Trips.none(len(day.stations))
    shift_order = np.arange(len(day.shifts), dtype=np.int64)
    made, batch = 0, 1
    while made < trials and (made == 0 or budget.seconds_left() > 0):
        batch, began = min(batch, trials - made), time.monotonic()
        keep_best_trial(day, batch, trial, best, shift_order, random)
        made += batch
        if time.monotonic() - began < _SECONDS_BETWEEN_CHECKS / 4:
            batch *= 4
    return best, made


def _notes(problem: Problem, schedule: Schedule, trials: int, fewest_trials: int) -> tuple[str, ...]:
    outcome = evaluate(problem, schedule)
    shortfalls = [
        f"{count} {what}"
        for count, what in (
            (len(outcome.unmet), "of the requirements"),
            (outcome.score.missing_trips, "of the minimum trips"),
        )
        if count
    ]
    notes = []
    if shortfalls:
        notes.append(
            f"The paper's method could not meet {' and '.join(shortfalls)}. It draws each day's stops "
            "at random and never revises an earlier day, so --method auto may meet more."
        )
    if fewest_trials < trials:
        notes.append(f"Time ran out: a day had only {fewest_trials:,} of its {trials:,} Monte Carlo trials.")
    return tuple(notes)
