"""The lines that a plan's trips follow on the roads."""

import logging
import time
from contextlib import closing
from itertools import pairwise

from routing_core.model import Plan, Problem
from routing_core.roads.asking import answers
from routing_core.roads.choice import named_engine
from routing_core.roads.engine import Engine, EngineError, Point
from routing_core.roads.wanted_legs import places_of
from routing_core.settings import settings

Line = list[tuple[float, float]]  # lon, lat, as GeoJSON and the map have them

_SECONDS = 60
_TOLERANCE_DEGREES = 0.0002  # about 20 m
_MOST_REMEMBERED = 20_000

# For a server that shows one plan after another, most of whose legs are the same.
_remembered: dict[tuple[object, ...], Line] = {}

log = logging.getLogger(__name__)


def road_lines(plan: Plan, problem: Problem) -> dict[tuple[str, str], Line]:
    """By the ids of a leg's ends, from the engine in the settings. Those that it lacks are left out."""
    chosen = settings()
    if (engine := named_engine(chosen)) is None:
        return {}
    places = places_of(problem.places)
    points = {place: point for place, point in places.items() if point}
    keys = {
        (origin, to): (chosen.osrm_url or chosen.valhalla_url, engine.profile, points[origin], points[to])
        for route in plan.routes
        for origin, to in pairwise(route.places)
        if origin in points and to in points
    }
    if len(_remembered) > _MOST_REMEMBERED:
        _remembered.clear()
    lines = {pair: line for pair, key in keys.items() if (line := _remembered.get(key))}
    missing = [pair for pair in keys if pair not in lines]

    def ask(pair: tuple[str, str]) -> Line | None:
        return _line(engine, points[pair[0]], points[pair[1]])

    try:
        with closing(engine):
            for pair, line in answers(ask, missing, time.monotonic() + _SECONDS):
                if line:
                    lines[pair] = _remembered[keys[pair]] = line
    except EngineError as error:
        log.warning("%d of %d legs are drawn as straight lines. %s", len(keys) - len(lines), len(keys), error)
    return lines


def _line(engine: Engine, origin: Point, destination: Point) -> Line | None:
    import polyline
    from shapely import LineString

    if (way := engine.way(origin, destination, shape=True)) is None:
        return None
    road = polyline.decode(way.shape, 6, geojson=True)
    bends = (
        LineString(road).simplify(_TOLERANCE_DEGREES, preserve_topology=False).coords if road[1:] else road
    )
    return [(round(lon, 5), round(lat, 5)) for lon, lat in bends]
