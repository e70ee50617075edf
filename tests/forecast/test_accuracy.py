"""The forecast against the mean of the last four such weekdays, on made-up sales of many kinds."""

from dataclasses import replace

import numpy as np
import pytest

from routing_core.forecast import backtest, forecast
from tests.forecast.histories import OPTIONS, by_hour, date, gauges, judged, key, tills
from tests.forecast.series import KINDS, MIXED, Kind, daily_sales

STARTS = range(70, 104, 11)


@pytest.mark.parametrize("name", KINDS)
def test_it_beats_the_mean_and_its_band_holds_eight_days_in_ten(name):
    sales = daily_sales(KINDS[name], seed=1, days=112, stations=20)
    ratio, in_band = judged(tills(sales), sales, STARTS[::2])
    assert ratio < (1.0 if name in ("lumpy", "own weekdays") else 0.97)
    assert 0.72 <= in_band <= 0.88


def test_readings_every_six_hours_do_about_as_well_as_tills():
    hours = by_hour(daily_sales(replace(MIXED, missing_chance=0), seed=2, days=112, stations=6))
    from_tills, _ = judged(tills(hours), hours.sum(axis=1), STARTS)
    from_gauges, in_band = judged(gauges(hours, every=6, untidy=True), hours.sum(axis=1), STARTS)
    assert from_tills < 0.95
    assert from_gauges < 1.1 * from_tills
    assert 0.72 <= in_band <= 0.88


def test_the_backtest_gives_the_figures_of_forecasts_made_one_by_one():
    sales = daily_sales(Kind(), seed=3, days=49, stations=1)
    result = backtest(tills(sales), date(400), 7, OPTIONS)
    assert result.starts == (date(28), date(35), date(42))
    ratio, in_band = judged(tills(sales[:, :1]), sales[:, :1], (28, 35, 42))
    alone = backtest(tills(sales[:, :1]), date(49), 7, OPTIONS).tanks[key(0)]
    assert (alone.days, result.total.days) == (21, 63)
    assert (alone.error_ratio, alone.share_in_band) == pytest.approx((ratio, in_band), abs=1e-4)


def test_an_erratic_tank_is_guarded_and_a_steady_one_run_closer():
    spreads = np.array([0.03, 0.1, 0.25])
    sales = 20_000 * np.exp(np.random.default_rng(4).normal(0, spreads, (84, 3)))
    evidence = tills(by_hour(sales))
    usual, careful = (
        [
            tank.learnt
            for tank in forecast(evidence, date(84), 1, replace(OPTIONS, service_level=level)).tanks.values()
        ]
        for level in (0.9, 0.99)
    )
    steady, erratic = usual[0], usual[1]  # by name, lpg comes second
    assert steady.safety_litres < erratic.safety_litres / 3
    assert steady.sure_share > 0.8 > 0.7 > erratic.sure_share
    for one, other in zip(usual, careful, strict=True):
        assert other.safety_litres > 1.4 * one.safety_litres
        assert other.sure_share < one.sure_share


def test_the_safety_stock_and_the_sure_share_keep_their_service_level():
    hours = by_hour(daily_sales(replace(MIXED, missing_chance=0), seed=5, days=100, stations=40))
    evidence, short, full = tills(hours), [], []
    for day in range(70, 98, 7):
        tanks = forecast(evidence, date(day), 2, replace(OPTIONS, service_level=0.9)).tanks
        for number in range(hours.shape[2]):
            tank, (today, tomorrow) = tanks[key(number)], hours[day : day + 2, :, number]
            expected = tank.litres[-2] + tank.litres[-1] / 2
            short.append(today.sum() + tomorrow.sum() / 2 > expected + tank.learnt.safety_litres)
            full.append(
                today[:11].sum() < tank.learnt.sure_share * tank.litres[-2] * sum(tank.learnt.hourly[:11])
            )
    assert 0.06 < np.mean(short) < 0.14
    assert 0.04 < np.mean(full) < 0.14
