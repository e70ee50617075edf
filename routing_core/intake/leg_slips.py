"""Warnings of legs in the wrong unit, and of figures that stand for no road."""

import numpy as np
from numpy.typing import NDArray

from routing_core.intake.audit import Audit
from routing_core.intake.findings import quoted
from routing_core.model import Legs, Tables

Rows = NDArray[np.intp]

_FASTEST_KMH, _SLOWEST_KMH = 200, 3
_LONGEST_KM = 3000
_NINES = [10**digits - 1 for digits in range(4, 10)]
_SAME_SITE_KM = 2
_KM_PER_DEGREE = 111
_LANDMARKS = 8


def warn_of_legs(audit: Audit) -> None:
    legs = audit.tables.legs
    km, minutes = legs.km, legs.minutes

    def figures(index: int) -> str:
        return f"{km[index]:,.10g} km in {minutes[index]:,.10g} minutes"

    def no_road(index: int) -> tuple[str, str]:
        one, other = sorted(quoted(legs.ids[end[index]]) for end in (legs.origin, legs.destination))
        return (
            f"the leg between {one} and {other} is taken as it stands, at {figures(index)}",
            "If that means no road, set closed to yes, or in a square table write closed.",
        )

    huge = _between_places(legs, _huge(legs))
    zero = _between_places(legs, np.flatnonzero(km == 0))
    for rows in huge, zero[~_on_one_site(audit.tables, zero)]:
        audit.warn("legs", "km", rows, no_road)
    in_use = ~legs.closed & (legs.origin != legs.destination)
    in_use[huge] = False
    # Short legs are let off, since their minutes are often rounded to nothing or padded for manoeuvres.
    too_far = (km > _LONGEST_KM) | (km > 10 + minutes * (_FASTEST_KMH / 60))
    audit.warn(
        "legs",
        "km",
        np.flatnonzero(too_far & in_use),
        lambda index: (
            f"{figures(index)} is too far or too fast for a tanker",
            "Check that the distance is in km, not metres, and the time in minutes, not hours.",
        ),
    )
    audit.warn(
        "legs",
        "minutes",
        np.flatnonzero(~too_far & in_use & (minutes > 120 + km * (60 / _SLOWEST_KMH))),
        lambda index: (f"{figures(index)} is very slow", "Check that the time is in minutes, not seconds."),
    )


def _between_places(legs: Legs, rows: Rows) -> Rows:
    return np.extract(~legs.closed[rows] & (legs.origin[rows] != legs.destination[rows]), rows)


def _huge(legs: Legs) -> Rows:
    """Legs with a row of nines, or with one great figure for both km and minutes."""
    rows = np.flatnonzero((legs.km >= 999) | (legs.minutes >= 999))
    km, minutes = legs.km[rows], legs.minutes[rows]
    nines = np.isin(np.floor(km), _NINES) | np.isin(np.floor(minutes), _NINES)
    return np.extract(nines | ((km == minutes) & ((km == 999) | (km > _LONGEST_KM))), rows)


def _on_one_site(tables: Tables, rows: Rows) -> NDArray[np.bool_]:
    """Whether coordinates, or else the legs of two or more other places, put a leg's ends side by side."""
    if not len(rows):
        return np.zeros(0, bool)
    legs = tables.legs
    one, other = legs.origin[rows], legs.destination[rows]
    points = {place: (row.lat, row.lon) for place, row in tables.places().items()}
    lat, lon = np.array([points[place] for place in legs.ids], np.float64).T
    east = (lon[one] - lon[other]) * np.cos(np.radians(lat[one]))
    apart_km = _KM_PER_DEGREE * np.hypot(lat[one] - lat[other], east)
    if not np.isnan(apart_km).any():
        return np.asarray(apart_km <= _SAME_SITE_KM)
    driven = (legs.km > 0) & (legs.km <= _LONGEST_KM) & ~legs.closed
    agreeing, differing = np.zeros((2, len(rows)), np.int8)
    for landmark in np.argsort(-np.bincount(legs.origin[driven]), kind="stable")[:_LANDMARKS]:
        km = np.full(len(legs.ids), np.nan)
        for near, far in (legs.destination, legs.origin), (legs.origin, legs.destination):
            joining = np.flatnonzero((near == landmark) & driven)
            km[far[joining]] = legs.km[joining]
        gap = np.abs(km[one] - km[other])
        agreeing += gap <= _SAME_SITE_KM
        differing += gap > _SAME_SITE_KM
    by_legs = np.isnan(apart_km) & (agreeing >= 2) & (differing == 0)
    return np.asarray(by_legs | (apart_km <= _SAME_SITE_KM))
