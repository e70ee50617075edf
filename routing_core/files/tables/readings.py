"""A table of new readings, for tanks that are known already."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from routing_core.files.spreadsheets import Reading, Source, read_grid
from routing_core.files.tables.columns import COLUMNS
from routing_core.files.tables.moments import read_moments
from routing_core.files.tables.reader import Spelling
from routing_core.intake import ProductNames, quoted, validate
from routing_core.model import Legs, Tables, TankRow, tank_text

_COLUMNS = [replace(c, required=False) if c.name == "capacity_litres" else c for c in COLUMNS["tanks"]]


def read_reading_rows(
    source: Source, known: Sequence[TankRow], now: dt.datetime, zone: str, reading: Reading
) -> tuple[TankRow, ...]:
    """The tanks that it names, with the cells that it fills. Raises InputError with every fault."""
    grid = read_grid(source, "tanks", _COLUMNS, reading)
    if grid is None:
        return ()
    tables = Tables((), (), Legs.of([]), (), (), tanks=tuple(known))
    spelling, product_of = Spelling(row.station_id for row in known), ProductNames(tables)
    tanks = {(row.station_id, product_of(row.product)): row for row in known}
    cells = {column.name: grid.values(column.name) for column in _COLUMNS}
    cells["measured_at"] = [at or now for at in read_moments(grid, "measured_at", zone, reading)]
    places = zip(cells.pop("station_id"), cells.pop("product"), strict=True)
    keys = [(spelling(station_id or ""), product_of(product)) for station_id, product in places]
    reading.findings.refuse(
        grid.origin,
        "station_id",
        [index for index, key in enumerate(keys) if key not in tanks],
        lambda index: (
            f"there is no tank {quoted(tank_text(keys[index]))}",
            "Correct the station or the product. Load a new tank together with the other tables.",
        ),
    )
    reading.findings.raise_faults()
    spelling.warn(source.name, reading)
    rows = tuple(
        replace(tanks[key], **{name: own[index] for name, own in cells.items() if own[index] is not None})
        for index, key in enumerate(keys)
    )
    warnings = validate(replace(tables, tanks=rows), {"tanks": grid.origin})
    # The others are about tables that this file does not hold.
    reading.findings.warnings += [warning for warning in warnings if warning.startswith(grid.origin.file)]
    return tuple(dict.fromkeys(rows))
