"""The published plans, as a list to choose from."""

import datetime as dt
from typing import NamedTuple

from sqlalchemy import Connection, text


class ListedPlan(NamedTuple):
    plan_id: int
    published_at: dt.datetime
    zone: str
    trigger: str
    distance_km: float


def list_plans(connection: Connection, around: int, count: int) -> list[ListedPlan]:
    """The `count` newest plans, and about as many around one of them. The newest come first."""
    plans = f"SELECT {', '.join(ListedPlan._fields)} FROM fuelroute.plans"
    query = text(f"""
        ({plans} ORDER BY plan_id DESC LIMIT :count)
        UNION ({plans} WHERE plan_id <= :around ORDER BY plan_id DESC LIMIT :half + 1)
        UNION ({plans} WHERE plan_id > :around ORDER BY plan_id LIMIT :half)
        ORDER BY plan_id DESC
    """)
    rows = connection.execute(query, {"around": around, "count": count, "half": count // 2})
    return [ListedPlan(*row) for row in rows]
