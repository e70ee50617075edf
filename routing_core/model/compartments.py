"""A tanker's compartments: `9000 7000 diesel:5000`."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

_BETWEEN = re.compile(r"[\s/+;|,]*")
_LITRES = r"(?P<litres>\d+(?:\.\d+|,\d{1,3})?)(?: ?[lL])?(?=[\s/+;|]|,(?!\d{1,3}\b)|$)(?! ?:)"
_UNNAMED = re.compile(_LITRES, re.A)
_NAMED = re.compile(rf'(?:"(?P<quoted>[^"]+)"|(?P<bare>[^:"]+?)) ?: ?{_LITRES}', re.A)
_THOUSANDS = re.compile(r"(?<![\w.,])([1-9]\d?) (\d{3})(?!\d| ?:)")
# Without one of these signs, `50 100` is two compartments.
_SETS_OFF_THOUSANDS = re.compile(r"\d 0\d\d|\d[\u00a0\u202f\u2009]\d|\d ?[/+;|]|\d, ")
_TWO_READINGS = re.compile(r"[1-9]\d{0,2}\.\d{3}|\d+,\d{3}")
_OCTANES = range(80, 111)


class Compartment(NamedTuple):
    litres: float
    product: str = ""  # the only one that it may hold, if any


@lru_cache(maxsize=4096)
def parse_compartments(text: str | None) -> tuple[Compartment, ...]:
    """In the order of their numbers. Raises ValueError, with the cause, for anything else."""
    rest = " ".join((text or "").split())
    if rest.startswith("-"):
        raise ValueError("a compartment cannot be negative")
    if _SETS_OFF_THOUSANDS.search(text or ""):
        rest = _THOUSANDS.sub(r"\1\2", rest)
    compartments = []
    while rest := _BETWEEN.sub("", rest, count=1):
        if match := _UNNAMED.match(rest):
            product = ""
            if float(match["litres"].partition(",")[0]) in _OCTANES and re.match(r"\d+ [^\W\d]", rest):
                raise ValueError(f"{match['litres']} may begin a product's name: if so, put that in quotes")
        elif match := _NAMED.match(rest):
            product = (match["quoted"] or match["bare"]).strip()
            if re.search(r"\d{4,}\b.", match["bare"] or ""):
                raise ValueError(f"{product!r} is more than one product's name")
        else:
            raise ValueError(f"{rest.split()[0]!r} is not a compartment such as 9000 or diesel:5000")
        compartments.append(Compartment(_litres(match["litres"]), product))
        rest = rest[match.end() :]
    return tuple(compartments)


def _litres(text: str) -> float:
    if _TWO_READINGS.fullmatch(text):
        raise ValueError(f"{text!r} is ambiguous: its mark may set off decimals or thousands")
    litres = float(text.replace(",", "."))
    if text[:2] == "00" or not 0 < litres < math.inf:
        raise ValueError(f"a compartment cannot hold {text} litres")
    return litres
