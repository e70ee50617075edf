"""The checks on tanks and on their sales."""

from collections import defaultdict

from routing_core.intake.audit import Audit
from routing_core.intake.findings import quoted
from routing_core.intake.sales_hours import check_sales_hours, warn_of_sales_hours
from routing_core.intake.tank_orders import check_drop_sizes, check_orders_at_tanks, warn_of_orders
from routing_core.model import SalesRow, listed, litres_text

_REAL_TANK_LITRES = 2_000  # figures that are tiny beside such a tank are in another unit


def check_tanks(audit: Audit) -> None:
    check_minimums(audit)
    check_orders_at_tanks(audit)
    check_drop_sizes(audit)
    check_sales_hours(audit)
    if audit.tables.tanks and audit.has("tanks"):
        _check_sales(audit)


def check_minimums(audit: Audit) -> None:
    tanks = audit.tables.tanks
    is_filled = audit.origin("tanks").is_filled
    audit.refuse(
        "tanks",
        "min_litres",
        [
            index
            for index, row in enumerate(tanks)
            # A capacity that could not be read has a stand-in.
            if row.min_litres >= row.capacity_litres > 0
            and (audit.origins is None or is_filled(index, "capacity_litres"))
        ],
        lambda index: (
            f"the minimum of {litres_text(tanks[index].min_litres)} litres is not under the capacity of "
            f"{litres_text(tanks[index].capacity_litres)}",
            "Give the level that the tank must not fall under, and see that the two columns are not swapped.",
        ),
    )


def _check_sales(audit: Audit) -> None:
    held: dict[str, list[str]] = defaultdict(list)
    for tank in audit.tables.tanks:
        held[tank.station_id].append(tank.product or "")
    sales = audit.tables.sales

    def other_product(row: SalesRow) -> tuple[str, str]:
        station, products = quoted(row.station_id), sorted(set(filter(None, held[row.station_id])))
        cure = (
            f"Name one of {listed(list(map(quoted, products)))}." if products else "Leave the product empty."
        )
        if not row.product:
            return f"the product is missing, though the tanks of {station} have one", cure
        return f"{station} has no tank of {quoted(row.product)}", f"{cure} Or add that tank."

    audit.refuse(
        "sales",
        "station_id",
        audit.where("sales", lambda row: row.station_id not in held),
        lambda index: (f"{quoted(sales[index].station_id)} has no tank", "Add its tank, or delete the row."),
    )
    audit.refuse(
        "sales",
        "product",
        audit.where(
            "sales", lambda row: row.station_id in held and (row.product or "") not in held[row.station_id]
        ),
        lambda index: other_product(sales[index]),
    )


def warn_of_tanks(audit: Audit) -> None:
    tables = audit.tables
    with_orders = {row.station_id for row in tables.demands} - {row.station_id for row in tables.tanks}
    audit.warn(
        "stations",
        "service_min",
        audit.where("stations", lambda row: row.service_min and row.station_id in with_orders),
        lambda _: (
            "these minutes count only at a station with tanks",
            "For a station with orders, give them as service_min in demands.",
        ),
    )
    if tables.sales and not tables.tanks:
        audit.findings.warnings.append("There are sales but no tanks, so the sales have no effect.")
    warn_of_units(audit)
    warn_of_sales_hours(audit)
    warn_of_orders(audit)


def warn_of_units(audit: Audit, stock_column: str = "stock_litres") -> None:
    tanks = audit.tables.tanks
    largest_tanker = max((row.capacity_litres for row in audit.tables.shifts), default=0)
    cure = "Check that it is in litres, not in cubic metres, centimetres or per cent."
    audit.warn(
        "tanks",
        "capacity_litres",
        audit.where("tanks", lambda row: row.capacity_litres <= min(100, largest_tanker / 200)),
        lambda index: (f"{tanks[index].capacity_litres:g} litres is very little for these tankers", cure),
    )

    def check(name: str, most: float, column: str) -> None:
        """One tank may well be nearly empty, or hardly sell. That all do is a slip."""
        values = [getattr(row, name) or 0.0 for row in tanks]
        if (
            len(tanks) > 1
            and 0 < max(values) <= most
            and min(row.capacity_litres for row in tanks) >= _REAL_TANK_LITRES
        ):
            message = f"no tank has more than {max(values):g} litres here"
            audit.warn("tanks", column, [values.index(max(values))], lambda _: (message, cure))

    check("stock_litres", 300, stock_column)
    check("daily_sales", 50, "daily_sales")
