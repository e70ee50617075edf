"""Gurobi, and what its licence allows."""

import math
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from routing_core.mip.environments import empty_model
from routing_core.mip.linear import Floats, Model, Solution
from routing_core.model import Budget, FuelrouteError

if TYPE_CHECKING:
    import gurobipy

LIMITED_SIZE = 2000  # variables, and constraints, under the licence that comes with gurobipy


class GurobiFailedError(FuelrouteError):
    """Gurobi gave up on a model, most likely over its licence."""

    @property
    def cause(self) -> str:
        return str(self.args[0])

    def __str__(self) -> str:
        return f"Gurobi failed: {self.cause}. Use --solver highs."


class Licence(NamedTuple):
    size: float  # the most variables, and the most constraints, that a model may have
    fault: str | None = None  # why Gurobi cannot be used at all


def licence() -> Licence:
    """Return what the licence allows. A fault is not remembered, since a licence server may come back."""
    found = _probe()
    if found.fault:
        _probe.cache_clear()
    return found


@cache
def _probe() -> Licence:
    """Try a model that is just too large for a limited licence."""
    try:
        import gurobipy
    except ImportError as error:
        return Licence(0, f"gurobipy cannot be imported ({error})")
    try:
        with empty_model() as model:
            model.addVars(LIMITED_SIZE + 1)
            model.optimize()
    except gurobipy.GurobiError as error:
        if error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
            return Licence(LIMITED_SIZE)
        return Licence(0, f"it has no usable licence ({_explained(error)})")
    return Licence(math.inf)


class GurobiRun:
    """One solve, which another thread may interrupt."""

    def __init__(self, model: Model, budget: Budget, start: Floats | None, threads: int, seed: int) -> None:
        self._model, self._budget, self._start = model, budget, start
        self._parameters = {"Threads": threads, "Seed": seed, "MIPGap": 0.0, "MIPGapAbs": 1e-7}
        self._interrupted = False
        self._best_cost = math.inf
        self.so_far = Solution("gurobi")

    def interrupt(self) -> None:
        self._interrupted = True

    def solve(self) -> Solution:
        import gurobipy

        try:
            with empty_model() as model:
                variables = self._load(model)
                model.optimize(lambda _, where: self._follow(model, variables, where))
                if model.Status in (gurobipy.GRB.INFEASIBLE, gurobipy.GRB.INF_OR_UNBD):
                    return Solution("gurobi", None, math.inf)
                values = np.array(model.getAttr("X", variables)) if model.SolCount else None
                bound = getattr(model, "ObjBound", -math.inf)
                self.so_far = Solution("gurobi", values, bound, model.Status == gurobipy.GRB.OPTIMAL)
                return self.so_far
        except gurobipy.GurobiError as error:
            raise GurobiFailedError(_explained(error)) from error

    def _follow(self, model: "gurobipy.Model", variables: list["gurobipy.Var"], where: int) -> None:
        """Keep each better solution and bound as it is found, since `solve` may return too late for them."""
        from gurobipy import GRB

        if where == GRB.Callback.MIPSOL:
            if (cost := model.cbGet(GRB.Callback.MIPSOL_OBJ)) < self._best_cost:
                self._best_cost = cost
                self.so_far = replace(self.so_far, values=np.array(model.cbGetSolution(variables)))
        elif where == GRB.Callback.MIP:
            bound = model.cbGet(GRB.Callback.MIP_OBJBND)
            if bound > self.so_far.bound and abs(bound) < GRB.INFINITY:
                self.so_far = replace(self.so_far, bound=bound)
        if self._interrupted:
            model.terminate()

    def _load(self, target: "gurobipy.Model") -> list["gurobipy.Var"]:
        import gurobipy

        model = self._model
        kinds = np.where(model.integer, "I", "C")
        variables = target.addMVar(len(model.cost), model.lower, model.upper, model.cost, kinds).tolist()
        starts, columns, values = (part.tolist() for part in model.entries.by_row(len(model.row_lower)))
        for row, (lower, upper) in enumerate(zip(model.row_lower, model.row_upper, strict=True)):
            span = slice(starts[row], starts[row + 1])
            total = gurobipy.LinExpr(values[span], [variables[column] for column in columns[span]])
            for sense, side in [("=", lower)] if lower == upper else [(">", lower), ("<", upper)]:
                if math.isfinite(side):
                    target.addLConstr(total, sense, side)
        if self._start is not None:
            target.setAttr(
                "Start", variables, np.nan_to_num(self._start, nan=gurobipy.GRB.UNDEFINED).tolist()
            )
        for name, value in self._parameters.items():
            target.setParam(name, value)
        if self._budget.iterations is None:
            target.setParam("TimeLimit", self._budget.seconds_left())
        else:
            target.setParam("NodeLimit", max(1, self._budget.iterations))
        return variables


def _explained(error: "gurobipy.GurobiError") -> str:
    """Gurobi sometimes gives a number and no words."""
    import gurobipy

    if error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
        return "the model is too large for its licence"
    return str(error).strip().rstrip(".") or f"error {error.errno}"
