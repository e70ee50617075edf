"""A tanker's compartments: `9000 7000 diesel:5000`."""

import math
import re
from functools import lru_cache
from typing import NamedTuple


class Compartment(NamedTuple):
    litres: float
    product: str = ""  # the only one that it may hold, if any


@lru_cache(maxsize=4096)
def parse_compartments(text: str | None) -> tuple[Compartment, ...]:
    """In the order of their numbers. Raises ValueError, with the cause, for anything else."""
    compartments = []
    for word in filter(None, re.split(r"[\s/+]+", text or "")):
        product, _, litres = word.rpartition(":")
        if not re.fullmatch(r"\d+(\.\d+)?", litres) or not 0 < float(litres) < math.inf:
            raise ValueError(f"{word!r} is not a compartment such as 9000 or diesel:5000")
        compartments.append(Compartment(float(litres), product))
    return tuple(compartments)
