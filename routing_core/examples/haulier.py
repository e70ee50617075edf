"""A believable network of our own, in which every requirement can be met."""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from routing_core.examples.nights import NIGHT_HOURS, shift_day, with_night_work
from routing_core.examples.products import TANKS, with_products
from routing_core.examples.roads import Layout, draw_legs, lay_out
from routing_core.examples.supply import with_supply
from routing_core.examples.tanks import further_loads, naive_orders, with_tanks
from routing_core.intake import build_problem
from routing_core.model import (
    DAY,
    MAX_DAYS,
    MAX_ROWS,
    MAX_STATIONS,
    Call,
    DemandRow,
    Fault,
    InputError,
    Problem,
    Shift,
    ShiftRow,
    Station,
    Tables,
    Terminal,
    parse_compartments,
)
from routing_core.rules import EUROPEAN_LIMITS, is_valid

_HOUR = 60.0
_FORECOURT_LITRES = 20_000.0  # the largest tanker that a small station admits
_SMALLEST_ORDER_LITRES = 2_500
_DAYS_TO_SIZE_FLEET = 14  # for tanks, which go on selling after the horizon
_SHIFT_COST = 200.0  # in a network with tanks: as much as 200 km
# Each lets a tanker that starts at 05:00 unload after a drive of three hours, and be back in time.
_HOURS = {None: 0.5, "6-22": 0.3, "7-19": 0.08, "6-12 15-21": 0.06, "21:00-09:00": 0.06}
_DEADLINES = 10 * _HOUR, 12 * _HOUR, 14 * _HOUR

_SEMI = ShiftRow("semi", "", 32_000.0, start=5 * _HOUR, end=18 * _HOUR, max_trips=2)
_RIGID = replace(_SEMI, vehicle_id="rigid", capacity_litres=18_000.0, max_trips=3, cost_per_km=0.8)
_BULK = replace(
    _SEMI, vehicle_id="bulk", capacity_litres=36_000.0, full_load=True, max_trips=1, cost_per_km=0.95
)
_NIGHT = replace(_SEMI, vehicle_id="night", start=18 * _HOUR, end=5 * _HOUR)


def generate(
    *,
    stations: int,
    terminals: int,
    days: int,
    seed: int,
    start: dt.date,
    connected: bool = False,
    hours: bool = False,
    products: bool = False,
    tank_share: float = 0.0,
    legal: bool = False,
    supply: bool = False,
) -> Tables:
    """Regions of one or two terminals with every leg inside each, or one network with legs to near places.

    With `legal`, every shift has all the European limits on its driver's hours.
    With `hours`, it has at least those on driving, and some stations are served by night shifts.
    With `products`, stations take up to three, and tankers have compartments.
    `tank_share` of the stations have tanks in place of orders, and shifts then have a fixed cost.
    With `supply`, there are yards, loading hours, prices and allowances, and shifts may load anywhere.
    """
    _check_sizes(stations, terminals, days, seed, start)
    rng = np.random.default_rng(seed)
    layout = lay_out(stations, terminals, rng)
    terminal_rows, station_rows = _places(layout, rng)
    ids = (*(row.terminal_id for row in terminal_rows), *(row.station_id for row in station_rows))
    forecasts = (_forecast(station, turn, start, days, rng) for turn, station in enumerate(station_rows))
    demands = sorted(chain.from_iterable(forecasts), key=lambda row: row.date)
    tables = Tables(terminal_rows, station_rows, draw_legs(layout, ids, connected, rng), (), tuple(demands))
    homes = {place: ids[home] for place, home in zip(ids, layout.home, strict=True)}
    tables = with_night_work(tables, start) if hours else tables
    tables = with_products(tables) if products else tables
    work, horizon_days = tables, days
    if tank_share:
        tables, days = with_tanks(tables, tank_share, start, days, rng), max(days, _DAYS_TO_SIZE_FLEET)
        work = replace(tables, demands=(*tables.demands, *naive_orders(tables, start, days)), tanks=())
    limits = EUROPEAN_LIMITS if legal or hours else {}
    fleet = _fleet(work, homes, start, days, hours, limits, further_loads(tables))
    tables = replace(tables, shifts=tuple(map(_paid_by_the_day, fleet) if tank_share else fleet))
    return with_supply(tables, homes, start, horizon_days, rng) if supply else tables


def _paid_by_the_day(row: ShiftRow) -> ShiftRow:
    """Return a shift that is worth filling with trips before another is called out."""
    return replace(row, fixed_cost=_SHIFT_COST, max_trips=max(row.max_trips + 1, 3))


def _check_sizes(stations: int, terminals: int, days: int, seed: int, start: dt.date) -> None:
    ranges = {
        "--stations": (stations, 1, MAX_STATIONS),
        "--terminals": (terminals, 1, MAX_ROWS["terminals"]),
        "--days": (days, 1, MAX_DAYS),
        "--seed": (seed, 0, 2**63 - 1),
        "the year": (start.year, 1970, 2998),
    }
    faults = [
        Fault(f"{name} cannot be {value}", f"The limits are {least} and {most:,}.")
        for name, (value, least, most) in ranges.items()
        if not least <= value <= most
    ]
    if faults:
        raise InputError(*faults)


def _places(layout: Layout, rng: np.random.Generator) -> tuple[tuple[Terminal, ...], tuple[Station, ...]]:
    terminals: list[Terminal] = []
    stations: list[Station] = []
    in_town: Counter[str] = Counter()
    digits = max(3, len(str(len(layout.towns) - layout.terminals)))
    for town, (lat, lon) in zip(layout.towns, layout.points.tolist(), strict=True):
        is_terminal = len(terminals) < layout.terminals
        name = f"{town.name} terminal" if is_terminal else town.name
        in_town[name] += 1
        name += f" {in_town[name]}" if in_town[name] > 1 else ""
        if is_terminal:
            terminals.append(
                Terminal(f"T{len(terminals) + 1}", name, lat, lon, float(rng.choice([30, 40, 45])))
            )
            continue
        station = Station(
            f"S{len(stations) + 1:0{digits}}",
            name,
            lat,
            lon,
            delivery_hours=list(_HOURS)[rng.choice(len(_HOURS), p=list(_HOURS.values()))],
            max_vehicle_litres=_FORECOURT_LITRES if rng.random() < 0.12 else None,
            min_drop_litres=float(rng.choice([0, 1000, 2000])),
            priority=float(rng.choice([1, 2, 3], p=[0.8, 0.14, 0.06])),
        )
        stations.append(station)
    return tuple(terminals), tuple(stations)


def _forecast(
    station: Station, turn: int, start: dt.date, days: int, rng: np.random.Generator
) -> Iterator[DemandRow]:
    """A tank that sells at its own rate. It may be filled when it has room, and must before it is dry."""
    tank_litres = rng.uniform(4_500, 8_500) if station.max_vehicle_litres else rng.uniform(7_000, 15_500)
    cycle_days = int(rng.integers(3, 9))
    window_days = min(int(rng.choice([1, 2, 3], p=[0.4, 0.4, 0.2])), cycle_days - 1)
    deadline = float(rng.choice(_DEADLINES)) if rng.random() < 0.2 else None
    for day in range(days):
        days_left = (turn - day) % cycle_days  # taking turns spreads the work evenly over the days
        litres = float(round(tank_litres * (1 - days_left / cycle_days), -2))
        # The window may have opened before the horizon. One that closes after it is not binding yet.
        opens = days_left == window_days - 1 or (day == 0 and days_left < window_days)
        is_required = opens and day + days_left < days
        if litres >= _SMALLEST_ORDER_LITRES or days_left < window_days or day == days - 1:
            yield DemandRow(
                start + dt.timedelta(day),
                station.station_id,
                litres,
                service_min=float(round(15 + litres / 500)),
                deadline=deadline if days_left == 0 else None,
                need="must" if is_required else "may",
                due=start + dt.timedelta(day + days_left) if is_required and days_left else None,
            )


def _fleet(
    tables: Tables,
    homes: dict[str, str],
    start: dt.date,
    days: int,
    hours: bool,
    limits: dict[str, Any],
    further: dict[str, int],
) -> Iterator[ShiftRow]:
    """Enough tankers for a naive plan, with one trip each and every order left to its last day, and spares.

    So reloads, full loads, early deliveries and a neighbour's tankers are all slack for the search. A busy
    station gets a large tanker for each of its `further` loads in a day.
    """
    problem = build_problem(tables, start, days, "UTC")
    due: dict[tuple[str, ShiftRow], dict[int, list[Call]]] = defaultdict(lambda: defaultdict(list))
    for visit in dict.fromkeys((need.last_day, need.station_id) for need in problem.requirements):
        station, call = problem.stations[visit[1]], Call(*visit, problem.products_at[visit])
        kind = (
            _RIGID
            if station.max_vehicle_litres
            else _NIGHT
            if station.delivery_hours == NIGHT_HOURS
            else _SEMI
        )
        due[homes[call.station_id], kind][shift_day(problem, call)].append(call)
    tanks = TANKS if tables.products else {kind: {} for kind in TANKS}

    def count(terminal: Terminal, kind: ShiftRow) -> int:
        tank = dict(tanks[kind.vehicle_id])
        tank["compartments"] = parse_compartments(tank.get("compartments"))
        shift = Shift(
            0,
            terminal.terminal_id,
            kind.capacity_litres,
            terminal.loading_min,
            kind.start,
            (kind.end or 0) + DAY * (kind is _NIGHT),
            overnight=kind is _NIGHT,
            **limits,
            **tank,
        )
        by_day = due[terminal.terminal_id, kind]
        needed = (_count_trips(problem, replace(shift, day=day), calls) for day, calls in by_day.items())
        return max(1, math.ceil(1.1 * max(needed, default=0)))

    for terminal in tables.terminals:
        nights = count(terminal, _NIGHT) if hours else 0
        busy = sum(loads for name, loads in further.items() if homes[name] == terminal.terminal_id)
        semis = max(count(terminal, _SEMI) + busy, nights)
        for kind, tankers in (_SEMI, semis), (_RIGID, count(terminal, _RIGID)), (_BULK, math.ceil(semis / 5)):
            for number in range(1, tankers + 1):
                tanker_id = f"{terminal.terminal_id}-{kind.vehicle_id}-{number}"
                row = replace(kind, vehicle_id=tanker_id, terminal_id=terminal.terminal_id, **limits)
                row = replace(row, **tanks[kind.vehicle_id])
                if kind is _SEMI and number <= nights:
                    row = replace(row, tanker_id=tanker_id)
                    yield replace(row, vehicle_id=f"{tanker_id}-day")
                    row = replace(row, vehicle_id=f"{tanker_id}-night", start=_NIGHT.start, end=_NIGHT.end)
                yield row


def _count_trips(problem: Problem, shift: Shift, calls: list[Call]) -> int:
    """Go round the terminal by compass bearing, and begin a new trip whenever a station does not fit."""
    terminal = problem.terminals[shift.terminal_id]

    def bearing(call: Call) -> float:
        station = problem.stations[call.station_id]
        return math.atan2((station.lat or 0) - (terminal.lat or 0), (station.lon or 0) - (terminal.lon or 0))

    trips: list[list[Call]] = []
    for call in sorted(calls, key=bearing):
        if trips and is_valid(problem, shift, [(*trips[-1], call)]):
            trips[-1].append(call)
        else:
            trips.append([call])
    return len(trips)
