"""All that the page shows around the report, read from the database at one moment."""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple
from zoneinfo import ZoneInfo

from routing_core.pipeline import read_health, schedule_dates, why_run
from routing_core.report import span_text
from routing_core.store import Connection, ListedPlan, current_plan_id, list_plans
from routing_core.web.dag_state import DagState
from routing_core.web.notices import Notice, plan_notice, planning_notices, schedule_notices

_CHOICES = 40  # how many of the newest plans are offered, and as many around the one that is shown


class Choice(NamedTuple):
    """An entry of the list of plans."""

    path: str  # below the page's own address
    label: str
    chosen: bool


@dataclass(frozen=True, slots=True)
class View:
    current: int | None  # the newest plan
    schedule: dict[dt.date, int]
    plan_id: int | None  # the single plan on show. None stands for the schedule, or for nothing
    choices: list[Choice]
    notices: list[Notice]

    @property
    def version(self) -> str:
        """Return a text that differs whenever the page of the schedule has to be loaded again."""
        return " ".join(f"{date}:{plan_id}" for date, plan_id in self.schedule.items()) or str(self.current)


def read_view(connection: Connection, dag: DagState, plan_id: int | None = None) -> View:
    """Return the view of one plan, or by default of the schedule. With no schedule, it is the newest plan's.

    Read `dag` before the transaction begins, or a run that ends between the two would seem to have no plan.
    """
    health, current = read_health(connection), current_plan_id(connection)
    schedule = schedule_dates(connection, health.now)
    standing = schedule | health.plan_ids
    plan_id = plan_id or (None if schedule else current)
    plans = list_plans(connection, plan_id or current or 0, _CHOICES)
    notices = list(planning_notices(health, dag))
    if plan_id:
        notices += [plan_notice(plan, standing) for plan in plans if plan.plan_id == plan_id]
    elif schedule:
        notices += schedule_notices(schedule, standing, plans)
    choices = [
        Choice(
            f"plans/{plan.plan_id}", _label(plan, plan.plan_id in standing.values()), plan.plan_id == plan_id
        )
        for plan in plans
    ]
    if schedule:
        choices.insert(
            0, Choice("", f"The schedule · {span_text(min(schedule), max(schedule))}", not plan_id)
        )
    return View(current, schedule, plan_id, choices, notices)


def _label(plan: ListedPlan, stands: bool) -> str:
    made = f"made {plan.published_at.astimezone(ZoneInfo(plan.zone)):%Y-%m-%d %H:%M}, {why_run(plan)}"
    parts = [f"Plan {plan.plan_id}", span_text(plan.first, plan.last), made, f"{plan.distance_km:,.0f} km"]
    return " · ".join([*parts, "in use"] if stands else parts)
