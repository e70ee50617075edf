"""Small problems for tests: seeded random ones that mix every rule, and a terse builder of named ones."""

import datetime as dt
import itertools
import math
import random
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np

from routing_core.intake import build_problem
from routing_core.model import (
    AllowanceRow,
    Call,
    DemandRow,
    Legs,
    OutageRow,
    Product,
    SalesHourRow,
    SalesRow,
    ShiftRow,
    Station,
    SupplyRow,
    Tables,
    TankRow,
    Terminal,
    Yard,
)

MONDAY = dt.date(2027, 1, 11)
HOUR = 60
DENSITIES = {"diesel": 0.84, "pb95": 0.75, "pb98": 0.76}

_HOURS = ["6-22", "8-12", "22:00-06:00", "6-9 13-20", "5-7 9-10 15:30-18"]


def date(day):
    return MONDAY + dt.timedelta(day)


def demand(station_id, litres, day=0, due=None, **columns):
    """A demand row. `day` and `due` count from MONDAY."""
    return DemandRow(date(day), station_id, litres, due=None if due is None else date(due), **columns)


def shift(vehicle_id="V1", capacity_litres=30_000, day=None, terminal_id="T", **columns):
    """A shift row, standing unless it has a `day`."""
    return ShiftRow(vehicle_id, terminal_id, capacity_litres, None if day is None else date(day), **columns)


def scheduled(duties):
    """A schedule from station ids. Each stop serves its shift's day, or the next if its id ends in `+`."""
    return {
        key: tuple(
            tuple(Call(key[0] + stop.endswith("+"), stop.rstrip("+")) for stop in trip) for trip in duty
        )
        for key, duty in duties.items()
    }


def tank(station_id, stock_litres, daily_sales, capacity_litres=20_000, **columns):
    """A tank row, by default with a minimum of 2,000 litres and no lookahead."""
    columns = {"min_litres": 2_000, "end_value": 0.0, **columns}
    return TankRow(station_id, capacity_litres, stock_litres, daily_sales=daily_sales, **columns)


def tiny_tables(demands, shifts=None, *, legs=None, stations=(), loading_min=0.0, tanks=(), sales=()):
    """Tables from their demands and shifts: by default one `shift()`, and 10 km between any two places.

    `legs` maps "T A" to km, driven at a km a minute, or to (km, minutes); one direction serves for both.
    `stations` need list only those that differ from the defaults.
    """
    shifts = [shift()] if shifts is None else shifts
    terminal_ids = sorted({row.terminal_id for row in shifts}) or ["T"]
    named = {row.station_id for row in [*demands, *stations, *tanks]} | set(" ".join(legs or ()).split())
    station_ids = sorted(named - set(terminal_ids))
    if legs is None:
        legs = {f"{a} {b}": 10 for a, b in itertools.combinations(terminal_ids + station_ids, 2)}
    given = {tuple(pair.split()): leg if isinstance(leg, tuple) else (leg, leg) for pair, leg in legs.items()}
    both_ways = {(b, a): leg for (a, b), leg in given.items()} | given
    special = {row.station_id: row for row in stations}
    return Tables(
        terminals=tuple(Terminal(terminal_id, loading_min=loading_min) for terminal_id in terminal_ids),
        stations=tuple(special.get(station_id, Station(station_id)) for station_id in station_ids),
        legs=Legs.of([(*pair, *leg) for pair, leg in both_ways.items()]),
        shifts=tuple(shifts),
        demands=tuple(demands),
        products=tuple(
            Product(*row) for row in DENSITIES.items() if any(own.product for own in [*demands, *tanks])
        ),
        tanks=tuple(tanks),
        sales=tuple(sales),
    )


def tiny_problem(demands, shifts=None, *, days=None, **tables):
    """The problem of `tiny_tables`, from MONDAY on."""
    return build_problem(tiny_tables(demands, shifts, **tables), MONDAY, days)


def random_problem(seed, stations=6, days=2, **options):
    """The problem of `random_tables`, over exactly `days` days from MONDAY."""
    return build_problem(random_tables(seed, stations, days, **options), MONDAY, days)


def timed_problem(seed, stations=4, days=2):
    return build_problem(timed_tables(seed, stations, days), MONDAY, days)


def timed_tables(seed, stations=4, days=2):
    """Random tables with night shifts, shared tankers, drivers' hours, wages and closed legs."""
    tables, draw = random_tables(seed, stations, days), random.Random(f"time {seed}")

    def sometimes(values, default=None):
        return draw.choice([*values, *[default] * len(values)])

    shifts = []
    for number, row in enumerate(tables.shifts):
        start, end = sometimes([(18 * HOUR, 6 * HOUR), (22 * HOUR, 10 * HOUR)], (row.start, row.end))
        shifts.append(
            replace(
                row,
                start=start + number,  # no two shifts of a tanker start together
                end=end,
                tanker_id=draw.choice(["X", None, None]),
                max_shift_min=sometimes([240, 400, 600]),
                max_driving_min=sometimes([150, 250]),
                break_after_min=draw.choice([50, 90, 140, None]),
                break_min=draw.choice([20, 45]),
                cost_per_hour=sometimes([20, 75], 0.0),
            )
        )
    closed = np.array([draw.random() < 0.08 for _ in range(len(tables.legs))])
    return replace(tables, shifts=tuple(shifts), legs=replace(tables.legs, closed=closed & ~closed.all()))


def product_problem(seed, stations=3, days=2):
    return build_problem(product_tables(seed, stations, days), MONDAY, days)


def product_tables(seed, stations=3, days=2):
    """Random tables with products, compartments, meters and weights.

    Every fourth has the rules of time too.
    """
    tables = (random_tables if seed % 4 else timed_tables)(seed, stations, days)
    draw, names = random.Random(f"products {seed}"), sorted(DENSITIES)
    sold = {row.station_id: draw.sample(names, draw.choice([1, 2, 2])) for row in tables.stations}
    demands = [
        replace(
            row,
            product=product,
            litres=draw.choice([row.litres, 2_000, 4_000, 7_000]),
            due=draw.choice([row.due, row.date]),
        )
        for row in tables.demands
        for product in sold[row.station_id]
        if draw.random() < 0.8
    ]

    def compartments(litres):
        shares = draw.choice([(0.5, 0.5), (0.5, 0.3, 0.2), (0.4, 0.25, 0.25, 0.1)])
        return " ".join(
            f"{draw.choice(['', '', '', '', 'diesel:', 'pb95:'])}{share * litres:g}" for share in shares
        )

    shifts = [
        replace(
            row,
            compartments=compartments(row.capacity_litres) if draw.random() < 0.8 else None,
            metered=draw.random() < 0.6,
            max_load_kg=draw.choice([None, None, 0.78 * row.capacity_litres, 9_000]),
        )
        for row in tables.shifts
    ]
    return replace(
        tables,
        stations=tuple(replace(row, stops_per_day=draw.choice([1, 1, 2])) for row in tables.stations),
        shifts=tuple(shifts),
        demands=tuple(demands),
        products=tuple(Product(*row) for row in DENSITIES.items()),
    )


def tank_problem(seed, stations=4, days=3):
    return build_problem(tank_tables(seed, stations, days), MONDAY, days)


def tank_tables(seed, stations=4, days=3):
    """Random tables of any kind, in which most stations have tanks in place of their demands."""
    tables = (random_tables, timed_tables, product_tables)[seed % 3](seed, stations, days)
    draw = random.Random(f"tanks {seed}")
    chosen = {row.station_id for row in tables.stations if draw.random() < 0.8} or {"S1"}
    holding_costs, end_values = draw.choice([[0], [0, 0.002, -0.001]]), draw.choice([[0], [None], [0, 0.004]])
    tanks = [
        TankRow(
            station_id,
            capacity,
            round(capacity * draw.choice([0.05, 0.3, 0.45, 0.6, 0.8, 1.0]), 1),
            product,
            min_litres=draw.choice([0, 1_000, 1_000]),
            daily_sales=capacity * draw.choice([0.1, 0.2, 0.3, 0.4321]),
            holding_cost=draw.choice(holding_costs),
            end_value=draw.choice(end_values),
        )
        for station_id in sorted(chosen)
        for product in (draw.sample(sorted(DENSITIES), draw.choice([1, 2, 3])) if tables.products else [None])
        for capacity in [draw.choice([6_000, 10_000, 16_000, 25_000])]
    ]
    sales = [
        SalesRow(date(draw.randrange(days)), row.station_id, draw.choice([0, 7_000]), row.product)
        for row in tanks
        if draw.random() < 0.2
    ]
    return replace(
        tables,
        stations=tuple(replace(row, service_min=draw.choice([0, 25])) for row in tables.stations),
        demands=tuple(row for row in tables.demands if row.station_id not in chosen),
        tanks=tuple(tanks),
        sales=tuple(sales),
    )


def supply_problem(seed, stations=3, days=2):
    return build_problem(supply_tables(seed, stations, days), MONDAY, days)


def supply_tables(seed, stations=3, days=2):
    """Random tables of any kind with no tanks, and with the rules of supply, equipment and work."""
    return with_supply(
        (random_tables, timed_tables, product_tables)[seed % 3](seed, stations, days), seed, days
    )


def with_supply(tables, seed, days):
    """The tables with one more terminal, a yard, loading hours, prices, outages, allowances and equipment."""
    draw = random.Random(f"supply {seed}")

    def sometimes(values, chance=0.3):
        return draw.choice(values) if draw.random() < chance else None

    terminals = [*tables.terminals, Terminal("U", loading_min=draw.choice([0, 30]))]
    terminal_ids, old = [row.terminal_id for row in terminals], tables.legs
    ends = zip(old.origin, old.destination, strict=True)
    legs = [(old.ids[a], old.ids[b], old.km[at], old.minutes[at]) for at, (a, b) in enumerate(ends)]
    closed = [leg[:2] for leg, is_closed in zip(legs, old.closed, strict=True) if is_closed]
    for new, others in ("U", [*tables.places()]), ("Y", [*tables.places(), "U"]):
        for pair in (pair for other in others for pair in ((new, other), (other, new))):
            legs.append((*pair, km := draw.randint(5, 90), round(km * draw.uniform(0.8, 1.3))))
    products = sorted({row.product for row in (*tables.demands, *tables.tanks)} or {None}, key=str)
    supply = [
        SupplyRow(terminal_id, product, date(day), 5 + draw.choice([0, 0.002, 0.005, 0.02]))
        for terminal_id in (terminal_ids if draw.random() < 0.7 else ())
        for product in products[: draw.choice([1, 9, 9, 9])]
        for day in [0, *[draw.randint(1, days)] * (draw.random() < 0.4)]
    ]

    def spell():
        first = draw.randint(-1, days - 1)
        return draw.choice(terminal_ids), date(first), date(first + draw.choice([0, 1, 9]))

    return replace(
        tables,
        terminals=tuple(replace(row, loading_hours=sometimes(_HOURS)) for row in terminals),
        yards=(Yard("Y"),),
        legs=Legs.of(legs, closed),
        stations=tuple(
            replace(row, supplied_from=sometimes(terminal_ids, 0.2), needs=sometimes(["pump"], 0.15))
            for row in tables.stations
        ),
        shifts=tuple(
            replace(
                row,
                yard_id=sometimes(["Y"]),
                load_at=sometimes(["any", "U"], 0.7),
                equipment=sometimes(["pump", "hose pump"], 0.6),
                break_after_work_min=sometimes([120, 200, 360]),
            )
            for row in tables.shifts
        ),
        supply=tuple(supply),
        outages=(OutageRow(*spell(), sometimes(products, 0.7)),) if draw.random() < 0.3 else (),
        allowances=(AllowanceRow(*spell(), draw.choice([5_000, 12_000, 25_000]), sometimes(products)),)
        if draw.random() < 0.6
        else (),
    )


def forecourt_problem(seed, stations=4, days=2):
    return build_problem(forecourt_tables(seed, stations, days), MONDAY, days)


def forecourt_tables(seed, stations=4, days=2):
    """Random tables with busy tanks, sales by the hour, orders at and beside tanks, and split orders."""
    tables, draw = tank_tables(seed, stations, days), random.Random(f"forecourts {seed}")
    evening = dt.datetime.combine(date(-1), dt.time(18), ZoneInfo("Europe/Warsaw"))
    tanks = [
        replace(
            row,
            daily_sales=row.daily_sales * draw.choice([1, 1, 3]),
            measured_at=draw.choice([None, None, evening]),
            sure_share=draw.choice([None, 0.6, 0.6, 1.0]),
            min_drop_litres=draw.choice([None, None, 0, 2_000]),
            safety_litres=draw.choice([None, None, None, 1_500]),
            step_litres=draw.choice([1, 1, 100, 500]),
        )
        for row in tables.tanks
    ]
    hours = [
        SalesHourRow(hour, draw.choice([1, 2, 9]), station_id or None, product or None)
        for station_id, product in sorted({("", ""), *((row.station_id, row.product or "") for row in tanks)})
        if draw.random() < 0.5
        for hour in draw.choice([range(24), range(6, 22), range(7, 10)])
    ]
    orders = [
        replace(row, litres=row.litres * draw.choice([1, 1, 3]), split=draw.choice([None, None, True, False]))
        for row in tables.demands
    ]
    for station_id in sorted({row.station_id for row in tanks}):
        for product in sorted(DENSITIES) if tables.products else [None]:
            if draw.random() < 0.25:
                earliest, deadline = draw.choice([(None, None), (None, 14 * HOUR), (8 * HOUR, 18 * HOUR)])
                times = {"earliest": earliest, "deadline": deadline, "service_min": draw.choice([0, 15])}
                litres, day = draw.choice([1_500, 4_000, 9_000]), draw.randrange(days)
                orders.append(demand(station_id, litres, day, product=product, **times))
    return replace(
        tables,
        stations=tuple(replace(row, stops_per_day=draw.choice([1, 2, 2, 3])) for row in tables.stations),
        demands=tuple(orders),
        tanks=tuple(tanks),
        sales_hours=tuple(hours),
    )


def any_problem(seed, stations, days):
    """Each kind of random problem in turn: plain, with time, products, tanks, busy forecourts and supply."""
    kinds = random_problem, timed_problem, product_problem, tank_problem, forecourt_problem, supply_problem
    return kinds[seed % len(kinds)](seed, stations, days)


def random_tables(seed, stations=6, days=2, *, reloads=True):
    """Valid tables that the referee can read too. The fleet grows with the stations, and may not suffice.

    Each problem draws how often it uses each rule, so that some are plain and some use all at once.
    """
    draw = _Draw(seed)
    terminals = [
        Terminal(f"T{number + 1}", loading_min=draw.sometimes("loading", [20, 45.5], 0.0))
        for number in range(draw.choice([1, 1, 2]))
    ]
    terminal_ids = [row.terminal_id for row in terminals]
    station_ids = [f"S{number + 1}" for number in range(stations)]
    vehicles = max(1, round(stations / 6 * draw.choice([1, 2, 2, 3, 3])))
    return Tables(
        terminals=tuple(terminals),
        stations=tuple(_station(draw, station_id) for station_id in station_ids),
        legs=_legs(draw, terminal_ids + station_ids),
        shifts=tuple(_shifts(draw, vehicles, terminal_ids, days, reloads)),
        demands=tuple(row for station_id in station_ids for row in _demands(draw, station_id, days)),
    )


class _Draw(random.Random):
    def __init__(self, seed):
        super().__init__(seed)
        self._shares = {}

    def uses(self, rule):
        if rule not in self._shares:
            self._shares[rule] = self.choice([0.0, 0.0, 0.15, 0.3, 0.5])
        return self.random() < self._shares[rule]

    def sometimes(self, rule, values, default=None):
        return self.choice(values) if self.uses(rule) else default


def _station(draw, station_id):
    return Station(
        station_id,
        delivery_hours=draw.sometimes("hours", _HOURS),
        max_vehicle_litres=draw.sometimes("forecourt", [12_000, 20_000, 20_000, 30_000]),
        min_drop_litres=draw.sometimes("min drop", [2_000, 5_000, 9_000], 0.0),
        max_visits=draw.sometimes("visits", [0, 1, 1, 2, 2, 2]),
        priority=draw.sometimes("priority", [0.1, 0.25, 1.5, 2, 7], 1.0),
    )


def _legs(draw, places):
    """Both directions of each pair or neither, since one direction alone would serve for both."""
    points = {place: (draw.uniform(0, 90), draw.uniform(0, 90)) for place in places}
    rows = []
    for pair in itertools.combinations(places, 2):
        if rows and draw.uses("missing legs"):
            continue
        for origin, destination in pair, pair[::-1]:
            km = (1 + math.dist(points[origin], points[destination])) * draw.uniform(1, 1.2)
            km *= draw.sometimes("detours", [0.3, 2, 4], 1)
            minutes = km * draw.sometimes("slow roads", [0.6, 1.5, 3], 1)
            rows.append((origin, destination, round(km, 1), round(minutes, 1)))
    return Legs.of(rows)


def _shifts(draw, vehicles, terminal_ids, days, reloads):
    standing = None
    for number in range(vehicles):
        if standing is None or not draw.uses("equal shifts"):
            standing = _shift(draw, terminal_ids, reloads)
        vehicle_id = f"V{number + 1}"
        yield replace(standing, vehicle_id=vehicle_id)
        for day in range(days):
            if draw.uses("dated shifts"):
                dated = replace(_shift(draw, terminal_ids, reloads), vehicle_id=vehicle_id, date=date(day))
                yield replace(dated, min_trips=0, max_trips=0) if draw.random() < 0.3 else dated


def _shift(draw, terminal_ids, reloads):
    start = draw.sometimes("start", [4, 6, 6, 20], 0) * HOUR
    length = draw.sometimes("end", [3, 5, 8, 12])
    max_trips = draw.sometimes("reloads", [2, 2, 3], 1) if reloads else 1
    return ShiftRow(
        "",
        draw.choice(terminal_ids),
        draw.choice([12_000, 20_000, 20_000, 30_000, 30_000]),
        start=start,
        end=None if length is None else (start + length * HOUR) % (24 * HOUR),
        full_load=draw.uses("full loads") or draw.uses("full loads"),
        min_trips=draw.sometimes("min trips", [1, max_trips], 0),
        max_trips=max_trips,
        cost_per_km=draw.sometimes("cost per km", [0.8, 1.3, 2], 1.0),
        fixed_cost=draw.sometimes("fixed cost", [15, 80.5], 0.0),
    )


def _demands(draw, station_id, days):
    for day in range(days):
        if draw.random() < 0.25:
            continue
        # Whole thousands often add up to a tanker exactly, which is where full loads are delicate.
        litres = 1_000 * draw.choice([2, 3, 4, 4, 5, 6, 6, 8, 8, 10, 12, 14])
        litres = draw.sometimes("odd litres", [litres + 0.4, litres - 333.3, litres + 250, 0, 21_000], litres)
        earliest = draw.sometimes("earliest", [2, 5, 7.5, 10])
        wait = draw.sometimes("deadline", [1.5, 4, 8, 12, 26.5])
        must = draw.random() < 0.5
        yield demand(
            station_id,
            litres,
            day,
            due=draw.sometimes("windows", [day + 1, day + 1, day + 2]) if must else None,
            service_min=draw.sometimes("service", [10, 30, 52.5], 0.0),
            earliest=None if earliest is None else earliest * HOUR,
            deadline=None if wait is None else ((earliest or 0) + wait) * HOUR,
            need="must" if must else "may",
        )


def without_times(plan):
    """A plan in JSON, as another tool might write it."""
    for route in plan["routes"]:
        for entry in route, *route["stops"]:
            for name in "load", "depart", "back", "arrive", "unload", "leave", "breaks":
                entry.pop(name, None)
        for stop in route["stops"]:
            del stop["date"]
    return plan
