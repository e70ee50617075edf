"""The material beside the checkout. Tests that need it skip when it is absent."""

import datetime as dt
import importlib.util
import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
SAMAT = SHARED / "data" / "samat"
SAMAT_LEGS = SAMAT / "odlR04.csv"

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="../shared, with the referee and data, is absent"
)


class Inspected(NamedTuple):
    shortage: float
    missing_trips: int
    cost: float
    minutes: float


def cases(folder="cases"):
    """The entries of a folder's `expected.json`."""
    return json.loads((SHARED / folder / "expected.json").read_text()) if SHARED.is_dir() else []


def referee(*arguments):
    """Have the referee accept a plan (INPUT PLAN.json [options]), and return its verdict."""
    command = [sys.executable, SHARED / "tools" / "referee.py", *arguments]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout.strip()


def inspector(folder, plan_file):
    """Have the inspector accept a plan as it is written, and return its score."""
    spec = importlib.util.spec_from_file_location("inspector", SHARED / "tools" / "inspector.py")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    plan = json.loads(Path(plan_file).read_text())
    faults, score = module.judge(
        module.read(folder, dt.date.fromisoformat(plan["start"]), plan["days"]), plan
    )
    assert faults == []
    return Inspected(*score)


def referee_module():
    """The referee, for tests that consult it many times."""
    spec = importlib.util.spec_from_file_location("referee", SHARED / "tools" / "referee.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
