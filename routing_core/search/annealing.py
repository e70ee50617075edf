"""Anneal all the days of a problem together, within a budget."""

import datetime as dt
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np

from routing_core import model
from routing_core.intake import build_problem
from routing_core.model import Budget, Pool, Problem, Schedule
from routing_core.rules import evaluate, without_overflow
from routing_core.search.acceptance import score_of, strict_prices
from routing_core.search.encoding import Encoding, to_pool, to_schedule, to_solution
from routing_core.search.parameters import CoolingSchedule, Parameters
from routing_core.search.state import Solution, count_stops
from routing_core.search.threads import Team, Worker


@dataclass(frozen=True)
class Start:
    """A schedule to go on from. What is no longer valid in it is dropped."""

    schedule: Schedule = field(default_factory=dict)
    heat: float = 1.0  # from 0 to 1: how far to stray from it
    keeps_litres: bool = False  # whether its deliveries to tanks stay as they are, and are only rerouted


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
    start: Start | Schedule | None = None,
    parameters: Parameters | None = None,
) -> Annealed:
    """Return the best valid schedule found within the budget, and never a worse one than a valid `start`."""
    start, parameters = (
        start if isinstance(start, Start) else Start(start or {}),
        parameters or Parameters(),
    )
    encoding = Encoding(problem, parameters)
    if not encoding.has_work:
        return Annealed({})
    seeds = np.random.SeedSequence(seed % 2**64).generate_state(threads, np.uint64)
    workers = [Worker(encoding, int(own), start.keeps_litres) for own in seeds]
    strict = strict_prices(workers[0].search)
    with ThreadPoolExecutor(threads) as executor:
        first = Team(workers[:1], executor, strict)
        first.start_from(to_solution(encoding, start.schedule)) if start.schedule else first.start_at_random(
            budget
        )
        # Threads share one solution while it is large enough, and otherwise anneal one each.
        duties = int(np.count_nonzero(first.best.duties["trips"]))
        count = threads // min(threads, max(1, duties // parameters.rounds.duties_per_thread))
        teams = [Team(workers[leader::count], executor, strict) for leader in range(count)]
        share = (
            budget
            if budget.iterations is None
            else replace(budget, iterations=-(-budget.iterations // count))
        )
        # Beyond this many iterations, a second cooling gains more than a slower one.
        enough = int(0.7 * max(count_stops(first.best), len(problem.requirements)) ** 3)
        schedule = replace(
            parameters.cooling, shortest_cooling=max(parameters.cooling.shortest_cooling, enough)
        )
        others = [executor.submit(_cool, team, share, first.best, start, schedule) for team in teams[1:]]
        iterations = _cool(teams[0], share, first.best, start, schedule) + sum(
            other.result() for other in others
        )
    if budget.iterations is None and iterations < schedule.least_iterations and any(score_of(first.best)[:2]):
        iterations += first.cool(Budget(iterations=schedule.least_iterations), 0.0)
    best = first.best
    for team in teams:
        best = team.best if score_of(team.best).beats(score_of(best)) else best
    pools = [worker.search.pool for worker in workers]
    found = without_overflow(problem, to_schedule(encoding, best))
    return Annealed(
        _unless_worse(problem, found, start.schedule), iterations, lambda: to_pool(encoding, pools)
    )


def _unless_worse(problem: Problem, found: Schedule, start: Schedule) -> Schedule:
    """Return what was found, or the start if that is valid and better.

    The ledger takes each tanker to come as late as its window allows, so it can misjudge a dry tank.
    """
    if not (problem.tanks and start) or found == start:
        return found
    outcome = evaluate(problem, start)
    return start if not outcome.violations and outcome.score.beats(evaluate(problem, found).score) else found


def _cool(team: Team, budget: Budget, solution: Solution, start: Start, schedule: CoolingSchedule) -> int:
    """Cool as often as can be done slowly, now and then from a new start, and return the iterations."""
    done, coolings, heat = 0, 0, start.heat
    team.start_from(solution)
    if budget.iterations is None:
        done += team.cool(budget.share(0.01), 0.0)  # to learn the pace
    while budget.seconds_left() > 0 and (budget.iterations is None or done < budget.iterations):
        left = budget if budget.iterations is None else replace(budget, iterations=budget.iterations - done)
        expected = left.iterations or budget.seconds_left() * team.iterations_per_second
        to_come = max(1, min(schedule.most_coolings, round(expected / schedule.shortest_cooling)))
        done += team.cool(left.share(1 / to_come), heat)
        if to_come == 1:
            break
        coolings, heat = coolings + 1, schedule.reheat
        if coolings % schedule.coolings_per_start == 0 and not start.keeps_litres:
            team.start_at_random(left.share(1 / to_come))
            heat = 1.0
    return done


@cache
def compile_kernels() -> None:
    """Load the kernels from the disk cache, or compile them, by planning one delivery."""
    legs, shifts = model.Legs.of([("T", "S", 1.0, 1.0)]), (model.ShiftRow("V", "T", 1.0),)
    demands = (model.DemandRow(dt.date(2000, 1, 1), "S", 1.0),)
    tables = model.Tables((model.Terminal("T"),), (model.Station("S"),), legs, shifts, demands)
    anneal(build_problem(tables, zone="UTC"), Budget(iterations=1))
