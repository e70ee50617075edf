"""The columns of the tables that say where fuel can be had."""

from dataclasses import replace

from routing_core.files.spreadsheets import DATE, LITRES, MONEY_PER_LITRE, Column, parse_id
from routing_core.model import AllowanceRow, OutageRow, SupplyRow

_MANY_LITRES = replace(LITRES, usual_below=1_000_000)  # so that 900,000 is never taken for 900
_WHAT = Column("terminal_id", parse_id, True), Column("product", parse_id)

SUPPLY_COLUMNS = {
    "supply": (*_WHAT, Column("date", DATE), Column("price", MONEY_PER_LITRE)),
    "outages": (*_WHAT, Column("first_date", DATE, True), Column("last_date", DATE)),
    "allowances": (
        *_WHAT,
        Column("first_date", DATE, True),
        Column("last_date", DATE, True),
        Column("max_litres", _MANY_LITRES, True),
        Column("used_litres", _MANY_LITRES),
        Column("used_through", DATE),
    ),
}
SUPPLY_ROWS = {"supply": SupplyRow, "outages": OutageRow, "allowances": AllowanceRow}
