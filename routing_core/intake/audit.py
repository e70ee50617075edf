"""The tables under validation, with the means to point at their rows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from routing_core.intake.findings import Describe, Findings, Indexes, Origin
from routing_core.model import Tables

KEYS = {
    "terminals": ("terminal_id",),
    "stations": ("station_id",),
    "shifts": ("date", "vehicle_id"),
    "demands": ("date", "product", "station_id"),
    "products": ("product",),
    "tanks": ("product", "station_id"),
    "sales": ("date", "product", "station_id"),
    "sales_hours": ("station_id", "product", "hour"),
    "yards": ("yard_id",),
    "supply": ("date", "product", "terminal_id"),
    "outages": ("first_date", "product", "terminal_id"),
    "allowances": ("first_date", "last_date", "product", "terminal_id"),
}
_TIMED_KEYS = {
    "readings": ("measured_at", "product", "station_id"),
    "tickets": ("delivered_at", "product", "station_id"),
}


@dataclass(frozen=True)
class Audit:
    """`origins` is None for rows from no file. Otherwise it lacks the tables that could not be read."""

    tables: Tables
    findings: Findings
    origins: Mapping[str, Origin] | None

    def has(self, *tables: str) -> bool:
        """Whether some tables were read, so that what they lack is really missing."""
        return self.origins is None or all(table in self.origins for table in tables)

    def rows(self, table: str) -> tuple[Any, ...]:
        rows: tuple[Any, ...] = getattr(self.tables, table)
        return rows

    def supplied(self) -> set[str]:
        """The stations that have a tank, or a demand with litres."""
        ordering = {row.station_id for row in self.tables.demands if row.litres > 0}
        return ordering | {row.station_id for row in self.tables.tanks}

    def where(self, table: str, test: Callable[[Any], object]) -> list[int]:
        return [index for index, row in enumerate(self.rows(table)) if test(row)]

    def refuse(self, table: str, column: str, indexes: Indexes, describe: Describe) -> None:
        self.findings.refuse(self.origin(table), column, indexes, describe)

    def warn(self, table: str, column: str, indexes: Indexes, describe: Describe) -> None:
        self.findings.warn(self.origin(table), column, indexes, describe)

    def origin(self, table: str) -> Origin:
        stored = Origin(table, partial(self._key, table), table_of=partial(self._stored_table, table))
        return (self.origins or {}).get(table) or stored

    def _stored_table(self, table: str, index: int) -> str:
        """Return the table of Postgres that holds a row. Demands that name a product have their own."""
        return "product_demands" if table == "demands" and self.tables.demands[index].product else table

    def _key(self, table: str, index: int) -> str:
        if table == "legs":
            legs = self.tables.legs
            return f"({legs.ids[legs.origin[index]]}, {legs.ids[legs.destination[index]]})"
        parts = (getattr(self.rows(table)[index], column) for column in (KEYS | _TIMED_KEYS)[table])
        return f"({', '.join(str(part) for part in parts if part is not None)})"
