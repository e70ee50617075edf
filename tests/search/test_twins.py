"""Each kernel beside a slow, plain twin, on random problems that mix tanks with every other rule."""

import math
from itertools import permutations

import numpy as np
import pytest

from routing_core.evaluator import FIRST_GAP, NONE
from routing_core.ledger import follow_tank
from routing_core.model import Drop, Tank
from routing_core.rules import drive_shift, evaluate, shift_cost
from routing_core.search.encoding import to_schedule, to_solution
from routing_core.search.threads import Worker
from tests.problems import random_problem
from tests.search.started import Started


def with_tanks(count):
    return [seed for seed in range(count) if seed % 6 in (3, 4) or seed % 7 == 6]


def annealed(seed, **sizes):
    run = Started(seed, **sizes)
    run.iterate(300, temperature=30.0)
    return run


def drops_by_day(run, tank, at):
    """A tank's deliveries in the kernels' plan, each at the end of its window that `at` names."""
    deliveries, days = run.search.draft.deliveries, [[] for _ in range(run.problem.days)]
    made = (deliveries["litres"] > 0) & (run.search.shift_of[deliveries["visit"]] >= 0)
    for one in deliveries[made & (deliveries["tank"] == tank)]:
        days[one.day].append(Drop(one[at] - run.problem.midnight(int(one.day)), one.litres + one.top_up))
    return days


def fresh(run):
    """The same plan in a search that has just worked every figure out."""
    run.worker.copy(run.search.current, solution := run.encoding.new_solution())
    run.worker.adopt(solution)
    return run


@pytest.mark.parametrize("seed", with_tanks(70))
def test_the_ledger_finds_the_shortfalls_and_costs_that_the_plain_one_does(seed):
    run = fresh(annealed(seed, stations=6))
    for number, key in enumerate(run.encoding.stations.tank_keys):
        tank: Tank | None = run.problem.tanks.get(key)
        drops = drops_by_day(run, number, "closes") if tank else []
        if not tank or any(day != sorted(day) for day in drops):
            continue
        days, found = follow_tank(run.problem, key, drops), run.search.ledger.tanks[number]
        short = run.problem.stations[key[0]].priority * sum(day.short for day in days) / tank.capacity_litres
        assert found.short == pytest.approx(short, abs=1e-3)
        cost = (
            tank.holding_cost * sum(day.closing for day in days) - tank.lookahead.end_value * days[-1].closing
        )
        cost += tank.lookahead.delivery_cost * sum(map(len, drops))
        for at, day in enumerate(days):
            for low in *day.before, day.closing:
                unsafe = tank.min_litres + tank.safety_litres(at) - max(low, tank.min_litres)
                cost += tank.lookahead.safety_cost * max(0.0, unsafe)
        assert found.cost == pytest.approx(cost, abs=0.01)


@pytest.mark.parametrize("seed", with_tanks(70))
def test_every_delivery_fits_at_either_end_of_its_window(seed):
    run = annealed(seed, stations=6)
    for number, key in enumerate(run.encoding.stations.tank_keys):
        for end in ("opens", "closes") if key in run.problem.tanks else ():
            for day in follow_tank(run.problem, key, drops_by_day(run, number, end)):
                assert all(
                    drop.litres <= room + 0.01 for drop, room in zip(day.drops, day.rooms, strict=True)
                )


@pytest.mark.parametrize("seed", [seed for seed in range(90) if seed not in with_tanks(90)])
def test_the_evaluator_keeps_a_shuffled_duty_just_when_the_checker_does_and_at_its_cost(seed):
    run, draw = annealed(seed, stations=8, days=1), np.random.default_rng(seed)
    judge = Worker(run.encoding, 0)
    for key, duty in to_schedule(run.encoding, run.search.current).items():
        for _ in range(4):
            shuffled = tuple(tuple(trip[at] for at in draw.permutation(len(trip))) for trip in duty)
            shuffled = tuple(shuffled[at] for at in draw.permutation(len(duty)))
            driven = drive_shift(run.problem, run.problem.shifts[key], shuffled)
            judge.adopt(to_solution(run.encoding, {key: shuffled}))
            duties = judge.search.current.duties
            is_kept = duties["length"].max() == FIRST_GAP + len(duty) + sum(map(len, duty))
            is_kept = is_kept and not (duties["unfinished"].any() or duties["overload"].any())
            assert is_kept == (not any(trip.violations for trip in driven))
            if is_kept:
                assert duties["cost"].sum() == pytest.approx(shift_cost(run.problem.shifts[key], driven))


@pytest.mark.parametrize("seed", range(20))
def test_no_other_order_of_a_short_trip_is_shorter(seed):
    run = Started(seed, problem=random_problem(seed, 10, 1, reloads=False))
    run.iterate(3000, temperature=0.01)
    schedule = to_schedule(run.encoding, run.search.best)
    score = evaluate(run.problem, schedule).score
    for key, (trip,) in schedule.items():
        for order in permutations(trip) if len(trip) <= 5 and not run.problem.shifts[key].full_load else ():
            other = evaluate(run.problem, {**schedule, key: (order,)})
            assert other.violations or not other.score.beats(score)


@pytest.mark.parametrize("seed", range(14))
def test_neighbours_are_the_nearest_of_their_day(seed):
    run = Started(seed, stations=12)
    visits, km, network = run.search.instance.visits, run.search.instance.km, run.search.network
    slots = run.encoding.stations.slots

    def apart(one, other):
        places = visits[one].place, visits[other].place
        return -1.0 if one == other else min(km[places], km[places[::-1]], math.inf)

    for visit, slot in enumerate(slots):
        firsts = [at for at, other in enumerate(slots) if other.day == slot.day and other.turn == 0]
        listed = network.near[visit, : len(firsts)].tolist()
        assert listed[0] == visit - slot.turn != NONE and sorted(listed) == firsts
        lengths = [apart(listed[0], other) for other in listed]
        assert lengths == sorted(lengths)
