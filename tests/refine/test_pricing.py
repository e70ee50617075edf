"""The pricing kernels against slow, plain twins, at random prices."""

from functools import cache

import numpy as np
import pytest

from routing_core.mip import Effort
from routing_core.model import Score
from routing_core.refine.columns import NumberedProblem, encode, trips_of
from routing_core.refine.master import Goal, Master
from routing_core.refine.parameters import DEFAULTS
from routing_core.refine.pricing import Pricer
from routing_core.refine.pricing.completion import completion_of, units_of
from routing_core.refine.pricing.graph import graph_of
from routing_core.refine.pricing.reduced_costs import priced_graph
from routing_core.rules import drive_shift, shift_cost
from routing_core.rules.visits import visit_violations
from tests.problems import product_problem, supply_problem, timed_problem
from tests.refine.helpers import AMPLE, FORGETFUL, every_duty, mixed, unsplit


@cache
def with_every_duty(seed):
    if seed % 4 == 2:
        problem = supply_problem(seed, stations=2 + seed % 8 // 4, days=1)
    elif seed % 2:
        problem = (timed_problem, product_problem)[seed % 4 // 2](seed)
    else:
        problem = mixed(seed, stations=6, days=1)
    return unsplit(problem), every_duty(unsplit(problem))


def priced_at_random(seed, parameters=DEFAULTS):
    problem, pool = with_every_duty(seed)
    numbered = NumberedProblem(problem, [], parameters)
    master = Master(numbered, Goal.COST, Score(1e3, 1_000, 0.0))
    duals = np.random.default_rng(seed).uniform(-40, 120, len(master.model.row_lower))
    duals[master.allowance_rows] /= 20_000
    pricer, duties = Pricer(master), encode(numbered, pool)
    assert pricer.prepare(Effort.of(AMPLE))
    return master, pricer, master.prices(duals), duties.take(master.admits(duties))


def conflicting(numbered, duties):
    """Those that bring an order twice or stop too often, which the model's rows keep out of any plan."""
    calls = [[numbered.visits[visit] for visit in stops if visit >= 0] for stops in duties.stops]
    faults = [[fault.code for fault in visit_violations(numbered.problem, own)] for own in calls]
    return np.array(["visited_twice" in codes for codes in faults], bool)


@pytest.mark.parametrize("seed", range(32))
def test_a_column_is_the_duty_that_it_was_made_of_at_the_cost_that_the_rules_give(seed):
    problem, pool = with_every_duty(seed)
    numbered, pool = NumberedProblem(problem), pool[:: 1 + len(pool) // 40]
    duties = encode(numbered, pool)
    for row, (key, duty) in enumerate(pool):
        trips = drive_shift(problem, problem.shifts[key], duty)
        assert trips_of(numbered, duties.shift_type[row], duties.stops[row]) == duty
        assert duties.cost[row] == pytest.approx(shift_cost(problem.shifts[key], trips))
        assert sum(duties.fills[row] >= 0) == sum(stop.filled for trip in trips for stop in trip.stops)


@pytest.mark.parametrize("seed", range(80))
def test_enumeration_finds_every_duty_under_the_ceiling_at_its_least_cost(seed):
    master, pricer, prices, duties = priced_at_random(seed)
    reduced = master.reduced_costs(duties, prices)
    ceiling = float(np.median(reduced)) + 1e-3 if duties.size else 0.0
    found = pricer.enumerate(ceiling, prices, Effort.of(AMPLE))
    expected = duties.take(reduced <= ceiling).distinct()
    found = found.take(np.isin(found.key, expected.key) | ~conflicting(master.numbered, found)).distinct()
    assert dict(zip(found.key, found.cost, strict=True)) == pytest.approx(
        dict(zip(expected.key, expected.cost, strict=True))
    )


@pytest.mark.parametrize("way", ["elementary", "heuristic", "ng-routes"])
@pytest.mark.parametrize("seed", range(40))
def test_pricing_never_overstates_the_cheapest_duty(seed, way):
    master, pricer, prices, duties = priced_at_random(seed, DEFAULTS if way == "elementary" else FORGETFUL)
    reduced, numbered = master.reduced_costs(duties, prices), master.numbered
    least = [reduced[duties.shift_type == number].min(initial=0) for number in range(len(numbered.types))]
    bound = pricer.price(prices, Effort.of(AMPLE), exact=way != "heuristic").bound
    assert bound <= prices.constant + sum(least) + 1e-6
    if way == "elementary" and not any(numbered.problem.products):
        assert bound >= prices.constant + numbered.types["count"] @ least - 1e-4


def plain_completion(priced, node, room_litres, made):
    """The cheapest way to end a trip with one or more further visits, by trying all and ignoring time."""
    graph, best = priced.graph, np.inf
    for to, cost, _ in graph.legs[graph.first_leg[node] : graph.first_leg[node + 1]].tolist():
        visit, costs = graph.nodes[to], priced.costs[to]
        if to < graph.first_visit or to in made or room_litres < visit["least_litres"]:
            continue
        left = room_litres - visit["litres"]
        cost += costs["fill"] if left >= 0 else costs["litre"] * room_litres
        legs = graph.legs[graph.first_leg[to] : graph.first_leg[to + 1]]
        if left <= 0 or not graph.full_load:
            best = min(best, cost + legs["cost"][legs["to"] < graph.first_visit].min(initial=np.inf))
        if left > 0:
            best = min(best, cost + plain_completion(priced, to, left, {*made, to}))
    return best


@pytest.mark.parametrize("seed", range(0, 40, 2))
def test_no_trip_costs_less_than_its_completion_bound(seed):
    master, _, prices, _ = priced_at_random(seed)
    for number in range(len(master.numbered.types)):
        if (graph := graph_of(master, number)).max_trips:
            priced = priced_graph(master, graph, prices, np.inf, 1.0)
            onward = completion_of(priced, units_of(graph, 5, 40)).onward
            for node in np.flatnonzero(graph.nodes["stop"] < -1):
                assert (
                    onward[-1][node]["best"]
                    <= plain_completion(priced, node, graph.capacity_litres, ()) + 1e-6
                )
