"""Inputs on which the product once said or did something untrue, through the command."""

import json

import pytest

from routing_core.cli import main
from tests.shared import SHARED, cases, inspector, needs_shared


@needs_shared
@pytest.mark.parametrize("case", cases("cases-faults"), ids=lambda c: c["case"])
def test_a_case_gives_what_is_expected(case, monkeypatch, capsys, tmp_path):
    source, out = SHARED / "cases-faults" / case["case"], tmp_path / "plan.json"
    options = f"--start {case['start']} --days {case['days']} --iterations 2000".split()
    monkeypatch.setattr("sys.argv", ["fuelroute", "solve", str(source), *options, "--out", str(out)])
    with pytest.raises(SystemExit) as stopped:
        main()
    error = capsys.readouterr().err.replace(str(source), "")
    assert (stopped.value.code or 0) in ([case["exit"]] if "exit" in case else [0, 3]), error
    assert [word for word in case.get("says", ()) if word not in error] == []
    if stopped.value.code == 2:
        return
    inspector(source, out)
    plan = json.loads(out.read_text())
    assert plan["cost"] == pytest.approx(case.get("cost", plan["cost"]))
    explained = [*plan["unserved"], *plan.get("shortfalls", ())]
    assert not {entry["reason"] for entry in explained} & {*case.get("never", ())}
    for word in case.get("detail", ()):
        assert any(word in entry["detail"] for entry in explained)
    if "least_in_a_compartment" in case:
        drawn = [entry for route in plan["routes"] for stop in route["stops"] for entry in stop["deliveries"]]
        assert min(entry["litres"] for entry in drawn) >= case["least_in_a_compartment"]
