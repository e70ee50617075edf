"""Collect the faults and warnings of one input, each with its place."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from routing_core.intake.lines import kind_of, lines_of
from routing_core.model import Fault, InputError

Indexes = Sequence[int] | NDArray[np.integer]
Describe = Callable[[int], tuple[str, str]]  # from a row's index to what is wrong and its cure

# For each column of a file. A million wrong legs have one cause.
_ROWS_LISTED, _KINDS_LISTED = 500, 100
_WARNING_LINES, _ROWS_IN_A_WARNING = 3, 20


@dataclass(frozen=True)
class Origin:
    """Where a table's rows came from: the name of each row, and of each column in it, by row index."""

    file: str
    row: Callable[[int], int | str | None]
    header: Callable[[int, str], str] = lambda index, column: column
    is_filled: Callable[[int, str], bool] = lambda index, column: False  # tells a typed value from a default
    # From pairs of rows to the titles, of columns not read, under which they differ. None if from no file.
    unread: Callable[[Indexes, Indexes], dict[int, list[str]]] | None = None
    elsewhere: Mapping[str, "Origin"] = field(default_factory=dict)  # of columns that come from other rows
    table_of: Callable[[int], str] | None = None  # in place of `file`, for rows from several tables

    def fault(self, index: int, column: str, message: str, cure: str) -> Fault:
        origin = self.elsewhere.get(column, self)
        file = origin.table_of(index) if origin.table_of else origin.file
        return Fault(message, cure, file, origin.row(index), origin.header(index, column))


class FaultsError(InputError):
    """`faults` has one for each cell, and the text has one line for the same fault in many rows."""

    def __str__(self) -> str:
        return "\n".join(lines_of(self.faults))


@dataclass
class Findings:
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _faulty_cells: set[tuple[object, ...]] = field(default_factory=set)
    _listed: Counter[tuple[str, str]] = field(default_factory=Counter)
    _kinds: dict[tuple[str, str], set[object]] = field(default_factory=dict)
    _unlisted: Counter[tuple[str, str]] = field(default_factory=Counter)

    def refuse(self, origin: Origin, column: str, indexes: Indexes, describe: Describe) -> None:
        """Record a fault in each of some rows. A cell keeps its first fault, as others follow from it."""
        key = origin.file, column
        kinds = self._kinds.setdefault(key, set())
        for done, index in enumerate(map(int, indexes)):
            if self._listed[key] >= _ROWS_LISTED or len(kinds) >= _KINDS_LISTED:
                self._unlisted[origin.file, origin.header(index, column)] += len(indexes) - done
                return
            fault = origin.fault(index, column, *describe(index))
            self._listed[key] += 1
            if (cell := (fault.file, fault.row, fault.column)) not in self._faulty_cells:
                self._faulty_cells.add(cell)
                kinds.add(kind_of(fault))
                self.faults.append(fault)

    def warn(self, origin: Origin, column: str, indexes: Indexes, describe: Describe) -> None:
        """Warn of some rows in a few lines, and count those that do not fit."""
        kinds: set[object] = set()
        faults = []
        for index in map(int, indexes[:_ROWS_LISTED]):
            fault = origin.fault(index, column, *describe(index))
            if len(kinds) < _WARNING_LINES or kind_of(fault) in kinds:
                kinds.add(kind_of(fault))
                faults.append(fault)
        self.warnings += lines_of(faults, _ROWS_IN_A_WARNING)
        if len(indexes) > len(faults):
            self.warnings[-1] += f" The same holds for {len(indexes) - len(faults):,} more."

    def raise_faults(self) -> None:
        """Raise the faults, if there are any, file by file and row by row."""
        if not self.faults:
            return
        files = list(dict.fromkeys(fault.file for fault in self.faults))
        listed = sorted(
            self.faults,
            key=lambda fault: (files.index(fault.file), fault.row if isinstance(fault.row, int) else 0),
        )
        unlisted = [
            Fault(f"{count:,} more faults are not listed", "Mend those above first.", file, None, column)
            for (file, column), count in self._unlisted.items()
        ]
        raise FaultsError(*listed, *unlisted)


def quoted(value: object) -> str:
    """A user's value for a message: in quotes, on one line, and short."""
    text = str(value)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")
