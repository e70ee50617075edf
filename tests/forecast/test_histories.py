"""Histories as they really come: with gaps, dry tanks, stuck gauges, holidays and products that go."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from routing_core.forecast import NOTHING, PAST_DAYS, Evidence, Timed, corrected, forecast
from routing_core.model import InputError
from tests.forecast.histories import FIRST, HOURS, OPTIONS, by_hour, date, gauges, key, tills, week_from
from tests.forecast.series import MIXED, daily_sales

DAYS = 56


def steady(days=DAYS, tanks=1, litres=10_000.0):
    """Return [day, hour, tank] for tanks that sell the same every day."""
    return np.tile(litres * HOURS[:, None], (days, 1, tanks))


def first_tank(evidence, day=DAYS, options=OPTIONS):
    return forecast(evidence, date(day), 7, options).tanks[key(0)]


def coming(evidence, day=DAYS, options=OPTIONS):
    return first_tank(evidence, day, options).litres[PAST_DAYS:]


@pytest.mark.parametrize("source", ["hours", "days", "gauges", "sales"])
def test_nothing_from_the_start_on_reaches_a_forecast(source):
    hours = by_hour(daily_sales(MIXED, seed=1, days=70, stations=2))

    def evidence(hours):
        if source == "sales":
            return Evidence(past_sales=tills(hours.sum(axis=1)).tills)
        return tills(hours if source == "hours" else hours.sum(axis=1))

    whole, known = (gauges(hours) if source == "gauges" else evidence(hours)), evidence(hours[:DAYS])
    if source == "gauges":
        end = dt.datetime.combine(date(DAYS), dt.time(), dt.UTC).timestamp()
        readings, tickets = (
            {tank: Timed(at[at < end], litres[at < end]) for tank, (at, litres) in entries.items()}
            for entries in (whole.readings, whole.deliveries)
        )
        known = Evidence(readings=readings, deliveries=tickets)
    with_later, without = (forecast(given, date(DAYS), 7, OPTIONS) for given in (whole, known))
    assert len(without.tanks) == 6
    assert with_later.rows(FIRST) == without.rows(FIRST)
    assert with_later.learnt() == without.learnt()


def test_a_date_has_one_forecast_whatever_the_horizon():
    evidence = tills(daily_sales(MIXED, seed=2, days=DAYS, stations=1))
    short, long = (forecast(evidence, date(DAYS), days, OPTIONS) for days in (2, 60))
    assert set(short.rows(FIRST)) < set(long.rows(FIRST))
    assert short.learnt() == long.learnt()


def test_the_hours_in_which_a_tank_was_dry_are_made_up_for():
    hours = steady()
    hours[-5, 12:] = hours[-4, :9] = hours[-2, 18:] = hours[-1] = 0
    assert coming(tills(hours)) == pytest.approx(10_000, rel=0.01)
    assert first_tank(tills(hours)).sold[-2] == pytest.approx(10_000, rel=0.01)


def test_a_day_that_is_not_over_is_no_quiet_day():
    hours = by_hour(np.full((DAYS, 3), 700.0))
    hours[-1, 16:] = 0
    sold = [tank.sold[-1] for tank in forecast(tills(hours), date(DAYS), 1, OPTIONS).tanks.values()]
    assert sum(sold) == pytest.approx(hours[-1].sum() / HOURS[:16].sum(), rel=0.08)


def test_a_reading_of_an_empty_tank_takes_its_day_out_of_daily_tills():
    sales = steady().sum(axis=1)
    sales[-3:] = 4_000
    at = [dt.datetime.combine(date(day), dt.time(15), dt.UTC) for day in range(DAYS - 3, DAYS)]
    assert coming(tills(sales))[0] < 7_000
    dry = replace(tills(sales), readings={key(0): Timed.of((moment, 0.0) for moment in at)})
    assert coming(dry) == pytest.approx(10_000, rel=0.01)


@pytest.mark.parametrize("source", ["hours", "days", "gauges"])
def test_a_station_that_shuts_at_night_and_on_sundays_is_forecast_to(source):
    hours = by_hour(np.full((DAYS, 1), 10_000.0))
    hours[:, :6] = hours[6::7] = 0
    tank = first_tank(
        {"hours": tills(hours), "days": tills(hours.sum(axis=1)), "gauges": gauges(hours)}[source]
    )
    assert tank.litres[PAST_DAYS:] == pytest.approx([10_000 * HOURS[6:].sum()] * 6 + [0], rel=0.08)
    assert source == "days" or sum(tank.learnt.hourly[:6]) < 0.001


def test_missing_days_are_not_days_with_no_sales():
    sales = steady().sum(axis=1)
    sales[[10, 11, 30, 41, 52, 53, 55]] = 0
    assert coming(tills(sales)) == pytest.approx(10_000, rel=0.01)


@pytest.mark.parametrize("by_the_hour", [True, False])
def test_a_tank_with_a_customer_now_and_then_is_forecast_its_mean(by_the_hour):
    hours = by_hour(np.full((140, 9), 30.0))
    litres, low, high = week_from(tills(hours if by_the_hour else hours.sum(axis=1)), 140)
    assert litres.mean() == pytest.approx(30, rel=0.15)
    assert low.mean() < 5 < 55 < high.mean()


def test_one_outlier_is_ignored_and_a_shift_is_followed():
    sales = 10_000 * np.exp(np.random.default_rng(3).normal(0, 0.05, (DAYS, 1)))
    outlier, shifted = sales.copy(), sales.copy()
    outlier[-1] *= 10
    shifted[-6:] *= 2
    assert coming(tills(outlier)) == pytest.approx(10_000, rel=0.1)
    assert coming(tills(shifted)) == pytest.approx(20_000, rel=0.15)


def test_a_product_that_stops_is_forecast_nothing_until_it_is_back():
    sales = steady(days=84, tanks=2).sum(axis=1)
    sales[DAYS:80, 0] = 0
    assert coming(tills(sales), DAYS + 2) == pytest.approx(10_000, rel=0.01)  # it may only be dry
    assert not coming(tills(sales), DAYS + 10).any()
    assert coming(tills(sales), 81) == pytest.approx(10_000, rel=0.01)


def test_a_station_whose_tills_fall_silent_keeps_its_forecast():
    sales = steady(days=84, tanks=6).sum(axis=1)
    sales[DAYS:, :3] = 0
    assert coming(tills(sales), 84) == pytest.approx(10_000, rel=0.01)
    assert coming(tills(sales), 3_000) == pytest.approx(10_000, rel=0.01)


def test_readings_carry_on_where_the_tills_stop():
    hours = steady(days=84)
    hours[DAYS:] *= 1.5
    both = replace(gauges(hours), tills=tills(hours[:DAYS]).tills)
    assert coming(both, 84) == pytest.approx(15_000, rel=0.03)


def test_a_new_tank_borrows_the_weekdays_and_hours_of_its_product():
    week = np.resize([1.1, 1.1, 1.1, 1.1, 1.1, 0.9, 0.6], DAYS)
    hours = steady(tanks=12) * week[:, None, None]
    hours[: DAYS - 6, :, 0] = hours[DAYS - 4 :, :, 0] = 0
    evidence = tills(hours)
    daily = {key(0): tills(hours.sum(axis=1)).tills[key(0)]}
    others = {tank: rows for tank, rows in evidence.tills.items() if tank[0] != "S0"}
    new = first_tank(Evidence(others | daily))
    assert new.litres[PAST_DAYS:] == pytest.approx(10_000 * week[:7], rel=0.06)
    assert new.learnt.hourly == pytest.approx(HOURS, abs=0.003)


@pytest.mark.parametrize("days", [1, 2, 5])
def test_a_few_days_are_enough_for_a_wide_band(days):
    litres, low, high = week_from(tills(steady(days)), days)
    assert litres == pytest.approx(10_000, rel=0.01)
    assert (low < 9_400).all() and (high > 10_600).all()


def test_holidays_are_those_of_the_country_and_their_effect_is_learnt():
    holidays = [(dt.date(2026, *day) - FIRST).days for day in ((1, 6), (4, 6), (5, 1), (6, 4))]
    sales = 10_000 * np.exp(np.random.default_rng(4).normal(0, 0.05, (holidays[-1] + 1, 9)))
    sales[holidays] *= 0.5
    for options in replace(OPTIONS, country="pl"), replace(OPTIONS, zone="Europe/Warsaw", country=None):
        holiday, next_day, *_ = coming(tills(sales), holidays[-1], options)
        assert (holiday, next_day) == pytest.approx((5_000, 10_000), rel=0.2)
    assert coming(tills(sales), holidays[-1], replace(OPTIONS, country="GB"))[0] > 9_000
    with pytest.raises(InputError, match=r"FUELROUTE_COUNTRY.*'Poland!'"):
        coming(tills(sales), DAYS, replace(OPTIONS, country="Poland!"))


def stuck(readings, tickets):
    readings.litres[-14:-5] = readings.litres[-14]


def dry(readings, tickets):
    readings.litres[-9:-4] = 0


def glitch(readings, tickets):
    readings.litres[-4] += 9_000


def lost_tickets(readings, tickets):
    tickets.litres[-3:] = 0


def late_tickets(readings, tickets):
    tickets.seconds[:] += 5 * 3_600


def load_that_never_came(readings, tickets):
    tickets.seconds[0], tickets.litres[0] = readings.seconds[-6] + 60, 20_000
    order = np.argsort(tickets.seconds)
    tickets.seconds[:], tickets.litres[:] = tickets.seconds[order], tickets.litres[order]


@pytest.mark.parametrize("fault", [stuck, dry, glitch, lost_tickets, late_tickets, load_that_never_came])
def test_a_fault_of_the_gauge_or_the_tickets_is_not_taken_for_sales(fault):
    evidence = gauges(steady())
    fault(evidence.readings[key(0)], evidence.deliveries[key(0)])
    tank = first_tank(evidence)
    assert tank.litres[PAST_DAYS:] == pytest.approx(10_000, rel=0.03)
    assert np.nanmax(np.abs(tank.sold - 10_000)) < 1_000


def test_dips_once_a_week_give_a_level_but_little_trust():
    tank = first_tank(gauges(steady(), every=168))
    assert tank.litres[PAST_DAYS:] == pytest.approx(10_000, rel=0.02)
    assert tank.learnt.sure_share < 0.5 and tank.learnt.safety_litres > 4_000


def test_a_busy_morning_raises_today_and_less_so_tomorrow():
    tank = first_tank(tills(steady()))
    rows, midnight = (
        list(tank.rows(date(DAYS), date(DAYS))),
        dt.datetime.combine(date(DAYS), dt.time(), dt.UTC),
    )
    noon = midnight + dt.timedelta(hours=12)

    def litres(level_at_noon, deliveries=NOTHING):
        readings = Timed.of([(midnight, 20_000), (noon, level_at_noon)])
        return [row.litres for row in corrected(rows, tank.learnt, readings, deliveries, "UTC")]

    twice_as_busy = 20_000 - 2 * 10_000 * HOURS[:12].sum()
    today, tomorrow, *_, last = litres(twice_as_busy)
    assert 16_000 > today > 14_000 > tomorrow > 11_000 > last >= 10_000
    unclear = litres(20_000), litres(25_000), litres(0), litres(twice_as_busy, Timed.of([(noon, 500)]))
    assert np.array(unclear) == pytest.approx(10_000)
