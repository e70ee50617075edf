"""Legs from two square tables, one of km and one of minutes. A row is a place left, a column one reached."""

from collections.abc import Callable, Collection

import numpy as np

from routing_core.files.spreadsheets import (
    KM,
    MINUTES,
    Corner,
    Reading,
    Source,
    Square,
    find_corner,
    read_square,
)
from routing_core.intake import Origin, quoted
from routing_core.model import Fault, InputError, Legs, listed


def read_square_legs(
    source: Source,
    corner: Corner,
    times: Source | None,
    places: Collection[str],
    spelt: Callable[[str], str],
    reading: Reading,
) -> tuple[Legs, Origin]:
    km = read_square(source, corner, KM, spelt, reading)
    if times is None:
        cure = "Add minutes.csv, or a sheet minutes, with the same places."
        raise InputError(
            Fault("the legs are a square table of km, and their minutes are missing", cure, km.file)
        )
    if (times_corner := find_corner(times, {*places, *km.top})) is None:
        cure = "Put the ids along the top and down the side, as the legs have them."
        raise InputError(Fault("the minutes are not a square table", cure, times.name))
    minutes = read_square(times, times_corner, MINUTES, spelt, reading)
    row_of, column_of = (_positions(km, minutes, edge) for edge in ("side", "top"))
    timed, closed = minutes.values[np.ix_(row_of, column_of)], minutes.closed[np.ix_(row_of, column_of)]
    closed |= km.closed
    rows, columns = (at.astype(np.int32) for at in np.nonzero(~(np.isnan(km.values) & np.isnan(timed))))
    ids = tuple(sorted({*km.side, *km.top}))
    index = {place: number for number, place in enumerate(ids)}
    side, top = (np.array([index[place] for place in edge], np.int32) for edge in (km.side, km.top))
    legs = Legs(
        ids, side[rows], top[columns], km.values[rows, columns], timed[rows, columns], closed[rows, columns]
    )

    def title(at: int, column: str) -> str:
        return str(corner.side + 1) if column == "from_id" else km.top[columns[at]]

    elsewhere = {
        "to_id": Origin(km.file, lambda _: corner.row, title),
        "minutes": Origin(minutes.file, lambda at: minutes.row_numbers[row_of[rows[at]]], title),
    }
    origin = Origin(km.file, lambda at: km.row_numbers[rows[at]], title, elsewhere=elsewhere)
    complaint = (
        "the value is missing",
        "Fill it in, or leave this cell empty in both the legs and the minutes.",
    )
    for column, values in ("km", legs.km), ("minutes", legs.minutes):
        reading.findings.refuse(
            origin, column, np.flatnonzero(np.isnan(values) & ~legs.closed), lambda _: complaint
        )
        values[np.isnan(values)] = 0.0
    return legs, origin


def _positions(km: Square, minutes: Square, edge: str) -> list[int]:
    """Where the minutes have each id of one edge of the km, since their order may differ."""
    ours, theirs = getattr(km, edge), getattr(minutes, edge)
    noun = "row" if edge == "side" else "column"
    faults = [
        Fault(
            f"there is no {noun} for {listed(list(map(quoted, sorted(lacking))))}",
            "Give the legs and the minutes the same places, spelt alike.",
            square.file,
        )
        for square, lacking in ((minutes, set(ours) - set(theirs)), (km, set(theirs) - set(ours)))
        if lacking
    ]
    if faults:
        raise InputError(*faults)
    position = {place: at for at, place in enumerate(theirs)}
    return [position[place] for place in ours]
