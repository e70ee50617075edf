"""Figures and ids as people read them."""

import re


def litres_text(litres: float) -> str:
    return f"{litres:,.6f}".rstrip("0").rstrip(".")


def natural_order(text: str) -> tuple[str, str]:
    """A sort key that puts vehicle 2 before vehicle 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), text), text
