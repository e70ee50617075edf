"""The edits that tell later plans what to keep, and which tankers to do without."""

import datetime as dt
from dataclasses import dataclass, replace

from routing_core.edits.draft import Draft
from routing_core.edits.stops import find_stop
from routing_core.edits.verdict import calls_of
from routing_core.model import Breakdown, Fault, InputError, listed
from routing_core.rules import is_valid


@dataclass(frozen=True, slots=True)
class PinStop:
    """Have re-plans keep a stop's date and vehicle."""

    station_id: str
    date: dt.date
    vehicle_id: str | None = None

    def change(self, draft: Draft) -> Draft:
        key, _, _, call = find_stop(draft, self.station_id, self.date, None, self.vehicle_id)
        return draft.with_pins(key, call, draft.set_litres(key, call))


@dataclass(frozen=True, slots=True)
class Unpin:
    """Let re-plans move a station's stops of a date again."""

    station_id: str
    date: dt.date

    def change(self, draft: Draft) -> Draft:
        visit = self.date, self.station_id
        return replace(draft, pins=frozenset(pin for pin in draft.pins if pin.key[:2] != visit))


@dataclass(frozen=True, slots=True)
class Lock:
    """Have re-plans keep a shift's trips as they are."""

    date: dt.date
    vehicle_id: str

    def change(self, draft: Draft) -> Draft:
        draft.shift_key(self.date, self.vehicle_id)
        return replace(draft, locks=draft.locks | {(self.date, self.vehicle_id)})


@dataclass(frozen=True, slots=True)
class Unlock:
    """Let re-plans change a shift's trips again."""

    date: dt.date
    vehicle_id: str

    def change(self, draft: Draft) -> Draft:
        return replace(draft, locks=draft.locks - {(self.date, self.vehicle_id)})


@dataclass(frozen=True, slots=True)
class TakeOffRoad:
    """Do without a vehicle's tanker for a time. The trips that no longer fit go, and their locks and pins."""

    vehicle_id: str
    since: dt.datetime
    until: dt.datetime | None = None

    def change(self, draft: Draft) -> Draft:
        breakdown = self.breakdown({(key[1], name) for key, name in draft.problem.tankers.items()})
        problem = replace(draft.problem, shifts=breakdown.shifts_left(draft.problem))
        changed = replace(draft, problem=problem, breakdowns=(*draft.breakdowns, breakdown))
        for key, duty in draft.schedule.items():
            shift = problem.shifts.get(key)
            if problem.tankers.get(key) != breakdown.tanker_id or (shift and is_valid(problem, shift, duty)):
                continue
            runs = (duty[start:end] for start in range(len(duty)) for end in range(start + 1, len(duty) + 1))
            kept = max((run for run in runs if shift and is_valid(problem, shift, run)), key=len, default=())
            for call in {*calls_of(duty)} - {*calls_of(kept)}:
                changed = changed.without_pins(key, call)
            locks = changed.locks - {(problem.date(key[0]), key[1])}
            changed = replace(changed.with_duties({key: kept}), locks=locks)
        return changed

    def breakdown(self, tankers: set[tuple[str, str]]) -> Breakdown:
        """Return the breakdown, given each vehicle with its tanker. A tanker may be named by its own id."""
        if any(moment and moment.tzinfo is None for moment in (self.since, self.until)):
            raise InputError(Fault("the time of a breakdown has no zone", "Give it one."))
        if self.until and self.until <= self.since:
            raise InputError(Fault("the breakdown ends before it begins", "Give a later --until."))
        names = sorted({name for vehicle_id, name in tankers if vehicle_id == self.vehicle_id})
        if len(names) != 1 and any(name == self.vehicle_id for _, name in tankers):
            names = [self.vehicle_id]
        if not names:
            cure = f"The vehicles are: {listed(sorted({vehicle_id for vehicle_id, _ in tankers}), 10)}."
            raise InputError(Fault(f"there is no vehicle {self.vehicle_id}", cure))
        if len(names) > 1:
            cure = f"Name the tanker instead: {listed(names)}."
            raise InputError(Fault(f"vehicle {self.vehicle_id} drives several tankers", cure))
        return Breakdown(names[0], self.since, self.until)
