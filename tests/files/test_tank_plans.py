"""Shortfalls and levels in a plan's files."""

import csv
import json

import pytest
from python_calamine import CalamineWorkbook

import routing_core
from routing_core.files import read_plan
from routing_core.files.plans.plan_json import plan_from_json, plan_to_json
from routing_core.model import InputError
from tests.report.plans import mixed_load, with_tanks

PROBLEM, PLAN = with_tanks("=1+1")


def test_the_json_comes_back_whole(tmp_path):
    routing_core.write(PROBLEM, PLAN, tmp_path / "plan.json")
    assert read_plan(tmp_path / "plan.json") == PLAN
    data = json.loads((tmp_path / "plan.json").read_text())
    assert (data["format"], data["cost"], data["holding_cost"], len(data["levels"])) == (1, -236, -256, 6)
    assert [(entry["litres"], entry["start"]) for entry in data["shortfalls"]] == [
        (2_400, "2027-01-11T12:00:00+01:00"),
        (6_800, "2027-01-12T00:00:00+01:00"),
    ]


def test_another_tool_need_only_say_which_tank_is_short_on_which_date():
    data = {
        name: value for name, value in plan_to_json(PLAN).items() if name not in ("levels", "holding_cost")
    }
    data["shortfalls"] = [{"station_id": "B", "product": None, "date": f"2027-01-{day}"} for day in (11, 12)]
    assert routing_core.check(PROBLEM, plan_from_json(data)) == []
    with pytest.raises(InputError, match=r"shortfalls\[0\].date is missing"):
        plan_from_json({**data, "shortfalls": [{"station_id": "B"}]})


def test_a_plan_with_no_tanks_does_not_speak_of_them():
    problem, plan = mixed_load()
    assert not {"shortfalls", "levels", "holding_cost"} & {
        *plan_to_json(plan),
        *routing_core.frames(problem, plan),
    }


def test_the_workbook_and_the_frames_have_both_tables(tmp_path):
    routing_core.write(PROBLEM, PLAN, tmp_path / "plan.xlsx")
    book, frames = CalamineWorkbook.from_path(tmp_path / "plan.xlsx"), routing_core.frames(PROBLEM, PLAN)
    assert book.get_sheet_by_name("shortfalls").to_python()[1][1:5] == ["B", "=1+1", "", 2_400]
    assert book.get_sheet_by_name("levels").to_python()[0] == list(frames["levels"])
    assert ["shortfalls", 2] in book.get_sheet_by_name("summary").to_python()
    assert list(frames["levels"]["closing_litres"]) == [15_200, 10_400, 0, 0, 17_000, 16_000]
    assert frames["levels"]["delivered_at"].count() == 1 and len(frames["shortfalls"]) == 2


def test_the_csv_lists_shortfalls_apart_from_the_litres_delivered(tmp_path):
    routing_core.write(PROBLEM, PLAN, tmp_path / "plan.csv")
    rows = csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    assert [(row["name"], row["litres"], row["short_litres"], row["reason"]) for row in rows] == [
        ("", "15000", "", ""),
        ("'=1+1", "", "2400", "no_suitable_vehicle"),
        ("'=1+1", "", "6800", "no_suitable_vehicle"),
    ]
