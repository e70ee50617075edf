"""The model of litres against the checker, on random forecourts with every other rule mixed in."""

import random

from routing_core.intake import build_problem
from routing_core.mip import Effort
from routing_core.model import Call
from routing_core.refine import Parameters
from routing_core.refine.heuristics import choose_litres
from routing_core.refine.master import MipSolver
from routing_core.rules import evaluate
from tests.problems import MONDAY, forecourt_tables, with_supply
from tests.refine.helpers import AMPLE


def random_trip(problem, shift, rng):
    visits = [visit for visit in problem.products_at if visit[0] in shift.days]
    calls = []
    for visit in rng.sample(visits, min(len(visits), rng.choice([1, 1, 2]))):
        products = problem.products_at[visit]
        call = Call(*visit, tuple(sorted(rng.sample(products, rng.randint(1, len(products))))))
        if problem.chooses_litres(call):
            litres = [
                rng.choice([2_000, 3_000, 6_000, shift.capacity_litres])
                if order[1:] in problem.tanks
                else problem.demands[order].litres / rng.choice([1, 1 + (order in problem.split_orders)])
                for order in call.orders
            ]
            call = call._replace(litres=tuple(litres), turn=rng.randrange(9), for_order=rng.random() < 0.5)
        calls.append(call)
    return shift.loaded_at(tuple(calls), rng.choice(problem.loadings(shift)))


def random_plan(problem, rng, attempts=60):
    """A valid schedule of random trips, each of which served more, and the valid duties that were tried."""
    schedule, pool, score = {}, [], evaluate(problem, {}).score
    keys = [key for key, shift in problem.shifts.items() if problem.loadings(shift)]
    for key in rng.choices(keys, k=attempts) if keys else ():
        duty = (*schedule.get(key, ()), random_trip(problem, problem.shifts[key], rng))
        if not evaluate(problem, {key: duty}).violations:
            pool.append((key, duty))
            outcome = evaluate(problem, {**schedule, key: duty})
            if not outcome.violations and outcome.score[:2] < score[:2]:
                schedule[key], score = duty, outcome.score
    return schedule, pool


def forecourts(seed):
    tables = forecourt_tables(seed)
    return build_problem(with_supply(tables, seed, 2) if seed % 2 else tables, MONDAY, 2)


def test_what_the_model_chooses_is_valid_never_worse_and_mostly_better():
    """Refinement would discard anything else, so only the model's own answer can show a wrong row."""
    starts = gains = 0
    for seed in range(40):
        problem = forecourts(seed)
        start, pool = random_plan(problem, random.Random(seed))
        if start:
            solver = MipSolver("highs", Parameters(), "highs")
            chosen = choose_litres(problem, start, pool[:8], solver, Effort.of(AMPLE))
            before, after = evaluate(problem, start), evaluate(problem, chosen)
            assert after.violations == [] and not before.score.beats(after.score), seed
            starts, gains = starts + 1, gains + after.score.beats(before.score)
    assert starts >= 20 and gains >= starts / 2
