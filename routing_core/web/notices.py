"""The banners above the report: what the planning is doing, and which plan stands for which dates."""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Literal, NamedTuple

from routing_core.model import listed
from routing_core.pipeline import Health
from routing_core.report import span_text
from routing_core.store import ListedPlan, LoggedRun
from routing_core.web.dag_state import DagState

_DAY = dt.timedelta(days=1)
_NO_CAUSE = "It ended in Airflow with no plan. The logs of its tasks give the cause."


class Notice(NamedTuple):
    tone: Literal["fault", "caution", "good", "plain"]
    text: str
    link: tuple[str, str] | None = None  # its words, and its address below the page's own


_TO_SCHEDULE = "Show the schedule", ""


def planning_notices(health: Health, dag: DagState) -> Iterator[Notice]:
    """Yield what someone has to act on, and then whether planning is paused, under way or waiting."""
    health = _with_ends_from_airflow(health, dag)
    if text := _unlogged_failure(health, dag):
        yield Notice("fault", text)
    yield from (Notice("fault", text) for text in health.faults())
    under_way = any(run.outcome is None and not health.has_died(run) for run in health.runs)
    in_airflow = any(not run.has_ended for run in dag.runs)
    if dag.paused:
        held = " A run is held up until it is unpaused." if in_airflow else ""
        text = f"The DAG is paused in Airflow, so no run starts, at night or after a change.{held}"
        yield Notice("caution", text)
    if (under_way or in_airflow) and not (dag.paused and in_airflow):
        yield Notice("plain", "A new plan is being made." if under_way else "A run is starting.")
    elif health.runs and health.runs[0].outcome == "waiting":
        text = "Most of the input is gone. Planning waits a few minutes, in case it is being loaded again."
        yield Notice("caution", text)
    elif health.changes and (tables := [table for table in health.changes[0] if table != "plans"]):
        since = health.time_text(health.changes[1])
        yield Notice("caution", f"Changes to {listed(tables)} have been waiting to be planned since {since}.")


def _with_ends_from_airflow(health: Health, dag: DagState) -> Health:
    """Return `health` with those runs failed that Airflow has ended while fuelroute's database was away."""
    ended = {run.run_id for run in dag.runs if run.has_ended}

    def known(run: LoggedRun) -> LoggedRun:
        return (
            replace(run, outcome="failed", detail=_NO_CAUSE) if not run.outcome and run.key in ended else run
        )

    return replace(health, runs=list(map(known, health.runs)), failures=list(map(known, health.failures)))


def _unlogged_failure(health: Health, dag: DagState) -> str | None:
    """Return a sentence on Airflow's last run, if that failed within a day and never reached our log."""
    run = next((run for run in dag.runs if run.has_ended), None)
    if run is None or run.state != "failed" or run.ended_at is None or run.ended_at < health.now - _DAY:
        return None
    if any(logged.key == run.run_id or logged.as_of > run.ended_at for logged in health.runs):
        return None
    return (
        f"A run failed in Airflow at {health.time_text(run.ended_at)}. The logs of its tasks give the cause."
    )


def schedule_notices(
    schedule: Mapping[dt.date, int], standing: Mapping[dt.date, int], plans: Iterable[ListedPlan]
) -> Iterator[Notice]:
    """Yield which plans the schedule is made of, and which stand for dates beyond it."""
    for plan in plans:
        if plan.follows_up and plan.plan_id == max(schedule.values()):
            text = (
                f"Plan {plan.plan_id} is a follow-up: no input had changed, but the plans before it left "
                "some dates to be planned again. Use `fuelroute lock` for trips that must stay as they are."
            )
            yield Notice("plain", text)
    if len(set(schedule.values())) > 1:
        yield Notice("plain", f"The schedule joins {_by_plan(schedule)}.")
    if later := {date: plan_id for date, plan_id in standing.items() if date not in schedule}:
        newest = max(later.values())
        text = f"Later dates have a plan too: {_by_plan(later)}."
        yield Notice("plain", text, (f"Show plan {newest}", f"plans/{newest}"))


def new_plan_notices(schedule: Mapping[dt.date, int], after: int) -> Iterator[Notice]:
    """Yield what has come into the schedule since plan `after`, which the reader saw last."""
    if new := {date: plan_id for date, plan_id in schedule.items() if plan_id > after}:
        yield Notice("good", f"New on this page: {_by_plan(new)}.")


def plan_notice(plan: ListedPlan, standing: Mapping[dt.date, int]) -> Notice:
    """Return whether a plan is the one to drive. `standing` has the dates that are not over."""
    own = {date: plan_id for date, plan_id in standing.items() if plan.first <= date <= plan.last}
    replaced = {date: plan_id for date, plan_id in own.items() if plan_id != plan.plan_id}
    link = _TO_SCHEDULE if standing else None
    if not own:
        return Notice("caution", "The dates of this plan are over.", link)
    if not replaced:
        return Notice("plain", f"This plan stands for {span_text(min(own), max(own))}.", link)
    partly = "partly " if len(replaced) < len(own) else ""
    return Notice("caution", f"This plan has been {partly}replaced, by {_by_plan(replaced)}.", link)


def _by_plan(plan_ids: Mapping[dt.date, int]) -> str:
    """Return the plans with their dates, as in "plan 3 for Mon 2027-01-11 and plan 4 for Tue 2027-01-12"."""
    dates = enumerate(sorted(plan_ids))
    spans = []
    for (plan_id, _), group in groupby(dates, lambda at: (plan_ids[at[1]], at[1].toordinal() - at[0])):
        own = [date for _, date in group]
        spans.append(f"plan {plan_id} for {span_text(own[0], own[-1])}")
    return listed(spans, 6)
