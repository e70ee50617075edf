"""How the MIPs of one refinement are to be solved, and how they were."""

from dataclasses import dataclass, field

from routing_core.mip import LIMITED_SIZE, Effort, Floats, Model, Solution, licence, solve_mip


@dataclass(slots=True)
class Solving:
    solver: str
    threads: int
    seed: int
    ran: list[str] = field(default_factory=list)
    held_back_by_licence: bool = False

    @property
    def is_limited(self) -> bool:
        """Whether every model must fit a small licence."""
        return self.solver == "gurobi" and licence().size <= LIMITED_SIZE

    def can_solve(self, model: Model) -> bool:
        fits = self.solver != "gurobi" or max(len(model.cost), model.constraints) <= licence().size
        self.held_back_by_licence |= not fits
        return fits

    def solve(self, model: Model, start: Floats, effort: Effort, usual_seconds: float) -> Solution:
        solution = solve_mip(
            model, effort.budget(), solver=self.solver, start=start, threads=self.threads, seed=self.seed
        )
        effort.charge(usual_seconds if solution.optimal else effort.seconds_left())
        self.ran.append(solution.solver)
        return solution
