"""Figures and ids as people read them."""

import re
from collections.abc import Sequence


def litres_text(litres: float) -> str:
    return f"{litres:,.6f}".rstrip("0").rstrip(".")


def natural_order(text: str) -> tuple[str, str]:
    """A sort key that puts vehicle 2 before vehicle 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), text), text


def minutes_text(minutes: float) -> str:
    return f"{minutes:,.1f}".removesuffix(".0")


def listed(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def tank_text(tank: tuple[str, str | None]) -> str:
    """A station's id, with the product if there is one."""
    return f"{tank[0]} ({tank[1]})" if tank[1] else tank[0]
