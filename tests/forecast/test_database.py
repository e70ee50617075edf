"""The forecast from Postgres: when it is made, what a run takes from it, and what happens if it fails."""

import datetime as dt

import numpy as np
import pytest

from routing_core.forecast import forecast as make_forecast
from routing_core.intake import forecast_options
from routing_core.model import Legs, Tables, TillRows, moment
from routing_core.pipeline import forecast, forecast_input, published, read_schedule, steps
from routing_core.pipeline.run import open_run
from routing_core.store import load_alone, rename, waiting_changes
from tests.forecast.histories import by_hour, tills
from tests.forecast.series import MIXED, daily_sales
from tests.store.helpers import alerts, run, sql

ZONE = "Europe/Warsaw"
NETWORK = """
    INSERT INTO fuelroute.terminals (terminal_id) VALUES ('T');
    INSERT INTO fuelroute.stations (station_id) VALUES ('A');
    INSERT INTO fuelroute.legs (from_id, to_id, km, minutes) VALUES ('T', 'A', 10, 10), ('A', 'T', 10, 10);
    INSERT INTO fuelroute.shifts (vehicle_id, terminal_id, capacity_litres) VALUES ('V', 'T', 30000);
    INSERT INTO fuelroute.tanks (station_id, product, capacity_litres, stock_litres)
    VALUES ('A', 'diesel', 30000, 9000);
"""
UPSERT = """
    INSERT INTO fuelroute.sales_history (date, hour, station_id, product, litres)
    SELECT current_date + day, %s, 'A', 'Diesel', %s FROM generate_series(%s, %s) day
    ON CONFLICT (date, hour, station_id, product) DO UPDATE SET litres = excluded.litres
"""


@pytest.fixture
def today(db):
    sql(db, NETWORK)
    return sql(db, "SELECT current_date")[0][0]


def on(today, days=0, hour=21):
    return moment(today + dt.timedelta(days), 60 * hour, ZONE)


def sell(db, litres, first=-35, last=-1, hour=None):
    sql(db, UPSERT, hour, litres, first, last)


def load_history(db, history, replace=False):
    return load_alone(db, Tables((), (), Legs.of([]), (), (), sales_history=history), (), replace=replace)


def tank_of_run(db, now, trigger="change", **options):
    run_id = steps.snapshot(db, trigger=trigger, run_key=str(now), now=now, days=2, seconds=0.1, **options)
    return run_id, open_run(db, run_id).problem.tanks["A", "diesel"]


def test_postgres_gives_the_forecast_that_the_same_rows_give_in_memory(db):
    evidence = tills(by_hour(daily_sales(MIXED, seed=1, days=70, stations=2)))
    rows = sum(len(own.day) for own in evidence.tills.values())
    assert load_history(db, evidence.tills)["sales_history"].added == rows
    start = dt.date(2026, 3, 9)
    stored, given = (
        make_forecast(own, start, 7, forecast_options())
        for own in (forecast_input(db, start, 7)[1], evidence)
    )
    assert len(given.tanks) == 6
    assert (stored.rows(dt.date.min), stored.learnt()) == (given.rows(dt.date.min), given.learnt())


def test_a_load_corrects_rows_in_any_letter_case_and_replaces_only_its_own_dates(db):
    def rows(product, *entries):
        day, hour, litres = np.array(entries).T
        return {
            ("A", product): TillRows((day + 740_000).astype("i4"), hour.astype("i1"), litres.astype("f4"))
        }

    load_history(db, rows("diesel", (0, -1, 56000.12), (1, -1, 10), (1, 5, 20), (2, 5, 30)))
    loaded = load_history(db, rows("DIESEL", (1, -1, 11), (2, 5, 30), (2, 6, 40)), replace=True)[
        "sales_history"
    ]
    assert (loaded.added, loaded.changed, loaded.unchanged, loaded.removed) == (1, 1, 1, 1)
    assert sql(db, "SELECT litres FROM fuelroute.sales_history ORDER BY 1") == [
        (11,),
        (30,),
        (40,),
        (56000.12,),
    ]


def test_it_is_made_each_night_and_when_the_past_changes_but_not_for_a_replan(db, today, monkeypatch):
    sell(db, 4000)
    assert forecast(db, nightly=True, now=on(today, -1))
    sql(db, "DELETE FROM fuelroute.outbox")
    sell(db, 4000)
    sell(db, 300, 0, 0, hour=7)
    assert waiting_changes(db) is None
    sql(db, "UPDATE fuelroute.tanks SET stock_litres = 5000, capacity_litres = 25000")
    assert not forecast(db, now=on(today, hour=10))
    sell(db, 4100, -1, -1)
    assert [forecast(db, now=on(today, hour=hour)) for hour in (11, 12)] == [True, False]
    assert forecast(db, nightly=True, now=on(today))
    monkeypatch.setenv("FUELROUTE_SERVICE_LEVEL", "0.9")
    assert forecast(db, now=on(today, hour=22))
    assert sql(db, "SELECT count(*) FROM fuelroute.forecasts") == [(3,)]


def test_a_snapshot_keeps_its_forecast_and_the_views_show_the_latest(db, today):
    sell(db, 4000)
    plan = run(db, days=2, now=on(today))
    assert {level.sales_litres for level in plan.levels} == {4000}
    sell(db, 6000)
    assert forecast(db, now=on(today))
    tank = published(db, 1).problem.tanks["A", "diesel"]
    assert tank.sales[-2:] == (4000, 4000) and tank.sales_band[-1][0] < 4000 < tank.sales_band[-1][1]
    with db.reading() as connection:
        joined = read_schedule(connection, {plan.start + dt.timedelta(plan.days - 1): 1}).problem
    assert joined.tanks["A", "diesel"].sales_band == tank.sales_band[-1:]
    query = "SELECT min(date), min(litres), max(litres), bool_and(low < high) FROM fuelroute.current_forecast"
    assert sql(db, query) == [(today + dt.timedelta(1), 6000, 6000, True)]
    query = "SELECT max(date), max(abs(error_litres)), bool_and(in_band) FROM fuelroute.daily_forecast_errors"
    assert sql(db, query) == [(today - dt.timedelta(1), 0, True)]
    assert sql(db, "SELECT product, source FROM fuelroute.current_forecast_tanks") == [("diesel", "tills")]


def test_a_trial_for_a_past_date_sees_nothing_from_its_start_on(db, today):
    sell(db, 4000)
    sell(db, 9000, -10, -1)
    assert forecast(db, nightly=True, now=on(today))
    _, tank = tank_of_run(db, on(today), "manual", start=today - dt.timedelta(10))
    assert tank.sales == (4000, 4000)


def test_if_it_fails_the_night_goes_on_with_the_last_one_and_an_alert(db, today, monkeypatch):
    sell(db, 4000, last=-2)
    assert forecast(db, nightly=True, now=on(today, -1))
    sell(db, 9000)
    monkeypatch.setenv("FUELROUTE_COUNTRY", "Atlantis")
    _, tank = tank_of_run(db, on(today), "schedule")
    assert tank.sales[-2:] == (4000, 4000)
    (alert,) = alerts(db)
    assert f"plans use the one from {today}" in alert and "Atlantis" in alert


def test_sales_are_learnt_from_readings_and_the_best_record_of_each_delivery(db, today):
    for day in range(-12, 0):
        came = 10_000 * ((day > -9) + (day > -5))
        values = on(today, day, 0), 25_000 - 2_000 * (day + 12) + came
        sql(db, "INSERT INTO fuelroute.readings VALUES ('A', 'diesel', %s, %s)", *values)
    sql(db, "INSERT INTO fuelroute.tickets VALUES ('A', 'DIESEL', %s, 10000)", on(today, -9, 7))
    for day in -9, -5:
        statement = (
            "INSERT INTO fuelroute.deliveries (date, station_id, product, litres) VALUES (%s, %s, %s, %s)"
        )
        sql(db, statement, today + dt.timedelta(day), "A", "diesel", 10_000)
    assert forecast(db, now=on(today, -1))
    assert sql(db, "SELECT source, daily_sales FROM fuelroute.current_forecast_tanks") == [("readings", 2000)]
    assert (
        sql(db, "SELECT day FROM fuelroute.forecast_tanks, unnest(sold) day WHERE day <> 'NaN'")
        == [(2000,)] * 11
    )


def test_the_history_follows_a_rename(db, today):
    sell(db, 4000)
    rename(db, "station", "A", "B")
    sql(db, "UPDATE fuelroute.tanks SET product = 'ON'")
    assert sql(db, "SELECT DISTINCT station_id, product FROM fuelroute.sales_history") == [("B", "ON")]
