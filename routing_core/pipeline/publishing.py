"""The last step: make one plan of each region's best schedule, and publish it in one transaction."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace

from routing_core.model._errors import FuelrouteError
from routing_core.model._plan import Plan, Unserved
from routing_core.model._schedule import Schedule
from routing_core.model._split import part_of
from routing_core.pipeline._choice import Choice, best_annealed, choose
from routing_core.pipeline._kept import Remainder
from routing_core.pipeline._merge import merged
from routing_core.pipeline._notes import replanning_notes
from routing_core.pipeline._rolling import dates_of_interest
from routing_core.pipeline._run import Run, open_run
from routing_core.pipeline._solve import combined_bound
from routing_core.pipeline._solving import anneal_regions
from routing_core.store import _outbox as outbox
from routing_core.store._database import Connection, Database, Turn
from routing_core.store._dispatch import read_dispatch
from routing_core.store._plans import is_superseded, plan_of_snapshot, read_plan, write_plan
from routing_core.store._snapshots import snapshot_age
from routing_core.store._work import Part, Result, read_results

MENDING_SHARE = 0.1  # of the run's budget
_MENDED = "A lock, a departure or another plan came during the run, so the plan was mended and has no bound."


def publish_run(db: Database, run_id: int) -> int | None:
    with db.writing(Turn.PUBLISH) as connection:
        if (plan_id := plan_of_snapshot(connection, run_id)) is not None:
            return plan_id
        if is_superseded(connection, run_id):
            return None
        planned = open_run(db, run_id)
        annealed = read_results(connection, run_id, "allocate") | read_results(
            connection, run_id, "solve_day"
        )
        refined = read_results(connection, run_id, "refine")
        if any(Part(number) not in annealed for number in range(len(planned.regions))):
            raise FuelrouteError(f"Run {run_id} has nothing to publish, since allocate has not finished.")
        run = _as_of_now(connection, run_id, planned)
        previous = run.rest.previous if _same_task(run.rest, planned.rest) else planned.rest.previous
        choices = [
            choose(
                region,
                part_of(previous, region),
                best_annealed(region, number, annealed),
                refined.get(Part(number)),
            )
            for number, region in enumerate(planned.regions)
        ]
        if not _same_task(run.rest, planned.rest):
            choices = _mended(run, _schedule(choices))
        plan = _plan(run, choices)
        notes = dict.fromkeys([*replanning_notes(run, plan, _overdue(connection, plan.start)), *plan.notes])
        plan = replace(
            plan, notes=tuple(notes), solve_seconds=_seconds([*annealed.values(), *refined.values()])
        )
        outbox.settle(connection, run_id)
        return write_plan(connection, plan, run_id, run.snapshot, replay=run.replay)


def _as_of_now(connection: Connection, run_id: int, run: Run) -> Run:
    """While the run worked, a shift may have been locked, a trip have left, or another run have published."""
    dispatch = read_dispatch(connection, *dates_of_interest(run.snapshot.input))
    now = run.snapshot.as_of + snapshot_age(connection, run_id)
    if dispatch == run.snapshot.dispatch and now < run.cutoff:
        return run
    snapshot = replace(run.snapshot, dispatch=dispatch, as_of=run.snapshot.as_of if now < run.cutoff else now)
    return Run(snapshot, run.problem, dispatch.routes(connection))


def _same_task(one: Remainder, other: Remainder) -> bool:
    names = "shifts", "demands", "requirements", "visit_limits"
    return all(getattr(one.free, name) == getattr(other.free, name) for name in names)


def _mended(run: Run, start: Schedule) -> list[Choice]:
    results = anneal_regions(run.regions, start, MENDING_SHARE * run.snapshot.seconds, run.snapshot.seed)
    return [
        replace(
            choose(region, part_of(run.rest.previous, region), best_annealed(region, number, results), None),
            notes=(_MENDED,),
        )
        for number, region in enumerate(run.regions)
    ]


def _schedule(choices: Sequence[Choice]) -> Schedule:
    return {key: duty for choice in choices for key, duty in choice.best.schedule.items()}


def _plan(run: Run, choices: Sequence[Choice]) -> Plan:
    plan = merged(run.rest, _schedule(choices))
    kept_cost = plan.cost - sum(choice.best.score.cost for choice in choices)

    def total(costs: Iterable[float]) -> float:
        return max(0.0, round(kept_cost + sum(costs), 6))

    bound = combined_bound([choice.proof for choice in choices])
    solvers = sorted({choice.proof.solver for choice in choices if choice.proof})
    refine_costs = [(choice.refined or choice.annealed).score.cost for choice in choices]
    return replace(
        plan,
        lower_bound=None if bound is None else min(plan.cost, total([bound])),
        method="auto",
        seed=run.snapshot.seed,
        anneal_cost=total(choice.annealed.score.cost for choice in choices),
        refine_cost=total(refine_costs) if solvers else None,
        winner="refine" if any(choice.refinement_won for choice in choices) else "anneal",
        solver=solvers[-1] if solvers else None,
        notes=tuple(note for choice in choices for note in choice.notes),
    )


def _overdue(connection: Connection, start: dt.date) -> list[Unserved]:
    eve = start - dt.timedelta(1)
    plan_id = read_dispatch(connection, eve, eve).plan_ids.get(eve)
    return [entry for entry in read_plan(connection, plan_id).unserved if entry.due == eve] if plan_id else []


def _seconds(results: Iterable[Result]) -> float:
    """The time during which any solver was at work."""
    seconds, reached = 0.0, dt.datetime.min.replace(tzinfo=dt.UTC)
    for began, ended in sorted(result.span for result in results if result.span):
        seconds += max(0.0, (ended - max(began, reached)).total_seconds())
        reached = max(reached, ended)
    return round(seconds, 3)
