"""What someone has to look at although the plan is published. Each is a note, and once an alert."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

from routing_core.dispatch import last_date, tank_of
from routing_core.ledger import DemandKey, Planned, served_date
from routing_core.model import DemandRow, Plan, TankKey, listed, litres_text, moment, tank_text
from routing_core.pipeline.run import Run

Trouble = tuple[str, str]  # its subject, and the message


def troubles(run: Run, plan: Plan) -> Iterator[Trouble]:
    snapshot = run.snapshot
    if snapshot.vanished and snapshot.trigger != "manual":
        yield f"vanished {snapshot.as_of}", snapshot.vanished
    if not run.replay:
        yield from _unknown_ids(run)
        yield from _unknown_products(run)
        yield from _unmatched_reports(run)
        yield from _left_short(run, plan)
        yield from _run_short(run, plan)


def shortfall_text(planned: Planned, litres: float) -> str:
    got = f"{litres_text(litres)} of {litres_text(planned.litres)} litres"
    return f"{tank_text(planned.key[1:])} on {planned.key[0]} got {got}"


def _unknown_ids(run: Run) -> Iterator[Trouble]:
    """Driven trips that would still count, if the input had their ids."""
    tables, problem = run.snapshot.input.tables, run.problem
    vehicle_ids = {row.vehicle_id for row in tables.shifts}
    since = min([problem.start, *(row.date for row in tables.demands if last_date(row) >= problem.start)])
    # A tank that is reloaded under a new id lacks the fuel that it was brought under the old one.
    since = min(since, run.today - dt.timedelta(1)) if problem.tanks and _has_new_tanks(run) else since
    still_out = max(run.snapshot.as_of, moment(problem.start, 0, problem.zone))
    unknown: dict[str, dt.date] = {}
    for route in (trip.route for trip in run.trips if run.rest.ledger.has_left(trip.route)):
        if route.vehicle_id not in vehicle_ids and (route.date >= problem.start or route.back > still_out):
            unknown[f"vehicle {route.vehicle_id}"] = route.date
        for stop in route.stops:
            if stop.station_id not in problem.stations and served_date(route, stop) >= since:
                unknown[f"station {stop.station_id}"] = route.date
    left_out = " Trips of which no place is known are left out." if run.rest.foreign else ""
    message = (
        f"Trips that have left no longer count for {listed([*unknown], 10)}, which the input lacks. "
        "If an id has changed, say so with `fuelroute rename`, or fuel and tankers may be planned "
        f"twice.{left_out}"
    )
    for name, date in unknown.items():
        yield f"unknown {name} {date}", message


def _has_new_tanks(run: Run) -> bool:
    """Whether some tank has had no delivery in view, as one has that is known by another name."""
    ledger = run.rest.ledger
    served = {key[1:] for key, own in ledger.planned.items() if ledger.has_left(own[0].route)}
    return not served.issuperset(ledger.accounts)


def _unknown_products(run: Run) -> Iterator[Trouble]:
    """Driven stops whose product seems to have a new name: theirs is gone, and the station has a new one."""
    ledger, demands = run.rest.ledger, run.snapshot.input.tables.demands
    ordered, planned = {product for _, product in ledger.naming.tanks}, {key[2] for key in ledger.planned}

    def replaces(row: DemandRow, key: DemandKey) -> bool:
        product = row.product or ""
        renamed = (key[2] not in ordered and product not in planned) or bool(product) != bool(key[2])
        return renamed and row.litres > 0 and row.date <= key[0] <= last_date(row)

    rows = defaultdict(list)
    for row in demands:
        rows[row.station_id].append(row)
    served = {key[1:] for key, own in ledger.planned.items() if ledger.has_left(own[0].route)}
    with_new_tanks = {station_id for station_id, _ in ledger.accounts.keys() - served}
    lost = [
        key
        for key, deliveries in ledger.planned.items()
        if key[1:] not in ledger.naming.tanks
        and ledger.has_left(deliveries[0].route)
        and (
            any(replaces(row, key) and (key[0], *tank_of(row)) not in ledger.reported for row in rows[key[1]])
            or (key[1] in with_new_tanks and (run.today - key[0]).days <= 1)
        )
    ]
    message = (
        f"Trips that have left no longer count for {_named(lost)}, since the products have changed. "
        "If one has a new name, say so with `fuelroute rename product`, or fuel may be planned twice."
    )
    for key in lost:
        yield f"unknown product {_named([key])}", message


def _unmatched_reports(run: Run) -> Iterator[Trouble]:
    """Rows of deliveries for a stop, with no product or a strange one. They may hide a failed delivery."""
    ledger = run.rest.ledger
    stops, tanks = (
        {key[:2] for key in ledger.planned},
        ledger.naming.tanks | {key[1:] for key in ledger.planned},
    )
    products = {product for _, product in tanks if product} | run.problem.densities.keys()
    unmatched = [
        key
        for key in ledger.deliveries.totals
        if key[:2] in stops and key[1:] not in tanks and key[2] not in products
    ]
    message = (
        f"These rows of deliveries have no effect, since they name no known product: {_named(unmatched)}. "
        "Give each product a row, with its name as in the demands or tanks."
    )
    for key in unmatched:
        yield f"unmatched {_named([key])}", message


def _named(keys: list[DemandKey]) -> str:
    return listed([f"{tank_text(key[1:])} on {key[0]}" for key in keys], 10)


def _left_short(run: Run, plan: Plan) -> Iterator[Trouble]:
    """Deliveries that failed or fell short, and that no other stop makes up for."""
    outside = (trip.route for trip in run.trips if not 0 <= run.problem.day(trip.route.date) < plan.days)
    latest: dict[TankKey, dt.datetime] = {}
    for route in *outside, *plan.routes:
        for stop in route.stops:
            for product in stop.litres_by_product:
                tank = run.rest.ledger.naming.key(route, stop, product)[1:]
                latest[tank] = max(stop.unload, latest.get(tank, stop.unload))
    still_open = {
        tank_of(row) for row in run.snapshot.input.tables.demands if last_date(row) > run.snapshot.input.last
    }
    ledger = run.rest.ledger
    coming = ledger.naming.litres(route for route in plan.routes if not ledger.has_left(route))

    def is_made_up_for(planned: Planned) -> bool:
        """Its own order's second stop may come no later, where the failure was reported ahead of time."""
        followers = (
            other.route for other in ledger.planned[planned.key] if other.route.load > planned.route.load
        )
        return (
            latest.get(planned.key[1:], planned.stop.unload) > planned.stop.unload
            or planned.key in coming
            or any(map(ledger.has_left, followers))
        )

    short = [
        (planned, litres)
        for planned, litres in ledger.shortfalls()
        if not is_made_up_for(planned)
        and planned.key[1:] not in still_open
        and planned.key[1:] not in ledger.accounts
    ]
    message = (
        "No trip is planned to make up for these deliveries: "
        f"{listed([shortfall_text(*entry) for entry in short], 10)}. "
        "Add a row to demands if the station still needs the fuel."
    )
    for planned, _ in short:
        yield f"short {tank_text(planned.key[1:])} {planned.stop.unload}", message


def _run_short(run: Run, plan: Plan) -> Iterator[Trouble]:
    """Tanks that run short by tomorrow, after a delivery that failed or fell short."""
    failed = {
        planned.key[1:]
        for planned, _ in run.rest.ledger.shortfalls()
        if (run.today - planned.key[0]).days <= 1
    }
    soon: dict[str, dt.date] = {}
    for entry in plan.shortfalls:
        if 0 <= (entry.date - run.today).days <= 1 and (entry.station_id, entry.product or "") in failed:
            soon[tank_text((entry.station_id, entry.product))] = entry.date
    message = (
        f"After deliveries that failed or fell short, these tanks run short: {listed([*soon], 10)}. "
        "The plan's shortfalls say when and why."
    )
    for name, date in soon.items():
        yield f"runs short {name} {date}", message
