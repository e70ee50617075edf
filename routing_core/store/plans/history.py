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
    first: dt.date  # its first date with a trip, or else the start of its horizon
    last: dt.date
    follows_up: bool  # whether its run began by itself, with no new input


def list_plans(connection: Connection, around: int, count: int) -> list[ListedPlan]:
    """Return the `count` newest plans, and about as many around one of them. The newest come first."""
    query = text("""
        SELECT plan_id, published_at, zone, plans.trigger, distance_km,
               least(start, (SELECT min(date) FROM fuelroute.routes WHERE plan_id = plans.plan_id)),
               start + days - 1, coalesce(follows_up, false)
        FROM fuelroute.plans LEFT JOIN fuelroute.runs USING (snapshot_id)
        WHERE plan_id IN (
            (SELECT plan_id FROM fuelroute.plans ORDER BY plan_id DESC LIMIT :count)
            UNION (SELECT plan_id FROM fuelroute.plans WHERE plan_id <= :around
                   ORDER BY plan_id DESC LIMIT :half + 1)
            UNION (SELECT plan_id FROM fuelroute.plans WHERE plan_id > :around ORDER BY plan_id LIMIT :half))
        ORDER BY plan_id DESC
    """)
    rows = connection.execute(query, {"around": around, "count": count, "half": count // 2})
    return [ListedPlan(*row) for row in rows]


def last_return(connection: Connection, plan_id: int, date: dt.date) -> dt.datetime | None:
    """Return when the last trip that a plan has on a date is back, or None if it has no trip then."""
    query = text("SELECT max(back) FROM fuelroute.routes WHERE plan_id = :plan_id AND date = :date")
    back: dt.datetime | None = connection.scalar(query, {"plan_id": plan_id, "date": date})
    return back
