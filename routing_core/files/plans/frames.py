"""The plan's tables as pandas frames."""

import datetime as dt
from typing import TYPE_CHECKING, Any

from routing_core.files.plans.plan_tables import plan_tables
from routing_core.model import Plan, Problem

if TYPE_CHECKING:
    from pandas import DataFrame


def plan_frames(plan: Plan, problem: Problem | None = None) -> dict[str, "DataFrame"]:
    """A frame for each of the plan's tables. With the problem, stations have their names.

    Times are in the plan's zone. The columns have the same types when there are no rows.
    """
    import pandas as pd  # takes half a second, which most commands need not spend

    dtypes = {
        str: "str",
        int: "int64",
        float: "float64",
        bool: "bool",
        dt.date: "datetime64[s]",
        dt.datetime: pd.DatetimeTZDtype("s", plan.zone),
    }

    def dtype(column: str, kind: type) -> Any:
        return "Int64" if column == "compartment" else dtypes[kind]  # a tanker may have none

    return {
        name: pd.DataFrame(
            {
                column: pd.Series([row[position] for row in table.rows], dtype=dtype(column, kind))
                for position, (column, kind) in enumerate(table.columns.items())
            }
        )
        for name, table in plan_tables(plan, problem).items()
    }
