"""The shared cases and instances, judged by the referee."""

import csv

import pytest

import routing_core
from tests.shared import SAMAT, SAMAT_LEGS, SHARED, cases, inspector, needs_shared, referee

pytestmark = needs_shared


def best_known(name):
    with (SHARED / "data" / "best-known.csv").open() as rows:
        return next(float(row["cost"]) for row in csv.DictReader(rows) if row["file"] == name)


@pytest.mark.parametrize("method", ["anneal", "auto"])
@pytest.mark.parametrize("case", cases(), ids=lambda case: case["case"])
def test_each_case_gets_its_optimum_and_reasons(case, method, tmp_path):
    folder = SHARED / "cases" / case["case"]
    problem = routing_core.read(folder, start=case["start"], days=case["days"])
    plan = routing_core.solve(problem, method=method, iterations=20_000)
    assert plan.cost == pytest.approx(case["cost"], abs=1e-3)
    if "unserved" in case:
        assert {row.station_id: row.reason for row in plan.unserved} == case["unserved"]
    else:
        assert plan.unserved_priority == pytest.approx(case["unserved_priority"])
    assert plan.missing_trips == case["missing_trips"]
    if method == "auto":
        routing_core.write(problem, plan, tmp_path / "plan.json")
        referee(folder, tmp_path / "plan.json")


@pytest.mark.parametrize("method", ["anneal", "auto"])
@pytest.mark.parametrize(
    ("folder", "case"),
    [
        pytest.param(name, case, id=f"{name}/{case['case']}")
        for name in [
            "cases-time",
            "cases-products",
            "cases-tanks",
            "cases-drivers",
            "cases-supply",
            "cases-forecourts",
        ]
        for case in cases(name)
    ],
)
def test_each_case_of_the_later_rules_gets_its_optimum_as_written(folder, case, method, tmp_path):
    folder = SHARED / folder / case["case"]
    problem = routing_core.read(folder, start=case["start"], days=case["days"])
    plan = routing_core.solve(problem, method=method, iterations=10_000)
    routing_core.write(problem, plan, tmp_path / "plan.json")
    score = inspector(folder, tmp_path / "plan.json")
    cost = case["cost"] if "cost" in case else min(score[2], case["cost_at_most"])
    assert score[:3] == pytest.approx((case["unserved_priority"], case["missing_trips"], cost), abs=0.01)
    assert score.minutes == pytest.approx(case.get("minutes", score.minutes), abs=0.1)
    reasons = {row.station_id: row.reason for row in plan.unserved}
    assert reasons == case.get("unserved", reasons)
    assert routing_core.check(problem, tmp_path / "plan.json") == []


@pytest.mark.parametrize("name", ["stacjeR04_07_01", "deadlines-a", "deadlines-b", "deadlines-c"])
def test_annealing_alone_comes_within_a_percent_on_the_papers_roads(name, tmp_path):
    problem = routing_core.read(SAMAT / f"{name}.csv", legs=SAMAT_LEGS)
    plan = routing_core.solve(problem, method="anneal", iterations=100_000, threads=1)
    routing_core.write(problem, plan, tmp_path / "plan.json")
    referee(SAMAT / f"{name}.csv", tmp_path / "plan.json", "--legs", SAMAT_LEGS)
    assert plan.complete
    assert plan.cost <= 1.01 * best_known(f"samat/{name}.csv")


@pytest.mark.parametrize(
    ("name", "rounding"),
    [("cvrp/X-n101-k25.vrp", "round"), ("vrptw/RC105.vrp", "dimacs"), ("hfvrp/X148-HVRP.vrp", "exact")],
)
def test_each_family_of_vrplib_is_solved_well(name, rounding, tmp_path):
    problem = routing_core.read(SHARED / "data" / name, rounding=rounding)
    plan = routing_core.solve(problem, method="anneal", iterations=100_000, threads=2)
    routing_core.write(problem, plan, tmp_path / "plan.json")
    referee(SHARED / "data" / name, tmp_path / "plan.json", "--rounding", rounding)
    assert plan.complete
    assert plan.cost <= 1.03 * best_known(name)
