"""Choose among what the steps found for a region, trusting none of it."""

from collections.abc import Mapping
from dataclasses import dataclass

from routing_core.model._assemble import InvalidPlanError
from routing_core.model._problem import Problem
from routing_core.model._schedule import Schedule, Score, evaluate
from routing_core.pipeline._steady import steadied
from routing_core.refine._refine import Refined
from routing_core.store._work import Part, Result


@dataclass(frozen=True, slots=True)
class Candidate:
    """A valid schedule."""

    schedule: Schedule
    score: Score


@dataclass(frozen=True, slots=True)
class Choice:
    annealed: Candidate
    refined: Candidate | None  # None if refinement gave nothing valid
    proof: Refined | None
    notes: tuple[str, ...] = ()

    @property
    def refinement_won(self) -> bool:
        return self.refined is not None and self.refined.score.beats(self.annealed.score)

    @property
    def best(self) -> Candidate:
        return self.refined if self.refined and self.refinement_won else self.annealed


def best_annealed(region: Problem, number: int, results: Mapping[Part, Result]) -> Schedule:
    """The allocation's schedule, with each day's own in its place where that is valid and better."""
    schedule = results[Part(number)].schedule
    best = evaluate(region, schedule)
    for day in range(region.days):
        if result := results.get(Part(number, day)):
            trial = {**{key: duty for key, duty in schedule.items() if key[0] != day}, **result.schedule}
            outcome = evaluate(region, trial)
            if not outcome.violations and (best.violations or outcome.score.beats(best.score)):
                schedule, best = trial, outcome
    if best.violations:
        raise InvalidPlanError("The annealed plan breaks rules:\n" + "\n".join(map(str, best.violations)))
    return schedule


def choose(region: Problem, previous: Schedule, annealed: Schedule, result: Result | None) -> Choice:
    """Weigh a valid annealed schedule against refinement's result, each with needless changes undone."""

    def candidate(schedule: Schedule) -> Candidate:
        schedule = steadied(region, previous, schedule) if previous else schedule
        return Candidate(schedule, evaluate(region, schedule).score)

    if result is None:
        failure = "its task did not finish"
    elif "failure" in result.findings:
        failure = result.findings["failure"]
    elif violations := evaluate(region, result.schedule).violations:
        failure = f"its plan breaks a rule ({violations[0]})"
    else:
        proof = Refined(result.schedule, **result.findings)
        return Choice(candidate(annealed), candidate(result.schedule), proof, tuple(proof.notes))
    return Choice(
        candidate(annealed), None, None, (f"Refinement failed, so the annealed trips stand: {failure}.",)
    )
