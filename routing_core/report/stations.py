"""Every station with what the plan fails to do for it, for the page's search and its map."""

import datetime as dt
from collections import defaultdict
from typing import Any

from routing_core.model import Plan, Problem, natural_order
from routing_core.report import wording
from routing_core.report.tanks import spells_of
from routing_core.report.text import printable


def station_list(plan: Plan, problem: Problem) -> list[dict[str, Any]]:
    """Return the stations in order of name. A kept trip may add one that the input no longer has."""
    troubles = _troubles(plan)
    visited = {stop.station_id for route in plan.routes for stop in route.stops}
    stations: list[dict[str, Any]] = [
        {
            "id": station_id,
            "name": printable(wording.name(problem.stations, station_id)),
            "label": printable(wording.label(problem.stations, station_id)),
            "troubles": troubles[station_id],
        }
        for station_id in sorted({*problem.stations, *visited, *troubles})
    ]
    return sorted(stations, key=lambda station: natural_order(station["name"]))


def _troubles(plan: Plan) -> dict[str, list[dict[str, str]]]:
    """Return each station's short tanks and unmet requirements, with the first and last date of each."""
    troubles = defaultdict(list)
    for spell in spells_of(plan):
        first, last = spell.days[0], spell.days[-1]
        tank = f"The {first.product} tank" if first.product else "The tank"
        text = f"{tank} is short {spell.when(plan.zone)}: {spell.depth}."
        troubles[first.station_id].append(_trouble("short", first.date, last.date, text, first.detail))
    for entry in plan.unserved:
        order = f"The order of {entry.product}" if entry.product else "The order"
        text = f"{order} for {wording.span_text(entry.date, entry.due)} is not served."
        troubles[entry.station_id].append(_trouble("unmet", entry.date, entry.due, text, entry.detail))
    return troubles


def _trouble(kind: str, first: dt.date, last: dt.date, text: str, why: str) -> dict[str, str]:
    return {
        "kind": kind,
        "first": str(first),
        "last": str(last),
        "text": printable(text),
        "why": printable(why),
    }
