"""Find a shift's timetable: the shortest one for its stops, and of those the earliest.

A shift is a row of activities, each a leg and the work at its end. Two things are open: in which of its
windows each piece of work starts, and whether a wait before it is stretched into a break. Any other break
is best taken when the driving runs out, since it costs the same minutes wherever it is.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from routing_core.model import EPS, Shift, Span


class Activity(NamedTuple):
    drive_min: float
    work_min: float
    windows: Sequence[Span]  # in which the work may start
    is_loading: bool = False


class Slot(NamedTuple):
    """When an activity happens."""

    arrive: float
    begin: float
    end: float
    breaks: tuple[Span, ...] = ()  # on its leg


Timetable = Sequence[Slot]


class _Label(NamedTuple):
    """One way to get so far. If the shift starts at s, no later than `latest_start`, it is now
    `max(earliest, s + minutes)`.
    """

    earliest: float
    minutes: float
    latest_start: float
    driven_since_break: float
    choices: tuple[tuple[float, bool], ...] = ()  # for each activity: its opening, and whether to rest first

    @property
    def length(self) -> float:
        return max(self.minutes, self.earliest - self.latest_start)

    @property
    def start(self) -> float:
        """The earliest that gives that length."""
        return self.earliest - self.length

    def dominates(self, other: "_Label") -> bool:
        return (
            self.earliest <= other.earliest
            and self.minutes <= other.minutes
            and self.latest_start >= other.latest_start
            and self.driven_since_break <= other.driven_since_break
        )


def best_timetable(shift: Shift, activities: Sequence[Activity]) -> Timetable | None:
    """None if no timetable keeps the windows, the breaks and the longest shift."""
    labels = [_first_label(shift)]
    for activity in activities:
        extended = [after for label in labels for after in _extended(shift, label, activity)]
        labels = extended if len(extended) < 2 else _undominated(extended)
    if not labels:
        return None
    for figure in "length", "start":
        least = min(getattr(label, figure) for label in labels)
        labels = [label for label in labels if getattr(label, figure) <= least + EPS]
    timetables = [(label.start, _driven(shift, activities, label.start, label.choices)) for label in labels]
    start, timetable = min(timetables, key=lambda entry: [slot.begin for slot in entry[1]])
    return _waiting_empty(shift, activities, start, timetable)


def earliest_timetable(shift: Shift, activities: Sequence[Activity]) -> Timetable:
    """Everything as soon as it can be, late or not. This shows what goes wrong where none is valid."""
    clock, timetable = _Clock(shift, _first_label(shift).earliest), []
    for activity in activities:
        breaks = clock.drive(activity.drive_min)
        opens = next((opens for opens, closes in activity.windows if clock.now <= closes + EPS), clock.now)
        timetable.append(clock.work(activity, opens, breaks))
    return timetable


def _first_label(shift: Shift) -> _Label:
    if shift.resumed:
        return _Label(shift.resumed.back, 0.0, shift.resumed.back, shift.resumed.driven_since_break)
    return _Label(shift.start, 0.0, math.inf, 0.0)


def _extended(shift: Shift, label: _Label, activity: Activity) -> Iterator[_Label]:
    driven, leg_min = label.driven_since_break + activity.drive_min, activity.drive_min
    if driven > shift.break_after_min + EPS:
        breaks = math.ceil((driven - EPS) / shift.break_after_min) - 1
        driven, leg_min = driven - breaks * shift.break_after_min, leg_min + breaks * shift.break_min
    for opens, closes in activity.windows:
        may_rest = shift.break_after_min < math.inf and driven > 0 and label.earliest + leg_min < opens
        for rests in (False, True) if may_rest else (False,):
            ready_min = leg_min + rests * shift.break_min
            begin = max(label.earliest + ready_min, opens)
            after = _Label(
                begin + activity.work_min,
                label.minutes + ready_min + activity.work_min,
                min(label.latest_start, closes - label.minutes - ready_min),
                0.0 if rests else driven,
                (*label.choices, (opens, rests)),
            )
            if begin <= closes + EPS and after.length <= shift.max_shift_min + EPS:
                yield after


def _undominated(labels: list[_Label]) -> list[_Label]:
    kept: list[_Label] = []
    for label in labels:
        if not any(other.dominates(label) for other in kept):
            kept = [other for other in kept if not label.dominates(other)] + [label]
    return kept


class _Clock:
    """Follows a driver who takes a break only when the driving runs out, or when there is a wait for it."""

    def __init__(self, shift: Shift, now: float) -> None:
        self._shift, self.now = shift, now
        self._driven = shift.resumed.driven_since_break if shift.resumed else 0.0

    def drive(self, minutes: float) -> tuple[Span, ...]:
        shift, breaks = self._shift, []
        while self._driven + minutes > shift.break_after_min + EPS:
            stretch = max(0.0, shift.break_after_min - self._driven)
            breaks.append((self.now + stretch, self.now + stretch + shift.break_min))
            self.now, self._driven, minutes = breaks[-1][1], 0.0, minutes - stretch
        self.now, self._driven = self.now + minutes, self._driven + minutes
        return tuple(breaks)

    def work(self, activity: Activity, not_before: float, breaks: tuple[Span, ...]) -> Slot:
        arrive, begin = self.now, max(self.now, not_before)
        if begin - arrive >= self._shift.break_min - EPS:
            self._driven = 0.0
        self.now = begin + activity.work_min
        return Slot(arrive, begin, self.now, breaks)


def _driven(
    shift: Shift, activities: Sequence[Activity], start: float, choices: Sequence[tuple[float, bool]]
) -> Timetable:
    clock, timetable = _Clock(shift, start), []
    for activity, (opens, rests) in zip(activities, choices, strict=True):
        breaks = clock.drive(activity.drive_min)
        timetable.append(clock.work(activity, max(opens, clock.now + rests * shift.break_min), breaks))
    return timetable


def _waiting_empty(
    shift: Shift, activities: Sequence[Activity], start: float, timetable: Timetable
) -> Timetable:
    """Spend the wait at a trip's first stop before loading instead, or all of it but the driver's break."""
    for index, activity in enumerate(activities):
        wait = timetable[index + 1].begin - timetable[index + 1].arrive if activity.is_loading else 0.0
        for delay in (delay for delay in (wait, wait - shift.break_min) if delay > EPS):
            begins = [slot.begin + delay * (at == index) for at, slot in enumerate(timetable)]
            trial = _driven(shift, activities, start, [(begin, False) for begin in begins])
            if all(slot.begin <= begin + EPS for slot, begin in zip(trial, begins, strict=True)):
                timetable = trial
                break
    return timetable
