"""The checks on orders at stations with tanks, and on the size of deliveries to tanks."""

from collections import defaultdict

from routing_core.intake.audit import Audit
from routing_core.intake.findings import quoted
from routing_core.model import listed, litres_text


def _tank_products(audit: Audit) -> dict[str, set[str]]:
    held = defaultdict(set)
    for row in audit.tables.tanks:
        held[row.station_id].add(row.product or "")
    return dict(held)


def check_orders_at_tanks(audit: Audit) -> None:
    held, demands = _tank_products(audit), audit.tables.demands

    def describe(index: int) -> tuple[str, str]:
        station_id = demands[index].station_id
        table = " In Postgres, such a row goes in product_demands." * (audit.origins is None)
        return (
            f"the product is missing, though the tanks of {quoted(station_id)} have one",
            f"Name the product, such as {listed(sorted(map(quoted, held[station_id])))}.{table}",
        )

    unnamed = audit.where(
        "demands", lambda row: row.litres > 0 and not row.product and "" not in held.get(row.station_id, {""})
    )
    audit.refuse("demands", "product", unnamed, describe)


def warn_of_orders(audit: Audit) -> None:
    held, demands = _tank_products(audit), audit.tables.demands
    audit.warn(
        "demands",
        "product",
        audit.where("demands", lambda row: row.product and held.get(row.station_id) == {""}),
        lambda index: (
            f"the tank of {quoted(demands[index].station_id)} names no product, so this order is not for it",
            "If it is, name the product in tanks too.",
        ),
    )
    audit.warn(
        "demands",
        "need",
        audit.where(
            "demands",
            lambda row: (
                row.need == "may" and row.litres and (row.product or "") in held.get(row.station_id, ())
            ),
        ),
        lambda _: (
            "an optional order at a tank has no effect, since the plan chooses that tank's litres",
            "Write must to have the litres brought, or delete the row.",
        ),
    )
    one_stop = {row.station_id for row in audit.tables.stations if row.stops_per_day == 1} - held.keys()
    audit.warn(
        "demands",
        "split",
        audit.where("demands", lambda row: row.split and row.need == "must" and row.station_id in one_stop),
        lambda index: (
            f"{quoted(demands[index].station_id)} takes one tanker a day, so the order cannot come in parts",
            "Raise its stops_per_day in stations.",
        ),
    )


def check_drop_sizes(audit: Audit) -> None:
    tanks, is_filled = audit.tables.tanks, audit.origin("tanks").is_filled

    def check(column: str) -> None:
        audit.refuse(
            "tanks",
            column,
            [
                index
                for index, row in enumerate(tanks)
                if (getattr(row, column) or 0) > max(1, row.capacity_litres)
                and row.capacity_litres > 0
                and (audit.origins is None or is_filled(index, "capacity_litres"))
            ],
            lambda index: (
                f"{litres_text(getattr(tanks[index], column))} litres are more than the tank's capacity of "
                f"{litres_text(tanks[index].capacity_litres)}",
                "Lower them, or leave the cell empty.",
            ),
        )

    for column in "min_drop_litres", "step_litres", "safety_litres":
        check(column)
