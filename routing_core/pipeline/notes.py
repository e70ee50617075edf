"""What a dispatcher should know about how a plan came out of the ones before it."""

import datetime as dt
from collections.abc import Iterator, Sequence

from routing_core.dispatch import Windows, demand_key, last_date
from routing_core.model import EPS, Plan, Route, Unserved, listed, litres_text
from routing_core.pipeline.run import Run
from routing_core.pipeline.troubles import shortfall_text

_NAMED = 10  # a note lists no more than this


def replanning_notes(run: Run, plan: Plan, overdue: Sequence[Unserved]) -> Iterator[str]:
    rest = run.rest
    if run.snapshot.vanished:
        yield run.snapshot.vanished
    locked = sum(map(len, rest.locked.values()))
    if rest.left or rest.locked:
        kept = f"Trips kept from earlier plans: {len(rest.left)} that had left, {locked} locked."
        yield kept + (" The bound holds for plans that keep them." if plan.lower_bound is not None else "")
    yield from _listed("Locked stops whose litres follow the new input", _relitred(run, plan))
    yield from _listed("Trips that had left before their demand changed", _outdated(run))
    yield from _listed("Deliveries that failed or fell short", _shortfalls(run))
    yield from _listed(
        "Rows of deliveries that match no stop and deliver nothing to a known station", _strays(run)
    )
    if overtaken := sorted(date for date in run.overtaken if 0 <= run.problem.day(date) < run.problem.days):
        yield f"A run on newer input has planned {listed([*map(str, overtaken)])}, and those trips are kept."
    yield from _listed(
        "Requirements that fell due unmet on the day before, and need a new row to be planned",
        [f"{entry.station_id} ({entry.reason})" for entry in overdue],
    )
    if run.replay:
        yield "The horizon is over, so it was planned as if no trip had left."
    elif late := {
        route.date for route in plan.routes if not route.locked and route.load < run.snapshot.as_of
    }:
        dates = ", ".join(map(str, sorted(late)))
        yield f"Some trips start in the past: a day's first plan covers the whole day ({dates})."


def dropped_requirements(run: Run, plan: Plan) -> list[str]:
    """A note, if plans for later dates counted on fills that this plan no longer makes."""
    last, standing = run.snapshot.input.last, run.snapshot.dispatch.plan_ids
    before = [trip.route for trip in run.trips if plan.start <= trip.route.date <= last]
    old, new = (
        {demand_key(route, stop) for route in routes for stop in route.stops if stop.filled}
        for routes in (before, plan.routes)
    )
    was_filled, is_filled = Windows(old), Windows(new)
    dropped = {key for key in old - new if key[0] > last} | {
        (last_date(row), row.station_id)
        for row in run.snapshot.input.tables.demands
        if last_date(row) > last and row in was_filled and row not in is_filled
    }
    entries = [
        f"{station_id} due {due}" for due, station_id in sorted(dropped) if due in standing and not run.replay
    ]
    return list(
        _listed("No longer filled on these dates, so that later ones have to be planned again", entries)
    )


def _listed(heading: str, entries: Sequence[str]) -> Iterator[str]:
    if entries:
        more = f"; and {len(entries) - _NAMED} more" if len(entries) > _NAMED else ""
        yield f"{heading}: {'; '.join(entries[:_NAMED])}{more}."


def _relitred(run: Run, plan: Plan) -> list[str]:
    before, after = (
        _litres([trip.route for trip in run.trips]),
        _litres([route for route in plan.routes if route.locked]),
    )
    return [
        f"{station_id} on {date} gets {litres_text(litres)}, not {litres_text(before[date, station_id])}"
        for (date, station_id), litres in after.items()
        if abs(litres - before[date, station_id]) > EPS
    ]


def _outdated(run: Run) -> list[str]:
    entries, reported = [], {station_id for _, station_id in run.rest.ledger.reports}
    for route in run.rest.left:
        for stop in route.stops:
            date, _ = demand_key(route, stop)
            demand = run.problem.demands.get((run.problem.day(date), stop.station_id))
            takes = demand.litres if demand else 0.0
            differs = stop.litres > takes + EPS or (
                stop.filled and stop.litres < takes - EPS and stop.station_id not in reported
            )
            if differs and date <= run.snapshot.input.last:
                brings = f"{litres_text(stop.litres)} litres to {stop.station_id}"
                entries.append(f"on {date}, {brings}, which now takes {litres_text(takes)}")
    return entries


def _shortfalls(run: Run) -> list[str]:
    return [
        shortfall_text(drop, litres)
        for drop, litres in run.rest.ledger.shortfalls()
        if run.problem.day(drop.route.date) >= -1
    ]


def _strays(run: Run) -> list[str]:
    ledger = run.rest.ledger
    return [
        f"{station_id} on {date}"
        for (date, station_id), report in ledger.reports.items()
        if run.problem.day(date) >= -1
        and not ledger.drops.get((date, station_id))
        and not (report.litres and station_id in run.problem.stations)
    ]


def _litres(routes: Sequence[Route]) -> dict[tuple[dt.date, str], float]:
    return {demand_key(route, stop): stop.litres for route in routes for stop in route.stops}
