"""Cells that list several things: a tanker's equipment, or the terminals at which it may load."""

import re
from collections.abc import Collection

ANY = "any"  # in place of a list of terminals


def parse_words(text: str | None) -> frozenset[str]:
    """Return the words of a text such as `Pump, long-hose`, in lower case."""
    return frozenset(re.findall(r"[^\s,;]+", (text or "").casefold()))


def parse_terminals(text: str | None, known: Collection[str]) -> list[str]:
    """Return the ids that a text lists, or all the `known` ones for `any`.

    Spaces part the ids. Where ids hold spaces themselves, commas or semicolons must part them. An id in other
    letter case is spelt as in `known`, and an unknown one is returned as it is.
    """
    if not (text := (text or "").strip()) or text in known:
        return [text] if text else []
    if text.casefold() == ANY:
        return list(known)
    spelt = {terminal_id.casefold(): terminal_id for terminal_id in sorted(known)}
    parts = (part.strip() for part in re.split(r"[,;\n]", text))
    names = (name for part in parts for name in ([part] if part.casefold() in spelt else part.split()))
    return list(dict.fromkeys(name if name in known else spelt.get(name.casefold(), name) for name in names))
