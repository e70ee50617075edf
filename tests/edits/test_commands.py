"""`move`, `unpin`, `check`, `publish` and `down`, as a user types them."""

import datetime as dt
import json
from pathlib import Path

import pytest

from routing_core import overrule
from routing_core.store import load
from tests.cli.test_database_commands import FAR, fuelroute  # noqa: F401
from tests.edits.test_publishing import network, pins
from tests.problems import MONDAY, demand

DAY = (dt.date.fromisoformat(FAR) - MONDAY).days


@pytest.fixture
def command(fuelroute, db):  # noqa: F811
    load(db, network([demand("A", 8_000, DAY), demand("B", 9_000, DAY)]))
    assert fuelroute(f"plan --start {FAR} --days 2 --seconds 0.1")[0] == 0
    return fuelroute


def test_move_and_unpin(command, db):
    status, _, error = command(f"move A --date {FAR} --to V1 --trip 1 --litres 25000")
    assert status == 1 and "vehicle V1, trip 1" in error and "[capacity]" in error
    assert command(f"move A --date {FAR} --to V7")[0] == 2
    assert "Nothing was published" in command(f"move A --date {FAR} --to V2 --dry-run")[1]
    status, out, _ = command(f"move A --date {FAR} --to V2 --author Ola")
    assert status == 0 and "+60.00" in out and "Published as plan 2" in out
    assert "Unpinned" in command(f"unpin A --date {FAR}")[1] and pins(db) == []
    draft = overrule.open_draft()
    best = overrule.best_places(draft, "A", dt.date.fromisoformat(FAR))[0]
    assert overrule.publish(draft.edited(best.move), reason="back").cost == 30


def test_an_export_is_checked_and_published_after_an_edit_by_hand(command, db):
    def edited(change):
        plan = json.loads(Path("plan.json").read_text())
        change(plan["routes"][0])
        Path("edited.json").write_text(json.dumps(plan))

    command("export --out plan.json")
    assert command("check plan.json")[:2] == (
        0,
        "The plan is valid. Cost: 30.000. Unmet requirements: 0. Missing trips: 0.\n",
    )
    edited(lambda route: route["stops"][0].update(litres=1))
    status, out, _ = command("check edited.json")
    assert status == 1 and "[wrong_litres]" in out
    edited(lambda route: route.update(vehicle_id="V2", stops=route["stops"][:1]))
    status, _, error = command("publish edited.json")
    assert status == 3 and "is now unserved" in error and [pin[1] for pin in pins(db)] == ["V2"]
    edited(lambda route: route["stops"].reverse())
    status, _, error = command("publish edited.json")
    assert status == 1 and "[conflict]" in error


def test_down_plans_again_without_the_tanker(command):
    assert command("down V1 --from soon")[0] == command("down V7 --from now")[0] == 2
    assert "ends before it begins" in command("down V1 --from 9:30 --until 9:00")[2]
    status, out, _ = command("down V1 --from now --seconds 0.1")
    assert status == 0 and "until further notice" in out and "Published as plan 2" in out
    command("export --out plan.json")
    assert [route["vehicle_id"] for route in json.loads(Path("plan.json").read_text())["routes"]] == ["V2"]
