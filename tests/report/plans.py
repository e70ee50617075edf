"""Plans to report on. They are laid out by rule and not solved, so that their figures never vary."""

import datetime as dt
import math
import random
from dataclasses import replace

from routing_core.intake import build_problem
from routing_core.model import (
    Break,
    Call,
    Legs,
    Plan,
    Product,
    Route,
    Station,
    Stop,
    Tables,
    Terminal,
    moment,
    schedule_of,
)
from routing_core.rules import assemble
from tests.problems import HOUR, MONDAY, demand, scheduled, shift, tank, tiny_problem, tiny_tables

_STOPS_A_TRIP = 3
_STOPS_A_SHIFT = 2 * _STOPS_A_TRIP


def network(terminals=2, stations_each=12, days=3, centre=(52.0, 19.0)):
    """A problem with stations in a ring around each terminal, and a plan that serves them on most days.

    The last station is shut whenever it is needed, and so is left unserved.
    """
    draw = random.Random(1)
    depots, stations, shifts, demands, schedule = [], [], [], [], {}
    for number in range(terminals):
        lat, lon = centre[0] + 1.1 * (number // 4), centre[1] + 1.8 * (number % 4)
        depot = Terminal(f"T{number + 1}", f"Baza {number + 1}", lat, lon, loading_min=40)
        ring = [_station(draw, depot, place, stations_each) for place in range(stations_each)]
        depots.append(depot)
        stations += ring
        for first in range(0, stations_each, _STOPS_A_SHIFT):
            vehicle_id = f"V{len(shifts) + 1}"
            shifts.append(shift(vehicle_id, terminal_id=depot.terminal_id, start=5 * HOUR, max_trips=2))
            for day in range(days):
                ids = [station.station_id for station in ring[first + day % 2 : first + _STOPS_A_SHIFT]]
                demands += [_demand(draw, station_id, day) for station_id in ids]
                trips = (ids[at : at + _STOPS_A_TRIP] for at in range(0, len(ids), _STOPS_A_TRIP))
                schedule[day, vehicle_id] = tuple(map(tuple, trips))
    stations.append(Station("X", "Zamość", centre[0] - 0.5, centre[1] + 0.9, delivery_hours="20-22"))
    demands.append(demand("X", 5_000, deadline=8 * HOUR))
    tables = Tables(tuple(depots), tuple(stations), Legs.of([]), tuple(shifts), tuple(demands))
    problem = build_problem(tables, MONDAY, days)
    return problem, assemble(problem, scheduled({key: duty for key, duty in schedule.items() if duty}))


def long_night():
    """A night shift with a break on a leg, one at a station and one between trips. It serves Tuesday too."""
    night = shift(start=18 * HOUR, end=6 * HOUR, max_trips=2, break_after_min=270)
    demands = [demand("A", 9_000), demand("B", 8_000, 1), demand("C", 7_000, 1)]
    legs = {"T A": 300, "A B": 40, "B T": 40, "T C": 10}
    problem = build_problem(tiny_tables(demands, [night], legs=legs, loading_min=20), MONDAY, 2)

    def at(clock):
        return moment(MONDAY, 60 * (clock // 100) + clock % 100, problem.zone)

    def stop(station_id, litres, day, arrive, unload):
        times = {"arrive": at(arrive), "unload": at(unload), "leave": at(unload)}
        return Stop(station_id=station_id, litres=litres, date=MONDAY + dt.timedelta(day), **times)

    def route(trip, km, clocks, **others):
        times = dict(zip(("load", "depart", "back"), map(at, clocks), strict=True))
        ids = {"date": MONDAY, "vehicle_id": "V1", "trip": trip, "terminal_id": "T"}
        return Route(**ids, km=km, cost=km, driving_min=km, **times, **others)

    first = route(
        1,
        380,
        (1800, 1820, 2610),
        stops=(stop("A", 9_000, 0, 2405, 2405), stop("B", 8_000, 1, 2445, 2530)),
        breaks=(Break(start=at(2000), end=at(2045)),),
        duty_min=490,
        break_min=90,
    )
    second = route(
        2, 20, (2655, 2715, 2735), stops=(stop("C", 7_000, 1, 2725, 2725),), duty_min=85, break_min=45
    )
    totals = {"distance_km": 400, "cost": 400}
    return problem, Plan(
        start=MONDAY, days=2, routes=(first, second), unserved=(), zone=problem.zone, **totals
    )


def mixed_load(petrol="pb95"):
    """One trip with two products and an empty compartment, and gas that no compartment may hold."""
    tanker = replace(
        shift(), capacity_litres=25_000, compartments=f"diesel:9000 diesel:7000 {petrol}:4000 oil:5000"
    )
    orders = ("A", 9_000, "diesel"), ("A", 3_000, petrol), ("B", 7_000, "diesel"), ("C", 1_000, "lpg")
    demands = [demand(station_id, litres, product=product) for station_id, litres, product in orders]
    tables = tiny_tables(demands, [tanker], legs={"T A": 30, "A B": 10, "B T": 30, "T C": 10})
    problem = build_problem(replace(tables, products=(Product("diesel", 0.84), Product(petrol, 0.75))))
    trip = Call(0, "A", problem.products_at[0, "A"]), Call(0, "B", ("diesel",))
    return problem, assemble(problem, {(0, "V1"): (trip,)})


def replanned(problem, plan):
    """`plan` with its first vehicle's first two trips swapped and its last vehicle left at home."""
    schedule = schedule_of(plan, problem)
    first, *_, last = schedule
    schedule[first] = schedule[first][::-1]
    del schedule[last]
    return assemble(problem, schedule)


def with_stations(problem, station_ids=None, **columns):
    """`problem` with new values in some columns of some stations, by default all."""
    stations = {
        station_id: replace(station, **columns) if station_id in (station_ids or [station_id]) else station
        for station_id, station in problem.stations.items()
    }
    return replace(problem, stations=stations)


def _station(draw, depot, place, places):
    angle, reach = 2 * math.pi * place / places, draw.uniform(0.2, 0.5)
    lat, lon = depot.lat + reach * math.sin(angle), depot.lon + 1.6 * reach * math.cos(angle)
    return Station(f"{depot.terminal_id}-{place + 1}", f"Łódź {depot.terminal_id}/{place + 1}", lat, lon)


def _demand(draw, station_id, day):
    return demand(
        station_id,
        draw.randrange(3_000, 10_000, 50),
        day,
        service_min=30,
        earliest=draw.choice([None, None, 7.5 * HOUR]),
        deadline=draw.choice([None, None, 18 * HOUR]),
    )


def with_tanks(name="Łódź"):
    """Two days: A is served in time, B runs short at noon on the first and dry on the second, and C lasts."""
    tanks = [tank("A", 5_000, 4_800, holding_cost=-0.01), tank("B", 4_400, 4_800), tank("C", 18_000, 1_000)]
    stations = [Station("B", name, max_vehicle_litres=9_000)]
    problem = tiny_problem([], [shift(start=350, end=20 * 60)], tanks=tanks, stations=stations, days=2)
    return problem, assemble(problem, {(0, "V1"): ((Call(0, "A", litres=(15_000,)),),)})
