"""The checks on yards, lists of terminals, prices, outages, allowances and equipment."""

import statistics
from collections import defaultdict
from functools import cache

import numpy as np

from routing_core.intake.audit import Audit
from routing_core.intake.findings import quoted
from routing_core.intake.references import check_known, unknown
from routing_core.model import ShiftRow, listed, litres_text, parse_terminals, parse_words

_REFUSED_RATIO = 50  # a price so far from the others is in another unit: grosze, or a cubic metre
_DOUBTED_RATIO = 2


def check_supply(audit: Audit) -> None:
    """Refuse what cannot be meant."""
    terminals = dict.fromkeys(row.terminal_id for row in audit.tables.terminals)
    for table in "supply", "outages", "allowances":
        check_known(audit, table, "terminal", terminals)
    for table in "outages", "allowances":
        audit.refuse(
            table,
            "last_date",
            audit.where(table, lambda row: row.last_date and row.last_date < row.first_date),
            lambda _: ("last_date is before first_date", "Correct one of the two dates."),
        )
    if audit.has("terminals"):
        _check_list(audit, "shifts", "load_at", terminals)
        _check_list(audit, "stations", "supplied_from", terminals)
        _check_yards(audit, terminals)
        _check_prices_are_complete(audit)
    _check_products_are_named(audit)
    _check_price_units(audit, _REFUSED_RATIO)


def warn_of_supply(audit: Audit) -> None:
    """Warn of what is valid, and probably a slip."""
    tables = audit.tables
    _check_price_units(audit, _DOUBTED_RATIO)
    audit.warn(
        "allowances",
        "used_litres",
        audit.where("allowances", lambda row: row.used_litres > row.max_litres),
        lambda index: (
            f"more is used than the {litres_text(tables.allowances[index].max_litres)} litres allowed",
            "Nothing is loaded against this allowance. Correct it, if the two are swapped.",
        ),
    )
    known = {None, *_products_wanted(audit), *(row.product for row in tables.supply)}
    for table in "outages", "allowances":
        _warn_of_unknown_products(audit, table, known)
    owned = parse_words(" ".join({row.equipment or "" for row in tables.shifts}))
    lacking = [sorted(parse_words(row.needs) - owned) for row in tables.stations]
    audit.warn(
        "stations",
        "needs",
        [index for index, words in enumerate(lacking) if words and tables.shifts],
        lambda index: (
            f"no shift has {listed(list(map(quoted, lacking[index])))}, so no tanker may stop here",
            "Spell it as in the shifts' equipment, or add it there.",
        ),
    )


def _warn_of_unknown_products(audit: Audit, table: str, known: set[str | None]) -> None:
    audit.warn(
        table,
        "product",
        audit.where(table, lambda row: row.product not in known),
        lambda index: (
            f"no station takes {quoted(audit.rows(table)[index].product)}, so this row has no effect",
            "Spell it as in the demands or tanks, or leave it empty for all products.",
        ),
    )


def _products_wanted(audit: Audit) -> set[str | None]:
    return {row.product for row in audit.tables.demands} | {row.product for row in audit.tables.tanks}


def _check_list(audit: Audit, table: str, column: str, terminals: dict[str, None]) -> None:
    @cache
    def stray(text: str | None) -> str | None:
        return next((name for name in parse_terminals(text, terminals) if name not in terminals), None)

    def describe(index: int) -> tuple[str, str]:
        message, cure = unknown(stray(getattr(audit.rows(table)[index], column)) or "", "terminal", terminals)
        hint = cure[: cure.index("? ") + 2] if cure.startswith("Did you mean") else ""
        return message, f"{hint}List terminals with spaces or commas between them, or write any."

    audit.refuse(table, column, audit.where(table, lambda row: stray(getattr(row, column))), describe)


def _check_yards(audit: Audit, terminals: dict[str, None]) -> None:
    tables, legs = audit.tables, audit.tables.legs
    others = {*terminals, *(row.station_id for row in tables.stations)}
    audit.refuse(
        "yards",
        "yard_id",
        audit.where("yards", lambda row: row.yard_id and row.yard_id in others),
        lambda index: (
            f"{quoted(tables.yards[index].yard_id)} is also the id of a terminal or a station",
            "Give each place an id of its own. A shift that is parked at a terminal needs no row here.",
        ),
    )
    if not audit.has("yards"):
        return
    homes = {*terminals, *(row.yard_id for row in tables.yards)}
    audit.refuse(
        "shifts",
        "yard_id",
        audit.where("shifts", lambda row: row.yard_id and row.yard_id not in homes),
        lambda index: unknown(tables.shifts[index].yard_id or "", "yard", homes),
    )
    number = {place: at for at, place in enumerate(legs.ids)}

    @cache
    def neighbours(yard_id: str) -> set[str]:
        at = number.get(yard_id, -1)
        rows = np.flatnonzero(((legs.origin == at) | (legs.destination == at)) & ~legs.closed)
        return {yard_id, *(legs.ids[end] for end in {*legs.origin[rows], *legs.destination[rows]})}

    def is_cut_off(row: ShiftRow) -> bool:
        if not (row.max_trips and row.yard_id and row.yard_id in homes and row.terminal_id in terminals):
            return False
        return neighbours(row.yard_id).isdisjoint([row.terminal_id, *parse_terminals(row.load_at, terminals)])

    audit.refuse(
        "shifts",
        "yard_id",
        audit.where("shifts", is_cut_off) if not legs.closed.all() else [],
        lambda index: (
            f"the yard {quoted(tables.shifts[index].yard_id)} has no leg to a terminal where the shift loads",
            f"Add its legs to {quoted(tables.shifts[index].terminal_id)} and from the stations, "
            "or fetch them with `fuelroute legs`.",
        ),
    )


def _check_products_are_named(audit: Audit) -> None:
    """A terminal has only what its rows name, so rows that name nothing wanted would close it silently."""
    if not (wanted := _products_wanted(audit)):
        return
    if None not in wanted:
        complaint = "the row names no product, though the stations do", "Give a row for each product."
        audit.refuse(
            "supply", "product", audit.where("supply", lambda row: not row.product), lambda _: complaint
        )
    elif len(wanted) == 1 and all(row.product for row in audit.tables.supply):
        complaint = (
            "the row names a product, though no station does",
            "Name it there too, or leave it out here.",
        )
        audit.refuse("supply", "product", audit.where("supply", lambda row: row.product), lambda _: complaint)


def _check_prices_are_complete(audit: Audit) -> None:
    rows = audit.tables.supply
    priced = {row.product: row.terminal_id for row in reversed(rows) if row.price is not None}

    def lacks(product: str | None) -> str:
        return f"{quoted(product) if product else 'fuel'} has a price at {quoted(priced[product])}"

    audit.refuse(
        "supply",
        "price",
        audit.where("supply", lambda row: row.price is None and row.product in priced),
        lambda index: (
            f"the price is missing, though {lacks(rows[index].product)}",
            "Give it, or the fuel here would count as free.",
        ),
    )
    if not audit.has("shifts"):  # a price list that comes alone need not name every terminal
        return
    listed_terminals = {row.terminal_id for row in rows}
    audit.refuse(
        "terminals",
        "terminal_id",
        audit.where("terminals", lambda row: priced and row.terminal_id not in listed_terminals),
        lambda index: (
            f"{quoted(audit.tables.terminals[index].terminal_id)} has no row in supply, and so has every "
            f"product with no price, though {lacks(next(iter(priced)))}",
            "Add its products and their prices to supply.",
        ),
    )


def _check_price_units(audit: Audit, ratio: float) -> None:
    """Hold each price against the median of its product's. A product with one price is held against all."""
    rows = audit.tables.supply
    prices: dict[str | None, list[float]] = defaultdict(list)
    for row in rows:
        if row.price and row.price > 0:
            prices[row.product].append(row.price)
    everything = [price for own in prices.values() for price in own]
    usual = {
        product: statistics.median_low((own[1:] and own) or everything) for product, own in prices.items()
    }
    odd = [
        index
        for index, row in enumerate(rows)
        if row.price is not None
        and row.product in usual
        and (row.price > 0 or ratio < _REFUSED_RATIO)
        and not usual[row.product] / ratio < row.price < usual[row.product] * ratio
    ]
    (audit.warn if ratio < _REFUSED_RATIO else audit.refuse)(
        "supply",
        "price",
        odd,
        lambda index: (
            f"the price {rows[index].price:g} is far from the others, which are about "
            f"{usual[rows[index].product]:g}",
            "Give each price for one litre, and all in the same currency.",
        ),
    )
