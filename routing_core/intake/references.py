"""The check that an id names a place that exists."""

import difflib
import re
from collections.abc import Collection
from functools import cache

from routing_core.intake.audit import Audit
from routing_core.intake.findings import quoted


def check_known(audit: Audit, table: str, kind: str, known: Collection[str]) -> None:
    """Refuse the rows of a table that name a place of this kind which does not exist."""
    if audit.has(f"{kind}s"):
        ids = [getattr(row, f"{kind}_id") for row in audit.rows(table)]
        strays = [index for index, place in enumerate(ids) if place is not None and place not in known]
        describe = cache(lambda place: unknown(place, kind, known))
        audit.refuse(table, f"{kind}_id", strays, lambda index: describe(ids[index]))


def unknown(place: str, kind: str, known: Collection[str]) -> tuple[str, str]:
    """Return the message and the cure for an id that names no place of its kind."""
    if not place:
        return "the id is missing", f"Name a {kind}."
    message = f"unknown {kind} {quoted(place)}"
    add = f"add it to the {'stations or terminals' if kind == 'place' else kind + 's'}, or delete the row."
    if padded := sorted(other for other in known if other.lstrip("0") == place.lstrip("0")):
        return message, (
            f"Did you mean {quoted(padded[0])}? Excel drops leading zeros: "
            "format the column as text, and type the ids again."
        )
    if re.fullmatch(r"\d([.,]\d+)?E\+\d+", place):
        return message, "Excel has shortened a long id: format the column as text, and type the ids again."
    by_folded = {other.casefold(): other for other in sorted(known)}
    if nearest := difflib.get_close_matches(place.casefold(), by_folded, n=1, cutoff=0.5):
        return message, f"Did you mean {quoted(by_folded[nearest[0]])}? If not, {add}"
    return message, f"Correct the id, {add}"
