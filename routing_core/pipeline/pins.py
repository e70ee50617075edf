"""Hold a new plan against the pins: one that it cannot keep is cut or released, with an alert."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from routing_core.dispatch import Remainder
from routing_core.model import EPS, Pin, Plan, litres_text
from routing_core.pipeline.troubles import Trouble


class PinsLeft(NamedTuple):
    pins: frozenset[Pin]
    troubles: list[Trouble]


def pins_after(pins: frozenset[Pin], rest: Remainder, plan: Plan, run_id: int) -> PinsLeft:
    """Return the pins as they stand once a plan is published."""
    routes = defaultdict(list)
    for route in plan.routes if rest.pinned.pins else ():
        routes[route.date, route.vehicle_id].append(route)
    left, troubles = set(pins), []
    for pin in sorted(rest.pinned.pins, key=lambda pin: pin.key):
        litres = sum(map(pin.litres_on, routes[pin.shift_date, pin.vehicle_id]))
        if not litres:
            left.remove(pin)
            fault = rest.pinned.faults.get(pin, "no valid plan was found that keeps it")
            troubles.append((f"pin {pin} {run_id}", f"The pin of {pin} is released: {fault}."))
        elif pin.litres and litres < pin.litres - EPS:
            left = left - {pin} | {replace(pin, litres=litres)}
            cut = f"from {litres_text(pin.litres)} to {litres_text(litres)} litres"
            troubles.append(
                (f"pin {pin} {run_id}", f"The pin of {pin} is cut {cut}: no more is sure to fit.")
            )
    return PinsLeft(frozenset(left), troubles)
