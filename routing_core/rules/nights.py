"""What is valid in a night's work, and may still surprise a dispatcher."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from routing_core.model import Problem, Route, Stop, TankKey, listed, tank_text

_ONE_NIGHT = dt.timedelta(hours=12)
_NAMED = 10


def night_notes(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    fills: dict[TankKey, list[tuple[Route, Stop]]] = defaultdict(list)
    stops = [(route, stop) for route in routes for stop in route.stops]
    for route, stop in sorted(stops, key=lambda entry: entry[1].unload):
        for product in stop.litres_by_product if stop.filled else ():
            if (stop.station_id, product) not in problem.tanks:  # whose room is known
                fills[stop.station_id, product].append((route, stop))
    if late := list(_after_midnight(problem, fills)):
        yield (
            "Served after the midnight that ends their due date, as they have no deadline: "
            f"{listed(late, _NAMED)}. "
            "A deadline of 24:00 prevents this."
        )
    twice = [
        f"{tank_text(tank)} at {_when(first)} and {_when(second)}"
        for tank, own in fills.items()
        for (route, first), (other, second) in pairwise(own)
        if second.unload - first.unload < _ONE_NIGHT
        or (route.date, route.vehicle_id) == (other.date, other.vehicle_id)
    ]
    if twice:
        yield f"Filled twice in one night, so see that the tank has room: {listed(twice, _NAMED)}."


def _after_midnight(problem: Problem, fills: dict[TankKey, list[tuple[Route, Stop]]]) -> Iterator[str]:
    """A stop is named once for all its products of one due date."""
    late: dict[tuple[str, dt.date, str], list[str]] = defaultdict(list)
    for requirement in problem.requirements:
        due = problem.date(requirement.last_day)
        for route, stop in fills.get(requirement.tank, ()):
            if problem.day(stop.date or route.date) in requirement.days:
                if stop.deadline is None and (stop.unload - dt.timedelta(seconds=1)).date() > due:
                    late[stop.station_id, due, _when(stop)].append(requirement.product)
                break
    for (station_id, due, when), products in late.items():
        yield f"{tank_text((station_id, ', '.join(products)))} due {due} at {when}"


def _when(stop: Stop) -> str:
    return f"{stop.unload:%Y-%m-%d %H:%M}"
