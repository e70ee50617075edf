"""Columns of numbers, with decimal points or commas, and thousands set off or not."""

import math
import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import cast

import numpy as np
from numpy.typing import NDArray

from routing_core.files.spreadsheets.reading import Cell, UnreadableError
from routing_core.files.spreadsheets.values import excel_minutes, is_blank, trimmed
from routing_core.intake import quoted

_PLAIN = re.compile(r"[+-]?(?:\d+([.,])?\d*|([.,])\d+)(?:[eE][+-]?\d+)?", re.A)
_GROUPED = re.compile(
    r"([+-]?[1-9]\d{0,2}(?P<gap>[ .,'])\d{3}(?:(?P=gap)\d{3})*)(?:(?!(?P=gap))([.,])(\d+))?", re.A
)
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.A)
_DURATION = re.compile(r"(\d):([0-5]\d)|(\d\d?):([0-5]\d):([0-5]\d)|(0\d):([0-5]\d)", re.A)
_HOURS = re.compile(r"(\d\d?)(?::| ?h ?)([0-5]\d)|(\d\d?(?:[.,]\d\d?)?) ?h", re.A)
_ONLY_DIGITS_AND_MARKS = re.compile(r"[0-9.,]*")
_UNIT_NAMES = {"l": "litres", "kg": "kg", "km": "km", "min": "minutes", "h": "hours"}
_SIGNS = str.maketrans("\u00a0\u202f\u2009\u2007\u2019\u2212\u2013", "    '--")


@dataclass(frozen=True)
class Quantity:
    """What a column of numbers measures."""

    usual_below: float = 0  # `1.234` may mean thousands only if that stays under this
    often_thousands: bool = False  # so that the file's habits are too weak a hint that `1.234` is a decimal
    whole: bool = False
    in_minutes: bool = False
    often_hours: bool = False  # so 13:00 cannot be minutes and seconds, and 9 h is understood
    unit: str = ""  # which may follow a value, as a cell's format leaves it in a CSV file
    is_share: bool = False  # so that 80% is 0.8


@dataclass
class NumberColumn:
    """Takes cells in batches, and keeps 8 bytes of each. An empty or unreadable cell is NaN.

    A value such as `1.234` is first read as a decimal, and listed in `doubtful` for `settle` to decide.
    """

    quantity: Quantity
    decimal_marks: set[str] = field(default_factory=set)  # those that values with one reading have shown
    doubtful: dict[str, "array[int]"] = field(default_factory=dict)  # row indexes, by text
    unreadable: dict[int, tuple[str, str]] = field(default_factory=dict)
    _values: "array[float]" = field(default_factory=lambda: array("d"))

    def add(self, cells: Sequence[Cell]) -> None:
        offset = len(self._values)
        values = self._plain_values(cells)
        if values is None:
            values = np.array([self._value(cell, offset + index) for index, cell in enumerate(cells)])
        self._values.frombytes(values.tobytes())

    def settle(self, chosen: str | None, shown: str | None, delimiter: str) -> NDArray[np.float64]:
        """The values, given the decimal marks that an option has chosen and that other columns show."""
        values = np.frombuffer(self._values, np.float64)
        for text, indexes in self.doubtful.items():
            mark = text[-4]
            decimal_mark = chosen or (None if shown == mark and self.quantity.often_thousands else shown)
            if self.decimal_marks or decimal_mark:
                if mark not in (self.decimal_marks or [decimal_mark]):
                    values[indexes] = float(text.replace(mark, ""))
            elif self.quantity.often_thousands or (delimiter, mark) not in ((",", "."), (";", ",")):
                values[indexes] = math.nan
                self.unreadable |= dict.fromkeys(indexes, _ambiguous(text))
        if self.quantity.whole:
            for index in np.flatnonzero(values % 1 > 0).tolist():
                self.unreadable[index] = f"{values[index]:g} is not a whole number", "Write one such as 2."
                values[index] = math.nan
        return values

    def _plain_values(self, cells: Sequence[Cell]) -> NDArray[np.float64] | None:
        """The quick way, for a batch of numeric cells, or of text with only digits and one kind of mark."""
        if set(map(type, cells)) == {float}:
            return np.array(cells, np.float64)
        texts = cast(Sequence[str], cells)
        try:
            joined = "".join(texts)
            mark = "," if "," in joined else "."
            if not _ONLY_DIGITS_AND_MARKS.fullmatch(joined) or (mark == "," and "." in joined):
                return None
            with_points = texts if mark == "." else " ".join(texts).replace(",", ".").split(" ")
            if "" in with_points:  # one island puts a closed leg, with no figures, in every batch
                with_points = [text or "nan" for text in with_points]
            values = np.fromiter(map(float, with_points), np.float64, len(texts))
        except (TypeError, ValueError):
            return None
        small = np.flatnonzero((values >= 1) & (values * 1000 < self.quantity.usual_below)).tolist()
        for index in small:
            self._value(texts[index], len(self._values) + index)
        if joined.count(mark) > sum(mark in texts[index] for index in small):
            self.decimal_marks.add(mark)
        return values

    def _value(self, cell: Cell, index: int) -> float:
        if isinstance(cell, float | int) and not isinstance(cell, bool):
            return float(cell)
        if self.quantity.in_minutes and (minutes := excel_minutes(cell)) is not None:
            return minutes
        try:
            text = trimmed(cell).translate(_SIGNS)
            return self._parse(text, index) if text else math.nan
        except UnreadableError as error:
            if not is_blank(cell):
                self.unreadable[index] = error.complaint
            return math.nan

    def _parse(self, typed: str, index: int) -> float:
        text = typed.lower().removesuffix(self.quantity.unit).rstrip()
        if self.quantity.is_share and text.endswith("%") and _PLAIN.fullmatch(figure := text[:-1].rstrip()):
            return float(figure.replace(",", ".")) / 100
        if plain := _PLAIN.fullmatch(text):
            value = float(text.replace(",", "."))
            if _TWO_READINGS.fullmatch(text) and abs(value) * 1000 < self.quantity.usual_below:
                self.doubtful.setdefault(text, array("q")).append(index)
            elif mark := plain[1] or plain[2]:
                self.decimal_marks.add(mark)
            return value
        if grouped := _GROUPED.fullmatch(text):
            if mark := grouped[3] or {".": ",", ",": "."}.get(grouped["gap"]):
                self.decimal_marks.add(mark)
            return float(f"{grouped[1].replace(grouped['gap'], '')}.{grouped[4] or 0}")
        if self.quantity.in_minutes and (duration := _DURATION.fullmatch(text)):
            hours, minutes, seconds = [*(int(part) for part in duration.groups() if part), 0][:3]
            return 60 * hours + minutes + seconds / 60
        if self.quantity.often_hours and (span := _HOURS.fullmatch(text)):
            return 60 * float((span[1] or span[3]).replace(",", ".")) + int(span[2] or 0)
        raise _not_a_number(typed, self.quantity)


def _ambiguous(text: str) -> tuple[str, str]:
    mark = text[-4]
    as_decimal, as_thousands = ("point", "comma") if mark == "." else ("comma", "point")
    small, large = f"{float(text.replace(',', '.')):g}", text.replace(mark, "")
    return (
        f"{quoted(text)} is ambiguous: its {as_decimal} may set off decimals or thousands",
        f"Add --decimal {as_thousands} if it means {large}, or --decimal {as_decimal} if it means {small}.",
    )


def _not_a_number(text: str, quantity: Quantity) -> UnreadableError:
    if text.lower().lstrip("+-") in ("nan", "inf", "infinity"):
        return UnreadableError(f"{quoted(text)} is not a finite number", "Give a number, or no value at all.")
    if text.startswith(("=", "#")):
        cure = "Mend the formula, and have Excel calculate it and save the file."
        return UnreadableError(f"{quoted(text)} is a formula without a value", cure)
    if re.fullmatch(r"\d{4}-\d\d-\d\d|\d\d?[-.][^\W\d]{3}|[^\W\d]{3}[-.]\d\d", text):
        cure = "Excel does this to a number with the wrong decimal mark: type it again."
        return UnreadableError(f"{quoted(text)} is a date, not a number", cure)
    # Dropping a sign or a unit would leave a number that is read, and is wrong.
    unit = _UNIT_NAMES.get(quantity.unit)
    if text.endswith("%"):
        cure = "Write the number that is meant. In a workbook, give the cell a format without %."
        if unit:
            cure = f"Work out the {unit}: 25% of 20000 is 5000. In a workbook, use a format without %."
        return UnreadableError(f"{quoted(text)} is a percentage, and the column takes {unit or 'none'}", cure)
    if unit and re.fullmatch(r"[\d .,]*\d ?[^\W\d]+[3.]?(?: ?l)?", text):
        cure = f"Convert it to {unit}, and write the number alone. In a workbook, check the cell's format."
        return UnreadableError(f"{quoted(text)} is not a number of {unit}", cure)
    return UnreadableError(f"{quoted(text)} is not a number", "Write one such as 1250 or 12.5.")
