"""Carry a draft's edits over to a plan that has been published since the draft was opened."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable

from routing_core.edits.draft import Draft, RefusedEditError
from routing_core.rules import Violation

ShiftName = tuple[dt.date, str]


def made_again(draft: Draft, standing: Draft) -> Draft:
    """Return `standing` with a draft's edits. Raises RefusedEditError if their shifts have changed meanwhile.

    New times, and new litres that nobody set, are no such change.
    """
    seen, now = _outlines(draft.original), _outlines(standing)
    refuse_conflicts(name for name in _touched(draft) if seen[name] != now[name])
    return standing.edited(*draft.edits)


def touched_dates(draft: Draft) -> set[dt.date]:
    """Return the dates that a plan must cover for a draft's edits to be made on it."""
    return {date for date, _ in _touched(draft)} | {row.date for row in draft.orders}


def refuse_conflicts(names: Iterable[ShiftName]) -> None:
    """Raise RefusedEditError if there are any of these shifts, which another plan has changed first."""
    what = "another plan has changed its trips. Start again from the current plan"
    if faults := [
        Violation("conflict", f"{date}, vehicle {vehicle_id}: {what}") for date, vehicle_id in names
    ]:
        raise RefusedEditError(*faults)


def _touched(draft: Draft) -> list[ShiftName]:
    """Return the shifts whose duties, pins or locks any of the edits changed."""
    names = set[ShiftName]()
    while before := draft.previous:
        keys = (
            key
            for key in {*before.schedule, *draft.schedule}
            if before.schedule.get(key) != draft.schedule.get(key)
        )
        names |= {(draft.problem.date(day), vehicle_id) for day, vehicle_id in keys}
        names |= {(pin.shift_date, pin.vehicle_id) for pin in before.pins ^ draft.pins}
        names |= before.locks ^ draft.locks
        draft = before
    return sorted(names)


def _outlines(draft: Draft) -> dict[ShiftName, list[object]]:
    """Return each shift's trips, by their terminals and stops, and then its pins."""
    problem, outlines = draft.problem, defaultdict[ShiftName, list[object]](list)
    for route in draft.left:
        stops = [
            (one.date or route.date, one.station_id, sorted(one.litres_by_product)) for one in route.stops
        ]
        outlines[route.date, route.vehicle_id].append((route.terminal_id, stops))
    for key, duty in draft.schedule.items():
        for trip in duty:
            terminal_id = key in problem.shifts and problem.shifts[key].loading_of(trip[0]).terminal_id
            stops = [(problem.date(call.day), call.station_id, list(call.products)) for call in trip]
            outlines[problem.date(key[0]), key[1]].append((terminal_id, stops))
    for pin in sorted(draft.pins, key=lambda pin: pin.key):
        outlines[pin.shift_date, pin.vehicle_id].append(pin)
    return outlines
