"""Files that were once misread or refused, through the command."""

import json

import pytest

from routing_core.cli import main
from tests.files.sample import read
from tests.shared import SAMAT, SAMAT_LEGS, SHARED, cases, needs_shared


@needs_shared
@pytest.mark.parametrize("case", cases("cases-files"), ids=lambda case: case["case"])
def test_a_case_gives_what_is_expected(case, monkeypatch, capsys, tmp_path):
    source, out = SHARED / "cases-files" / case["case"], tmp_path / "plan.json"
    monkeypatch.setattr(
        "sys.argv", ["fuelroute", "solve", str(source), "--seconds", "0.2", "--out", str(out)]
    )
    with pytest.raises(SystemExit) as stopped:
        main()
    error = capsys.readouterr().err.replace(str(source), "")
    assert (stopped.value.code or 0) in ([case["exit"]] if "exit" in case else [0, 3]), error
    assert [word for word in case.get("says", ()) if word not in error] == []
    if "cost" in case:
        assert json.loads(out.read_text())["cost"] == pytest.approx(case["cost"])


@needs_shared
def test_the_papers_files_get_no_warning():
    assert read(SAMAT / "stacjeR04_07_01.csv", legs=SAMAT_LEGS).warnings == ()
