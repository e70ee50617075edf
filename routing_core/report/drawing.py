"""What the page's scripts draw, as JSON.

Times are minutes elapsed since the day's midnight, and every clock time is worded here: the browser,
which may be in any zone, does no arithmetic on dates.
"""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

from routing_core.model import (
    DAY,
    Plan,
    Problem,
    Route,
    Station,
    Stop,
    Terminal,
    Yard,
    elapsed,
    minutes_since_midnight,
    moment,
)
from routing_core.report import wording
from routing_core.report.hours import Hours
from routing_core.report.outlines import outlines
from routing_core.report.sheets import DriverSheet
from routing_core.report.stations import station_list
from routing_core.report.text import printable

Json = dict[str, Any]
RoadLines = Mapping[tuple[str, str], Sequence[tuple[float, float]]]  # a leg's (lon, lat) points, by its ends

_MAX_TICKS = 12


def drawing(plan: Plan, problem: Problem, sheets: list[DriverSheet], roads: RoadLines) -> Json:
    """Return the data of the search, the map, the timeline and the tallies.

    `terminals`, `yards` and `stations` are those with coordinates. If there are none, `outlines` is None.
    """
    terminals, stations = _places(problem.terminals), _places(problem.stations)
    yards = _places(problem.yards)
    points = [place["point"] for place in (*terminals, *yards, *stations)]
    clock_hours = _clock_hours(plan)
    return {
        "days": [_day(date, clock_hours, plan.zone) for date in wording.dates_shown(plan)],
        "shifts": [_shift(sheet, problem, plan.zone) for sheet in sheets],
        "terminals": terminals,
        "yards": yards,
        "stations": stations,
        "directory": station_list(plan, problem),
        "roads": [{"from": origin, "to": to, "points": roads[origin, to]} for origin, to in sorted(roads)],
        "straight": sum(leg not in roads for route in plan.routes for leg in pairwise(route.places)),
        "outlines": outlines(points) if points else None,
    }


def _places(places: Mapping[str, Station | Terminal | Yard]) -> list[Json]:
    return [
        {"id": place_id, "name": printable(place.name or place_id), "point": (place.lon, place.lat)}
        for place_id, place in places.items()
        if place.lat is not None and place.lon is not None
    ]


def _shift(sheet: DriverSheet, problem: Problem, zone: str) -> Json:
    return {
        "day": str(sheet.date),
        "dayName": wording.day_text(sheet.date),
        "terminal": sheet.terminal_id,
        "vehicle": sheet.vehicle_id,
        "name": printable(sheet.vehicle_id),
        "base": printable(wording.name(problem.places, sheet.routes[0].places[0])),
        "colour": sheet.colour,
        "hours": wording.hours_text(sheet.hours),
        "duty": wording.duration(sheet.hours.duty_min),
        "driving": wording.duration(sheet.hours.driving_min),
        "trips": [_trip(route, sheet.hours, problem, zone) for route in sheet.routes],
    }


def _trip(route: Route, hours: Hours, problem: Problem, zone: str) -> Json:
    times = {"load": route.load, "depart": route.depart, "back": route.back}
    way = route.approach

    def place(place_id: str) -> Json:
        return {"id": place_id, "name": printable(wording.name(problem.places, place_id))}

    return {
        "trip": route.trip,
        "km": route.km,
        "kept": route.locked,
        "terminal": place(route.terminal_id),
        "end": place(route.to_id),
        "approach": way
        and place(way.from_id) | _times({"depart": way.depart, "arrive": way.arrive}, route.date, zone),
        **_times(times, route.date, zone),
        "stops": [_stop(stop, route.date, problem, zone) for stop in route.stops],
        "breaks": [
            {
                "stop": rest.stop,
                "where": rest.where,
                "place": printable(wording.rest_place(rest, route, problem)),
                **_times({"start": rest.start, "end": rest.end}, route.date, zone),
            }
            for rest in hours.rests
            if rest.trip == route.trip
        ],
    }


def _stop(stop: Stop, date: dt.date, problem: Problem, zone: str) -> Json:
    times = {"arrive": stop.arrive, "unload": stop.unload, "leave": stop.leave, "deadline": stop.deadline}
    return {
        "id": stop.station_id,
        "name": printable(wording.name(problem.stations, stop.station_id)),
        "litres": stop.litres,
        "instant": round(stop.unload.timestamp()),  # only to put stops in order
        "products": printable(wording.products_text(stop.litres_by_product.items())),
        "otherDay": wording.other_day(stop, date),
        **_times({**times, "fitsFrom": stop.fits_from}, date, zone),
    }


def _times(times: Mapping[str, dt.datetime | None], date: dt.date, zone: str) -> Json:
    """Each time that is given, as its minute on the axis and its text."""
    return {
        event: {"at": round(minutes_since_midnight(date, at, zone), 2), "text": wording.clock(at, date, zone)}
        for event, at in times.items()
        if at is not None
    }


def _clock_hours(plan: Plan) -> range:
    """The ticks of the time axis, alike for all days. A deadline long after the work does not stretch it."""

    def hour(at: dt.datetime, date: dt.date) -> float:
        midnight = dt.datetime.combine(date, dt.time())
        return (at.astimezone(ZoneInfo(plan.zone)).replace(tzinfo=None) - midnight) / dt.timedelta(hours=1)

    first = min((hour(route.start, route.date) for route in plan.routes), default=0)
    back = max((hour(route.back, route.date) for route in plan.routes), default=0)
    deadlines = (
        hour(stop.deadline, route.date) for route in plan.routes for stop in route.stops if stop.deadline
    )
    last = max(back, first + 1, *(at for at in deadlines if at <= max(24, back + 6)))
    least_step = (last - first) / _MAX_TICKS
    whole_days = 24 * math.ceil(least_step / 24)
    step = next(hours for hours in (1, 2, 3, 4, 6, 12, whole_days) if hours >= least_step)
    return range(step * math.floor(first / step), step * math.ceil(last / step) + 1, step)


def _day(date: dt.date, clock_hours: range, zone: str) -> Json:
    minutes = sorted({elapsed(date, 60 * hour, zone) for hour in clock_hours})
    return {
        "date": str(date),
        "name": wording.day_text(date),
        "midnight": elapsed(date, DAY, zone),
        "ticks": [{"at": at, "text": wording.clock(moment(date, at, zone), date, zone)} for at in minutes],
    }
