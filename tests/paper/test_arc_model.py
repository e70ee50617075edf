"""The arc model finds the optimum of tiny problems with either solver, and refuses what it cannot do."""

import pytest

import routing_core
from routing_core.mip import LIMITED_SIZE, licence
from routing_core.model import Budget, Station
from routing_core.model.plan import plan_score
from routing_core.paper import arc_mip
from tests.exhaustive import optimum
from tests.problems import demand, random_problem, shift, tiny_problem

NODES = 100_000


def by_arcs(problem, solver="highs"):
    return routing_core.solve(problem, method="arc-mip", solver=solver, iterations=NODES, threads=1)


def plain(stations):
    return tiny_problem([demand(f"S{number}", 100) for number in range(stations)])


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@pytest.mark.parametrize("seed", range(25))
def test_it_proves_the_exhaustive_optimum(seed, solver):
    if solver == "gurobi" and licence().fault:
        pytest.skip(f"Gurobi cannot run: {licence().fault}")
    problem = random_problem(seed, stations=5, reloads=False)
    plan = by_arcs(problem, solver)
    assert plan_score(plan) == pytest.approx(optimum(problem))
    assert plan.gap == 0 and plan.solver in (solver, None)


@pytest.mark.parametrize("seed", range(100, 125))
def test_it_agrees_with_auto(seed):
    problem = random_problem(seed, stations=5, reloads=False)
    auto = routing_core.solve(problem, solver="highs", iterations=5_000, threads=1)
    assert plan_score(by_arcs(problem)) == pytest.approx(plan_score(auto))


def test_stations_no_time_apart_cannot_form_a_loop_of_their_own():
    """Equation 7 alone would let A and B serve each other, with no tanker driving out to them."""
    rows = [demand(station_id, 1_000) for station_id in "ABC"]
    assert by_arcs(tiny_problem(rows, legs={"T A": 90, "T B": 90, "A B": 0, "T C": 1, "C A": 90})).cost == 181


def test_a_last_stop_that_is_not_filled_meets_no_requirement():
    """The paper's equations 10 and 11 allow the trip, but B would get only half."""
    rows = [demand("A", 8_000), demand("B", 4_000)]
    stations = [Station("A", priority=2)]
    plan = by_arcs(tiny_problem(rows, [shift(capacity_litres=10_000, full_load=True)], stations=stations))
    assert [stop.litres for stop in plan.routes[0].stops] == [8_000, 2_000]
    assert [entry.station_id for entry in plan.unserved] == ["B"]


def test_reloading_is_refused_by_name():
    problem = tiny_problem([demand("A", 1_000)], [shift("V1"), shift("V7", max_trips=2)])
    with pytest.raises(routing_core.InputError, match=r"max_trips is above 1 for vehicle V7.*--method auto"):
        by_arcs(problem)


def test_too_many_arcs_are_refused_before_the_model_is_written():
    with pytest.raises(routing_core.InputError, match="102,720 arcs, over its limit of 100,000"):
        by_arcs(plain(320))


def test_a_model_too_large_for_gurobis_licence_is_explained_and_auto_takes_highs():
    if licence().size != LIMITED_SIZE:
        pytest.skip("Gurobi's licence is not the size-limited one")
    says = (
        r"licence allows 2,000 variables and 2,000 constraints, and this model has 2,2\d\d .*--solver highs"
    )
    with pytest.raises(routing_core.FuelrouteError, match=says):
        by_arcs(plain(45), "gurobi")
    assert arc_mip(plain(45), Budget.of_seconds(1)).solver == "highs"
    assert by_arcs(plain(3), "auto").solver == "gurobi"


def test_with_no_time_it_claims_no_bound_and_says_so():
    result = arc_mip(plain(5), Budget.of_seconds(0), solver="highs")
    assert (result.schedule, result.lower_bound, result.optimal) == ({}, None, False)
    assert "found no plan in time" in result.notes[0]
