"""What someone has to look at although the plan is published. Each is a note, and once an alert."""

import datetime as dt
from collections.abc import Iterator

from routing_core.dispatch import Drop, demand_key, last_date
from routing_core.model import Plan, listed, litres_text, moment
from routing_core.pipeline.run import Run

Trouble = tuple[str, str]  # its subject, and the message


def troubles(run: Run, plan: Plan) -> Iterator[Trouble]:
    snapshot = run.snapshot
    if snapshot.vanished and snapshot.trigger != "manual":
        yield f"vanished {snapshot.as_of}", snapshot.vanished
    if not run.replay:
        yield from _unknown_ids(run)
        yield from _left_short(run, plan)


def shortfall_text(drop: Drop, litres: float) -> str:
    date, station_id = demand_key(drop.route, drop.stop)
    return f"{station_id} on {date} got {litres_text(litres)} of {litres_text(drop.stop.litres)} litres"


def _unknown_ids(run: Run) -> Iterator[Trouble]:
    """Driven trips that would still count, if the input had their ids."""
    tables, problem = run.snapshot.input.tables, run.problem
    vehicle_ids = {row.vehicle_id for row in tables.shifts}
    since = min([problem.start, *(row.date for row in tables.demands if last_date(row) >= problem.start)])
    still_out = max(run.snapshot.as_of, moment(problem.start, 0, problem.zone))
    unknown: dict[str, dt.date] = {}
    for route in (trip.route for trip in run.trips if run.rest.ledger.has_left(trip.route)):
        if route.vehicle_id not in vehicle_ids and (route.date >= problem.start or route.back > still_out):
            unknown[f"vehicle {route.vehicle_id}"] = route.date
        for stop in route.stops:
            if stop.station_id not in problem.stations and demand_key(route, stop)[0] >= since:
                unknown[f"station {stop.station_id}"] = route.date
    left_out = " Trips of which no place is known are left out." if run.rest.foreign else ""
    message = (
        f"Trips that have left no longer count for {listed([*unknown], 10)}, which the input lacks. "
        "If an id has changed, say so with `fuelroute rename`, or fuel and tankers may be planned "
        f"twice.{left_out}"
    )
    for name, date in unknown.items():
        yield f"unknown {name} {date}", message


def _left_short(run: Run, plan: Plan) -> Iterator[Trouble]:
    """Deliveries that failed or fell short, and that no later stop makes up for."""
    outside = (trip.route for trip in run.trips if not 0 <= run.problem.day(trip.route.date) < plan.days)
    latest: dict[str, dt.datetime] = {}
    for route in *outside, *plan.routes:
        for stop in route.stops:
            latest[stop.station_id] = max(stop.unload, latest.get(stop.station_id, stop.unload))
    still_open = {
        row.station_id
        for row in run.snapshot.input.tables.demands
        if last_date(row) > run.snapshot.input.last
    }
    short = [
        (drop, litres)
        for drop, litres in run.rest.ledger.shortfalls()
        if latest.get(drop.stop.station_id, drop.stop.unload) <= drop.stop.unload
        and drop.stop.station_id not in still_open
    ]
    message = (
        "No trip is planned to make up for these deliveries: "
        f"{listed([shortfall_text(*entry) for entry in short], 10)}. "
        "Add a row to demands if the station still needs the fuel."
    )
    for drop, _ in short:
        yield f"short {drop.stop.station_id} {drop.stop.unload}", message
