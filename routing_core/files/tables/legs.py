"""Turn a grid of legs into the legs table."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from routing_core.files.spreadsheets import Grid
from routing_core.model import Legs


def legs_of(grid: Grid, names: tuple[str, str, str, str], spelt: Callable[[str], str]) -> Legs:
    """`names` are the grid's columns of origin, destination, km and time; `spelt` corrects an id."""
    ends = [grid.coded[name] for name in names[:2]]
    places = [[spelt(place or "") for place in column.values] for column in ends]
    ids = tuple(sorted({*places[0], *places[1]}))
    index = {place: number for number, place in enumerate(ids)}
    origin, destination = (
        np.array([index[place] for place in by_code], np.int32)[column.codes]
        for by_code, column in zip(places, ends, strict=True)
    )
    km, minutes = (grid.numbers[name] for name in names[2:])
    for values in km, minutes:
        values[np.isnan(values)] = 0.0  # of a closed leg; or already reported, and must not be so again
    closed = grid.coded["closed"].says_yes if "closed" in grid.coded else np.zeros(len(km), bool)
    return Legs(ids, origin, destination, km, minutes, closed)


def some_legs(legs: Legs, rows: NDArray[np.intp]) -> Legs:
    """The given rows, with only the ids that they use."""
    origin, destination = legs.origin[rows], legs.destination[rows]
    used = np.zeros(len(legs.ids), bool)
    used[origin] = used[destination] = True
    renumbered = np.cumsum(used, dtype=np.int32) - np.int32(1)
    ids = tuple(place for place, is_used in zip(legs.ids, used, strict=True) if is_used)
    return Legs(
        ids, renumbered[origin], renumbered[destination], legs.km[rows], legs.minutes[rows], legs.closed[rows]
    )


def without_repeats(legs: Legs) -> Legs:
    pairs = legs.origin.astype(np.int64) * len(legs.ids) + legs.destination
    ordered = np.sort(pairs)
    if np.all(ordered[1:] != ordered[:-1]):
        return legs
    return some_legs(legs, np.sort(np.unique(pairs, return_index=True)[1]))
