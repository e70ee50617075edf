"""Number formats under which a workbook shows something other than the number that it stores.

Such a cell is read as it is shown, just as it would be from a CSV file that was saved from the workbook:
7 in the format `000` is the id 007, and 0.25 in the format `0%` is 25%, which is no number of litres.
"""

import re
from typing import NamedTuple

PER_CENT_FORMATS = {9: "0%", 10: "0.00%"}  # built into Excel, so a workbook names them by number alone

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_OTHER_UNIT = re.compile(r"m3|m³|cbm|hl|gal|t|h|godz|s|m|mi|gr|tys(?:\.? ?l)?|%", re.I)  # than our columns'


class NumberFormat(NamedTuple):
    digits: int = 0  # to which a whole number is padded with zeros
    factor: int = 1
    unit: str = ""

    def shown(self, number: float) -> str | None:
        """Return the text of a cell, with all its decimals, or None if it is the bare number."""
        if self.unit:
            return f"{number * self.factor:.12g}{self.unit}"
        if number >= 0 and number.is_integer() and len(text := str(int(number))) < self.digits:
            return text.zfill(self.digits)
        return None


PER_CENT = NumberFormat(factor=100, unit="%")


def number_format(code: str) -> NumberFormat | None:
    """Return what a format code such as `0.0%` adds to a number, or None if it changes no meaning."""
    if re.fullmatch("00+", code):
        return NumberFormat(digits=len(code))
    positive = code.partition(";")[0]
    placeholders = _LITERAL.sub("", positive)
    if "%" in placeholders:
        return PER_CENT
    words = "".join(quoted + escaped for quoted, escaped in _LITERAL.findall(positive))
    is_number = re.fullmatch(r"[0#?., ]+|General ?", placeholders, re.I)
    return format_with_unit(words) if is_number else None


def format_with_unit(words: str) -> NumberFormat | None:
    """Return the format that writes these words after a number, if they are a unit other than ours."""
    unit = words.strip().rstrip(".")
    return NumberFormat(unit=f" {unit}") if _OTHER_UNIT.fullmatch(unit) else None
