"""The columns of the input tables, and what each holds."""

from routing_core.files.spreadsheets import (
    COUNT,
    DATE,
    DEGREES,
    DUTY_MINUTES,
    KG,
    KM,
    LITRES,
    MINUTES,
    MONEY,
    MONEY_PER_HOUR,
    MONEY_PER_KM,
    MONEY_PER_LITRE,
    NUMBER,
    SHARE,
    WEIGHT,
    Column,
    parse_clock,
    parse_compartments_cell,
    parse_delivery_hours,
    parse_flag,
    parse_id,
    parse_name,
    parse_need,
    trimmed,
)
from routing_core.files.tables.hours_of_day import parse_hour
from routing_core.files.tables.supply import SUPPLY_COLUMNS

_PLACE = (
    Column("name", parse_name),
    Column("lat", DEGREES, aliases=("latitude",)),
    Column("lon", DEGREES, aliases=("longitude", "lng", "long")),
)

COLUMNS = {
    "terminals": (
        Column("terminal_id", parse_id, True),
        *_PLACE,
        Column("loading_min", MINUTES),
        Column("loading_hours", parse_delivery_hours),
    ),
    "yards": (Column("yard_id", parse_id, True), *_PLACE),
    "stations": (
        Column("station_id", parse_id, True),
        *_PLACE,
        Column("delivery_hours", parse_delivery_hours),
        Column("max_vehicle_litres", LITRES),
        Column("min_drop_litres", LITRES),
        Column("max_visits", COUNT),
        Column("priority", NUMBER),
        Column("stops_per_day", COUNT),
        Column("service_min", MINUTES),
        Column("supplied_from", parse_id),
        Column("needs", trimmed),
    ),
    "legs": (
        Column("from_id", parse_id, True),
        Column("to_id", parse_id, True),
        Column("km", KM, True, unless="closed"),
        Column("minutes", MINUTES, True, unless="closed"),
        Column("closed", parse_flag),
    ),
    "shifts": (
        Column("date", DATE),
        Column("vehicle_id", parse_id, True),
        Column("terminal_id", parse_id, True),
        Column("capacity_litres", LITRES, True),
        Column("start", parse_clock),
        Column("end", parse_clock),
        Column("full_load", parse_flag),
        Column("min_trips", COUNT),
        Column("max_trips", COUNT),
        Column("cost_per_km", MONEY_PER_KM),
        Column("fixed_cost", MONEY),
        Column("cost_per_hour", MONEY_PER_HOUR),
        Column("tanker_id", parse_id),
        Column("max_shift_min", DUTY_MINUTES),
        Column("max_driving_min", DUTY_MINUTES),
        Column("break_after_min", DUTY_MINUTES),
        Column("break_min", MINUTES),
        Column("compartments", parse_compartments_cell),
        Column("metered", parse_flag),
        Column("max_load_kg", KG),
        Column("break_after_work_min", DUTY_MINUTES),
        Column("notice_min", MINUTES),
        Column("equipment", trimmed),
        Column("yard_id", parse_id),
        Column("load_at", parse_id),
    ),
    "demands": (
        Column("date", DATE, True),
        Column("station_id", parse_id, True),
        Column("litres", LITRES, True),
        Column("service_min", MINUTES),
        Column("earliest", parse_clock),
        Column("deadline", parse_clock),
        Column("need", parse_need),
        Column("due", DATE),
        Column("product", parse_id),
        Column("split", parse_flag),
    ),
    "products": (Column("product", parse_id, True), Column("kg_per_litre", NUMBER, True)),
    "tanks": (
        Column("station_id", parse_id, True),
        Column("product", parse_id),
        Column("capacity_litres", LITRES, True),
        Column("min_litres", LITRES),
        Column("stock_litres", LITRES),
        Column("measured_at", lambda cell: cell),  # its parser needs the zone, and the column's other dates
        Column("daily_sales", LITRES),
        Column("holding_cost", MONEY_PER_LITRE),
        Column("end_value", MONEY_PER_LITRE),
        Column("sure_share", SHARE),
        Column("min_drop_litres", LITRES),
        Column("safety_litres", LITRES),
        Column("step_litres", LITRES),
    ),
    "sales_hours": (
        Column("station_id", parse_id),
        Column("product", parse_id),
        Column("hour", parse_hour, True),
        Column("weight", WEIGHT, True),
    ),
    "sales": (
        Column("date", DATE, True),
        Column("station_id", parse_id, True),
        Column("product", parse_id),
        Column("litres", LITRES, True),
    ),
    "readings": (
        Column("station_id", parse_id, True),
        Column("product", parse_id),
        Column("measured_at", lambda cell: cell, True),
        Column("litres", LITRES, True, aliases=("stock_litres",)),
    ),
    "tickets": (
        Column("station_id", parse_id, True),
        Column("product", parse_id),
        Column("delivered_at", lambda cell: cell, True),
        Column("litres", LITRES, True, aliases=("delivered_litres",)),
        Column("delivery_id", parse_id),
    ),
    **SUPPLY_COLUMNS,
}
TANK_TABLES = (
    "sales",
    "sales_hours",
    "readings",
    "tickets",
)  # without tanks, they may be kept for another purpose
OPTIONAL_TABLES = {"yards", *SUPPLY_COLUMNS, "legs", "products", "tanks", *TANK_TABLES}
STAMP = "fetched"  # a column of legs that only the fetching of legs reads
DELIVERY_COLUMNS = (
    Column("date", DATE, True),
    Column("station_id", parse_id, True),
    Column("product", parse_id),
    Column("litres", LITRES, True, aliases=("delivered_litres",)),
    Column("delivered_at", trimmed),  # its parser needs the zone
)


OPTIONAL_COLUMNS = {
    table: [column.name for column in columns if not column.required and column.name != "name"]
    for table, columns in COLUMNS.items()
}
