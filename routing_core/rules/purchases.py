"""What a buyer wants to know of a shift's trips: what their fuel cost, and what their terminals saved."""

import math
from collections.abc import Sequence

from routing_core.model import Problem, Purchase, Shift, Trip
from routing_core.rules.driven import DrivenTrip
from routing_core.rules.driving import drive_shift, trip_cost


def purchases_of(problem: Problem, trip: DrivenTrip) -> tuple[Purchase, ...]:
    """Return the litres and the price of each of a trip's products that has a price."""
    prices = problem.supply.offer(trip.loading).prices
    return tuple(
        Purchase(
            product=product or None,
            litres=round(litres, 6),
            price=prices[product],
            premium=round(problem.premium(trip.loading, product), 9),
        )
        for product, litres in sorted(trip.litres_by_product.items())
        if product in prices
    )


def savings_of(problem: Problem, shift: Shift, trips: Sequence[DrivenTrip]) -> list[float]:
    """Return how much less each trip costs than if the shift had loaded at its own terminal.

    The stops, litres and dates of loading stay the same, and it does not matter whether there would have been
    time. A trip that its own terminal could not have supplied keeps its terminal.
    """
    if all(trip.loading.terminal_id == shift.terminal_id for trip in trips):
        return [0.0] * len(trips)
    usual = drive_shift(problem, shift, [_from_own_terminal(problem, shift, trip) for trip in trips])
    if any(violation.code == "no_leg" for trip in usual for violation in trip.violations):
        return [0.0] * len(trips)
    return [trip_cost(shift, old) - trip_cost(shift, new) for old, new in zip(usual, trips, strict=True)]


def _from_own_terminal(problem: Problem, shift: Shift, trip: DrivenTrip) -> Trip:
    calls = tuple(stop.call for stop in trip.stops)
    day = shift.day + (trip.load >= problem.day_minutes(shift.day))
    own = problem.loading_on(shift.terminal_id, day)
    can_supply = all(problem.premium(own, product) < math.inf for product in trip.litres_by_product) and all(
        problem.supplies(shift.terminal_id, call.station_id) for call in calls
    )
    return shift.loaded_at(calls, own) if can_supply else calls
