"""A linear model to minimise, and what a solver makes of it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


class Entries(NamedTuple):
    """The non-zero entries of a matrix, in any order. Those at the same place add up."""

    row: Ints
    column: Ints
    value: Floats

    @classmethod
    def of(cls, entries: Sequence[tuple[int, int, float]]) -> "Entries":
        """Return the entries that are given one by one."""
        row, column, value = np.array(entries, float).reshape(-1, 3).T.copy()
        return cls(row.astype(np.int64), column.astype(np.int64), value)

    @classmethod
    def joined(cls, parts: Iterable[tuple[Ints, Ints, Floats]]) -> "Entries":
        """Return the entries of all the parts together."""
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def by_row(self, rows: int) -> tuple[Ints, Ints, Floats]:
        """Compressed rows: where each starts (and the last ends), the columns, and the values."""
        width = int(self.column.max(initial=0)) + 1
        places, place = np.unique(self.row * width + self.column, return_inverse=True)
        values = np.bincount(place, self.value, len(places)).astype(np.float64)
        return np.searchsorted(places, np.arange(rows + 1) * width), places % width, values

    def by_column(self, columns: int) -> tuple[Ints, Ints, Floats]:
        return Entries(self.column, self.row, self.value).by_row(columns)


class Model(NamedTuple):
    """Minimise `cost @ x`, with `lower <= x <= upper` and `row_lower <= entries @ x <= row_upper`."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    row_lower: Floats
    row_upper: Floats
    entries: Entries
    tight: bool = False  # a hint to solvers: the linear relaxation is close to the optimum

    @property
    def constraints(self) -> int:
        """The rows as Gurobi's licence counts them: one with two different sides is given to it as two."""
        ranged = self.row_lower != self.row_upper
        return int(np.isfinite(self.row_lower).sum() + np.isfinite(self.row_upper[ranged]).sum())


@dataclass(frozen=True, slots=True)
class Solution:
    """`bound` is a floor on the model's objective: -inf if none is known, inf if the model is infeasible."""

    solver: str
    values: Floats | None = None
    bound: float = -math.inf
    optimal: bool = False


class ModelBuilder:
    """Write a model down one variable and one row at a time."""

    def __init__(self) -> None:
        self._variables: list[tuple[float, float, float, bool]] = []
        self._rows: list[tuple[float, float]] = []
        self._entries: list[tuple[int, int, float]] = []

    @classmethod
    def extending(cls, model: Model) -> "ModelBuilder":
        """Return a builder that holds a model's variables and rows already."""
        builder = cls()
        builder._variables += zip(model.cost, model.lower, model.upper, model.integer, strict=True)
        builder._rows += zip(model.row_lower, model.row_upper, strict=True)
        builder._entries += zip(*model.entries, strict=True)
        return builder

    def variable(
        self, cost: float = 0.0, lower: float = 0.0, upper: float = math.inf, *, integer: bool = False
    ) -> int:
        self._variables.append((cost, lower, upper, integer))
        return len(self._variables) - 1

    def row(
        self, terms: Iterable[tuple[int, float]], lower: float = -math.inf, upper: float = math.inf
    ) -> int:
        """Bound the sum of `(variable, coefficient)` terms."""
        row = len(self._rows)
        self._rows.append((lower, upper))
        self.add_to_row(row, terms)
        return row

    def add_to_row(self, row: int, terms: Iterable[tuple[int, float]]) -> None:
        """Add `(variable, coefficient)` terms to a row's sum."""
        self._entries += [(row, variable, coefficient) for variable, coefficient in terms]

    def build(self) -> Model:
        cost, lower, upper, integer = np.array(self._variables, float).reshape(-1, 4).T.copy()
        row_lower, row_upper = np.array(self._rows, float).reshape(-1, 2).T.copy()
        return Model(cost, lower, upper, integer > 0, row_lower, row_upper, Entries.of(self._entries))
