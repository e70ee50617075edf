"""The checks on products, and on the compartments and weights that limit a load."""

import difflib
import re
import unicodedata
from collections import Counter, defaultdict
from typing import NamedTuple

from routing_core.intake.audit import Audit
from routing_core.intake.findings import quoted
from routing_core.intake.spelling import ProductNames, compartments_of
from routing_core.model import EPS, MAX_PRODUCTS, MAX_ROWS, DemandRow, ShiftRow, TankRow, listed, litres_text

_TAKING = "demands", "tanks"  # the tables that say which products a station takes
_USUAL_KG_PER_LITRE = 0.4, 1.5  # from liquid gas to urea solution
_FAR_APART = 10  # times: compartments and a capacity that differ so much are not in one unit
_NAMING = "supply", "outages", "allowances", "tickets"  # tables in which any product is accepted
_NEARLY = 0.82  # of difflib's ratio: one wrong letter in six


def check_products(audit: Audit) -> None:
    for table in _TAKING:
        _check_stations(audit, table)
        _check_densities(audit, table)
    shifts = audit.tables.shifts
    audit.refuse(
        "shifts",
        "compartments",
        audit.where(
            "shifts",
            lambda row: row.max_trips and 0 < _FAR_APART * _room(row) < row.capacity_litres,
        ),
        lambda index: (_sum_text(shifts[index]), "Give each in litres, as in 9500 7500 or 9500/7500."),
    )


def warn_of_products(audit: Audit) -> None:
    names = ProductNames(audit.tables)
    _warn_of_near_names(audit, names)
    _warn_of_full_loads(audit, names)
    shifts, products = audit.tables.shifts, audit.tables.products
    audit.warn(
        "shifts",
        "compartments",
        audit.where(
            "shifts", lambda row: row.max_trips and _room(row) and abs(_room(row) - row.capacity_litres) > 0.5
        ),
        lambda index: (_sum_text(shifts[index]), "The smaller limits the load. Correct one if it is wrong."),
    )
    if len(_ordered(audit)) > 1:
        audit.warn(
            "shifts",
            "compartments",
            audit.where("shifts", lambda row: row.max_trips and not row.full_load and not _room(row)),
            lambda _: (
                "there are several products but no compartments, so only the sum of a load is checked",
                "Give the litres of each compartment, such as 9000 7000 5000.",
            ),
        )
    with_products = {row.station_id for row in audit.tables.demands if row.product}
    audit.warn(
        "demands",
        "product",
        audit.where("demands", lambda row: not row.product and row.station_id in with_products),
        lambda _: (
            "a row of 0 litres with no product has no effect on the station's products",
            "Give each product a row of its own, or delete it.",
        ),
    )
    lightest, heaviest = _USUAL_KG_PER_LITRE
    audit.warn(
        "shifts",
        "max_load_kg",
        audit.where("shifts", lambda row: row.max_load_kg and row.max_load_kg < row.capacity_litres / 100),
        lambda index: (f"{shifts[index].max_load_kg:g} kg is very little", "Check that it is not in tonnes."),
    )
    audit.warn(
        "products",
        "kg_per_litre",
        audit.where("products", lambda row: not lightest <= row.kg_per_litre <= heaviest),
        lambda index: (f"{products[index].kg_per_litre:g} kg a litre is unlike any fuel", "Diesel has 0.84."),
    )


def _room(row: ShiftRow) -> float:
    return sum(part.litres for part in compartments_of(row))


def _sum_text(row: ShiftRow) -> str:
    room, capacity = litres_text(_room(row)), litres_text(row.capacity_litres)
    return f"the compartments add up to {room} litres, but capacity_litres is {capacity}"


class _Use(NamedTuple):
    """A row that asks for a product."""

    table: str
    at: int


def _ordered(audit: Audit) -> dict[str, _Use]:
    """The first demand with litres, or else the first tank, of each product, with "" for none."""
    first: dict[str, _Use] = {}
    for table in _TAKING:
        for index, row in enumerate(audit.rows(table)):
            if (row.product or "") not in first and _takes(row):
                first[row.product or ""] = _Use(table, index)
    return first


def _takes(row: DemandRow | TankRow) -> bool:
    return isinstance(row, TankRow) or row.litres > 0


def _check_stations(audit: Audit, table: str) -> None:
    rows = audit.rows(table)
    taken: dict[str, dict[str, int]] = defaultdict(dict)  # by station, the first row of each product
    for index, row in enumerate(rows):
        if row.product:
            taken[row.station_id].setdefault(row.product, index)

    def without_product(index: int) -> tuple[str, str]:
        station_id = rows[index].station_id
        product, other = next(iter(taken[station_id].items()))
        where = f"{quoted(product)} in row {audit.origin(table).row(other)}"
        return f"the product is missing, though {quoted(station_id)} takes {where}", "Name it in every row."

    unnamed = audit.where(table, lambda row: not row.product and row.station_id in taken and _takes(row))
    audit.refuse(table, "product", unnamed, without_product)
    cure = "See that the column holds products, and that each has one name."
    audit.refuse(
        table,
        "product",
        sorted([*own.values()][MAX_PRODUCTS] for own in taken.values() if len(own) > MAX_PRODUCTS),
        lambda index: (
            f"{quoted(rows[index].station_id)} takes more products than the limit of {MAX_PRODUCTS}",
            cure,
        ),
    )
    most = MAX_ROWS["products"]
    message = f"there are more products than the limit of {most:,}"
    over = [use.at for use in [*_ordered(audit).values()][most : most + 1] if use.table == table]
    audit.refuse(table, "product", over, lambda _: (message, cure))


def _check_densities(audit: Audit, table: str) -> None:
    weighed = audit.where("shifts", lambda row: row.max_trips and row.max_load_kg is not None)
    if not weighed or not audit.has("products"):
        return
    known = {row.product for row in audit.tables.products}
    need = f"the max_load_kg of {quoted(audit.tables.shifts[weighed[0]].vehicle_id)} needs"

    def describe(index: int) -> tuple[str, str]:
        product = audit.rows(table)[index].product
        if not product:
            cure = "Name it, and give its kg_per_litre in the products table. Or leave max_load_kg empty."
            return f"the product is missing, and {need} its density", cure
        meant = difflib.get_close_matches(
            product, sorted(filter(lambda other: _alike(product, other), known))
        )
        cure = "Give its kg_per_litre in the products table."
        return (
            f"{quoted(product)} has no density, which {need}",
            f"Did you mean {quoted(meant[0])}? If not, g{cure[1:]}" if meant else cure,
        )

    missing = [use for product, use in _ordered(audit).items() if product not in known]
    audit.refuse(table, "product", [use.at for use in missing if use.table == table], describe)


def _alike(one: str, other: str) -> bool:
    """Whether one may be a slip for the other. Digits tell grades apart, so they must agree."""
    one, other = (unicodedata.normalize("NFKC", name) for name in (one, other))
    if re.sub(r"\D", "", one) != re.sub(r"\D", "", other):
        return False
    one, other = (re.sub(r"[\s_.-]", "", name.casefold()) for name in (one, other))
    return sorted(one) == sorted(other) or difflib.SequenceMatcher(None, one, other).ratio() >= _NEARLY


def _warn_of_near_names(audit: Audit, names: ProductNames) -> None:
    """The rarer name is the suspect. Two that the products table lists are two."""
    known = {row.product for row in audit.tables.products}
    uses = Counter(row.product for table in _TAKING for row in audit.rows(table) if row.product)
    places = {product: (use.table, "product", use.at) for product, use in _ordered(audit).items() if product}
    for index, row in enumerate(audit.tables.shifts):
        for part in names.compartments(row):
            if part.product:
                places.setdefault(part.product, ("shifts", "compartments", index))
    for table in _NAMING:
        for index, row in enumerate(audit.rows(table)):
            if row.product:
                places.setdefault(row.product, (table, "product", index))
    ranked = sorted({*known, *places}, key=lambda name: (name not in known, -uses[name], name))
    ranked = ranked[: MAX_ROWS["products"]]

    def warn(name: str, meant: str) -> None:
        table, column, index = places[name]
        complaint = (
            f"{quoted(name)} and {quoted(meant)} count as two products",
            "Spell them alike if they are one.",
        )
        audit.warn(table, column, [index], lambda _: complaint)

    for rank, name in enumerate(ranked):
        if name not in known and (meant := next((m for m in ranked[:rank] if _alike(name, m)), None)):
            warn(name, meant)


def _warn_of_full_loads(audit: Audit, names: ProductNames) -> None:
    products = sorted(_ordered(audit))
    densities = {row.product: row.kg_per_litre for row in audit.tables.products}

    def obstacle(row: ShiftRow) -> str | None:
        parts, full = names.compartments(row), row.capacity_litres
        held = [
            product
            for product in products
            if not parts or sum(part.litres for part in parts if part.product in ("", product)) >= full - EPS
        ]
        if not held:
            return f"its compartments hold {litres_text(full)} litres of no one product"
        if row.max_load_kg is not None:
            kg = full * min(densities[product] for product in held)
            if kg > row.max_load_kg + EPS:
                return f"{litres_text(full)} litres of {listed(held)} weigh at least {kg:,.0f} kg"
        return None

    obstacles = [
        row.full_load and row.max_trips and products and obstacle(row) for row in audit.tables.shifts
    ]
    audit.warn(
        "shifts",
        "full_load",
        [index for index, found in enumerate(obstacles) if found],
        lambda index: (
            f"the tanker can never leave full, and so makes no trip: {obstacles[index]}",
            "Lower capacity_litres to what it can carry, or set full_load to no.",
        ),
    )
