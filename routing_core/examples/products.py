"""Three products for a generated network, and the compartments that carry them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle
from typing import Any

from routing_core.model import DemandRow, Product, Tables

# By kind of tanker. Each takes, in one trip, all that any station which it is meant for orders.
TANKS: dict[str, dict[str, Any]] = {
    "semi": {"compartments": "9000 7000 6000 5000 5000", "max_load_kg": 26_000.0},
    "rigid": {"compartments": "5000 4000 3000 3000 3000", "max_load_kg": 14_500.0, "metered": False},
    "bulk": {"compartments": "diesel:18000 diesel:18000"},
}
TANKS["night"] = TANKS["semi"]

_PRODUCTS = Product("diesel", 0.84), Product("pb95", 0.75), Product("pb98", 0.75)
_SHARES = (  # of a station's litres. Stations take these in turn
    {"diesel": 0.55, "pb95": 0.3, "pb98": 0.15},
    {"diesel": 0.6, "pb95": 0.4},
    {"diesel": 0.4, "pb95": 0.4, "pb98": 0.2},
    {"diesel": 1.0},
    {"diesel": 0.5, "pb95": 0.35, "pb98": 0.15},
)
_TWO_STOPS_ONE_IN = 3


def with_products(tables: Tables) -> Tables:
    """Share each row's litres and minutes among its station's products."""
    shares = dict(zip((row.station_id for row in tables.stations), cycle(_SHARES)))

    def by_product(row: DemandRow) -> Iterator[DemandRow]:
        for product, share in shares[row.station_id].items():
            litres, minutes = round(share * row.litres, -1), float(round(share * row.service_min))
            yield replace(row, product=product, litres=litres, service_min=minutes)

    return replace(
        tables,
        stations=tuple(
            row if turn % _TWO_STOPS_ONE_IN else replace(row, stops_per_day=2)
            for turn, row in enumerate(tables.stations)
        ),
        demands=tuple(part for row in tables.demands for part in by_product(row)),
        products=_PRODUCTS,
    )
