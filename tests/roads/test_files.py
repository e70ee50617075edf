"""`fuelroute legs` into a file: what is asked again, and what is left alone."""

import signal
import subprocess
import sys
import threading
from pathlib import Path

import openpyxl
import pytest

from routing_core import read
from tests.roads.places import read_legs, town, write_legs, write_places, write_work
from tests.roads.small_map import FOREST, mid_block


def test_only_new_and_moved_places_are_asked_for(engine, gated, fuelroute):
    gate, stations = gated(engine), town(12)

    def pairs_asked(changes):
        write_places(stations := town(12) | changes)
        gate.pairs.clear()
        assert fuelroute(f"legs in {gate.flag}")[0] == 0
        assert len(read_legs()) == len(stations) * (len(stations) + 1)
        return sum(gate.pairs)

    pairs_asked({})
    before, requests = read_legs(), len(gate.requests)
    assert pairs_asked({}) == 0 and len(gate.requests) == requests
    assert pairs_asked({"New": mid_block(5)}) == 2 * 13
    assert pairs_asked({"S3": mid_block(6)}) == 2 * 12
    changed = {pair for pair, leg in read_legs().items() if leg != before[pair]}
    assert changed == {pair for pair in before if "S3" in pair}

    write_places(stations | {"S3": FOREST})
    fuelroute(f"legs in {gate.flag}")
    assert read_legs() == {pair: leg for pair, leg in before.items() if "S3" not in pair}


def test_a_leg_that_the_user_changed_or_added_is_theirs_for_good(osrm, fuelroute):
    write_places(town(3))
    fuelroute(f"legs in {osrm.flag}")
    legs = read_legs()
    legs["T", "S1"]["minutes"], legs["S1", "S2"]["closed"] = "77", "yes"
    added = dict.fromkeys(legs["T", "S1"], "") | {"from_id": "S3", "to_id": "S1", "km": "5", "minutes": "6"}
    write_legs([*legs.values(), added])
    write_places(town(3) | {"S1": mid_block(9)})
    status, out, _ = fuelroute(f"legs in {osrm.flag} --refresh")
    after = read_legs()
    assert status == 0 and "9 fetched, 3 your own" in out
    assert [after["T", "S1"], after["S1", "S2"], after["S3", "S1"]] == [
        legs["T", "S1"],
        legs["S1", "S2"],
        added,
    ]
    assert after["S1", "T"] != legs["S1", "T"]


def test_a_file_keeps_its_own_form(osrm, fuelroute):
    write_places({"Łódź": mid_block(1), "=1+1": mid_block(50), "007": mid_block(99)})
    typed = ["Odległości", "Minutes;uwagi;From ID;To ID;km", '30;"objazd; most";T;Łódź;12,5']
    Path("in/legs.csv").write_bytes("\r\n".join(typed).encode("cp1250"))
    assert fuelroute(f"legs in {osrm.flag}")[0] == 0
    lines = Path("in/legs.csv").read_text("cp1250").splitlines()
    assert lines[:3] == [typed[0], f"{typed[1]};closed;fetched", f"{typed[2]};;"] and len(lines) == 14
    assert ";'=1+1;" in lines[-2] + lines[-3] and "." not in "".join(lines)
    assert "0 fetched, 11 fetched before, 1 your own" in fuelroute(f"legs in {osrm.flag}")[1]
    write_work([])
    roads = read("in").roads
    assert roads.leg("T", "Łódź") == (12.5, 30) and 1 < roads.leg("007", "=1+1")[0] < 10


def test_an_edit_made_while_the_engine_works_is_kept(osrm, gated, fuelroute):
    write_places(town(2))
    gate = gated(osrm)
    gate.before = lambda path: write_legs([{"from_id": "T", "to_id": "S1", "km": 1, "minutes": 2}])
    fuelroute(f"legs in {gate.flag}")
    assert len(read_legs()) == 6 and read_legs()["T", "S1"]["minutes"] == "2"


def test_a_workbook_is_not_rewritten_and_its_legs_are_followed(osrm, fuelroute):
    def save(*legs):
        book = openpyxl.Workbook()
        for title, rows in {
            "terminals": [("terminal_id", "lat", "lon"), ("T", *mid_block(0))],
            "stations": [("station_id", "lat", "lon"), *((id, *point) for id, point in town(2).items())],
            "legs": [("from_id", "to_id", "km", "minutes"), *legs],
        }.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save("net.xlsx")
        saved = Path("net.xlsx").read_bytes()
        assert "solve net.xlsx --legs net-legs.csv" in fuelroute(f"legs net.xlsx {osrm.flag}")[1]
        assert Path("net.xlsx").read_bytes() == saved
        return {pair: float(leg["km"]) for pair, leg in read_legs("net-legs.csv").items()}

    assert save(("T", "S1", 101, 100))["T", "S1"] == 101
    assert save(("T", "S1", 102, 100))["T", "S1"] == 102
    km = save(("T", "S2", 103, 100))
    assert len(km) == 6 and km["T", "S1"] < 50 and km["T", "S2"] == 103


def test_a_lone_list_of_stations_will_do(osrm, fuelroute):
    write_places(town(3))
    Path("in/stations.csv").rename("list.csv")
    status, _, err = fuelroute(f"legs list.csv {osrm.flag} --out found.csv")
    assert status == 0 and "no terminal" in err and len(read_legs("found.csv")) == 6


@pytest.mark.parametrize("out", ["in/stations.csv", "legs.xlsx", "nowhere/legs.csv"])
def test_a_file_that_cannot_take_legs_is_refused_at_once(out, osrm, gated, fuelroute):
    write_places(town(2))
    gate, stations = gated(osrm), Path("in/stations.csv").read_bytes()
    status, _, err = fuelroute(f"legs in {gate.flag} --out {out}")
    assert status == 2 and out in err and not gate.requests
    assert Path("in/stations.csv").read_bytes() == stations


def test_a_run_that_the_engine_broke_off_resumes_with_no_leg_one_sided(osrm, gated, fuelroute, monkeypatch):
    monkeypatch.setattr("routing_core.roads.asking._AT_ONCE", 1)
    write_places(town(119))
    gate = gated(osrm)
    gate.before = lambda path: 500 if sum(map(bool, gate.pairs)) >= 3 else None
    status, _, err = fuelroute(f"legs in {gate.flag}")
    saved = read_legs()
    assert status == 1 and "status 500" in err and "Run it again for the other 4,000" in err
    assert all((to, origin) in saved for origin, to in saved)
    assert "4,000 fetched, 10,280 fetched before" in fuelroute(f"legs in {osrm.flag}")[1]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_saves_and_does_not_wait_for_the_engine(stop, valhalla, gated, fuelroute):
    """The one table is answered. Of the single routes that follow, none ever is."""
    write_places(town(4) | {"City": (49.95, 18.005)})
    gate, routing, released = gated(valhalla), threading.Event(), threading.Event()
    gate.before = lambda path: (routing.set() or not released.wait()) if path == "/route" else None
    command = [sys.executable, "-m", "routing_core", "legs", "in", *gate.flag.split()]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert routing.wait(120)
            process.send_signal(stop)
            err = process.communicate(timeout=120)[1]
        finally:
            released.set()
    assert process.returncode == 130 and "Saved 20 legs" in err and "Traceback" not in err
    assert "10 fetched, 20 fetched before" in fuelroute(f"legs in {valhalla.flag}")[1]
