"""Tankers' compartments and weight limits as tables. A *layout* is what equal tankers share."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.feasibility.records import SLACK, Records, record
from routing_core.model import Problem, Shift

ANY_PRODUCT = -1
NO_LAYOUT = -1  # of a shift for which only the sum of the litres matters

_LAYOUT = record(max_kg="f8", compartments="i4", sums="i4", metered="?", one_product="?")
_COMPARTMENT = record(litres="f8", product="i8")
_LOT = record(litres="f8", product="i8")
_CARGO = record(kg="f8", lots="i8")
_PROGRESS = record(lots="i8", litres="f8")
_ANSWERS = 1 << 16


class Loader(NamedTuple):
    """The layouts, and one thread's space for testing a cargo against them."""

    layouts: Records
    compartments: Records  # (layout, compartment)
    sums: NDArray[np.float64]  # (layout, rank): what sets of its compartments hold, in rising order
    kg_per_litre: NDArray[np.float64]  # (product)
    cargo: Records  # (1)
    lots: Records  # litres that need compartments of their own
    progress: Records  # (set of compartments)
    answers: NDArray[np.uint64]  # a hash table: a cargo's key, with whether it fits as the lowest bit


class Layouts:
    """Products are numbered as in `problem.products`."""

    def __init__(self, problem: Problem, shifts: Sequence[Shift]) -> None:
        self._problem = problem
        self._distinct: dict[tuple[object, ...], int] = {}
        self._examples: list[Shift] = []
        self.numbers = [self._number(shift) for shift in shifts]

    def loader(self) -> Loader:
        products, shifts = self._problem.products, self._examples
        most = max((len(shift.compartments) for shift in shifts), default=0)
        layouts, compartments = np.zeros(len(shifts), _LAYOUT), np.zeros((len(shifts), most), _COMPARTMENT)
        sums = np.zeros((len(shifts), 1 << most))
        for number, shift in enumerate(shifts):
            own = np.zeros(1)
            for at, (litres, only) in enumerate(shift.compartments):
                product = products.index(only) if only in products else len(products)
                compartments[number, at] = litres, product if only else ANY_PRODUCT
                own = np.union1d(own, own + litres)
            sums[number, : len(own)] = own
            layouts[number] = (
                shift.max_load_kg + SLACK,
                len(shift.compartments),
                len(own),
                shift.metered,
                shift.full_load,
            )
        return Loader(
            layouts,
            compartments,
            sums,
            np.array([self._problem.densities.get(product, 0.0) for product in products], np.float64),
            np.zeros(1, _CARGO),
            np.zeros(max(most, len(products)) + 1, _LOT),
            np.zeros(1 << most, _PROGRESS),
            np.zeros(_ANSWERS if most else 1, np.uint64),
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
