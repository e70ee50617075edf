"""Published plans: writing them, and reading them back."""

from routing_core.store.plans.history import ListedPlan, last_return, list_plans
from routing_core.store.plans.levels import read_shortfalls
from routing_core.store.plans.published import (
    OUTDATED,
    Heading,
    current_plan_id,
    existing_plan_id,
    first_planned_date,
    last_driven_plan_id,
    overtaken_dates,
    plan_of_snapshot,
    read_heading,
    read_plan,
    read_plan_input,
    read_unserved,
    write_plan,
)
from routing_core.store.plans.replaced import read_replaced

__all__ = [
    "OUTDATED",
    "Heading",
    "ListedPlan",
    "current_plan_id",
    "existing_plan_id",
    "first_planned_date",
    "last_driven_plan_id",
    "last_return",
    "list_plans",
    "overtaken_dates",
    "plan_of_snapshot",
    "read_heading",
    "read_plan",
    "read_plan_input",
    "read_replaced",
    "read_shortfalls",
    "read_unserved",
    "write_plan",
]
