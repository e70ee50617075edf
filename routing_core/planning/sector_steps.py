"""The steps that a region takes only if it is cut into sectors."""

from collections.abc import Iterable

from routing_core.model import Budget, Problem, Result, Schedule
from routing_core.planning.choice import Found, best_annealed, proof_of
from routing_core.planning.options import Options
from routing_core.planning.parameters import SHARES
from routing_core.planning.parts import part_of
from routing_core.planning.sectors import sector_count, sectors_to_refine, with_idle_shifts
from routing_core.planning.steps import allocate, refine
from routing_core.rules import evaluate, with_turns_as_driven


def joined(results: Iterable[Result]) -> Schedule:
    """Return the schedules of a region's sectors as one."""
    return {key: duty for result in results for key, duty in result.schedule.items() if duty}


def refinement_sectors(region: Problem) -> int:
    """Return the number of sectors to refine. With no tanks it is 1, so that there is a bound."""
    return sector_count(region) if region.tanks else 1


def refine_sector(region: Problem, found: Found, number: int, budget: Budget, options: Options) -> Result:
    """Refine one sector of the best annealed schedule, with the duties that cross its seams fixed."""
    whole = best_annealed(region, found).schedule
    sector = sectors_to_refine(region, whole)[number]
    if not (sector.shifts and sector.demands):
        return Result({})
    start = Result(part_of(whole, sector))
    if evaluate(sector, start.schedule).violations:  # the times of the fixed duties no longer give way to it
        start = allocate(sector, start.schedule, budget.share(SHARES.repairing_a_sector), options)
    own = refine(sector, Found(start), budget, options)
    proof, notes = proof_of(sector, own.refined) if own.refined else (None, ())
    schedule = proof.schedule if proof else best_annealed(sector, own).schedule
    findings = {"notes": notes, **({"solver": proof.solver} if proof else {})}
    return Result(with_idle_shifts(sector, with_turns_as_driven(sector, schedule)), findings=findings)
