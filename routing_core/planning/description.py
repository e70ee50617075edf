"""Say how a plan was found: by what method, at what costs, and how near to the best it is."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from routing_core.model import Plan, Refined, Schedule
from routing_core.planning.choice import Choice
from routing_core.planning.options import Method, Options


def chosen_schedule(choices: Sequence[Choice]) -> Schedule:
    return {key: duty for choice in choices for key, duty in choice.best.schedule.items()}


def described(plan: Plan, choices: Sequence[Choice], options: Options) -> Plan:
    """`plan` drives the chosen schedule, and perhaps trips that were kept from earlier plans."""
    method = Method(options.method)
    kept_cost = plan.cost - round(sum(choice.best.cost for choice in choices), 6)

    def total(costs: Iterable[float]) -> float:
        cost = round(kept_cost + sum(costs), 6)
        return cost if plan.levels else max(0.0, cost)  # only holding costs can be negative

    bound = combined_bound([choice.proof for choice in choices]) if method.solves_mips else None
    solvers = sorted({choice.proof.solver for choice in choices if choice.proof})
    annealed = method != Method.ARC_MIP
    refine_costs = [(choice.refined or choice.annealed).cost for choice in choices]
    return replace(
        plan,
        lower_bound=None if bound is None else min(plan.cost, total([bound])),
        method=method.value,
        seed=options.seed,
        anneal_cost=total(choice.annealed.cost for choice in choices) if annealed else None,
        refine_cost=total(refine_costs) if solvers else None,
        winner="refine" if not annealed or any(choice.refinement_won for choice in choices) else "anneal",
        solver=solvers[-1] if solvers else None,
        notes=tuple(dict.fromkeys([*plan.notes, *(note for choice in choices for note in choice.notes)])),
    )


def combined_bound(results: Sequence[Refined | None]) -> float | None:
    """A floor on the cost of any plan that serves as much, from each region's own.

    If some region might serve more, another could serve less and cost less, and the sum would not hold.
    """
    known = [result for result in results if result and result.lower_bound is not None]
    if len(known) < len(results) or (len(known) > 1 and not all(result.service_proven for result in known)):
        return None
    return sum((result.lower_bound or 0.0 for result in known), 0.0)
