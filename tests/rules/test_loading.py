"""Loading, in the checker and in the kernels, against trying every use of every compartment."""

import random
from dataclasses import replace

import numpy as np
import pytest

from routing_core.evaluator import Layouts, add_cargo, cargo_fits, clear_cargo
from routing_core.files.plans.plan_json import plan_from_json, plan_to_json
from routing_core.jit import kernel
from routing_core.model import Call
from routing_core.rules import assemble, check
from routing_core.rules.compartments import cargo_violations
from routing_core.rules.load_plan import plan_load
from tests.exhaustive import fits_somehow
from tests.problems import DENSITIES, demand, shift, tiny_problem


@kernel
def kernel_loads(loader, orders):
    clear_cargo(loader)
    for product, litres in orders:
        add_cargo(loader, 0, product, litres)
    return cargo_fits(loader, 0)


@pytest.mark.parametrize("seed", range(40))
def test_a_cargo_is_loaded_exactly_when_some_way_exists(seed):
    draw, names = random.Random(seed), sorted(DENSITIES)
    sizes = [
        f"{draw.choice(['', '', '', 'diesel:'])}{draw.randint(3, 9)}000" for _ in range(draw.randint(2, 5))
    ]
    row = shift(capacity_litres=10**6, compartments=" ".join(sizes), metered=seed % 2)
    problem = tiny_problem([demand("A", 1, product=name) for name in names], [row])
    terms = problem.shifts[0, "V1"]
    loader = Layouts(problem, [terms]).loader()
    for _ in range(40):
        cargo = [
            {name: 500.0 * draw.randint(1, 20) for name in draw.sample(names, draw.randint(1, 2))}
            for _ in range(draw.randint(1, 2))
        ]
        orders = [lot for drops in cargo for lot in drops.items()]
        totals = {name: sum(litres for own, litres in orders if own == name) for name, _ in orders}
        possible = fits_somehow(terms.compartments, tuple(totals.items() if terms.metered else orders))
        assert (not cargo_violations(problem, terms, cargo)) == possible
        assert (
            kernel_loads(loader, np.array([(names.index(name), litres) for name, litres in orders], int))
            == possible
        )
        if possible:
            deliveries, loads = plan_load(problem, terms, cargo)
            assert [sum(entry.litres for entry in own) for own in deliveries] == [
                sum(drops.values()) for drops in cargo
            ]
            for load, (size, only) in zip(loads, terms.compartments, strict=True):
                drawn = [
                    entry for own in deliveries for entry in own if entry.compartment == load.compartment
                ]
                assert sum(entry.litres for entry in drawn) == load.litres <= size
                assert len({entry.product for entry in drawn} | {only} - {""}) <= 1
                assert terms.metered or len(drawn) <= 1


def trip(orders, **columns):
    """The problem and plan of one trip that brings each `(station, product, litres)`."""
    problem = tiny_problem(
        [demand(station, litres, product=product) for station, product, litres in orders], [shift(**columns)]
    )
    calls = tuple(Call(*visit, products) for visit, products in problem.products_at.items())
    return problem, assemble(problem, {(0, "V1"): (calls,)})


def test_full_and_unshared_compartments_are_preferred():
    orders = [("A", "diesel", 7000), ("B", "diesel", 5000), ("B", "pb95", 9000)]
    (route,) = trip(orders, compartments="5000 9000 7000 9000")[1].routes
    loads = [(load.product, load.litres, load.kg, load.stops) for load in route.load_plan]
    assert loads == [
        ("diesel", 5000, 4200, (2,)),
        ("pb95", 9000, 6750, (2,)),
        ("diesel", 7000, 5880, (1,)),
        (None, 0, None, ()),
    ]


@pytest.fixture
def loaded():
    problem, plan = trip(
        [("A", "diesel", 9000), ("B", "diesel", 4000), ("B", "pb95", 4000)],
        compartments="9000 5000 pb95:5000",
        metered=False,
    )
    return problem, plan_to_json(plan)


@pytest.mark.parametrize(
    ("stop", "entry", "compartment", "says"),
    [
        (0, 0, 4, "there is no compartment 4"),
        (0, 0, None, "a delivery names no compartment"),
        (1, 1, 2, "compartment 2 holds both diesel and pb95"),
        (1, 0, 3, "compartment 3 may hold only pb95"),
        (1, 0, 1, "compartment 1 holds 9,000 litres, not 13,000"),
        (1, 0, 1, "compartment 1 is shared among stops, and there is no meter"),
    ],
)
def test_stated_compartments_are_judged(loaded, stop, entry, compartment, says):
    problem, plan = loaded
    assert check(problem, plan_from_json(plan)) == []
    plan["routes"][0]["stops"][stop]["deliveries"][entry]["compartment"] = compartment
    assert any(
        says in found.message and found.code == "compartments"
        for found in check(problem, plan_from_json(plan))
    )


@pytest.mark.parametrize("leave_out", ["compartment", "deliveries"])
def test_where_no_compartments_are_stated_a_load_is_looked_for(loaded, leave_out):
    problem, plan = loaded
    for stop in plan["routes"][0]["stops"]:
        for entry in *stop["deliveries"], stop:
            entry.pop(leave_out, None)
    assert check(problem, plan_from_json(plan)) == []
    terms = problem.shifts[0, "V1"]
    smaller = replace(problem, shifts={(0, "V1"): replace(terms, compartments=terms.compartments[::2])})
    assert [found.code for found in check(smaller, plan_from_json(plan))] == ["compartments"]


@pytest.mark.parametrize(
    ("compartments", "litres", "loads"),
    [
        ("11000 4000 6000 7000 8000", 32103, [7103, 4000, 6000, 7000, 8000]),
        ("8000 8000 8000", 16103, [4052, 8000, 4051]),
        ("9000 7000", 12000, [9000, 3000]),
        ("9000 7000", 103, [103, 0]),
    ],
)
def test_an_order_in_several_compartments_leaves_none_nearly_empty(compartments, litres, loads):
    problem, plan = trip([("A", "diesel", litres)], compartments=compartments, capacity_litres=36000)
    assert [load.litres for load in plan.routes[0].load_plan] == loads
    assert check(problem, plan) == []
