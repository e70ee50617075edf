"""A haulier whose true levels the database never sees, and whose reports come as they really do.

Tankers are early, late, short or fail. Readings and tickets go missing, come twice, or come hours late. Ids
are renamed. Each night's opening levels are held against the truth.
"""

import datetime as dt
import random
from collections import Counter
from contextlib import closing
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

from routing_core.model import DAY, Station, elapsed
from routing_core.pipeline import steps
from routing_core.store import load, rename, rename_product
from tests.problems import HOUR, shift, tank, tiny_tables
from tests.store.helpers import connect

ZONE = ZoneInfo("Europe/Warsaw")
SPRING, AUTUMN = dt.date(2027, 3, 28), dt.date(2027, 10, 31)  # the clocks change on these

_TICK = dt.timedelta(minutes=10)
_HOUR = dt.timedelta(hours=1)
_SALES_STRAY = 0.25
_GAUGE_STRAYS = 0.003  # of the capacity
_READING = """
    INSERT INTO fuelroute.readings (station_id, product, measured_at, litres) VALUES (%s, %s, %s, %s)
    ON CONFLICT (station_id, product, measured_at) DO UPDATE SET litres = excluded.litres
"""
_STOCK = """
    UPDATE fuelroute.tanks SET (measured_at, stock_litres) = (%(at)s, %(litres)s)
    WHERE (station_id, product) = (%(station_id)s, %(product)s)
"""
_TICKET = """
    INSERT INTO fuelroute.tickets (station_id, product, delivered_at, litres, delivery_id)
    VALUES (%s, %s, %s, %s, %s) ON CONFLICT DO NOTHING
"""
_TOTAL = """
    INSERT INTO fuelroute.deliveries AS stored (station_id, product, date, litres) VALUES (%s, %s, %s, %s)
    ON CONFLICT (date, station_id, product) DO UPDATE SET litres = greatest(stored.litres, excluded.litres)
"""


@dataclass(eq=False)
class Delivery:
    delivery_id: str
    date: dt.date
    planned_at: dt.datetime
    planned_litres: float
    at: dt.datetime
    to_pour: float
    poured: float = 0.0
    ticks_left: int = 3
    reported: bool = False


@dataclass(eq=False)
class TrueTank:
    station_id: str
    product: str
    capacity: float
    daily_sales: float
    level: float
    read_every: int  # ticks
    reports_totals: bool
    stray: float = 1.0
    deliveries: list = field(default_factory=list)
    read_at: list = field(default_factory=list)  # the times of the readings that have arrived


class Haulier:
    def __init__(self, db, seed, start):
        self.db, self.draw, self.tally, self.faults = db, random.Random(seed), Counter(), []
        self.now = dt.datetime.combine(start - dt.timedelta(1), dt.time(21), ZONE).astimezone(dt.UTC)
        self.post, self.gone, self.coming, self.claims = [], set(), [], {}
        self.tanks = [
            self._tank(*names) for names in (("A", "diesel"), ("A", "pb95"), ("B", "diesel"), ("C", "diesel"))
        ]
        fleet = [shift("V1", start=5 * HOUR, end=19 * HOUR, max_trips=3)]
        fleet += [
            shift("V2", start=22 * HOUR, end=28 * HOUR)
            if seed % 2
            else shift("V2", start=9 * HOUR, end=20 * HOUR)
        ]
        rows = [
            tank(
                one.station_id,
                one.level,
                one.daily_sales,
                one.capacity,
                product=one.product,
                end_value=None,
                measured_at=self.now,
            )
            for one in self.tanks
        ]
        legs = {"T A": 60, "T B": 75, "T C": 90, "A B": 30, "B C": 30, "A C": 50}
        stations = [Station(name, service_min=30, min_drop_litres=3_000) for name in "ABC"]
        load(db, tiny_tables([], fleet, tanks=rows, legs=legs, stations=stations, loading_min=30))

    def _tank(self, station_id, product):
        capacity = self.draw.choice([16_000, 20_000, 30_000])
        sales, level = (round(capacity * self.draw.uniform(*shares)) for shares in ((0.15, 0.4), (0.4, 0.9)))
        every = self.draw.choice([6, 6, 37, 143])
        return TrueTank(
            station_id, product, capacity, sales, level, every, self.draw.random() < 0.25, read_at=[self.now]
        )

    def drive(self, days):
        """Return the faults: the levels that were wrong by more than the events allow, with no alert."""
        with closing(connect(self.db)) as connection, connection.cursor() as self.cursor:
            connection.autocommit = True
            for tick in range(days * 144 + 19):
                local = self.now.astimezone(ZONE).time()
                self._deliver_post()
                if local == dt.time(0):
                    self._judge()
                if local == dt.time(21):
                    self._nightly()
                elif local in (dt.time(8), dt.time(13)):
                    self._run("change")
                elif self.draw.random() < 1 / (144 * 5):
                    self._rename()
                self._dispatch()
                for one in self.tanks:
                    self._pass_time(one, tick)
                self.now += _TICK
        return self.faults

    def _sql(self, statement, values=None):
        self.cursor.execute(statement, values)
        return self.cursor.description and self.cursor.fetchall()

    def _run(self, trigger):
        run = steps.snapshot(
            self.db, trigger=trigger, run_key=str(self.now), days=2, seconds=0.02, now=self.now
        )
        if run is not None:
            steps.allocate(self.db, run)
            steps.publish(self.db, run, now=self.now)
            self.tally["plans"] += 1
        query = """
            SELECT load, station_id, product, delivery_id, demand_date, unload, d.litres
            FROM fuelroute.schedule_deliveries d JOIN fuelroute.schedule_routes USING (trip_id)
            WHERE d.date >= %s ORDER BY unload, station_id, product
        """
        rows = self._sql(query, [self.now.date() - dt.timedelta(1)])
        self.coming = [(row[0], self._named(*row[1:3]), *row[3:]) for row in rows]

    def _named(self, station_id, product):
        return next(one for one in self.tanks if (one.station_id, one.product) == (station_id, product))

    def _nightly(self):
        """Note what the plan says of midnight, and what the ledger could not have known."""
        self._run("schedule")
        tomorrow = self.now.astimezone(ZONE).date() + dt.timedelta(1)
        doubted = {
            self._named(*row) for row in self._sql("SELECT station_id, product FROM fuelroute.current_doubts")
        }
        query = (
            "SELECT station_id, product, date, opening_litres, closing_litres FROM fuelroute.current_levels"
        )
        for station_id, product, date, *levels in self._sql(query):
            one = self._named(station_id, product)
            if max(levels) > one.capacity and one not in doubted:
                self.faults.append(f"{date}: {station_id} {product} is over its capacity, at {max(levels)}")
            if date == tomorrow:
                unreported = [delivery for delivery in one.deliveries if not delivery.reported]
                self.claims[one] = (
                    levels[0],
                    one in doubted,
                    sorted(one.read_at)[-2:],
                    unreported,
                    len(one.deliveries),
                )
        # Someone acts on the alert.
        self._sql("DELETE FROM fuelroute.readings WHERE measured_at > %s", [self.now + dt.timedelta(7)])

    def _judge(self):
        for one, (claimed, doubted, times, unreported, count) in self.claims.items():
            hourly = one.daily_sales / 23
            allowed = 2 * _GAUGE_STRAYS * one.capacity + _SALES_STRAY * hourly * (
                (self.now - times[-1]) / _HOUR
            )
            for delivery in one.deliveries:
                unknown = delivery in unreported or delivery in one.deliveries[count:]
                first, last = sorted((delivery.at, delivery.planned_at))
                if (
                    first < self.now < last + _HOUR
                ):  # it is not on the same side of midnight, or is halfway in
                    allowed += delivery.planned_litres
                elif first < self.now and last + 3 * _HOUR >= times[-1]:
                    # No reading has ruled on it, or one came so near that a small part may be on either side.
                    allowed += unknown * abs(delivery.planned_litres - delivery.poured)
                    if first - 3 * _HOUR <= times[-1]:
                        allowed += min(
                            delivery.planned_litres,
                            0.02 * one.capacity + hourly * ((times[-1] - times[0]) / _HOUR),
                        )
            verdict = (
                "right" if abs(claimed - one.level) <= allowed + 1 else "alerted" if doubted else "wrong"
            )
            self.tally.update(
                {
                    verdict: 1,
                    "doubted": doubted,
                    "nights": 1,
                    "error": abs(claimed - one.level) / one.capacity,
                }
            )
            if verdict == "wrong":
                name = f"{self.now.astimezone(ZONE).date()}: {one.station_id} {one.product}"
                self.faults.append(f"{name} opens at {claimed:.0f}, not {one.level:.0f} ± {allowed:.0f}")
        self.claims = {}
        for one in self.tanks:
            one.stray = self.draw.uniform(1 - _SALES_STRAY, 1 + _SALES_STRAY)

    def _rename(self):
        one = self.draw.choice(self.tanks)
        self.tally["renames"] += 1
        if self.draw.random() < 0.5:
            old = one.station_id
            rename(self.db, "station", old, new := f"{old[0]}{self.tally['renames']}")
            for other in self.tanks:
                other.station_id = new if other.station_id == old else other.station_id
        else:
            rename_product(self.db, one.product, new := f"fuel {self.tally['renames']}", one.station_id)
            one.product = new

    def _dispatch(self):
        for load_at, one, delivery_id, date, unload, litres in self.coming:
            if load_at <= self.now and delivery_id not in self.gone:
                self.gone.add(delivery_id)
                fate = self.draw.choices(["on time", "early", "late", "short", "failed"], [8, 3, 4, 2, 2])[0]
                minutes = {"early": -self.draw.uniform(10, 70), "late": self.draw.uniform(10, 150)}.get(
                    fate, 0
                )
                share = {"short": self.draw.uniform(0.3, 0.8), "failed": 0}.get(fate, 1)
                at = (unload + dt.timedelta(minutes=round(minutes))).astimezone(dt.UTC)
                one.deliveries.append(Delivery(delivery_id, date, unload, litres, at, round(share * litres)))
                self.tally[fate] += 1

    def _pass_time(self, one, tick):
        if tick and tick % one.read_every == 0:
            self._read(one)
        for delivery in one.deliveries:
            if delivery.ticks_left and delivery.at < self.now + _TICK:
                litres = min(delivery.to_pour / 3, max(0.0, one.capacity - one.level))
                one.level, delivery.poured = one.level + litres, delivery.poured + litres
                delivery.ticks_left -= 1
                if not delivery.ticks_left:
                    self._report(one, delivery)
        minutes = elapsed(self.now.astimezone(ZONE).date(), DAY, ZONE.key)
        one.level = max(0.0, one.level - one.stray * one.daily_sales * 10 / minutes)

    def _read(self, one):
        at = self.now + dt.timedelta(30) * (self.draw.random() < 0.002)  # a slip in the month
        litres = round(max(0.0, one.level + self.draw.uniform(-1, 1) * _GAUGE_STRAYS * one.capacity))
        to_tanks, is_true = self.draw.random() < 0.2, at == self.now

        def arrive():
            if to_tanks:
                self._sql(
                    _STOCK, {"at": at, "litres": litres, "station_id": one.station_id, "product": one.product}
                )
            else:
                self._sql(
                    _READING, (one.station_id, self.draw.choice([str, str.upper])(one.product), at, litres)
                )
            one.read_at += [at] * (is_true and at not in one.read_at)

        self._send(arrive, lost=0.15)

    def _report(self, one, delivery):
        at = delivery.at + self.draw.choice([0, 3]) * _TICK  # the driver notes the start, or the end
        named = self.draw.choice([delivery.delivery_id, None])
        total = round(sum(other.poured for other in one.deliveries if other.date == delivery.date))

        def arrive():
            if one.reports_totals:
                self._sql(_TOTAL, (one.station_id, one.product, delivery.date, total))
            else:
                self._sql(_TICKET, (one.station_id, one.product, at, round(delivery.poured), named))
            delivery.reported = True

        self._send(arrive, lost=0.3)

    def _send(self, arrive, lost):
        for _ in range(self.draw.choices([0, 1, 2], [lost, 0.9 - lost, 0.1])[0]):
            delay = self.draw.choice([0, 0, 0, self.draw.uniform(0, 10)])
            self.post.append((self.now + _TICK + delay * _HOUR, arrive))

    def _deliver_post(self):
        arrived = [arrive for at, arrive in self.post if at <= self.now]
        self.post = [entry for entry in self.post if entry[0] > self.now]
        for arrive in arrived:
            arrive()
