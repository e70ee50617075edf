"""Choose among what the steps found for a region, trusting none of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from routing_core.model import Problem, Refined, Result, Schedule, Score
from routing_core.planning.sectors import joined_refinement
from routing_core.planning.steady import steadied
from routing_core.planning.ties import quickest
from routing_core.rules import InvalidPlanError, evaluate, with_idle_tankers_sent


@dataclass(frozen=True, slots=True)
class Found:
    """The results of the steps so far."""

    allocated: Result
    days: Mapping[int, Result] = field(default_factory=dict)
    refined: Result | None = None
    reheated: Result | None = None  # of annealing after refinement, if that gained anything
    notes: tuple[str, ...] = ()
    sectors: Mapping[int, Result] = field(default_factory=dict)  # in place of `refined`, if it was cut


@dataclass(frozen=True, slots=True)
class Scored:
    """A valid schedule."""

    schedule: Schedule
    score: Score
    cost: float  # as a plan states it


@dataclass(frozen=True, slots=True)
class Choice:
    annealed: Scored
    refined: Scored | None  # None if refinement gave nothing valid
    proof: Refined | None
    notes: tuple[str, ...] = ()

    @property
    def refinement_won(self) -> bool:
        return self.refined is not None and self.refined.score.beats(self.annealed.score)

    @property
    def best(self) -> Scored:
        return self.refined if self.refined and self.refinement_won else self.annealed


def best_annealed(region: Problem, found: Found) -> Scored:
    """The allocation's schedule, replaced by what later annealing found where that is valid and better."""
    schedule = found.allocated.schedule
    best = evaluate(region, schedule)

    def consider(trial: Schedule) -> None:
        nonlocal schedule, best
        if trial != schedule:
            outcome = evaluate(region, trial)
            if not outcome.violations and (best.violations or outcome.score.beats(best.score)):
                schedule, best = trial, outcome

    for day, result in sorted(found.days.items()):
        consider({**{key: duty for key, duty in schedule.items() if key[0] != day}, **result.schedule})
    if found.reheated:
        consider(found.reheated.schedule)
    if best.violations:
        raise InvalidPlanError("The annealed plan breaks rules:\n" + "\n".join(map(str, best.violations)))
    return Scored(schedule, best.score, best.cost)


def proof_of(region: Problem, result: Result) -> tuple[Refined | None, tuple[str, ...]]:
    """What refinement found, or None if that cannot be used, and the notes on it."""
    if "failure" in result.findings:
        failure = result.findings["failure"]
    elif violations := evaluate(region, result.schedule).violations:
        failure = f"its plan breaks a rule ({violations[0]})"
    else:
        proof = Refined(result.schedule, **result.findings)
        return proof, tuple(proof.notes)
    return None, (f"Refinement failed, so the annealed trips stand: {failure}.",)


def choose(region: Problem, previous: Schedule, found: Found) -> Choice:
    """Weigh annealing's schedule against refinement's, each with needless changes to `previous` undone."""

    def scored(schedule: Schedule) -> Scored:
        outcome = evaluate(region, schedule)
        own = Scored(schedule, outcome.score, outcome.cost)
        return _unless_worse(region, own, steadied(region, previous, schedule)) if previous else own

    annealed = best_annealed(region, found)
    if found.sectors:
        found = replace(found, refined=joined_refinement(region, annealed.schedule, found.sectors))
    annealed = scored(annealed.schedule) if previous else annealed
    proof, notes = proof_of(region, found.refined) if found.refined else (None, ())
    choice = Choice(annealed, scored(proof.schedule) if proof else None, proof, (*found.notes, *notes))
    best = _unless_worse(region, choice.best, with_idle_tankers_sent(region, choice.best.schedule))
    best = _unless_worse(region, best, quickest(region, best.schedule))
    return replace(choice, refined=best) if choice.refinement_won else replace(choice, annealed=best)


def _unless_worse(region: Problem, best: Scored, tidied: Schedule) -> Scored:
    """Tidying looks at a few duties at a time, and so may miss that a tank is now reached too late."""
    if tidied == best.schedule:
        return best
    outcome = evaluate(region, tidied)
    worse = outcome.violations or best.score.beats(outcome.score)
    return best if worse else Scored(tidied, outcome.score, outcome.cost)
