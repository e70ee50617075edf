"""Monte Carlo starts and simulated annealing over all the days of a problem."""

import datetime as dt
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from routing_core.intake import build_problem
from routing_core.model import (
    Budget,
    DemandRow,
    Legs,
    Pool,
    Problem,
    Schedule,
    ShiftRow,
    Station,
    Tables,
    Terminal,
)
from routing_core.rules import without_overflow
from routing_core.search.arrays import Routes, stops_of
from routing_core.search.cooling import strict_acceptance
from routing_core.search.encoding import Encoding
from routing_core.search.parts import divide
from routing_core.search.team import Team
from routing_core.search.worker import Worker, score_of

_SHORTEST_CYCLE = 15_000
_MOST_CYCLES = 100
_LEAST_ITERATIONS = 1000  # made even after the time is up, if the start leaves something unmet
_CYCLES_PER_START = 8
_REHEAT = 0.4  # of the cycles that go on from the last one's plan
_DUTIES_PER_THREAD = 5  # with fewer, a thread's part leaves too little to change


@dataclass(frozen=True)
class Annealed:
    schedule: Schedule
    iterations: int = 0
    _decode_pool: Callable[[], Pool] = list

    @cached_property
    def pool(self) -> Pool:
        """The duties of the schedule, and then the others that annealing met."""
        return [*self.schedule.items(), *self._decode_pool()]


def anneal(
    problem: Problem,
    budget: Budget,
    *,
    seed: int = 0,
    threads: int = 1,
    start: Schedule | None = None,
    heat: float = 1.0,
) -> Annealed:
    """The best valid schedule found within the budget, and never a worse one than a valid `start`.

    What is no longer valid in `start` is dropped. `heat`, from 0 to 1, says how far to stray from it.
    """
    encoding = Encoding(problem)
    if not encoding.shift_keys:
        return Annealed({})
    strict, empty = strict_acceptance(encoding.instance), encoding.routes({})
    seeds = np.random.SeedSequence(seed % 2**64).generate_state(threads, np.uint64)
    workers = [Worker(encoding, int(seeds[0]))]

    with ThreadPoolExecutor(threads) as executor:
        scout = Team(workers, executor, strict)
        scout.take(encoding.routes(start)) if start else scout.draw(empty, budget)
        workers = workers + [Worker(encoding, int(seed)) for seed in seeds[1:]]
        # Threads share one plan while it is large enough, and otherwise anneal a plan each.
        size = min(threads, max(1, int(np.count_nonzero(scout.best.duties["trips"])) // _DUTIES_PER_THREAD))
        size = 1 if problem.tanks else size  # a tank's litres tie its trips together
        # Beyond this many iterations, a second cooling gains more than a slower one.
        cycle = max(_SHORTEST_CYCLE, int(0.7 * max(stops_of(scout.best), len(problem.requirements)) ** 3))
        count = threads // size
        teams = [Team(workers[first::count], executor, strict) for first in range(count)]
        if budget.iterations is not None:
            budget = replace(budget, iterations=-(-budget.iterations // count))
        others = [executor.submit(_run, team, budget, scout.best, empty, cycle, heat) for team in teams[1:]]
        iterations = _run(teams[0], budget, scout.best, empty, cycle, heat)
        iterations += sum(other.result() for other in others)
    if budget.iterations is None and iterations < _LEAST_ITERATIONS and any(score_of(scout.best)[:2]):
        iterations += scout.cool(Budget(iterations=_LEAST_ITERATIONS), 0.0)
    best = scout.best
    for team in teams:
        best = team.best if score_of(team.best).beats(score_of(best)) else best
    schedule = without_overflow(problem, encoding.schedule(best))
    return Annealed(schedule, iterations, lambda: encoding.pool([w.pool for w in workers]))


def _run(team: Team, budget: Budget, start: Routes, empty: Routes, cycle: int, heat: float) -> int:
    """Cool once, or as often as there is time for `cycle` iterations each, now and then from a new start."""
    done = coolings = 0
    team.take(start)
    if budget.iterations is None:
        done += team.cool(budget.share(0.01), 0.0)  # to learn the pace
    while budget.seconds_left() > 0 and (budget.iterations is None or done < budget.iterations):
        if budget.iterations is None:
            left, expected = budget, budget.seconds_left() * team.iterations_per_second
        else:
            left, expected = replace(budget, iterations=budget.iterations - done), budget.iterations - done
        cycles = max(1, min(_MOST_CYCLES, round(expected / cycle)))
        done += team.cool(left.share(1 / cycles), heat)
        if cycles == 1:
            break
        coolings += 1
        if coolings % _CYCLES_PER_START == 0:
            team.draw(empty, left.share(1 / cycles))
            heat = 1.0
        else:
            heat = _REHEAT
    return done


@cache
def compile_kernels() -> None:
    """Load the kernels from the disk cache, or compile them, by planning one delivery."""
    date = dt.date(2000, 1, 1)
    tables = Tables(
        (Terminal("T"),),
        (Station("S"),),
        Legs.of([("T", "S", 1.0, 1.0)]),
        (ShiftRow("V", "T", 1.0),),
        (DemandRow(date, "S", 1.0),),
    )
    problem = build_problem(tables, zone="UTC")
    anneal(problem, Budget(iterations=1))
    encoding = Encoding(problem)
    worker = Worker(encoding, 0)
    divide(worker.instance, worker.work, encoding.routes({}), 2)
