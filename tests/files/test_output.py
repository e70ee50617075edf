"""Plans go out whole, in every format, with users' text as typed; and JSON comes back in."""

import csv
import datetime as dt
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from routing_core.files import check_output, plan_frames, read_plan, write_plan, write_tables
from routing_core.files.plans.plan_json import plan_from_json, plan_to_json
from routing_core.files.spreadsheets import atomic
from routing_core.intake import build_problem
from routing_core.model import FuelrouteError, InputError
from routing_core.rules import check
from tests.files.sample import Saved, content, read

FROZEN = Path(__file__).with_name("plan-format-1.json")  # as a release wrote it; never to be edited
NAMES = [
    "=1+1",
    "@SUM(A1)",
    "-2",
    "'=x",
    "<script>alert(1)</script>",
    "<r>&</r>",
    "[red]",
    "http://a.example",
]


@pytest.fixture
def tables(tmp_path):
    return read(Saved().folder(tmp_path / "input"))


@pytest.fixture
def problem(tables):
    return build_problem(tables)


@pytest.fixture
def plan():
    return read_plan(FROZEN)


def frozen():
    return json.loads(FROZEN.read_text())


def like(old, new):
    """`new` with only the fields that `old` has, at every depth."""
    if isinstance(old, dict):
        return {name: like(value, new[name]) for name, value in old.items()}
    return [like(*pair) for pair in zip(old, new, strict=True)] if isinstance(old, list) else new


def named(tables, name):
    return replace(tables, stations=(replace(tables.stations[0], name=name), *tables.stations[1:]))


def csv_records(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_format_1_is_read_and_written_as_it_always_was(plan, problem, tmp_path):
    """Later releases may add fields, but must keep these."""
    assert check(problem, plan) == []
    assert like(frozen(), plan_to_json(plan)) == frozen()
    write_plan(tmp_path / "plan.JSON", plan, problem)
    assert read_plan(tmp_path / "plan.JSON") == plan


def test_a_plan_from_another_tool_needs_only_what_is_judged(problem):
    """No times, terminals, km of trips or reasons."""
    route = {
        "date": "2027-01-11",
        "vehicle_id": "01",
        "trip": 1,
        "stops": [{"station_id": "007", "litres": 12500}],
    }
    data = {"start": "2027-01-11", "days": 3, "distance_km": 210.248, "cost": 1462.81, "routes": [route]}
    assert check(problem, plan_from_json({**data, "unserved": [{"station_id": "S3"}]})) == []
    wrong = check(problem, plan_from_json({**data, "unserved": [{"station_id": "7"}]}))
    assert sorted(violation.code for violation in wrong) == ["unserved_not_listed", "wrongly_unserved"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_plan_saved_by_notepad_is_read(encoding, plan, tmp_path):
    """It adds a byte-order mark."""
    (tmp_path / "plan.json").write_text(FROZEN.read_text(), encoding)
    assert read_plan(tmp_path / "plan.json") == plan


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ('"format": 1', '"format": 2', "format 2"),
        ('"days": 3,', '"days": 3', "row 5"),
        ('"days": 3', '"days": 3000', "days cannot be"),
        ('"days": 3', '"days": 3, "days": 4', "'days' twice"),
        ('"trip": 1,', "", r"routes\[0\].trip is missing"),
        ("12500.0", '"12500"', r"routes\[0\].stops\[0\].litres cannot be"),
        ("12500.0", "NaN", "litres cannot be"),
        ('"date": "2027-01-11"', '"date": "11.01.2027"', "Give a date"),
        ('"unserved": [', '"unserved": [1, ', "list of objects"),
    ],
)
def test_a_slip_in_an_edited_plan_is_named(old, new, says, tmp_path):
    """By its line, or by its path in the JSON."""
    (tmp_path / "plan.json").write_text(FROZEN.read_text().replace(old, new))
    with pytest.raises(InputError, match=says):
        read_plan(tmp_path / "plan.json")


def test_the_workbook_has_typed_cells_in_local_time(plan, problem, tmp_path):
    """Ids stay text."""
    write_plan(tmp_path / "plan.xlsx", plan, problem)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["routes", "stops", "unserved", "summary"]
    stop = dict(zip(*book["stops"].values, strict=True))
    assert (stop["station_id"], stop["litres"], stop["filled"]) == ("007", 12500, True)
    assert stop["arrive"] == dt.datetime(2027, 1, 11, 7, 20, 30)
    assert dict(book["summary"].values)["distance_km"] == 210.248


def test_the_csv_lists_stops_and_then_what_is_unserved(plan, problem, tmp_path):
    """So that no order is dropped without a word."""
    write_plan(tmp_path / "plan.csv", plan, problem)
    stop, unserved = csv_records(tmp_path / "plan.csv")
    assert (stop["vehicle_id"], stop["name"], stop["litres"]) == ("01", "Łódź, ul. Długa", "12500")
    assert (unserved["station_id"], unserved["vehicle_id"], unserved["reason"]) == (
        "S3",
        "",
        "fleet_exhausted",
    )


def test_geojson_has_longitude_first_and_no_geometry_without_coordinates(plan, tables, tmp_path):
    """A trip is a line from its terminal and back."""
    stations = (*tables.stations[:2], replace(tables.stations[2], lat=None, lon=None))
    write_plan(tmp_path / "plan.geojson", plan, build_problem(replace(tables, stations=stations)))
    features = json.loads((tmp_path / "plan.geojson").read_text("utf-8"))["features"]
    shapes = {feature["properties"]["kind"]: feature["geometry"] for feature in features}
    terminal, station = [19.7065, 52.5463], [19.456, 51.7592]
    assert shapes == {
        "terminal": {"type": "Point", "coordinates": terminal},
        "route": {"type": "LineString", "coordinates": [terminal, station, terminal]},
        "stop": {"type": "Point", "coordinates": station},
        "unserved": None,
    }


def test_html_is_the_report(plan, problem, tmp_path):
    """The ending picks it."""
    write_plan(tmp_path / "plan.html", plan, problem, previous=plan)
    assert (tmp_path / "plan.html").read_text("utf-8").lower().startswith("<!doctype html>")


def test_frames_keep_their_types_when_empty(plan, problem):
    """Times are in the plan's zone."""
    frames, empty = plan_frames(plan, problem), plan_frames(replace(plan, routes=(), unserved=()))
    assert frames["stops"].loc[0, "arrive"].isoformat() == "2027-01-11T07:20:30+01:00"
    assert (frames["routes"].km.sum(), list(frames["unserved"].station_id)) == (plan.distance_km, ["S3"])
    for name, frame in frames.items():
        assert empty[name].empty and frame.dtypes.equals(empty[name].dtypes)


@pytest.mark.parametrize("name", NAMES)
def test_users_text_stays_text(name, plan, tables, tmp_path):
    """A workbook shows it as typed; CSV marks a would-be formula as text; the tables read back the same."""
    tables = named(tables, name)
    for ending in "xlsx", "csv":
        write_plan(tmp_path / f"plan.{ending}", plan, build_problem(tables))
    cell = openpyxl.load_workbook(tmp_path / "plan.xlsx")["stops"]["G2"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (name, "s", None)
    assert csv_records(tmp_path / "plan.csv")[0]["name"] == ("'" if name[0] in "=@-'" else "") + name
    for path in tmp_path / "tables", tmp_path / "tables.xlsx":
        write_tables(tables, path)
        assert content(read(path)) == content(tables)


def test_awkward_figures_survive_writing(tables, tmp_path):
    """Litres that look like thousands, and times with seconds."""
    demand = replace(tables.demands[0], litres=12.345, service_min=0, deadline=439.75)
    tables = replace(tables, demands=(demand,))
    write_tables(tables, tmp_path)
    assert content(read(tmp_path)) == content(tables)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    """And a good one keeps the file's permissions."""
    path = tmp_path / "plan.json"
    path.write_text("old")
    path.chmod(0o640)
    with pytest.raises(FuelrouteError, match="No space"), atomic(path) as draft:
        draft.write_text("half")
        raise OSError(28, "No space left on device")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")
    with atomic(path) as draft:
        draft.write_text("new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o640)


@pytest.mark.parametrize(
    "name",
    ["plan.pdf", "plan", "absent/plan.json", "folder.json", "x" * 300 + ".json"],
    ids=lambda name: name[:20],
)
def test_a_bad_output_path_is_refused_beforehand(name, tmp_path):
    """An unknown ending, a missing folder, a folder in the file's place, or too long a name."""
    (tmp_path / "folder.json").mkdir()
    with pytest.raises(InputError):
        check_output(tmp_path / name)


def test_reading_and_writing_import_nothing_heavy():
    """`fuelroute solve` has to start quickly."""
    code = "import sys, routing_core.files.reader, routing_core.files.export; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"pandas", "jinja2", "sqlalchemy"} & set(modules.split())
