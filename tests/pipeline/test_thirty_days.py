"""A haulier's month on real Postgres, through the spring clock change, with a clock that we hold."""

import datetime as dt
import random
from collections import Counter, defaultdict
from contextlib import closing
from dataclasses import replace
from itertools import count, pairwise
from zoneinfo import ZoneInfo

import pytest

from routing_core.model import InputError, Station
from routing_core.pipeline import steps
from routing_core.store import load, lock, unlock, waiting_changes
from tests.problems import HOUR, date, demand, shift, tiny_tables
from tests.store.helpers import alerts, at, connect

FIRST, DAYS, HORIZON = 60, 30, 3  # 2027-03-12 on; the clocks jump on the 28th
NOTICE = dt.timedelta(minutes=6)
STATIONS = "ABCDEF"
LIMITS = {"max_trips": 3, "break_after_min": 270, "max_shift_min": 780}
FLEET = [
    shift("X-day", 12_000, start=6 * HOUR, end=18 * HOUR, tanker_id="X", **LIMITS),
    shift("X-night", 12_000, start=22 * HOUR, end=6 * HOUR, tanker_id="X", **LIMITS),
    shift("Y", 12_000, start=4 * HOUR, min_trips=1, cost_per_km=1.2, **LIMITS),
]
TANKERS = {row.vehicle_id: row.tanker_id or row.vehicle_id for row in FLEET}


class Haulier:
    """Plays the dispatcher, the drivers and Airflow, and remembers what has really happened."""

    def __init__(self, db, connection, seed, products):
        self.cursor, connection.autocommit = connection.cursor(), True
        self.db, self.draw, self.keys = db, random.Random(seed), count()
        self.now = at(FIRST - 1, 12).astimezone(dt.UTC)
        self.left, self.seen, self.alerts = {}, Counter(), []
        self.products, self.table = products, "product_demands" if any(products) else "demands"
        hours = [None, 3 * HOUR, 14 * HOUR, 23 * HOUR]
        demands = [
            demand(
                name, 5_000 / len(products), day, day + 1, earliest=self.draw.choice(hours), product=product
            )
            for number, name in enumerate(STATIONS)
            for day in range(FIRST + number % 2, FIRST + DAYS + HORIZON, 2)
            for product in products
        ]
        legs = {f"T {name}": 40 + 25 * number for number, name in enumerate(STATIONS)}
        legs |= {f"{a} {b}": 50 for a, b in pairwise(STATIONS)}
        fleet = [replace(row, compartments="5000 4000 3000" if any(products) else None) for row in FLEET]
        load(db, tiny_tables(demands, fleet, legs=legs, stations=[Station("A", stops_per_day=len(products))]))
        self.sql("""
            CREATE TEMPORARY VIEW orders AS
            SELECT date, due, station_id, '' AS product, litres FROM fuelroute.demands UNION ALL
            SELECT date, due, station_id, product, litres FROM fuelroute.product_demands;
            CREATE TEMPORARY VIEW drops AS
            SELECT date, vehicle_id, trip, stop, station_id, coalesce(product, '') AS product, demand_date,
                   unload, litres, delivered_litres
            FROM fuelroute.schedule_deliveries
        """)

    def sql(self, statement, *values):
        self.cursor.execute(statement, values or None)
        return self.cursor.description and self.cursor.fetchall()

    @property
    def today(self):
        return self.now.astimezone(ZoneInfo("Europe/Warsaw")).date()

    def wait_until(self, moment):
        passed = max(dt.timedelta(), moment.astimezone(dt.UTC) - self.now)
        self.now += passed
        self.sql("UPDATE fuelroute.outbox SET claimed_until = claimed_until - %s", passed)
        self.left |= {
            key: trip for key, trip in self.trips().items() if trip[0] < self.now and key not in self.left
        }

    def trips(self):
        query = """
            SELECT date, vehicle_id, trip, load, back,
                   array_agg((station_id, product, s.litres, unload)::text ORDER BY stop, product)
            FROM fuelroute.schedule_routes JOIN drops s USING (date, vehicle_id, trip)
            GROUP BY date, vehicle_id, trip, load, back
        """
        return {row[:3]: row[3:] for row in self.sql(query)}

    def some_date(self):
        return self.today + dt.timedelta(self.draw.randint(0, 2))

    def edit_litres(self):
        statement = (
            f"UPDATE fuelroute.{self.table} SET litres = %s WHERE %s BETWEEN date AND due AND station_id = %s"
        )
        if any(self.products):
            statement += f" AND product = '{self.draw.choice(self.products)}'"
        self.sql(statement, self.draw.randint(30, 70) * 100, self.some_date(), self.draw.choice(STATIONS))

    def take_off_the_road(self):
        statement = """
            INSERT INTO fuelroute.shifts (date, vehicle_id, terminal_id, capacity_litres, max_trips)
            VALUES (%s, %s, 'T', 0, 0) ON CONFLICT DO NOTHING
        """
        self.sql(statement, self.some_date(), self.draw.choice([*TANKERS]))

    def report_a_delivery(self):
        statement = """
            INSERT INTO fuelroute.deliveries (date, station_id, product, litres, delivered_at)
            SELECT demand_date, station_id, product, litres * %s, unload FROM drops
            WHERE unload < %s ORDER BY unload DESC, product LIMIT 1 ON CONFLICT DO NOTHING
        """
        self.sql(statement, self.draw.choice([0, 0.5, 1]), self.now)

    def lock_a_shift(self):
        if (day := self.some_date()) in self.planned_dates():
            lock(self.db, day, self.draw.choice([*TANKERS]))

    def plan_by_hand(self):
        start = self.draw.choice([None, self.some_date(), self.today + dt.timedelta(9)])
        if start != self.today or start in self.planned_dates():  # a day's first plan has its past hours too
            self.run("manual", start=start, days=self.draw.randint(1, 4))

    def cross_two_runs(self):
        """A plan by hand is published while another run is under way."""
        self.edit_litres()
        self.run("change", meanwhile=self.plan_by_hand)

    def kill_a_run(self):
        self.edit_litres()
        self.run("change", killed=True)

    def planned_dates(self):
        return {day for (day,) in self.sql("SELECT date FROM fuelroute.schedule_days")}

    def run(self, trigger, killed=False, meanwhile=None, **horizon):
        try:
            key = f"run {next(self.keys)}"
            run_id = steps.snapshot(
                self.db, trigger=trigger, run_key=key, seconds=0.01, now=self.now, **horizon
            )
            if run_id and not killed:
                steps.allocate(self.db, run_id)
                if meanwhile:
                    meanwhile()
                self.seen["published"] += bool(steps.publish(self.db, run_id, self.now))
        except InputError as error:  # which is an alert, and the dispatcher gives way
            assert "contradicts a lock" in str(error)
            self.seen["contradicted"] += 1
            for (day,) in self.sql("SELECT DISTINCT date FROM fuelroute.locks"):
                unlock(self.db, day)
            return
        self.alerts += alerts(self.db)
        tomorrow = self.today + dt.timedelta(1)
        if trigger != "manual" and not killed:
            assert tomorrow in self.planned_dates() or any(str(tomorrow) in alert for alert in self.alerts)
        self.check_the_schedule()

    def watch(self):
        for _ in range(5):
            if not waiting_changes(self.db):
                break
            self.run("change")
        else:
            pytest.fail("runs set each other off without end")
        if not self.sql("TABLE fuelroute.outbox"):
            self.check_that_no_change_is_lost()

    def check_the_schedule(self):
        trips = self.trips()
        assert {key: trips.get(key) for key in self.left} == self.left, "a trip that had left is altered"
        spans = defaultdict(list)
        for key, (load_at, back, _) in trips.items():
            assert load_at >= self.now or key in self.left, "a trip starts in the past"
            spans[TANKERS[key[1]]].append((load_at, back))
        for own in spans.values():
            assert all(one[1] <= other[0] for one, other in pairwise(sorted(own))), (
                "a tanker is in two places"
            )
        twice = """
            SELECT d.date, station_id, product FROM orders d JOIN drops s USING (station_id, product)
            WHERE demand_date BETWEEN d.date AND due AND coalesce(delivered_litres, s.litres) >= s.litres
            GROUP BY 1, 2, 3 HAVING count(*) > 1
        """
        assert self.sql(twice) == [], "a requirement is delivered twice"
        crowded = """
            SELECT demand_date, station_id FROM fuelroute.schedule_stops
            JOIN fuelroute.stations USING (station_id)
            WHERE coalesce(delivered_litres, litres) >= litres
            GROUP BY 1, 2, stops_per_day HAVING count(*) > stops_per_day
        """
        assert self.sql(crowded) == [], "a station has more stops than it allows"

    def check_that_no_change_is_lost(self):
        """Up to tomorrow, the stops to come follow the input, and every requirement is accounted for."""
        tomorrow = self.today + dt.timedelta(1)
        outdated = """
            SELECT s.* FROM drops s
            JOIN fuelroute.schedule_routes r USING (date, vehicle_id, trip)
            JOIN orders d USING (station_id, product)
            WHERE demand_date BETWEEN d.date AND due AND load > %s AND s.date <= %s AND (
                (s.date, vehicle_id) IN (SELECT date, vehicle_id FROM fuelroute.shifts WHERE max_trips = 0)
                OR s.litres <> d.litres - (
                    SELECT coalesce(sum(litres), 0) FROM fuelroute.deliveries
                    WHERE (station_id, product) = (d.station_id, d.product) AND date BETWEEN d.date AND due))
        """
        assert self.sql(outdated, self.now + NOTICE, tomorrow) == []
        forgotten = """
            SELECT d.* FROM orders d JOIN fuelroute.schedule_days p ON p.date = due
            WHERE due = %s AND NOT EXISTS (
                SELECT FROM fuelroute.unserved u
                WHERE u.plan_id = p.plan_id
                  AND (u.date, u.station_id, u.product) = (d.date, d.station_id, d.product)
            ) AND NOT EXISTS (
                SELECT FROM drops s
                WHERE (s.station_id, s.product) = (d.station_id, d.product)
                  AND demand_date BETWEEN d.date AND due
                  AND (delivered_litres IS NULL OR delivered_litres >= least(s.litres, 0.98 * d.litres)))
        """
        assert self.sql(forgotten, tomorrow) == []


@pytest.fixture
def connection(db):
    with closing(connect(db)) as opened:
        yield opened


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_thirty_days(db, connection, monkeypatch, seed):
    """The even seeds have products."""
    monkeypatch.setenv("FUELROUTE_DAYS", str(HORIZON))
    haulier = Haulier(db, connection, seed, [None] if seed % 2 else ["diesel", "pb95"])
    draw = haulier.draw
    events = [
        haulier.edit_litres,
        haulier.take_off_the_road,
        haulier.report_a_delivery,
        haulier.report_a_delivery,
        haulier.lock_a_shift,
        haulier.plan_by_hand,
        haulier.cross_two_runs,
        haulier.kill_a_run,
    ]
    haulier.watch()
    for day in range(FIRST, FIRST + DAYS):
        for hour in sorted([21, draw.uniform(0, 24), draw.choice([3, 9, 21.25, 23.9])]):
            haulier.wait_until(at(day, hour))
            if hour != 21:
                event = draw.choice(events)
                haulier.seen[event.__name__] += 1
                event()
            elif draw.random() < 0.85:  # or else Airflow is down
                haulier.run("schedule", killed=draw.random() < 0.15)
            haulier.watch()
    assert haulier.seen["published"] > DAYS and all(haulier.seen[event.__name__] for event in events)
    # Y has to drive on every date around the clock change, unless it was taken off the road.
    idle = {day for (day,) in haulier.sql("SELECT date FROM fuelroute.shifts WHERE vehicle_id = 'Y'")}
    assert {key[0] for key in haulier.left} | idle >= {date(day) for day in range(FIRST + 15, FIRST + 18)}
