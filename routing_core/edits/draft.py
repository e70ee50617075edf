"""A plan that is being edited."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Protocol

from routing_core.edits.verdict import Verdict, calls_of, nearby, verdict_of, visitors
from routing_core.model import (
    Breakdown,
    Call,
    DemandRow,
    Fault,
    FuelrouteError,
    InputError,
    Pin,
    Problem,
    Route,
    Schedule,
    ShiftKey,
    listed,
    litres_text,
    tank_text,
)
from routing_core.rules import Outcome, Violation, evaluate, without_overflow


class RefusedEditError(FuelrouteError):
    """An edit breaks rules, or another plan came first. Nothing was published."""

    def __init__(self, *violations: Violation) -> None:
        super().__init__(*violations)
        self.violations = violations

    def __str__(self) -> str:
        return "\n".join(f"{violation} [{violation.code}]" for violation in self.violations)


class Edit(Protocol):
    def change(self, draft: "Draft") -> "Draft":
        """Return the draft with this edit made, and not yet judged."""


@dataclass(frozen=True, eq=False, repr=False)
class Draft:
    """A plan with the edits so far. It never changes, so `previous` is the draft with the last one undone.

    Only `edited`, `verdict`, `previous` and `edits` are public.
    """

    problem: Problem  # what lies ahead: the trips that have left are no part of it
    schedule: Schedule
    driven: Outcome  # only its trips are kept up to date
    left: tuple[Route, ...] = ()
    pins: frozenset[Pin] = frozenset()
    locks: frozenset[tuple[dt.date, str]] = frozenset()
    orders: tuple[DemandRow, ...] = ()  # those that edits have added or changed
    breakdowns: tuple[Breakdown, ...] = ()  # those that edits have added
    edits: tuple[Edit, ...] = ()
    verdict: Verdict = field(default_factory=Verdict)  # on the last edit
    previous: "Draft | None" = None

    @classmethod
    def of(cls, problem: Problem, schedule: Schedule) -> "Draft":
        """Return a draft with no edits. This drives the whole schedule, once."""
        return cls(problem, schedule, evaluate(problem, schedule))

    @property
    def original(self) -> "Draft":
        """The draft with every edit undone."""
        draft = self
        while draft.previous:
            draft = draft.previous
        return draft

    def edited(self, *edits: Edit) -> "Draft":
        """Return the draft with these edits made in turn, even if they break rules.

        Raises InputError if an edit names what is not there, and RefusedEditError if its trip has left.
        """
        draft = self
        for edit in edits:
            draft = replace(draft.judged(edit.change(draft)), edits=(*draft.edits, edit), previous=draft)
        return draft

    def judged(self, changed: "Draft") -> "Draft":
        """Return a changed copy of this draft with its verdict, and its deliveries cut to fit if need be."""
        old, new = self.schedule, changed.schedule
        keys = {key for key in {*old, *new} if old.get(key) != new.get(key)}
        edited = {row.station_id for row in changed.orders[len(self.orders) :]}
        for key in keys:
            differing = {*calls_of(old.get(key, ()))} ^ {*calls_of(new.get(key, ()))}
            edited |= {call.station_id for call in differing}
        keys |= visitors(old, edited)
        was, now = ({key: own[key] for key in keys if key in own} for own in (old, new))
        station_ids = edited | {call.station_id for call in calls_of(*was.values(), *now.values())}
        part = nearby(self.problem, old, self.driven, keys, station_ids)
        before = evaluate(part, was)
        if changed.problem is not self.problem:
            part = nearby(changed.problem, old, self.driven, keys, station_ids)
        after, cuts = evaluate(part, now), tuple[str, ...]()
        if {violation.code for violation in after.violations} == {"overflow"}:
            fitting = without_overflow(part, now)
            if changed._allows_cuts(now, fitting):
                cuts, now, after = tuple(self._cuts(now, fitting)), dict(fitting), evaluate(part, fitting)
        trips = {key: own for key, own in self.driven.trips.items() if key not in keys} | after.trips
        return replace(
            changed,
            schedule={**new, **now},
            driven=replace(self.driven, trips=trips),
            verdict=verdict_of(before, after, cuts),
        )

    def _allows_cuts(self, schedule: Schedule, fitting: Schedule) -> bool:
        """Return whether every delivery is still made, and none whose litres were set is cut."""
        fixed = {pin.key for pin in self.pins if pin.litres is not None}

        def outline(duties: Schedule) -> dict[ShiftKey, list[object]]:
            return {
                key: [
                    (call.visit, product, litres if self.pin_of(key, call, product).key in fixed else None)
                    for call in calls_of(duty)
                    for product, litres in zip(call.products, call.litres, strict=False)
                ]
                for key, duty in duties.items()
            }

        return outline(schedule) == outline(fitting)

    def _cuts(self, schedule: Schedule, fitting: Schedule) -> Iterator[str]:
        for key in sorted(schedule):
            for call, cut in zip(calls_of(schedule[key]), calls_of(fitting[key]), strict=True):
                for product, old, new in zip(call.products, call.litres, cut.litres, strict=False):
                    if new != old:
                        yield (
                            f"{tank_text((call.station_id, product))} gets {litres_text(new)} litres on "
                            f"{self.problem.date(call.day)}, not {litres_text(old)}: no more is sure to fit."
                        )

    def with_duties(self, duties: Schedule) -> "Draft":
        """Return the draft with these duties in the place of their shifts' own. Empty trips are dropped."""
        schedule = {**self.schedule, **{key: tuple(filter(None, duty)) for key, duty in duties.items()}}
        return replace(self, schedule={key: duty for key, duty in schedule.items() if duty})

    def pin_of(self, key: ShiftKey, call: Call, product: str, litres: float | None = None) -> Pin:
        date = self.problem.date
        return Pin(date(call.day), call.station_id, product, date(key[0]), key[1], litres)

    def with_pins(self, key: ShiftKey, call: Call, litres: Mapping[str, float | None]) -> "Draft":
        """Return the draft with these products of a stop pinned, each with its set litres if it has any."""
        pins = {self.pin_of(key, call, product, amount) for product, amount in litres.items()}
        return replace(self, pins=self.without_pins(key, call._replace(products=tuple(litres))).pins | pins)

    def without_pins(self, key: ShiftKey, call: Call) -> "Draft":
        lifted = {self.pin_of(key, call, product).key for product in call.products}
        return replace(self, pins=frozenset(pin for pin in self.pins if pin.key not in lifted))

    def set_litres(self, key: ShiftKey, call: Call) -> dict[str, float | None]:
        """Return the litres that a dispatcher has set for each product of a stop, or None."""
        stated = {pin.key: pin.litres for pin in self.pins}
        return {product: stated.get(self.pin_of(key, call, product).key) for product in call.products}

    def day(self, date: dt.date) -> int:
        problem = self.problem
        if not 0 <= problem.day(date) < problem.days:
            cure = f"Give a date from {problem.start} to {problem.date(problem.days - 1)}."
            raise InputError(Fault(f"{date} is outside the plan", cure))
        return problem.day(date)

    def shift_key(self, date: dt.date, vehicle_id: str) -> ShiftKey:
        """Return the key of a shift that can still take trips."""
        key = self.day(date), vehicle_id
        if key in self.problem.shifts:
            return key
        if any(other == vehicle_id for _, other in self.problem.tankers):
            message = (
                f"{date}, vehicle {vehicle_id}: the vehicle has no shift that day, or none of it is left"
            )
            raise RefusedEditError(Violation("no_shift", message))
        known = listed([other for day, other in self.problem.shifts if day == key[0]], 10) or "none"
        raise InputError(Fault(f"there is no vehicle {vehicle_id}", f"Those of {date} are: {known}."))

    def trips_left(self, key: ShiftKey) -> int:
        """Return how many of a shift's trips have left."""
        return sum((self.problem.day(route.date), route.vehicle_id) == key for route in self.left)

    def trip_index(self, key: ShiftKey, number: int, *, may_be_new: bool = False) -> int:
        """Return the place in a shift's duty of a trip, which the plan numbers after those that have left."""
        gone, where = self.trips_left(key), f"{self.problem.date(key[0])}, vehicle {key[1]}"
        most = gone + len(self.schedule.get(key, ())) + may_be_new
        if not 1 <= number <= most:
            cure = f"Give a number from 1 to {most}." if most else "It has no trips."
            raise InputError(Fault(f"{where} has no trip {number}", cure))
        if number <= gone:
            raise RefusedEditError(Violation("has_left", f"{where}, trip {number}: the trip has left"))
        return number - gone - 1
