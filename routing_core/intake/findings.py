"""Collect the faults and warnings of one input, each with its place."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from routing_core.model import Fault, InputError

Indexes = Sequence[int] | NDArray[np.integer]
Describe = Callable[[int], tuple[str, str]]  # from a row's index to what is wrong and its cure

_FAULTS_LISTED = 100  # for each column of a file; a million wrong legs have one cause
_WARNINGS_LISTED = 3


@dataclass(frozen=True)
class Origin:
    """Where a table's rows came from: the name of each row, and of each column in it, by row index."""

    file: str
    row: Callable[[int], int | str | None]
    header: Callable[[int, str], str] = lambda index, column: column
    has_number: Callable[[int, str], bool] = lambda index, column: False  # tells a typed value from a default

    def fault(self, index: int, column: str, message: str, cure: str) -> Fault:
        return Fault(message, cure, self.file, self.row(index), self.header(index, column))


@dataclass
class Findings:
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _faulty_cells: set[tuple[object, ...]] = field(default_factory=set)
    _listed: Counter[tuple[str, str]] = field(default_factory=Counter)
    _unlisted: Counter[tuple[str, str]] = field(default_factory=Counter)

    def refuse(self, origin: Origin, column: str, indexes: Indexes, describe: Describe) -> None:
        """Record a fault in each of some rows. A cell keeps its first fault, as others follow from it."""
        room = _FAULTS_LISTED - self._listed[origin.file, column]
        for index in map(int, indexes[:room]):
            fault = origin.fault(index, column, *describe(index))
            if (cell := (fault.file, fault.row, fault.column)) not in self._faulty_cells:
                self._faulty_cells.add(cell)
                self._listed[origin.file, column] += 1
                self.faults.append(fault)
        if len(indexes) > room:
            self._unlisted[origin.file, origin.header(int(indexes[room]), column)] += len(indexes) - room

    def warn(self, origin: Origin, column: str, indexes: Indexes, describe: Describe) -> None:
        """Warn of the first few of some rows, and count the others."""
        for index in map(int, indexes[:_WARNINGS_LISTED]):
            self.warnings.append(str(origin.fault(index, column, *describe(index))))
        if len(indexes) > _WARNINGS_LISTED:
            self.warnings[-1] += f" The same holds for {len(indexes) - _WARNINGS_LISTED:,} more."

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
        raise InputError(*listed, *unlisted)


def quoted(value: object) -> str:
    """A user's value for a message: in quotes, on one line, and short."""
    text = str(value)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")
