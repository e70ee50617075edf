"""Find the stop that an edit names, and take products out of it or change their litres."""

import datetime as dt
from dataclasses import replace
from typing import NamedTuple

from routing_core.edits.draft import Draft, RefusedEditError
from routing_core.intake import demand_of
from routing_core.model import (
    Call,
    DemandRow,
    Fault,
    InputError,
    Problem,
    Requirement,
    ShiftKey,
    listed,
    tank_text,
)
from routing_core.rules import Violation

_MOST_LITRES = 1e9


class Place(NamedTuple):
    """Where a stop is in a draft."""

    key: ShiftKey
    trip: int
    stop: int
    call: Call


def stops_at(draft: Draft, station_id: str, date: dt.date, product: str | None) -> list[Place]:
    """Return the stops to come at a station for a date, or those of them that bring a product."""
    if station_id not in draft.problem.stations:
        raise InputError(Fault(f"there is no station {station_id}", "Give its station_id."))
    visit = draft.day(date), station_id
    return [
        Place(key, at, number, call)
        for key, duty in sorted(draft.schedule.items())
        for at, trip in enumerate(duty)
        for number, call in enumerate(trip)
        if call.visit == visit and (product is None or product.casefold() in map(str.casefold, call.products))
    ]


def find_stop(
    draft: Draft, station_id: str, date: dt.date, product: str | None, vehicle_id: str | None
) -> Place:
    """Return the one stop that is meant. Of a vehicle's several stops there, it is the next."""
    places = [one for one in stops_at(draft, station_id, date, product) if vehicle_id in (None, one.key[1])]
    what = f"{tank_text((station_id, product))} on {date}"
    if len(vehicle_ids := sorted({place.key[1] for place in places})) > 1:
        cure = "Say which vehicle's stop is meant, with --from."
        raise InputError(Fault(f"{what} has stops by {listed(vehicle_ids)}", cure))
    if places:
        return places[0]
    refuse_if_left(draft, station_id, date, product)
    by = f" by vehicle {vehicle_id}" if vehicle_id else ""
    raise InputError(Fault(f"there is no stop at {what}{by}", _dates_with_stops(draft, station_id)))


def refuse_if_left(draft: Draft, station_id: str, date: dt.date, product: str | None) -> None:
    for route in draft.left:
        for stop in route.stops:
            brings = product is None or product.casefold() in map(str.casefold, stop.litres_by_product)
            if brings and (stop.date or route.date, stop.station_id) == (date, station_id):
                where = f"{route.date}, vehicle {route.vehicle_id}, trip {route.trip}"
                raise RefusedEditError(Violation("has_left", f"{where}: the trip to {station_id} has left"))


def _dates_with_stops(draft: Draft, station_id: str) -> str:
    calls = (call for duty in draft.schedule.values() for trip in duty for call in trip)
    dates = sorted({str(draft.problem.date(call.day)) for call in calls if call.station_id == station_id})
    return f"It has stops on {listed(dates)}." if dates else "It has no stop to come."


def spelt(problem: Problem, product: str | None, choices: tuple[str, ...]) -> str:
    """Return a product as the input spells it. None is the only one of the `choices`."""
    known = {name.casefold(): name for name in (*problem.densities, *problem.products, *choices)}
    if product is None and len(choices) == 1:
        return choices[0]
    if product is None and not choices and not any(known):
        return ""
    if product is None:
        names = listed([name for name in choices or known.values() if name])
        raise InputError(Fault("it is not clear which product is meant", f"Give --product: {names}."))
    if product.casefold() not in known:
        names = listed([name for name in known.values() if name]) or "none"
        raise InputError(Fault(f"there is no product {product}", f"The products are: {names}."))
    return known[product.casefold()]


def checked_litres(litres: float) -> float:
    if not 0 < litres < _MOST_LITRES:
        raise InputError(Fault(f"litres cannot be {litres:g}", "Give a number above 0."))
    return float(litres)


def litres_of(problem: Problem, call: Call) -> dict[str, float]:
    """Return what a call brings of each product. One that states no litres brings whole orders."""
    if call.litres:
        return dict(zip(call.products, call.litres, strict=True))
    return {key[2]: problem.demands[key].litres if key in problem.demands else 0.0 for key in call.orders}


def bringing(problem: Problem, call: Call, litres: dict[str, float]) -> Call:
    """Return a call with these products. It states litres only for tanks and split orders."""
    call = call._replace(products=tuple(sorted(litres)), litres=())
    if not problem.chooses_litres(call):
        return call._replace(turn=0, for_order=False)
    orders = {key[2]: problem.demands[key] for key in call.orders if key in problem.demands}
    whole = {
        product: demand.litres
        for product, demand in orders.items()
        if (call.station_id, product) not in problem.tanks
        and (*call.visit, product) not in problem.split_orders
    }
    return call._replace(litres=tuple(whole.get(product, litres[product]) for product in call.products))


def with_stop(draft: Draft, place: Place, litres: dict[str, float]) -> Draft:
    """Return the draft with a stop bringing these products. With none it goes, and so may its trip."""
    duty = list(draft.schedule[place.key])
    stop = (bringing(draft.problem, place.call, litres),) if litres else ()
    duty[place.trip] = (*duty[place.trip][: place.stop], *stop, *duty[place.trip][place.stop + 1 :])
    return draft.with_duties({place.key: tuple(duty)})


def with_order(draft: Draft, row: DemandRow) -> Draft:
    """Return the draft with a new order that must be met, or with new litres for the one of that date."""
    problem, tank = draft.problem, (row.station_id, row.product or "")
    key, requirements, limits = (draft.day(row.date), *tank), problem.requirements, dict(problem.visit_limits)
    orders = dict(problem.tank_orders if tank in problem.tanks else problem.demands)
    if key in orders and row.deadline is None:
        orders[key] = replace(orders[key], litres=row.litres)
    else:
        orders[key] = demand_of(problem, row)
    if not any(key in entry.orders for entry in requirements if entry.tank == tank):
        requirements = (*requirements, Requirement(row.station_id, key[0], key[0], tank[1]))
        most = problem.stations[row.station_id].max_visits
        limits[tank] = limits.get(tank, 0) + 1 if most is None else limits.get(tank, most)
    problem = replace(problem, requirements=requirements, visit_limits=limits)
    problem = (
        replace(problem, tank_orders=orders) if tank in problem.tanks else replace(problem, demands=orders)
    )
    return replace(draft, problem=problem, orders=(*draft.orders, row))
