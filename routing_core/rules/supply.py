"""The rules on where a trip loads: who may load there, what can be had, for whom, and at what premium."""

import math
from collections.abc import Callable

from routing_core.model import Loading, Problem, Shift, Span, Trip, listed
from routing_core.rules.driven import DrivenTrip

SUPPLY_CODES = ("wrong_terminal", "wrong_source", "no_supply", "loading_hours")


def loading_of(shift: Shift, trip: Trip) -> Loading:
    """Return where and when a trip is loaded."""
    return shift.loading_of(trip[0]) if trip else Loading(shift.terminal_id)


def judge_terminal(problem: Problem, shift: Shift, trip: DrivenTrip) -> None:
    """Give a trip the minutes and the hours of its loading, and see that the shift may load there."""
    terminal_id = trip.loading.terminal_id
    is_own = terminal_id == shift.terminal_id or terminal_id not in problem.terminals
    trip.loading_min = shift.loading_min if is_own else problem.terminals[terminal_id].loading_min
    if terminal_id not in shift.terminal_ids:
        trip.violations = [entry for entry in trip.violations if entry.code != "no_leg"]
        trip.violates(
            "wrong_terminal", f"the shift loads at {listed(shift.terminal_ids)}, not at {terminal_id}"
        )
    elif trip.loading not in problem.loadings_at(terminal_id) or any(
        shift.loading_of(stop.call) != trip.loading for stop in trip.stops
    ):
        trip.violates("wrong_terminal", "a trip takes all its fuel in one loading")
    if trip.loading in problem.supply.offers:
        midnight = problem.midnight(shift.day)
        windows = problem.loading_windows(trip.loading)
        trip.loading_hours = [(opens - midnight, closes - midnight) for opens, closes in windows]


def judge_fuel(problem: Problem, trip: DrivenTrip) -> None:
    """See that the terminal has a trip's products for its stations, and add up their premium."""
    terminal_id = trip.loading.terminal_id
    for stop in trip.stops if problem.supply.sources else ():
        if not problem.supplies(terminal_id, stop.station_id):
            trip.violates("wrong_source", f"{stop.station_id} may not get fuel from {terminal_id}")
    if (offer := problem.supply.offers.get(trip.loading)) is None:
        return
    for product, litres in trip.litres_by_product.items():
        if (premium := problem.premium(trip.loading, product)) < math.inf:
            trip.premium += litres * premium
        else:
            has = "is out of" if offer.carries(product) else "has no"
            trip.violates("no_supply", f"{terminal_id} {has} {product or 'fuel'}")


def loading_windows(shift: Shift, trip: DrivenTrip) -> list[Span]:
    """Return the spans in which the trip's loading may start, on the shift's clock."""
    return [
        (max(opens, shift.start), closes) for opens, closes in trip.loading_hours if closes >= shift.start
    ]


def judge_loading_time(trip: DrivenTrip, clock: Callable[[float], str], slack: float) -> None:
    """See that loading starts while the terminal is open, and on one of the days meant for it."""
    terminal_id = trip.loading.terminal_id
    opens = next((opens for opens, closes in trip.loading_hours if trip.load <= closes + slack), None)
    if opens is None:
        trip.violates("loading_hours", f"loading starts at {clock(trip.load)}, too late for {terminal_id}")
    elif trip.load < opens - slack:
        closed = f"{terminal_id} is closed until {clock(opens)}"
        trip.violates("loading_hours", f"loading starts at {clock(trip.load)}, and {closed}")
