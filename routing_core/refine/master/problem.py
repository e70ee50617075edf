"""The rows of the master problem, and the reduced costs that its duals give.

Rows are written over a few *quantities* that every duty adds to, so pricing needs only a price for each.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from routing_core.mip import Effort, Entries, Flags, Floats, Ints, LpOptimum, Model, ModelBuilder
from routing_core.model import Score
from routing_core.refine.columns import HOME, Duties, NumberedProblem, loaded_litres
from routing_core.refine.master.goal import Goal, unit_of
from routing_core.refine.master.visit_rules import VisitRules

_SAME_PRIORITY = 1e-9


class Quantities(NamedTuple):
    """A value for each quantity that a duty adds to."""

    visit: NDArray[Any]  # by stop: whether it is made,
    fill: NDArray[Any]  # and whether it gets its whole litres
    shift: NDArray[Any]  # by shift type, as are the next three
    required_trip: NDArray[Any]  # those that count towards `min_trips`
    busy_min: NDArray[Any]
    driving_min: NDArray[Any]
    litres: NDArray[Any]  # by loading and product, as in `numbered.premium.ravel()`


class Prices(NamedTuple):
    """Any plan's objective is at least `constant` plus the reduced costs of its duties."""

    constant: float
    duals: Floats  # by row
    of: Quantities
    order_matters: bool  # whether a dearer order of the same stops may have a lower reduced cost


class Cuts(Protocol):
    """A family of cuts. Each limits a sum of duties, with no negative weight, to one of the variables."""

    depend_on_order: bool  # of a duty's stops

    def separate(self, duties: Duties, optimum: LpOptimum, effort: Effort) -> list[int]:
        """Add cuts that the optimum breaks, and return the limiting variable of each."""

    def entries(self, duties: Duties, cuts: Ints) -> Entries:
        """Return the duties' weights, with a row for each of these cuts."""


class Master:
    """Minimises one goal, among the plans that are no worse than `score` in the goals before it.

    `model` has every row, and every variable but the duties.
    """

    def __init__(self, numbered: NumberedProblem, goal: Goal, score: Score) -> None:
        self.numbered, self.goal = numbered, goal
        self.unit, self.cost_weight = unit_of(numbered.problem, goal), float(goal == Goal.COST)
        self.fixed_cost = numbered.types["fixed_cost"].copy()  # what a duty pays of it, by shift type
        self.cut_rows: dict[Cuts, Ints] = {}
        self.allowance_rows: list[int] = []  # for each of the problem's allowances
        stops, types = len(numbered.stops), len(numbered.types)
        self._ends = np.cumsum([stops, stops, types, types, types, types, numbered.premium.size])
        self._index = Quantities(*np.split(np.arange(self._ends[-1]), self._ends[:-1]))
        self._builder = ModelBuilder()
        self._cells: list[tuple[int, int, float]] = []  # a row, a quantity and its factor
        self._slacks: list[tuple[int, int]] = []  # rows, each with the variable that makes it hold
        self.one = self._builder.variable(0.0, 1.0, 1.0)  # for constants in cuts, and so that no LP is empty
        self._add_rows(score)
        self.model = self._builder.build()
        row, quantity, factor = Entries.of(self._cells)
        self._factors = csc_array((factor, (row, quantity)), (len(self.model.row_lower), self._ends[-1]))
        self._factors_by_quantity = self._factors.T

    def admits(self, duties: Duties) -> Flags:
        """Return which duties keep the rules that have no row."""
        unfilled = self.rules.must_fill[duties.stops] & (duties.fills == HOME)
        broken: Flags = np.any(self.rules.barred[duties.stops] | unfilled, axis=1)
        return ~broken & np.isfinite(duties.cost)

    def costs(self, duties: Duties) -> Floats:
        """Return the duties' coefficients in the objective."""
        paid_otherwise = self.numbered.types["fixed_cost"] - self.fixed_cost
        costs: Floats = (duties.cost - paid_otherwise[duties.shift_type]) * self.cost_weight
        return costs

    def entries(self, duties: Duties) -> Entries:
        """Return the duties' coefficients in the rows."""
        parts = [
            Entries(index[stops[stops >= 0]], np.nonzero(stops >= 0)[0], np.ones((stops >= 0).sum()))
            for index, stops in ((self._index.visit, duties.stops), (self._index.fill, duties.fills))
        ]
        quantity, column, amount = Entries.joined([*parts, *self._totals(duties, self._index)])
        quantities = csc_array((amount, (quantity, column)), (self._ends[-1], duties.size))
        matrix = (self._factors @ quantities).tocoo()
        parts = [Entries(matrix.row.astype(np.int64), matrix.col.astype(np.int64), matrix.data)]
        for cuts, rows in self.cut_rows.items():
            cut, column, weight = cuts.entries(duties, np.arange(len(rows)))
            parts.append(Entries(rows[cut], column, weight))
        return Entries.joined(parts)

    def mip(self, duties: Duties, incumbents: int) -> tuple[Model, Floats]:
        """Return the model whose first variables are the duties, and the solution of the first few."""
        own, entries, size = self.model, self.entries(duties), duties.size
        model = own._replace(
            cost=np.append(self.costs(duties), own.cost),
            lower=np.append(np.zeros(size), own.lower),
            upper=np.append(np.ones(size), own.upper),
            integer=np.append(np.ones(size, bool), own.integer),
            entries=Entries.joined([entries, own.entries._replace(column=own.entries.column + size)]),
            tight=True,
        )
        met = np.bincount(entries.row, entries.value * (entries.column < incumbents), len(own.row_lower))
        needed = own.lower.copy()
        for row, slack in self._slacks:
            needed[slack] = max(needed[slack], own.row_lower[row] - met[row])
        return model, np.append(np.arange(size) < incumbents, needed)

    def prices(self, duals: Floats) -> Prices:
        """Return the prices that follow from any duals. Those of the wrong sign are taken as zero."""
        own = self.model
        side = np.where(duals > 0, own.row_lower, own.row_upper)
        duals, side = np.where(np.isfinite(side), [duals, side], 0.0)
        paid = np.bincount(own.entries.column, own.entries.value * duals[own.entries.row], len(own.cost))
        constant = duals @ side + (own.cost - paid) @ np.where(own.cost < paid, own.upper, own.lower)
        values = self._factors_by_quantity @ duals[: self._factors.shape[0]]
        by_order = any(cuts.depend_on_order and duals[rows].any() for cuts, rows in self.cut_rows.items())
        return Prices(float(constant), duals, Quantities(*np.split(values, self._ends[:-1])), by_order)

    def reduced_costs(self, duties: Duties, prices: Prices) -> Floats:
        """Return what each duty costs beyond what the duals pay for it."""
        paid: Floats = prices.of.visit[duties.stops].sum(axis=1) + prices.of.fill[duties.fills].sum(axis=1)
        for price, column, amount in self._totals(duties, prices.of):
            paid += np.bincount(column, price * amount, duties.size)
        for cuts, rows in self.cut_rows.items():
            binding = np.flatnonzero(prices.duals[rows])
            cut, column, weight = cuts.entries(duties, binding)
            paid += np.bincount(column, weight * prices.duals[rows[binding]][cut], duties.size)
        return self.costs(duties) - paid

    def add_cuts(self, cuts: Cuts, limits: list[int]) -> Entries:
        """Add a row for each of a family's new cuts, and return the variables' entries in those rows."""
        rows = [self._builder.row([(variable, -1.0)], upper=0.0) for variable in limits]
        self.cut_rows[cuts] = np.array([*self.cut_rows.get(cuts, ()), *rows], np.int64)
        self.model = self._builder.build()
        return Entries(np.arange(len(limits)), np.array(limits), np.full(len(limits), -1.0))

    def _totals(self, duties: Duties, values: Quantities) -> Iterable[tuple[NDArray[Any], Ints, Floats]]:
        """Yield for the quantities beyond visits and fills: their values, the duties, and the amounts."""
        types, columns = duties.shift_type, np.arange(duties.size)
        yield values.shift[types], columns, np.ones(duties.size)
        min_trips = self.numbered.types["min_trips"][types]
        yield values.required_trip[types], columns, np.minimum(duties.trips, min_trips)
        yield values.busy_min[types], columns, duties.busy_min
        yield values.driving_min[types], columns, duties.driving_min
        if self.allowance_rows:
            cell, column, litres = loaded_litres(self.numbered, types, duties.stops)
            yield values.litres[cell], column, litres

    def _add_rows(self, score: Score) -> None:
        self._add_visit_rows(score.unserved_priority * (1 + _SAME_PRIORITY))
        self._add_fleet_rows(score.missing_trips)
        self._add_allowance_rows()

    def _add_visit_rows(self, most_unserved: float) -> None:
        numbered, index = self.numbered, self._index
        self.rules = VisitRules(numbered, most_unserved)
        # Where every visit fills, a requirement can share its row with a limit on the same visits.
        full_load_days = [day for shift in numbered.shifts if shift.full_load for day in shift.days]
        may_fall_short = np.isin(numbered.day, full_load_days) & ~self.rules.must_fill[: len(numbered.day)]
        meeting = np.where(may_fall_short, index.fill[: len(numbered.day)], index.visit[: len(numbered.day)])
        limits, unit, unserved = dict(self.rules.limits), unit_of(numbered.problem, Goal.UNSERVED), []
        for window, priority in self.rules.priorities.items():
            quantities, slack = tuple(meeting[list(window)].tolist()), None
            if priority <= most_unserved:
                cost = priority / unit * (self.goal == Goal.UNSERVED)
                slack = self._builder.variable(cost, upper=1, integer=True)
                unserved.append((slack, priority / unit))
            self._add_row(quantities, (1, limits.pop(quantities, math.inf)), slack)
        for visits, limit in limits.items():
            self._add_row(visits, (-math.inf, limit))
        if unserved and self.goal != Goal.UNSERVED:
            self._builder.row(unserved, upper=most_unserved / unit)

    def _add_fleet_rows(self, missing_trips: int) -> None:
        types = self.numbered.types
        for shifts, count in zip(self._index.shift, types["count"], strict=True):
            self._add_row([shifts], (-math.inf, count))
        if (required := int(types["min_trips"] @ types["count"])) and self.goal != Goal.UNSERVED:
            slack = self._builder.variable(self.goal == Goal.MISSING, 0, missing_trips, integer=True)
            self._add_row(self._index.required_trip, (required, math.inf), slack)

    def _add_allowance_rows(self) -> None:
        """Hold each allowance. Litres from its reserve are paid for, as in a schedule's score."""
        problem = self.numbered.problem
        cells = [(loading, product) for loading in self.numbered.loadings for product in problem.products]
        for allowance in problem.allowances:
            covered = self._index.litres[[at for at, cell in enumerate(cells) if allowance.covers(*cell)]]
            reserve = min(allowance.reserve_litres, allowance.litres)
            used = self._builder.variable(allowance.reserve_cost * self.cost_weight, 0, reserve)
            sides = reserve - allowance.litres, math.inf
            self.allowance_rows.append(self._add_row(covered, sides, used, -1))

    def _add_row(
        self,
        quantities: Iterable[int],
        sides: tuple[float, float],
        slack: int | None = None,
        factor: float = 1,
    ) -> int:
        """Bound a multiple of the sum of some quantities, plus a slack variable, and return the row."""
        row = self._builder.row([] if slack is None else [(slack, 1.0)], *sides)
        self._cells += [(row, quantity, factor) for quantity in quantities]
        if slack is not None:
            self._slacks.append((row, slack))
        return row
