"""Improve a schedule with a route-based MIP, and say how good it is."""

from dataclasses import dataclass

from routing_core.model._budget import Budget
from routing_core.model._problem import Problem
from routing_core.model._schedule import Pool, Schedule, evaluate
from routing_core.refine._duties import Duties, encode, join
from routing_core.refine._effort import Effort
from routing_core.refine._gurobi import LIMITED_SIZE
from routing_core.refine._master import Goal
from routing_core.refine._mip import choose_solver
from routing_core.refine._network import Network, places_of
from routing_core.refine._stage import Stage, Work
from routing_core.refine.pricing._pricer import Pricer, compile_pricing

_LEG_SECONDS = 1e-7  # setting out the roads, for each pair of places, with a wide margin
_DEMAND_SECONDS = 5e-5
_MOST_PLACES = 3000  # beyond this the matrices take much memory, and no MIP gains anything
_POOL_BATCH = 1000


@dataclass(frozen=True, slots=True)
class Refined:
    schedule: Schedule
    lower_bound: float | None  # a floor on the cost of any plan that serves as much
    service_proven: bool  # no plan has less unserved priority, or as little and fewer missing trips
    optimal: bool
    solver: str
    notes: tuple[str, ...] = ()


def compile_kernels() -> None:
    """Load the kernels from the disk cache, or compile them."""
    compile_pricing()


def refine(
    problem: Problem,
    start: Schedule,
    pool: Pool,
    budget: Budget,
    *,
    solver: str = "auto",
    threads: int = 1,
    seed: int = 0,
) -> Refined:
    """The best schedule to be found from the valid `start` and `pool`, in one region. It is never worse."""
    effort, available = Effort.of(budget), choose_solver(solver)
    score = evaluate(problem, start).score
    if not (problem.shifts and problem.demands):
        return Refined(start, score.cost, True, True, available)
    if not _worth_starting(problem, effort):
        return Refined(start, None, score[:2] == (0, 0), False, available)
    network = Network(problem)
    duties = _encode_pool(network, pool, effort.share(0.1))
    work = Work(network, start, score, duties, Pricer(network), solver, threads, seed)
    proven = {}
    bound = 0.0
    for goal in Goal:
        proven[goal], bound = work.score[goal] == 0, 0.0
        if not (proven[goal] or effort.spent()):
            stage = Stage(work, goal)
            stage.run(effort if goal == Goal.COST else effort.share(0.5))
            proven[goal], bound = stage.proven, stage.bound
    return Refined(
        schedule=work.schedule,
        lower_bound=work.score.cost if proven[Goal.COST] else bound or None,
        service_proven=proven[Goal.UNSERVED] and proven[Goal.MISSING],
        optimal=all(proven.values()),
        solver=work.solvers_run[-1] if work.solvers_run else available,
        notes=(_LICENCE_NOTE,) if work.held_back_by_licence and not all(proven.values()) else (),
    )


_LICENCE_NOTE = (
    f"Gurobi's licence allows {LIMITED_SIZE:,} variables, too few to consider every promising route. "
    "With --solver auto, HiGHS takes the larger models."
)


def _worth_starting(problem: Problem, effort: Effort) -> bool:
    places = len(places_of(problem))
    seconds = places**2 * _LEG_SECONDS + len(problem.demands) * _DEMAND_SECONDS
    return places <= _MOST_PLACES and seconds < effort.seconds_left() / 2


def _encode_pool(network: Network, pool: Pool, effort: Effort) -> Duties:
    """As much of the pool's head as there is time for."""
    batches = [encode(network, [])]
    for first in range(0, len(pool), _POOL_BATCH):
        if effort.spent():
            break
        batches.append(encode(network, pool[first : first + _POOL_BATCH]))
        effort.charge(batches[-1].stops.size * 2e-7)
    return join(batches)
