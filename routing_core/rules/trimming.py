"""Cut deliveries down to the room that their tanks turn out to have."""

import math
from collections.abc import Iterator

from routing_core.model import EPS, Call, Duty, Problem, Schedule, ShiftKey
from routing_core.rules.driving import is_valid
from routing_core.rules.outcome import Outcome, evaluate
from routing_core.rules.tanks import excesses


def without_overflow(problem: Problem, schedule: Schedule) -> Schedule:
    """Return a schedule with fewer litres where a delivery does not fit.

    A dry tank that is reached later than a solver reckoned has sold less, and so has less room later. A duty
    that cannot do with fewer litres does without that delivery, or else is given up.
    """
    trimmed = dict(schedule)
    while problem.tanks and (cuts := dict(_cuts(problem, evaluate(problem, trimmed)))):
        for key, (call, product, litres) in cuts.items():
            duties = (_with_less(trimmed[key], call, product, cut) for cut in (litres, math.inf))
            trimmed[key] = next((duty for duty in duties if is_valid(problem, problem.shifts[key], duty)), ())
        trimmed = {key: duty for key, duty in trimmed.items() if duty}
    return trimmed


def _cuts(problem: Problem, outcome: Outcome) -> Iterator[tuple[ShiftKey, tuple[Call, str, float]]]:
    """Yield the last delivery up to each tank's first overflow: its shift, call, product and excess."""
    for tank, days in outcome.levels.items():
        if first := next(excesses(problem, tank, days), None):
            day, drop, excess = first
            deliveries = [
                (problem.midnight(key[0]) + stop.unload, key, stop.call)
                for key, trips in outcome.trips.items()
                for trip in trips
                for stop in trip.stops
                if stop.station_id == tank[0] and tank[1] in stop.drops
            ]
            overflows_at, step = problem.midnight(day) + drop.minute + EPS, problem.tanks[tank].step_litres
            _, key, call = max(
                (entry for entry in deliveries if entry[0] <= overflows_at), default=deliveries[0]
            )
            yield key, (call, tank[1], step * math.ceil(excess / step))


def _with_less(duty: Duty, changed: Call, product: str, cut: float) -> Duty:
    """Return a duty in which a call brings less of a product. A stop or a trip left empty is dropped."""
    amounts = (
        (name, litres - cut if name == product else litres)
        for name, litres in zip(changed.products, changed.litres, strict=True)
    )
    left = {name: litres for name, litres in amounts if litres > 0}
    less = changed._replace(products=tuple(left), litres=tuple(left.values()))
    trips = (
        tuple(less if call == changed else call for call in trip if left or call != changed) for trip in duty
    )
    return tuple(trip for trip in trips if trip)
