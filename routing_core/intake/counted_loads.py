"""Count what earlier trips have loaded against the allowances."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from routing_core.model import AllowanceRow, Route, Tables


class LoadedFuel(NamedTuple):
    """Litres of a product that were loaded at a terminal on a date."""

    date: dt.date
    terminal_id: str
    product: str
    litres: float


def loaded_by(routes: Iterable[Route]) -> list[LoadedFuel]:
    """Return what some trips load."""
    return [
        LoadedFuel(route.load.date(), route.terminal_id, product, litres)
        for route in routes
        for product, litres in route.litres_by_product.items()
    ]


def with_loads_counted(tables: Tables, loads: Sequence[LoadedFuel]) -> Tables:
    """Return the tables with each allowance's `used_litres` raised by what its supplier has not counted."""

    def counted(row: AllowanceRow) -> AllowanceRow:
        litres = sum(
            load.litres
            for load in loads
            if load.terminal_id == row.terminal_id
            and (row.product or load.product).casefold() == load.product.casefold()
            and row.first_date <= load.date <= row.last_date
            and load.date > (row.used_through or dt.date.min)
        )
        return replace(row, used_litres=row.used_litres + litres)

    return replace(tables, allowances=tuple(map(counted, tables.allowances)))
