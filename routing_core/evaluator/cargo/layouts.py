"""Tankers' compartments and weight limits as tables. Tankers that load alike share a layout."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.evaluator.numbers import SLACK
from routing_core.jit import Floats, Int32, Record, Table, new_record, new_table
from routing_core.model import Problem, Shift

ANY_PRODUCT = -1
NO_LAYOUT = -1  # of a shift for which only the sum of the litres matters

_CACHED_ANSWERS = 1 << 16


class Layout(Record):
    max_kg: float
    compartments: Int32  # how many there are
    sums: Int32  # how many different amounts a set of them can hold
    metered: bool
    one_product: bool  # whether a trip may carry only one


class Lot(Record):
    """Litres of one product that need compartments of their own. It also describes one compartment."""

    litres: float
    product: int


class Cargo(Record):
    kg: float
    lots: int


class Progress(Record):
    """How far down a list of lots a set of compartments gets: so many whole lots, and litres of the next."""

    lots: int
    litres: float


class Loader(NamedTuple):
    """The layouts, and one thread's space for testing a cargo against them."""

    layouts: Table[Layout]
    compartments: Table[Table[Lot]]  # (layout, compartment)
    sums: Floats  # (layout, rank): what sets of its compartments hold, in rising order
    kg_per_litre: Floats  # (product)
    cargo: Cargo
    lots: Table[Lot]
    progress: Table[Progress]  # (set of compartments)
    answers: NDArray[np.uint64]  # a hash table: a cargo's key, with whether it fits as the lowest bit


class Layouts:
    """The layouts of some shifts. Products are numbered as in `problem.products`."""

    def __init__(self, problem: Problem, shifts: Sequence[Shift]) -> None:
        self._problem = problem
        self._distinct: dict[tuple[object, ...], int] = {}
        self._examples: list[Shift] = []
        self.numbers = [self._number(shift) for shift in shifts]

    def loader(self) -> Loader:
        """Return a loader for one thread."""
        products, shifts = self._problem.products, self._examples
        most = max((len(shift.compartments) for shift in shifts), default=0)
        layouts, compartments = new_table(Layout, len(shifts)), new_table(Lot, len(shifts), most)
        sums = np.zeros((len(shifts), 1 << most))
        for number, shift in enumerate(shifts):
            own = np.zeros(1)
            for at, (litres, only) in enumerate(shift.compartments):
                product = products.index(only) if only in products else len(products)
                compartments[number, at] = litres, product if only else ANY_PRODUCT
                own = np.union1d(own, own + litres)
            sums[number, : len(own)] = own
            max_kg = shift.max_load_kg + SLACK
            layouts[number] = max_kg, len(shift.compartments), len(own), shift.metered, shift.full_load
        return Loader(
            layouts,
            compartments,
            sums,
            np.array([self._problem.densities.get(product, 0.0) for product in products], np.float64),
            new_record(Cargo),
            new_table(Lot, max(most, len(products)) + 1),
            new_table(Progress, 1 << most),
            np.zeros(_CACHED_ANSWERS if most else 1, np.uint64),
        )

    def _number(self, shift: Shift) -> int:
        one_product = shift.full_load and len(self._problem.products) > 1
        if not (shift.compartments or shift.max_load_kg < math.inf or one_product):
            return NO_LAYOUT
        key = shift.compartments, shift.metered, shift.max_load_kg, shift.full_load
        if key not in self._distinct:
            self._distinct[key] = len(self._examples)
            self._examples.append(shift)
        return self._distinct[key]
