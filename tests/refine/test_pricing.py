"""Labelling against a plain list of every duty, at random prices."""

import numpy as np
import pytest

from routing_core.mip import Effort
from routing_core.model import Score
from routing_core.refine.duties import encode
from routing_core.refine.goal import Goal
from routing_core.refine.master import Master
from routing_core.refine.numbered import NumberedProblem
from routing_core.refine.pricing import arena
from routing_core.refine.pricing import pricer as pricer_module
from routing_core.rules.visits import visit_violations
from tests.exhaustive import all_duties
from tests.problems import product_problem, timed_problem
from tests.refine.helpers import AMPLE, mixed


def conflicting(numbered, duties):
    """Those that bring an order twice or stop too often, which the model's rows keep out of any plan."""
    calls = [[numbered.visits[visit] for visit in stops if visit >= 0] for stops in duties.stops]
    faults = [[fault.code for fault in visit_violations(numbered.problem, own)] for own in calls]
    return np.array(["visited_twice" in codes for codes in faults], bool)


def priced_at_random(seed):
    problem = (
        (timed_problem, product_problem)[seed % 4 // 2](seed) if seed % 2 else mixed(seed, stations=6, days=1)
    )
    numbered = NumberedProblem(problem)
    master = Master(numbered, Goal.COST, Score(1e3, 1_000, 0.0))
    pool = [
        (keys[0], duty) for shift, keys in problem.fleet.items() for duty, *_ in all_duties(problem, shift)
    ]
    duties = encode(numbered, pool).distinct()
    prices = master.prices(np.random.default_rng(seed).uniform(-40, 120, len(master.slack_model.row_lower)))
    pricer = pricer_module.Pricer(master)
    assert pricer.prepare(Effort.of(AMPLE), 60)
    return master, pricer, prices, duties.take(master.admits(duties))


@pytest.mark.parametrize("seed", range(80))
def test_listing_finds_every_duty_under_the_ceiling_at_its_least_cost(seed):
    master, pricer, prices, duties = priced_at_random(seed)
    reduced = master.reduced_costs(duties, prices)
    ceiling = float(np.median(reduced)) + 1e-3 if duties.size else 0.0
    listed = pricer.list_up_to(ceiling, prices, Effort.of(AMPLE), 10**6)
    expected = duties.take(reduced <= ceiling)
    listed = listed.take(np.isin(listed.tag, expected.tag) | ~conflicting(master.numbered, listed))
    assert dict(zip(listed.tag, listed.cost, strict=True)) == pytest.approx(
        dict(zip(expected.tag, expected.cost, strict=True))
    )


@pytest.mark.parametrize("way", ["exact", "quick", "forgetful"])
@pytest.mark.parametrize("seed", range(40))
def test_pricing_never_overstates_the_cheapest_duty(seed, way, monkeypatch):
    if way != "exact":
        monkeypatch.setattr(pricer_module, "_CHEAP_STEPS", 0)
        monkeypatch.setattr(arena, "_NEIGHBOURS", 1)
    master, pricer, prices, duties = priced_at_random(seed)
    reduced, numbered = master.reduced_costs(duties, prices), master.numbered
    least = [reduced[duties.kind == kind].min(initial=0) for kind in range(len(numbered.kinds))]
    bound = pricer.price(prices, Effort.of(AMPLE), thorough=way != "quick").bound
    assert bound <= prices.floor + sum(least) + 1e-6
    if way == "exact" and not any(numbered.problem.products):
        assert bound >= prices.floor + numbered.shift_count @ least - 1e-4
