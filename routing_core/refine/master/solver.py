"""Solve the MIPs of one refinement, within Gurobi's licence."""

import math
from dataclasses import dataclass

from routing_core.mip import Effort, Floats, Model, Solution, licence, solve_mip
from routing_core.refine.parameters import Parameters


@dataclass(slots=True)
class MipSolver:
    name: str  # as the user gave it, which may be `auto`
    parameters: Parameters
    last_used: str
    held_back_by_licence: bool = False

    @property
    def size_limit(self) -> float:
        """Return the most variables, and the most constraints, that a model may have."""
        return licence().size if self.name == "gurobi" else math.inf

    def admits(self, model: Model) -> bool:
        """Return whether the licence allows a model, and remember if it does not."""
        fits = max(len(model.cost), model.constraints) <= self.size_limit
        self.held_back_by_licence |= not fits
        return fits

    def solve(self, model: Model, start: Floats, effort: Effort, usual_seconds: float) -> Solution:
        """Return the best solution that is found within the effort."""
        threads, seed, budget = self.parameters.threads, self.parameters.seed, effort.budget()
        solution = solve_mip(model, budget, solver=self.name, start=start, threads=threads, seed=seed)
        effort.charge(usual_seconds if solution.optimal else effort.seconds_left())
        self.last_used = solution.solver
        return solution
