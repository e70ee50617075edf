"""What the engines answer, and their traps."""

import random
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest

from tests.roads.engines import free_port, single_route
from tests.roads.places import read_legs, town, write_places, write_work
from tests.roads.small_map import CITY, FAR_ISLAND, FOREST, ISLAND, PORT, mid_block


def assert_agrees(engine, places, legs, pairs):
    for origin, to in pairs:
        km, minutes = single_route(*engine, places[origin], places[to])
        assert float(legs[origin, to]["minutes"]) == pytest.approx(minutes, rel=0.03, abs=0.1)
        # Of ways that take about as long, a table and a route may choose different ones.
        assert float(legs[origin, to]["km"]) == pytest.approx(km, rel=0.05, abs=0.01)


@pytest.mark.parametrize(
    ("kind", "count"),
    [("osrm", 500), ("valhalla", 60), pytest.param("valhalla", 500, marks=pytest.mark.slow)],
)
@pytest.mark.long
def test_more_places_than_one_table_holds_agree_with_single_routes(kind, count, request, fuelroute):
    engine = request.getfixturevalue(kind)
    places = write_places(town(count - 3) | {"C1": CITY[0], "C2": CITY[1]})
    status, out, _ = fuelroute(f"legs in {engine.flag}")
    legs = read_legs()
    assert status == 0 and f"{count * (count - 1):,} fetched" in out
    assert len(legs) == count * (count - 1) and {leg["closed"] for leg in legs.values()} == {"no"}
    assert_agrees(engine, places, legs, random.Random(0).sample(sorted(legs), 25))
    assert_agrees(engine, places, legs, [("T", "C1"), ("C2", "S1"), ("C1", "C2")])
    assert float(legs["T", "C1"]["km"]) > 450


def test_islands_are_closed_and_places_off_the_road_are_named(engine, fuelroute):
    islands = {"I1": ISLAND[0], "I2": ISLAND[1], "Far": FAR_ISLAND}
    stations = town(5) | islands | {"Forest": FOREST, "Blank": None, "Twin": town(1)["S1"]}
    write_places(stations)
    status, _, err = fuelroute(f"legs in {engine.flag}")
    legs = read_legs()
    assert status == 0 and len(legs) == 10 * 9
    assert "'Forest': the engine's map has no road within 1,000 m" in err
    assert "'Blank': lat or lon is missing" in err and "'I1', 'I2', 'Far' are closed" in err
    land = {"I1": 1, "I2": 1, "Far": 2}
    for (origin, to), leg in legs.items():
        assert (leg["closed"] == "yes") == (land.get(origin) != land.get(to)) == (leg["km"] == "")
    assert float(legs["S1", "Twin"]["km"]) == 0

    write_work(["S1", "I1", "Forest"])
    status, out, err = fuelroute("solve in --method anneal --iterations 50")
    assert status == 3 and "warning" not in err and "I1" in out and "Forest" in out


def test_valhalla_keeps_a_tanker_off_what_it_may_not_use(valhalla, fuelroute):
    write_places({"Port": PORT})

    def km(options):
        assert fuelroute(f"legs in {valhalla.flag} {options}")[0] == 0
        return float(read_legs()["T", "Port"]["km"])

    tunnel = 6.6
    smaller = "", "--axle-load 9", "--width 2.2", "--length 10", "--weight 18", "--height 3.2"
    ways = [*map(km, smaller), tunnel]
    assert all(longer > shorter + 1 for longer, shorter in pairwise(ways))


def test_no_leg_is_driven_faster_than_the_top_speed(engine, fuelroute):
    write_places({"C1": CITY[0], "S1": mid_block(1)})

    def kmh(options=""):
        assert fuelroute(f"legs in {engine.flag} {options}")[0] == 0
        leg = read_legs()["T", "C1"]
        return 60 * float(leg["km"]) / float(leg["minutes"])

    assert 76 < kmh() < 80.01
    assert 57 < kmh("--top-speed 60") < 60.01


def test_legs_are_renewed_for_another_truck_but_not_for_another_engine(
    osrm, valhalla, fuelroute, monkeypatch
):
    write_places(town(2))
    fuelroute(f"legs in {valhalla.flag}")
    for name, value in [("LENGTH_METRES", 12), ("WIDTH_METRES", 2.5), ("AXLE_TONNES", 10), ("KMH", 70)]:
        monkeypatch.setenv(f"FUELROUTE_TRUCK_{name}", str(value))
        _, out, err = fuelroute(f"legs in {valhalla.flag}")
        assert "6 fetched." in out and "the truck's settings have changed" in err
    assert "0 fetched, 6 fetched before" in fuelroute(f"legs in {valhalla.flag}")[1]
    _, out, err = fuelroute(f"legs in {osrm.flag}")
    assert "0 fetched, 6 fetched before" in out and "--refresh fetches them as osrm" in err


def test_osrm_is_slowed_to_a_truck(osrm, fuelroute):
    places = write_places(town(1))
    assert "a car's" in fuelroute(f"legs in {osrm.flag}")[2]
    assert "are fetched again as osrm x1.5" in fuelroute(f"legs in {osrm.flag} --slowdown 1.5")[2]
    assert "warning" not in fuelroute(f"legs in {osrm.flag} --slowdown 1.5 --refresh")[2]
    km, minutes = single_route(*osrm, places["T"], places["S1"])
    leg = read_legs()["T", "S1"]
    assert (float(leg["km"]), float(leg["minutes"])) == pytest.approx((km, 1.5 * minutes), abs=0.01)


def test_a_busy_engine_is_asked_again(engine, gated, fuelroute):
    write_places(town(2))
    gate, statuses = gated(engine), iter([503, 429, 502])
    gate.before = lambda path: next(statuses, None)
    assert fuelroute(f"legs in {gate.flag}")[0] == 0 and len(read_legs()) == 6


def test_a_wrong_address_is_explained_and_shows_no_secret(osrm, valhalla, fuelroute):
    write_places(town(2))
    nobody = f"127.0.0.1:{free_port()}"
    for flag, expected, words in [
        (f"--osrm http://me:secret@{nobody}/?key=secret", 1, f"OSRM at http://{nobody}/ does not answer"),
        (f"--osrm {valhalla.url}", 1, "Check that it is OSRM"),
        (f"--valhalla {osrm.url}", 1, "Check that it is Valhalla"),
        (f"--osrm {osrm.url}/table/v1/driving", 1, "without the name of a service"),
        (f"--osrm {nobody}", 2, "--osrm: this is not an address"),
        (f"{osrm.flag} {valhalla.flag}", 2, "only one road engine"),
        (f"{valhalla.flag} --weight 40000", 2, "--weight: 40000 is not a weight in tonnes"),
        (f"{valhalla.flag} --top-speed 5", 2, "--top-speed: 5 is not a speed in km/h"),
        (f"{osrm.flag} --axle-load 10", 2, "Leave out --axle-load"),
        (f"{osrm.flag} --height 4", 2, "OSRM cannot route by"),
        ("", 2, "no road engine is named"),
    ]:
        status, _, err = fuelroute(f"legs in {flag}")
        assert status == expected and words in err and "secret" not in err
    assert not Path("in/legs.csv").exists()


def test_swapped_coordinates_write_nothing(engine, fuelroute):
    write_places({"S1": mid_block(1)[::-1]}, terminal=mid_block(2)[::-1])
    status, _, err = fuelroute(f"legs in {engine.flag}")
    assert status == 1 and "None of the places is near a road" in err and not Path("in/legs.csv").exists()


def test_without_an_engine_no_http_client_is_imported(tmp_path):
    write_places(town(2), tmp_path)
    write_work([], tmp_path)
    program = f"""
import sys, routing_core, routing_core.cli
problem = routing_core.read({str(tmp_path)!r})
plan = routing_core.Plan(start=problem.start, days=1, distance_km=0, cost=0)
routing_core.write(problem, plan, {str(tmp_path / "plan.html")!r})
print({{"httpx", "tenacity", "shapely"}} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
