"""HiGHS, for MIPs and for the linear program that grows during column generation."""

import math
from dataclasses import replace
from typing import NamedTuple

import highspy
import numpy as np

from routing_core.mip.effort import Effort
from routing_core.mip.linear import Entries, Floats, Ints, Model, Solution
from routing_core.model import Budget

_Status = highspy.HighsModelStatus
_LP_RUN_SECONDS = 0.2
_MOST_TO_PRESOLVE = 10_000  # columns: on more, presolve takes seconds and cannot be interrupted
_PROBING = 1 << 15  # among the rules of presolve

# A route-based model has few rows, a tight relaxation and a good start, so branching settles it quickly.
# By default HiGHS spends several times longer on cliques, restarts and heuristics at the root.
_BRANCH_EARLY: dict[str, bool | int] = {
    "presolve_rule_off": _PROBING,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
}


class LpOptimum(NamedTuple):
    objective: float
    values: Floats  # of the added columns
    duals: Floats
    own_values: Floats  # of the model's own columns


class HighsRun:
    """One solve of a MIP, which another thread may interrupt."""

    def __init__(self, model: Model, budget: Budget, start: Floats | None, seed: int) -> None:
        self._model, self._budget, self._start, self._seed = model, budget, start, seed
        self._interrupted = False
        self.so_far = Solution("highs")

    def interrupt(self) -> None:
        self._interrupted = True

    def solve(self) -> Solution:
        highs = _load(self._model)
        highs.setOptionValue("random_seed", self._seed)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", 1e-7)
        if self._model.tight:
            highs.setOptionValue("presolve", "off" if len(self._model.cost) > _MOST_TO_PRESOLVE else "choose")
            for name, value in _BRANCH_EARLY.items():
                highs.setOptionValue(name, value)
        if self._budget.iterations is None:
            highs.setOptionValue("time_limit", self._budget.seconds_left())
        else:
            highs.setOptionValue("mip_max_nodes", min(max(1, self._budget.iterations), 2**31 - 1))
        if self._start is not None:
            given = np.flatnonzero(~np.isnan(self._start)).astype(np.int32)
            highs.setSolution(len(given), given, self._start[given])
        highs.cbMipImprovingSolution.subscribe(self._keep_solution)
        highs.cbMipInterrupt.subscribe(self._keep_bound)
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
            return Solution("highs", None, math.inf)
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        values = np.array(highs.getSolution().col_value) if found else None
        if status == _Status.kOptimal:
            return Solution("highs", values, info.objective_function_value, optimal=True)
        return replace(self.so_far, values=values)

    def _keep_solution(self, event: highspy.HighsCallbackEvent) -> None:
        self.so_far = replace(self.so_far, values=np.array(event.data_out.mip_solution))

    def _keep_bound(self, event: highspy.HighsCallbackEvent) -> None:
        # While HiGHS completes a start, its bounds hold only for the solutions that agree with that.
        is_complete = self._start is None or not np.isnan(self._start).any()
        if is_complete and self.so_far.bound < event.data_out.mip_dual_bound < math.inf:
            self.so_far = replace(self.so_far, bound=event.data_out.mip_dual_bound)
        if self._interrupted:
            event.interrupt()


def _load(model: Model) -> highspy.Highs:
    # Each thread has a scheduler, whose size is fixed by the first model that the thread solves.
    highspy.Highs.resetGlobalScheduler(False)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    nothing = np.zeros(0, np.int32)
    highs.addRows(len(model.row_lower), model.row_lower, model.row_upper, 0, nothing, nothing, np.zeros(0))
    _add_columns(highs, model.cost, model.lower, model.upper, model.entries)
    integers = np.flatnonzero(model.integer).astype(np.int32)
    highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8))
    return highs


def _add_columns(highs: highspy.Highs, cost: Floats, lower: Floats, upper: Floats, entries: Entries) -> None:
    starts, rows, values = entries.by_column(len(cost))
    highs.addCols(
        len(cost), cost, lower, upper, len(rows), starts[:-1].astype(np.int32), rows.astype(np.int32), values
    )


class GrowingLp:
    """A linear program that gains columns, and is solved again from its last basis."""

    def __init__(self, model: Model) -> None:
        self._highs = _load(model._replace(integer=np.zeros(len(model.cost), bool)))
        self._highs.setOptionValue("presolve", "off")
        self._fixed = len(model.cost)

    def add(self, cost: Floats, entries: Entries) -> None:
        _add_columns(self._highs, cost, np.zeros(len(cost)), np.full(len(cost), np.inf), entries)

    def add_limits(self, count: int, own: Entries, added: Entries) -> None:
        """Add so many rows, over the model's own columns and the added ones, that may not exceed zero."""
        entries = Entries.joined([own, added._replace(column=added.column + self._fixed)])
        starts, columns, values = entries.by_row(count)
        sides = np.full(count, -np.inf), np.zeros(count)
        self._highs.addRows(
            count, *sides, len(columns), starts[:-1].astype(np.int32), columns.astype(np.int32), values
        )

    def remove(self, columns: Ints) -> None:
        """Remove some of the added columns, which are numbered from 0."""
        self._highs.deleteCols(len(columns), (columns + self._fixed).astype(np.int32))

    def fix(self, columns: Ints) -> None:
        """Set some of the added columns to 1."""
        self.set_limits(columns + self._fixed, np.ones(len(columns)), np.ones(len(columns)))

    def free(self, columns: Ints) -> None:
        """Undo `fix`."""
        self.set_limits(columns + self._fixed, np.zeros(len(columns)), np.full(len(columns), np.inf))

    def set_limits(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        """The model's own columns are numbered first."""
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def set_costs(self, columns: Ints, cost: Floats) -> None:
        self._highs.changeColsCost(len(columns), (columns + self._fixed).astype(np.int32), cost)

    def solve(self, effort: Effort) -> LpOptimum | None:
        """None if the effort runs out first. It is checked between short runs of the simplex method."""
        highs, restarted = self._highs, False
        pivot_seconds = 1e-5 + 5e-9 * highs.getNumNz() + 1e-7 * highs.getNumRow()
        highs.setOptionValue("simplex_iteration_limit", math.ceil(_LP_RUN_SECONDS / pivot_seconds))
        while not effort.spent():
            highs.setOptionValue("time_limit", highs.getRunTime() + effort.budget().seconds_left())
            highs.run()
            effort.charge(pivot_seconds * (20 + highs.getInfo().simplex_iteration_count))
            if highs.getModelStatus() == _Status.kOptimal:
                solution = highs.getSolution()
                own, added = np.split(np.array(solution.col_value), [self._fixed])
                return LpOptimum(highs.getObjectiveValue(), added, np.array(solution.row_dual), own)
            if highs.getModelStatus() != _Status.kIterationLimit:
                if restarted:
                    break
                highs.clearSolver()  # an old basis now and then leaves the simplex method stuck
                restarted = True
        return None
