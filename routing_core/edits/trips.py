"""The edits that change a stop or a trip where it is, and the urgent order."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from routing_core.edits.draft import Draft
from routing_core.edits.stops import (
    checked_litres,
    find_stop,
    litres_of,
    spelt,
    stops_at,
    with_order,
    with_stop,
)
from routing_core.model import DemandRow, Fault, InputError, listed


@dataclass(frozen=True, slots=True)
class SetLitres:
    """Set the litres of a delivery, and pin it. For an order, this changes the order itself."""

    station_id: str
    date: dt.date
    litres: float
    product: str | None = None
    vehicle_id: str | None = None  # where several call there that day

    def change(self, draft: Draft) -> Draft:
        place = find_stop(draft, self.station_id, self.date, self.product, self.vehicle_id)
        product, litres = spelt(draft.problem, self.product, place.call.products), checked_litres(self.litres)
        is_tank = (self.station_id, product) in draft.problem.tanks
        if not is_tank:
            others = [one for one in stops_at(draft, self.station_id, self.date, product) if one != place]
            draft = with_order(draft, DemandRow(self.date, self.station_id, litres, product=product or None))
            litres -= sum(litres_of(draft.problem, other.call)[product] for other in others)
        draft = with_stop(draft, place, litres_of(draft.problem, place.call) | {product: litres})
        return draft.with_pins(place.key, place.call, {product: litres if is_tank else None})


@dataclass(frozen=True, slots=True)
class Remove:
    """Take a stop, or one of its products, out of the plan. Its order stays, and is unserved."""

    station_id: str
    date: dt.date
    product: str | None = None
    vehicle_id: str | None = None

    def change(self, draft: Draft) -> Draft:
        place = find_stop(draft, self.station_id, self.date, self.product, self.vehicle_id)
        call = place.call
        gone = call.products if self.product is None else (spelt(draft.problem, self.product, call.products),)
        rest = {name: litres for name, litres in litres_of(draft.problem, call).items() if name not in gone}
        return with_stop(draft, place, rest).without_pins(place.key, call._replace(products=gone))


@dataclass(frozen=True, slots=True)
class AddOrder:
    """Add an order that must be met on a date. It is unserved until a `Move` gives it a vehicle."""

    station_id: str
    date: dt.date
    litres: float
    product: str | None = None
    deadline: dt.time | None = None

    def change(self, draft: Draft) -> Draft:
        stops_at(draft, self.station_id, self.date, None)  # which refuses an unknown station or date
        tanks = tuple(product for station_id, product in draft.problem.tanks if station_id == self.station_id)
        product, litres = spelt(draft.problem, self.product, tanks), checked_litres(self.litres)
        deadline = None if self.deadline is None else 60.0 * self.deadline.hour + self.deadline.minute
        row = DemandRow(self.date, self.station_id, litres, deadline=deadline, product=product or None)
        return with_order(draft, row)


@dataclass(frozen=True, slots=True)
class Reorder:
    """Drive a trip's stops in another order."""

    date: dt.date
    vehicle_id: str
    trip: int
    station_ids: Sequence[str]

    def change(self, draft: Draft) -> Draft:
        key = draft.shift_key(self.date, self.vehicle_id)
        at, duty = draft.trip_index(key, self.trip), list(draft.schedule[key])
        calls, own = list(duty[at]), [call.station_id for call in duty[at]]
        if sorted(own) != sorted(self.station_ids):
            raise InputError(Fault("these are not the trip's stops", f"Give each of {listed(own, 30)} once."))
        duty[at] = tuple(
            calls.pop([call.station_id for call in calls].index(name)) for name in self.station_ids
        )
        return draft.with_duties({key: tuple(duty)})


@dataclass(frozen=True, slots=True)
class SetTerminal:
    """Load a trip at another terminal."""

    date: dt.date
    vehicle_id: str
    trip: int
    terminal_id: str

    def change(self, draft: Draft) -> Draft:
        problem, key = draft.problem, draft.shift_key(self.date, self.vehicle_id)
        if self.terminal_id not in problem.terminals:
            cure = f"The terminals are: {listed([*problem.terminals], 10)}."
            raise InputError(Fault(f"there is no terminal {self.terminal_id}", cure))
        at, duty = draft.trip_index(key, self.trip), list(draft.schedule[key])
        loads = draft.driven.trips[key][at].load
        day = key[0] + (loads >= problem.day_minutes(key[0]))
        duty[at] = problem.shifts[key].loaded_at(duty[at], problem.loading_on(self.terminal_id, day))
        return draft.with_duties({key: tuple(duty)})
