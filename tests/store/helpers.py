"""Plain SQL and short runs, as the tests of the store and of the steps use them."""

import datetime as dt
from contextlib import closing
from zoneinfo import ZoneInfo

import psycopg2

from routing_core.pipeline import published, steps
from tests.problems import date

SECONDS = 0.1  # ample for a handful of stations


def connect(db):
    return psycopg2.connect(db.url.set(drivername="postgresql").render_as_string(hide_password=False))


def sql(db, statement, *values):
    """Commit a statement, as an operator would, and return its rows."""
    with closing(connect(db)) as connection, connection, connection.cursor() as cursor:
        cursor.execute(statement, values or None)
        return None if cursor.description is None else cursor.fetchall()


def at(day, hour=21.0):
    """A moment in Warsaw, with the day counted from MONDAY."""
    return dt.datetime.combine(date(day), dt.time(), ZoneInfo("Europe/Warsaw")) + dt.timedelta(hours=hour)


def run(db, day=None, days=None, *, now=None, **options):
    """Take all the steps, by default on the eve of MONDAY. Return the plan, or None if none is published."""
    start = None if day is None else date(day)
    plan_id = steps.run_all(db, start=start, days=days, now=now or at(-1), **{"seconds": SECONDS, **options})
    return plan_id and published(db, plan_id).plan


def allocated(db, key, days=1, **options):
    """A run from MONDAY on that has got as far as `allocate`."""
    options = {"trigger": "manual", "start": date(0), "seconds": SECONDS, "now": at(-1), **options}
    run_id = steps.snapshot(db, run_key=key, days=days, **options)
    steps.allocate(db, run_id)
    return run_id


def alerts(db):
    """Those raised since the last call."""
    sent = []
    steps.send_alerts(db, sent.append)
    return sent


def scheduled_stops(db):
    """The stops that stand, as (day of the demand, vehicle, station, litres), in the order of time."""
    query = (
        "SELECT demand_date, vehicle_id, station_id, litres FROM fuelroute.schedule_stops ORDER BY unload, 3"
    )
    return [((served - date(0)).days, *others) for served, *others in sql(db, query)]


def trips(plan):
    """The stops of each trip, as {(day, vehicle, trip): "A B"}."""
    return {
        ((route.date - date(0)).days, route.vehicle_id, route.trip): " ".join(
            stop.station_id for stop in route.stops
        )
        for route in plan.routes
    }


def litres(plan):
    """What is delivered, as {(day, station): litres}."""
    return {
        ((route.date - date(0)).days, stop.station_id): stop.litres
        for route in plan.routes
        for stop in route.stops
    }
