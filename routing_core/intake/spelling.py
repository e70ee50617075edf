"""One spelling for each product, whatever its letter case in each row."""

from collections import Counter
from dataclasses import replace
from typing import Any

from routing_core.model import MAX_TEXT_LENGTH, Compartment, ShiftRow, Tables, parse_compartments


class ProductNames:
    """The demands' commonest spelling wins, else that of the tanks, the products or the compartments."""

    def __init__(self, tables: Tables) -> None:
        self._spelt: dict[str, str] = {}
        for names in (
            (row.product or "" for row in {row for row in tables.demands if row.product}),
            (row.product or "" for row in set(tables.tanks)),
            (row.product for row in set(tables.products)),
            (part.product for row in set(tables.shifts) for part in compartments_of(row)),
            (row.product or "" for row in tables.supply),
        ):
            uses = Counter(" ".join(name.split()) for name in names)
            for name in sorted(uses, key=lambda name: (-uses[name], name)):
                self._spelt.setdefault(name.casefold(), name)

    def __call__(self, name: str | None) -> str:
        """With "" for no product."""
        return self._spelt.get(" ".join(name.split()).casefold(), name) if name else ""

    def compartments(self, row: ShiftRow) -> tuple[Compartment, ...]:
        return tuple(Compartment(part.litres, self(part.product)) for part in compartments_of(row))


def with_one_spelling(tables: Tables) -> Tables:
    """The same rows in the same order. The text of compartments stays as typed."""
    names = ProductNames(tables)

    def respelt(row: Any, blank: str | None) -> Any:
        product = names(row.product) or blank
        return row if product == row.product else replace(row, product=product)

    return replace(
        tables,
        demands=tuple(respelt(row, None) for row in tables.demands),
        supply=tuple(respelt(row, None) for row in tables.supply),
        outages=tuple(respelt(row, None) for row in tables.outages),
        allowances=tuple(respelt(row, None) for row in tables.allowances),
        products=tuple(respelt(row, "") for row in tables.products),
        tanks=tuple(respelt(row, None) for row in tables.tanks),
        sales=tuple(respelt(row, None) for row in tables.sales),
        sales_hours=tuple(respelt(row, None) for row in tables.sales_hours),
        readings=tuple(respelt(row, None) for row in tables.readings),
        tickets=tuple(respelt(row, None) for row in tables.tickets),
        tank_deliveries=tuple(respelt(row, "") for row in tables.tank_deliveries),
    )


def compartments_of(row: ShiftRow) -> tuple[Compartment, ...]:
    """Empty for text that cannot be read, which is a fault of its own."""
    try:
        return parse_compartments((row.compartments or "")[:MAX_TEXT_LENGTH])
    except ValueError:
        return ()
