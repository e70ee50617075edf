"""The trips that a plan took the place of, from which its changes are counted."""

import datetime as dt
from collections.abc import Mapping

from sqlalchemy import Connection, text

from routing_core.model import Plan
from routing_core.store.input import Renames, last_rename, read_renames
from routing_core.store.standing import read_trips


def read_replaced(
    connection: Connection, plan: Plan, plan_ids: Mapping[dt.date, int], renames: Renames | None = None
) -> Plan | None:
    """Return the trips that stood for the dates of `plan` before, or None if none of them had a plan.

    `plan_ids` names the published plan that each date of `plan` belongs to. A date that had no plan, between
    two that had, is given the trips of `plan` itself, and so shows no change.
    """
    query = text("""
        SELECT DISTINCT ON (date) date, plans.plan_id
        FROM unnest(CAST(:dates AS date[]), CAST(:plan_ids AS bigint[])) AS wanted (date, plan_id)
        JOIN fuelroute.plans
          ON plans.plan_id < wanted.plan_id AND date BETWEEN start - lead_days AND start + days - 1
        ORDER BY date, replay, plans.plan_id DESC
    """)
    rows = connection.execute(query, {"dates": list(plan_ids), "plan_ids": list(plan_ids.values())})
    stood = {row.date: row.plan_id for row in rows}
    if not stood:
        return None
    renames = renames or _renames_known_to(connection, plan_ids)
    first, last = min(stood), max(stood)
    routes = [trip.route for trip in read_trips(connection, stood, renames)]
    routes += [route for route in plan.routes if first < route.date < last and route.date not in stood]
    return Plan(
        start=first,
        days=(last - first).days + 1,
        zone=plan.zone,
        distance_km=sum(route.km for route in routes),
        cost=sum(route.cost for route in routes),
        routes=tuple(sorted(routes, key=lambda route: route.date)),
    )


def _renames_known_to(connection: Connection, plan_ids: Mapping[dt.date, int]) -> Renames | None:
    """Return the renames if the plans have today's ids, so that a new id does not pass for a new stop."""
    query = text("SELECT count(*) FROM fuelroute.plans WHERE plan_id = ANY(:ids) AND last_rename < :last")
    outdated = connection.scalar(query, {"ids": list(plan_ids.values()), "last": last_rename(connection)})
    return None if outdated else read_renames(connection)
