"""Linear and integer programs, with Gurobi and HiGHS behind one small interface."""

from routing_core.mip.effort import Effort
from routing_core.mip.gurobi import LIMITED_SIZE, licence
from routing_core.mip.highs import GrowingLp, LpOptimum
from routing_core.mip.linear import Entries, Flags, Floats, Ints, Model, ModelBuilder, Solution
from routing_core.mip.solvers import choose_solver, solve_mip

__all__ = [
    "LIMITED_SIZE",
    "Effort",
    "Entries",
    "Flags",
    "Floats",
    "GrowingLp",
    "Ints",
    "LpOptimum",
    "Model",
    "ModelBuilder",
    "Solution",
    "choose_solver",
    "licence",
    "solve_mip",
]
