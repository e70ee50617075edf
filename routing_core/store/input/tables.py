"""The input tables as Postgres holds them.

A new table needs a field in `model.Tables`, an entry in `TABLES`, and its SQL. Reading, loading and
snapshots then follow the fields of its row.
"""

from dataclasses import dataclass, fields
from typing import Any, get_args, get_origin, get_type_hints

from routing_core.model import DeliveryRow, DemandRow, Tables

CLOCK_COLUMNS = frozenset({"start", "end", "earliest", "deadline"})
DEMAND_TABLES = ("demands", "product_demands")

_DATED = "date BETWEEN :since AND :until"
_CURRENT_PRICES = """NOT EXISTS (
    SELECT FROM fuelroute.supply later
    WHERE (later.terminal_id, later.product) = (supply.terminal_id, supply.product)
      AND later.date > coalesce(supply.date, '-infinity') AND later.date <= :since
)"""


@dataclass(frozen=True, slots=True)
class InputTable:
    """How to find a table's rows. A text column of the key holds '' where its field is None."""

    key: tuple[str, ...]  # rows are read in this order
    wanted: str = "true"  # the condition on the rows that bear on the dates from :since to :until


TABLES = {
    "terminals": InputTable(("terminal_id",)),
    "stations": InputTable(("station_id",)),
    "shifts": InputTable(("date", "vehicle_id"), f"date IS NULL OR {_DATED}"),
    "demands": InputTable(
        ("date", "station_id", "product"), "greatest(date, due) >= :since AND date <= :until"
    ),
    "products": InputTable(("product",)),
    "tanks": InputTable(("station_id", "product")),
    "sales": InputTable(("date", "station_id", "product"), _DATED),
    "sales_hours": InputTable(("station_id", "product", "hour")),
    "yards": InputTable(("yard_id",)),
    "supply": InputTable(("terminal_id", "product", "date"), _CURRENT_PRICES),
    "outages": InputTable(
        ("terminal_id", "product", "first_date"), "last_date IS NULL OR last_date >= :since"
    ),
    "allowances": InputTable(("terminal_id", "product", "first_date", "last_date"), "last_date >= :since"),
}
# The row of each field of `Tables` that holds rows, whether or not Postgres has a table for it.
ROW_TYPES: dict[str, Any] = {
    name: get_args(kind)[0]
    for name, kind in get_type_hints(Tables).items()
    if get_origin(kind) is tuple and hasattr(get_args(kind)[0], "__dataclass_fields__")
}
NETWORK_TABLES = tuple(dict.fromkeys(("terminals", "stations", "legs", "shifts", *DEMAND_TABLES, *TABLES)))
# What happened. No load replaces it whole, and a run reads only what it needs of it.
RECORD_KEYS = {
    "deliveries": ("date", "station_id", "product"),
    "readings": ("station_id", "measured_at", "product"),
    "tickets": ("station_id", "delivered_at", "product"),
}
INPUT_TABLES = (*NETWORK_TABLES, *RECORD_KEYS)


def row_type(table: str) -> Any:
    """Return the dataclass of a table's rows."""
    return {**ROW_TYPES, "product_demands": DemandRow, "deliveries": DeliveryRow}[table]


def columns_of(table: str) -> list[str]:
    """Return a table's columns in Postgres, where only `product_demands` has a demand's product."""
    return [field.name for field in fields(row_type(table)) if (table, field.name) != ("demands", "product")]


def key_of(table: str) -> list[str]:
    """Return the columns that tell a table's rows apart in Postgres."""
    if table == "legs":
        return ["from_id", "to_id"]
    key = RECORD_KEYS.get(table) or TABLES["demands" if table == "product_demands" else table].key
    return [name for name in key if name in columns_of(table)]
