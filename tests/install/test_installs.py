"""An installed fuelroute does the main job, with the newest dependencies that it allows."""

import json

import pytest

from tests.install.environments import ROOT, Environment, commit, find_python, outside_the_checkout, run
from tests.runtime.running import processes_under

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("source", ["wheel", "git"])
@pytest.mark.parametrize("version", ["3.11", "3.12", "3.13"])
def test_the_demo_runs_outside_the_checkout(version, source, wheel, tmp_path, tmp_path_factory):
    place = tmp_path_factory.getbasetemp() / f"python{version}"  # numba's cache goes by the source's path
    installed = Environment(place / "environment", find_python(version))
    installed.install(wheel if source == "wheel" else f"git+{ROOT.as_uri()}@{commit('HEAD')}")
    fuelroute, demo = installed.programs / "fuelroute", tmp_path / "home/demo"
    variables = outside_the_checkout(demo.parent, NUMBA_CACHE_DIR=str(place / "kernels"))

    printed = run(fuelroute, "demo", cwd=tmp_path, env=variables)

    plan = json.loads((demo / "plan.json").read_text())
    assert plan["routes"]
    assert plan["refine_cost"] > 0  # a run succeeds even if refinement crashes
    assert f"{plan['distance_km']:.1f}" in printed
    assert "d3js.org" in (demo / "plan.html").read_text()
    assert str(installed.programs.parent) in (demo / "airflow/airflow.cfg").read_text()
    run(fuelroute, "check", demo / "input", demo / "plan.json", cwd=tmp_path, env=variables)
    assert processes_under(demo) == []
