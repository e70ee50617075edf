"""The columns of the tables that say where fuel can be had."""

from routing_core.files.spreadsheets import DATE, LITRES, MONEY_PER_LITRE, Column, parse_id
from routing_core.model import AllowanceRow, OutageRow, SupplyRow

_WHAT = Column("terminal_id", parse_id, True), Column("product", parse_id)

SUPPLY_COLUMNS = {
    "supply": (*_WHAT, Column("date", DATE), Column("price", MONEY_PER_LITRE)),
    "outages": (*_WHAT, Column("first_date", DATE, True), Column("last_date", DATE)),
    "allowances": (
        *_WHAT,
        Column("first_date", DATE, True),
        Column("last_date", DATE, True),
        Column("max_litres", LITRES, True),
        Column("used_litres", LITRES),
        Column("used_through", DATE),
    ),
}
SUPPLY_ROWS = {"supply": SupplyRow, "outages": OutageRow, "allowances": AllowanceRow}
