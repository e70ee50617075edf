"""Trips drawn along the roads."""

import json
from itertools import pairwise
from pathlib import Path

import pytest

from routing_core.model import ROAD_FACTOR, EstimatedRoads
from tests.roads.engines import free_port
from tests.roads.places import town, write_places, write_work
from tests.shared import inspector, needs_shared

SOLVE = "solve in --method anneal --iterations 50 --out"


@pytest.fixture
def places(engine, fuelroute):
    places = write_places(town(3))
    write_work(town(3))
    fuelroute(f"legs in {engine.flag}")
    return places


def trip():
    features = json.loads(Path("plan.geojson").read_text())["features"]
    (route,) = (feature for feature in features if feature["properties"]["kind"] == "route")
    return route["properties"], route["geometry"]["coordinates"]


def test_a_line_is_as_long_as_its_trip(engine, places, fuelroute, monkeypatch):
    monkeypatch.setenv(f"FUELROUTE_{engine.kind.upper()}_URL", engine.url)
    assert fuelroute(f"{SOLVE} plan.geojson")[0] == 0
    properties, line = trip()
    crow = EstimatedRoads({number: point[::-1] for number, point in enumerate(line)})
    km = sum(crow.leg(*ends)[0] for ends in pairwise(range(len(line)))) / ROAD_FACTOR
    assert properties["on_roads"] and km == pytest.approx(properties["km"], rel=0.02)
    assert line[0] == line[-1] == list(places["T"][::-1])
    assert all([lon, lat] in line for lat, lon in places.values())


def test_with_the_engine_down_lines_are_straight(fuelroute, monkeypatch):
    write_places(town(3))
    write_work(town(3))
    monkeypatch.setenv("FUELROUTE_VALHALLA_URL", f"http://127.0.0.1:{free_port()}")
    status, _, err = fuelroute(f"{SOLVE} plan.geojson")
    assert status == 0 and "warning: 4 of 4 legs are drawn as straight lines. Valhalla at" in err
    assert len(trip()[1]) == 5


@pytest.mark.parametrize("engine", ["osrm"], indirect=True)
def test_the_report_draws_the_streets(engine, places, fuelroute, monkeypatch, browser):
    monkeypatch.setenv("FUELROUTE_OSRM_URL", engine.url)
    fuelroute(f"{SOLVE} plan.html")
    page, troubles = browser.new_page(), []
    page.on("pageerror", troubles.append)
    page.goto(Path("plan.html").absolute().as_uri())
    for part in "out", "back":
        path = page.get_attribute(f"#map .trip .{part}", "d")
        points = [tuple(map(float, point.split(","))) for point in path[1:].split("L")]
        # The town's streets all run north or east.
        assert len(points) > 2
        assert all(min(abs(x1 - x0), abs(y1 - y0)) < 1.5 for (x0, y0), (x1, y1) in pairwise(points))
    assert page.get_attribute("#map .trip .arrows", "d").count("Z") == 3
    assert "Lines follow the roads." in page.inner_text("#map .aside") and troubles == []
    page.close()


@needs_shared
def test_the_inspector_accepts_a_plan_on_fetched_legs(places, fuelroute):
    assert fuelroute(f"{SOLVE} plan.json")[0] == 0
    assert inspector(Path("in"), "plan.json").shortage == 0
