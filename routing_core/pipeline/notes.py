"""What a dispatcher should know about how a plan came out of the ones before it."""

from collections.abc import Iterator, Sequence

from routing_core.dispatch import Windows, last_date, tank_of
from routing_core.model import EPS, Plan, Unserved, listed, litres_text, tank_text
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
        [f"{tank_text((entry.station_id, entry.product))} ({entry.reason})" for entry in overdue],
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
    old, new = (set(run.rest.ledger.naming.litres(routes, filled=True)) for routes in (before, plan.routes))
    was_filled, is_filled = Windows(old), Windows(new)
    dropped = {key for key in old - new if key[0] > last} | {
        (last_date(row), *tank_of(row))
        for row in run.snapshot.input.tables.demands
        if last_date(row) > last and row in was_filled and row not in is_filled
    }
    entries = [
        f"{tank_text(key[1:])} due {key[0]}"
        for key in sorted(dropped)
        if key[0] in standing and not run.replay
    ]
    return list(
        _listed("No longer filled on these dates, so that later ones have to be planned again", entries)
    )


def _listed(heading: str, entries: Sequence[str]) -> Iterator[str]:
    if entries:
        more = f"; and {len(entries) - _NAMED} more" if len(entries) > _NAMED else ""
        yield f"{heading}: {'; '.join(entries[:_NAMED])}{more}."


def _relitred(run: Run, plan: Plan) -> list[str]:
    naming = run.rest.ledger.naming
    before = naming.litres(trip.route for trip in run.trips)
    return [
        f"{tank_text(key[1:])} on {key[0]} gets {litres_text(litres)}, not {litres_text(before.get(key, 0))}"
        for key, litres in naming.litres(route for route in plan.routes if route.locked).items()
        if abs(litres - before.get(key, 0)) > EPS
    ]


def _outdated(run: Run) -> list[str]:
    ledger, left = run.rest.ledger, {route.trip_id for route in run.rest.left}
    entries, reported = [], {key[1:] for key in ledger.reported}
    for planned in (one for own in ledger.planned.values() for one in own if one.route.trip_id in left):
        date, tank = planned.key[0], planned.key[1:]
        demand = run.problem.demands.get((run.problem.day(date), *tank))
        takes = demand.litres if demand else 0.0
        differs = planned.litres > takes + EPS or (
            planned.stop.filled and planned.litres < takes - EPS and tank not in reported
        )
        if differs and tank not in ledger.accounts and date <= run.snapshot.input.last:
            brings = f"{litres_text(planned.litres)} litres to {tank_text(tank)}"
            entries.append(f"on {date}, {brings}, which now takes {litres_text(takes)}")
    return entries


def _shortfalls(run: Run) -> list[str]:
    return [
        shortfall_text(planned, litres)
        for planned, litres in run.rest.ledger.shortfalls()
        if run.problem.day(planned.route.date) >= -1
    ]


def _strays(run: Run) -> list[str]:
    ledger = run.rest.ledger
    return [
        f"{tank_text(key[1:])} on {key[0]}"
        for key, total in ledger.deliveries.totals.items()
        if run.problem.day(key[0]) >= -1
        and key in ledger.reported
        and key not in ledger.planned
        and not (total.litres and key[1] in run.problem.stations)
    ]
