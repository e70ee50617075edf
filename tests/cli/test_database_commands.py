"""`load`, `plan`, `export`, `lock` and `unlock`, as a user types them."""

import datetime as dt
import json
import re
from pathlib import Path

import pytest

from routing_core.cli import main
from routing_core.examples import generate
from routing_core.files import read_tables, write_tables
from routing_core.model import tomorrow
from routing_core.store import Database, load
from tests.problems import MONDAY, date, demand, shift, tiny_tables
from tests.shared import SAMAT, SAMAT_LEGS, needs_shared, referee
from tests.store.helpers import at, sql
from tests.store.test_load import contents, stored

FAR = "2127-01-13"  # the commands go by the real clock


@pytest.fixture
def fuelroute(database_url, monkeypatch, capsys, tmp_path):
    """Run a command in this process. Return its exit status, standard output and standard error."""
    monkeypatch.setenv("FUELROUTE_DATABASE_URL", database_url)
    monkeypatch.chdir(tmp_path)

    def command(line, *paths):
        monkeypatch.setattr("sys.argv", ["fuelroute", *line.split(), *map(str, paths)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return command


def test_a_generated_network_from_files_to_every_format(fuelroute, db):
    write_tables(
        generate(stations=15, terminals=1, days=2, seed=0, start=dt.date.fromisoformat(FAR)), Path("in")
    )
    status, out, _ = fuelroute("load in")
    assert status == 0 and re.search(r"stations +15 +0", out) and f"plan --start {FAR}" in out
    assert contents(stored(db)) == contents(read_tables("in", start=MONDAY))
    assert fuelroute(f"plan --start {FAR} --days 2 --seconds 0.5")[0] == 0
    assert "Locked" in fuelroute(f"lock --date {FAR}")[1]
    assert "Published as plan 2" in fuelroute(f"plan --start {FAR} --days 2 --seconds 0.2")[1]
    assert "Unlocked" in fuelroute(f"unlock --date {FAR}")[1]
    assert fuelroute("db prune --keep-days 0")[1].endswith(": 2.\n")
    for ending in "json", "html", "xlsx", "csv", "geojson":
        assert fuelroute(f"export --plan 1 --out plan.{ending}")[0] == 0
    [(name,)] = sql(db, "SELECT min(name) FROM fuelroute.stops WHERE plan_id = 1")
    assert name in Path("plan.csv").read_text("utf-8-sig")


@needs_shared
def test_the_papers_instance_is_planned_as_well_as_in_the_paper(fuelroute):
    source = SAMAT / "stacjeR04_07_01.csv"
    assert fuelroute("load --legs", SAMAT_LEGS, source)[0] == 0
    assert fuelroute("plan")[0] == 0
    fuelroute("export --out plan.json")
    assert "unserved priority 0, missing trips 0" in referee(source, "plan.json", "--legs", SAMAT_LEGS)
    assert json.loads(Path("plan.json").read_text())["distance_km"] <= 2239.54


@needs_shared
def test_one_samat_file_over_another_gives_its_own_plan(fuelroute):
    """Nothing of the first lingers, although the second is loaded without --replace."""
    for name in "stacjeR04_07_01.csv", sorted(SAMAT.glob("deadlines-*.csv"))[0].name:
        assert fuelroute(f"load --start {FAR} --legs", SAMAT_LEGS, SAMAT / name)[0] == 0
        assert fuelroute(f"plan --start {FAR} --days 3 --seconds 2")[0] == 0
        fuelroute("export --out plan.json")
        verdict = referee(SAMAT / name, "plan.json", "--legs", SAMAT_LEGS)
        assert "unserved priority 0, missing trips 0" in verdict


def test_exit_statuses_and_messages(fuelroute):
    def says(line, status, words):
        result = fuelroute(line)
        assert result[0] == status and words in result[1] + result[2], result

    says("plan", 2, "fuelroute load")
    says("export --out plan.json", 1, "No plan has been published")
    write_tables(tiny_tables([demand("A", 99_000, day=36_526)]), Path("in"))
    fuelroute("load in")
    says("plan --seconds 0.1", 0, f"the demands run from {FAR}")
    says(f"plan --seconds 0.1 --start {FAR}", 3, "exceeds_capacity")
    says("plan --days 61", 2, "1 to 60")
    says("plan --seconds 1e30", 2, "seconds")
    says("plan --start 13.01.2127", 2, "%Y-%m-%d")
    says("export --out plan.json --plan 9", 2, "no plan 9")
    says("lock --date 2127-06-01", 2, "no plan covers")
    says(f"unlock --date {FAR}", 0, "No lock")


def test_deliveries_are_loaded_beside_the_other_tables_or_alone(fuelroute, db):
    write_tables(tiny_tables([demand("A", 100), demand("B", 100)]), Path("in"))
    Path("in/deliveries.csv").write_text("date;station_id;litres;delivered_at\n11.01.2027;a;0;26:30\n")
    assert re.search(r"deliveries +1 ", fuelroute("load in")[1])
    assert "deliveries table is ignored" in read_tables("in", start=MONDAY).warnings[0]
    alone, header = Path("deliveries-monday.csv"), "date,station_id,litres,delivered_at\n"
    alone.write_text(header + "2027-01-11,B,90,2027-01-11T08:00:00Z\n2027-01-11,C,1,\n")
    status, _, error = fuelroute("load --replace", alone)
    assert status == 0 and "row 3, column station_id: unknown station 'C'" in error and stored(db).demands
    fuelroute("load in")
    assert sql(db, "SELECT station_id, litres, delivered_at FROM fuelroute.deliveries ORDER BY 1") == [
        ("A", 0, at(1, 2.5)),
        ("B", 90, at(0, 9)),
        ("C", 1, None),
    ]
    alone.write_text(header + "2027-01-11,B,-1,noon\n2027-01-11,B,5,\n")
    status, _, error = fuelroute("load", alone)
    faults = ["row 2, column litres", "row 2, column delivered_at", "row 3, column station_id"]
    assert status == 2 and all(fault in error for fault in faults)
    alone.write_text("date,station_id,product,litres\n2027-01-11,B,diesel,1\n2027-01-11,B,Diesel,2\n")
    status, _, error = fuelroute("load", alone)
    assert status == 2 and "row 3, column station_id: an earlier row has the same" in error


def test_status_tells_when_someone_must_act(fuelroute, db):
    def says(status, *words):
        result = fuelroute("status")
        assert result[0] == status and all(word in result[1] for word in words), result

    says(1, "has no plan", "none yet")
    day = (tomorrow("Europe/Warsaw") - MONDAY).days
    load(db, tiny_tables([demand("A", 100, day)]))
    fuelroute("plan --seconds 0.1")
    says(0, f"{date(day)} to {date(day + 6)} (plan 1)", "none waiting", "by hand, published plan 1")
    assert fuelroute("rename station A Z")[:2] == (0, "Renamed station A to Z.\n")
    sql(db, "UPDATE fuelroute.demands SET litres = 99000")
    says(0, "waiting since", "demands")
    sql(db, "UPDATE fuelroute.outbox SET changed_at = changed_at - interval '1 hour'")
    says(1, "waited too long")
    fuelroute("plan --seconds 0.1")
    says(3, f"Z due {date(day)}")
    sql(db, "UPDATE fuelroute.stations SET delivery_hours = 'mornings'")
    fuelroute("plan --seconds 0.1")
    says(1, ") failed: ", "delivery_hours")


def test_trips_that_have_left_are_exported_though_their_input_is_gone(fuelroute, database_url):
    """Since the trip left, its vehicle and one of its stations have been deleted."""
    db = Database(database_url)
    write_tables(tiny_tables([demand("A", 100), demand("B", 100)]), Path("in"))
    fuelroute("load in")
    sql(db, "UPDATE fuelroute.demands SET date = current_date - 2")
    [(day,)] = sql(db, "SELECT DISTINCT date FROM fuelroute.demands")
    fuelroute(f"plan --start {day} --seconds 0.1")
    write_tables(tiny_tables([demand("A", 100)], [shift("V9")]), Path("later"))
    fuelroute("load later --replace")
    assert fuelroute(f"plan --start {day} --days 5 --seconds 0.1")[0] == 0
    for ending in "json", "html", "xlsx", "csv":
        assert fuelroute(f"export --out plan.{ending}")[0] == 0
    route = json.loads(Path("plan.json").read_text())["routes"][0]
    assert (route["vehicle_id"], len(route["stops"]), route["locked"]) == ("V1", 2, True)
