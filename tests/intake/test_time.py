"""Clock times become elapsed minutes and back, on the nights when the clocks change and on any weekday."""

import datetime as dt
from dataclasses import replace

import pytest

from routing_core.intake import build_problem
from routing_core.model import Station, elapsed, minutes_since_midnight, moment, parse_hours
from routing_core.rules import assemble, check, evaluate, stale_times
from tests.problems import HOUR, MONDAY, date, demand, scheduled, shift, tiny_problem, tiny_tables

WARSAW = "Europe/Warsaw"
FORWARD, BACK = dt.date(2027, 3, 28), dt.date(2027, 10, 31)  # at 02:00 and at 03:00
EVE = dt.timedelta(1)
TRIP = scheduled({(0, "V1"): (("A",),)})


def night(on, minutes, vehicle, hours=None, **columns):
    """One delivery, `minutes` from the terminal."""
    row, stations = replace(demand("A", 5_000, **columns), date=on), [Station("A", delivery_hours=hours)]
    return build_problem(tiny_tables([row], [vehicle], legs={"T A": minutes}, stations=stations), on, 1)


def codes(problem):
    return [violation.code for violation in evaluate(problem, TRIP).violations]


@pytest.mark.parametrize(
    ("on", "zone", "clock_hours", "elapsed_hours"),
    [
        (MONDAY, WARSAW, 26.5, 26.5),
        (FORWARD, WARSAW, 1.5, 1.5),
        (FORWARD, WARSAW, 2.5, 2),  # never shown: the moment of the jump
        (FORWARD, WARSAW, 6, 5),
        (FORWARD - EVE, WARSAW, 30, 29),
        (BACK, WARSAW, 2.5, 2.5),  # shown twice: the first
        (BACK, WARSAW, 3, 4),
        (BACK - EVE, WARSAW, 30, 31),
        (FORWARD, "UTC", 6, 6),
        (dt.date(2027, 10, 3), "Australia/Lord_Howe", 6, 5.5),
        (dt.date(2027, 9, 5), "America/Santiago", 6, 5),  # a day with no midnight
    ],
)
def test_elapsed_time(on, zone, clock_hours, elapsed_hours):
    assert elapsed(on, clock_hours * HOUR, zone) == elapsed_hours * HOUR


@pytest.mark.parametrize("on", [FORWARD - EVE, FORWARD, BACK - EVE, BACK])
def test_moments_keep_their_order_and_convert_back(on):
    quarters = range(0, 48 * HOUR, 15)
    assert [minutes_since_midnight(on, moment(on, at, WARSAW), WARSAW) for at in quarters] == list(quarters)
    clock = [elapsed(on, at, WARSAW) for at in quarters]
    assert clock == sorted(clock)


@pytest.mark.parametrize(
    ("on", "times"),
    [
        (FORWARD - EVE, ["03-27T22:00:00+01:00", "03-28T01:30:00+01:00", "03-28T06:00:00+02:00"]),
        (BACK - EVE, ["10-30T22:00:00+02:00", "10-31T01:30:00+02:00", "10-31T04:00:00+01:00"]),
    ],
)
def test_a_night_trip_has_the_offset_of_each_moment(on, times):
    problem = night(on, 210, shift(start=22 * HOUR, end=6 * HOUR))
    plan = assemble(problem, TRIP)
    (route,) = plan.routes
    assert [at.isoformat()[5:] for at in (route.depart, route.stops[0].arrive, route.back)] == times
    assert route.back - route.depart == dt.timedelta(hours=7)
    assert check(problem, plan) == stale_times(problem, plan) == []


@pytest.mark.parametrize(("on", "hours"), [(FORWARD - EVE, 7), (MONDAY, 8), (BACK - EVE, 9)])
def test_a_night_shift_is_as_long_as_the_night(on, hours):
    vehicle = shift(start=22 * HOUR, end=6 * HOUR)
    assert codes(night(on, hours * HOUR / 2, vehicle)) == []
    too_far = night(on, hours * HOUR / 2 + 1, vehicle)
    assert codes(too_far) == ["shift_end"]
    (unserved,) = assemble(too_far, {}).unserved
    assert unserved.reason == "shift_too_short" and "earliest return 06:02" in unserved.detail


@pytest.mark.parametrize(("on", "hours"), [(FORWARD, 5), (MONDAY, 6), (BACK, 7)])
def test_deadlines_and_openings_follow_the_clock(on, hours):
    assert codes(night(on, hours * HOUR, shift(), deadline=6 * HOUR)) == []
    assert codes(night(on, hours * HOUR + 1, shift(), deadline=6 * HOUR)) == ["deadline"]
    for waits in {"hours": "6-22"}, {"earliest": 6 * HOUR}:
        (route,) = assemble(night(on, 10, shift(), **waits), TRIP).routes
        assert route.stops[0].unload.time() == dt.time(6)
        assert minutes_since_midnight(on, route.stops[0].unload, WARSAW) == hours * HOUR


@pytest.mark.parametrize(
    ("text", "week"),
    [
        ("Mo-Fr 6-22; Sa 8-14", ["6-22"] * 5 + ["8-14", ""]),
        ("mon–fri: 06:00 – 22:00, sat 8.00-14.00", ["6-22"] * 5 + ["8-14", ""]),
        ("pn-pt 6-22; sob. 8-14", ["6-22"] * 5 + ["8-14", ""]),
        ("Mo,We 6-9 13-20", ["6-9 13-20", "", "6-9 13-20", "", "", "", ""]),
        ("Sa-Mo 8-14", ["8-14", "", "", "", "", "8-14", "8-14"]),
        ("6-22; Sa 8-14; Su off", ["6-22"] * 5 + ["8-14", ""]),
        ("Fr 22-6", ["", "", "", "", "22-30", "", ""]),
        ("pon.-pt. całodobowo; so 6-9 i 13-20; niedziela nieczynne", ["0-24"] * 5 + ["6-9 13-20", ""]),
        ("Mo-Fr 6-9; Mo-Fr 13-20", ["6-9 13-20"] * 5 + ["", ""]),
        ("Mo-Fr 6-22; We 8-12", ["6-22", "6-22", "8-12", "6-22", "6-22", "", ""]),
    ],
)
def test_weekday_spellings(text, week):
    days = parse_hours(text)
    assert [" ".join(f"{opens / 60:g}-{closes / 60:g}" for opens, closes in day) for day in days] == week


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("Mo-Fx 6-22", "'fx' is not one"),
        ("Mo-Fr", "no hours"),
        ("Mo 6-22; Sa", "no hours"),
        ("25-26", "'25'"),
        ("Su off; 6-22", "'6-22' needs weekdays of its own"),
        ("Mo 6-22 off", "'off' needs weekdays of its own"),
    ],
)
def test_wrong_hours_are_refused_with_the_cause(text, says):
    with pytest.raises(ValueError, match=says):
        parse_hours(text)


def unloading(hours, day, vehicle):
    """When a delivery on a day of the week starts, or else why there is none."""
    problem = night(date(day), 10, vehicle, hours)
    if codes(problem):
        return assemble(problem, {}).unserved[0].reason
    return assemble(problem, TRIP).routes[0].stops[0].unload.strftime("%a %H:%M")


@pytest.mark.parametrize(
    ("hours", "day", "vehicle", "expected"),
    [
        ("Mo-Fr 6-22; Sa 8-14", 4, shift(), "Fri 06:00"),
        ("Mo-Fr 6-22; Sa 8-14", 5, shift(), "Sat 08:00"),
        ("Mo-Fr 6-22; Sa 8-14", 5, shift(start=14 * HOUR, end=22 * HOUR), "delivery_hours"),
        ("Mo-Fr 6-22; Sa 8-14", 6, shift(), "delivery_hours"),
        ("Mo-Fr 6-22; Sa 8-14", 6, shift(start=22 * HOUR, end=8 * HOUR), "Mon 06:00"),
        ("Fr 22-6", 5, shift(start=5 * HOUR), "Sat 05:10"),
        ("Fr 22-6", 4, shift(start=5 * HOUR), "Fri 22:00"),
        ("6-9 13-20", 0, shift(start=9 * HOUR), "Mon 13:00"),
    ],
)
def test_a_delivery_keeps_the_hours_of_its_weekday(hours, day, vehicle, expected):
    assert unloading(hours, day, vehicle) == expected


def test_an_order_due_after_the_weekend_is_served_when_the_station_opens():
    problem = tiny_problem(
        [demand("A", 5_000, 5, due=7)], stations=[Station("A", delivery_hours="Mo-Fr 6-22")]
    )
    valid = [
        day for day in (5, 6, 7) if not evaluate(problem, scheduled({(day, "V1"): (("A",),)})).violations
    ]
    assert valid == [7]
