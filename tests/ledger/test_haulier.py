"""Weeks of real runs against hidden true levels. benchmarks/ledger.py drives a thousand days."""

import datetime as dt

import pytest

from tests.ledger.haulier import AUTUMN, SPRING, Haulier

pytestmark = pytest.mark.long


@pytest.mark.parametrize(("seed", "days", "clock_change"), [(1, 14, SPRING), (2, 7, AUTUMN)])
def test_each_level_is_right_or_an_alert_names_its_tank(db, seed, days, clock_change):
    haulier = Haulier(db, seed, clock_change - dt.timedelta(days // 2))
    assert haulier.drive(days) == []
    tally = haulier.tally
    assert tally["early"] and tally["late"] and tally["short"] + tally["failed"]
    assert tally["renames"] or days < 14
    assert tally["right"] > 0.9 * tally["nights"] and tally["doubted"] < 0.3 * tally["nights"]
