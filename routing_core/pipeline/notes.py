"""What a dispatcher should know about how a plan came out of the ones before it."""

import datetime as dt
from collections.abc import Iterator, Sequence

from routing_core.model import EPS, Plan, Route, Unserved, litres_text
from routing_core.pipeline.run import Run

_NAMED = 10  # a note lists no more than this


def replanning_notes(run: Run, plan: Plan, overdue: Sequence[Unserved]) -> Iterator[str]:
    rest = run.rest
    locked = sum(map(len, rest.locked.values()))
    if rest.left or rest.locked:
        kept = f"Trips kept from earlier plans: {len(rest.left)} that had left, {locked} locked."
        yield kept + (" The bound holds for plans that keep them." if plan.lower_bound is not None else "")
    yield from _listed("Locked stops whose litres follow the new input", _relitred(run, plan))
    yield from _listed("Trips that had left before their demand changed", _outdated(run))
    yield from _listed("Past trips left out, as their places are no longer in the input", _forgotten(run))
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


def _listed(heading: str, entries: Sequence[str]) -> Iterator[str]:
    if entries:
        more = f"; and {len(entries) - _NAMED} more" if len(entries) > _NAMED else ""
        yield f"{heading}: {'; '.join(entries[:_NAMED])}{more}."


def _relitred(run: Run, plan: Plan) -> list[str]:
    before, after = _litres(run.routes), _litres([route for route in plan.routes if route.locked])
    return [
        f"{station_id} on {date} gets {litres_text(litres)}, not {litres_text(before[date, station_id])}"
        for (date, station_id), litres in after.items()
        if abs(litres - before[date, station_id]) > EPS
    ]


def _outdated(run: Run) -> list[str]:
    entries = []
    for route in run.rest.left:
        for stop in route.stops:
            demand = run.problem.demands.get((run.problem.day(route.date), stop.station_id))
            takes = demand.litres if demand else 0.0
            if stop.litres > takes + EPS or (stop.filled and stop.litres < takes - EPS):
                brings = f"{litres_text(stop.litres)} litres to {stop.station_id}"
                entries.append(f"on {route.date}, {brings}, which now takes {litres_text(takes)}")
    return entries


def _forgotten(run: Run) -> list[str]:
    return [f"vehicle {route.vehicle_id} on {route.date}, trip {route.trip}" for route in run.rest.foreign]


def _litres(routes: Sequence[Route]) -> dict[tuple[dt.date, str], float]:
    return {(route.date, stop.station_id): stop.litres for route in routes for stop in route.stops}
