"""Find a shift's timetable: the shortest one for its stops, and of those the earliest.

A shift is a row of activities, each a leg and the work at its end. Two things are open: in which of its
windows each piece of work starts, and whether a break comes just before it. Any other break is best taken on
a leg when a limit runs out, since it costs the same minutes wherever it is. A break may last longer than it
must, and so takes up waits that would otherwise count as work.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from routing_core.model import EPS, Resumed, Shift, Span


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
    set_off: float | None = None  # when its leg begins, if that is not when the activity before it ends


Timetable = Sequence[Slot]


class _Choice(NamedTuple):
    """How one activity is done."""

    stretches: tuple[float, ...]  # the minutes of driving before each break on its leg
    opens: float  # the window in which its work starts
    rests: bool  # whether a break comes just before its work


class _Label(NamedTuple):
    """One way to get so far. If the shift starts at s, no later than `latest_start`, it is now
    `max(earliest, s + minutes)`.
    """

    earliest: float
    minutes: float
    latest_start: float
    driven: float  # since the last break
    # These two are followed only where there is a limit on work.
    worked: float = 0.0  # since the last break, without waits
    latest_resume: float = math.inf  # the latest end of that break that keeps the windows since
    choices: tuple[_Choice, ...] = ()

    @property
    def length(self) -> float:
        return max(self.minutes, self.earliest - self.latest_start)

    @property
    def start(self) -> float:
        """The earliest that gives that length."""
        return self.earliest - self.length

    @property
    def at_work(self) -> float:
        """The least time since the last break, with the waits that the break cannot take up."""
        return max(self.worked, self.earliest - self.latest_resume)

    def dominates(self, other: "_Label") -> bool:
        return (
            self.earliest <= other.earliest
            and self.minutes <= other.minutes
            and self.latest_start >= other.latest_start
            and self.driven <= other.driven
            and self.worked <= other.worked
            and self.latest_resume >= other.latest_resume
        )


def best_timetable(shift: Shift, activities: Sequence[Activity]) -> Timetable | None:
    """Return the best timetable, or None if none keeps the windows, the breaks and the longest shift."""
    timetable = _shortest(shift, activities)
    return timetable and _waiting_empty(shift, activities, timetable)


def earliest_timetable(shift: Shift, activities: Sequence[Activity]) -> Timetable:
    """Return everything as soon as it can be, late or not. It shows what goes wrong where none is valid."""
    label = _first_label(shift)
    start, steps = label.earliest, _with_setting_off(shift, activities)
    for activity in steps:
        label, stretches = _after_leg(shift, label, activity.drive_min)
        now = label.earliest
        label = label._replace(latest_resume=min(label.latest_resume, now - label.worked))
        opens = next((opens for opens, closes in activity.windows if now <= closes + EPS), now)
        at_work = label.at_work + max(0.0, opens - now) + activity.work_min
        rests = opens - now >= shift.break_min - EPS or (
            label.worked > 0 and at_work > shift.break_after_work_min + EPS
        )
        begin = max(now + rests * shift.break_min, opens)
        label = _after_work(shift, label, activity.work_min, begin, _Choice(stretches, opens, rests))
    return _slots(shift, steps, start, label.choices)[0][-len(activities) :]


def _shortest(shift: Shift, activities: Sequence[Activity]) -> Timetable | None:
    labels, steps = [_first_label(shift)], _with_setting_off(shift, activities)
    for activity in steps:
        extended = [after for label in labels for after in _extended(shift, label, activity)]
        labels = extended if len(extended) < 2 else _undominated(extended)
    if not labels:
        return None
    for figure in "length", "start":
        least = min(getattr(label, figure) for label in labels)
        labels = [label for label in labels if getattr(label, figure) <= least + EPS]
    timetables = (_timetable_of(shift, steps, label)[-len(activities) :] for label in labels)
    return min(timetables, key=lambda timetable: [slot.begin for slot in timetable])


def _with_setting_off(shift: Shift, activities: Sequence[Activity]) -> Sequence[Activity]:
    """A resumed shift that must drive to its terminal first waits where it is until it may start."""
    if shift.resumed and activities[0].drive_min:
        return [Activity(0.0, 0.0, ((shift.start, math.inf),)), *activities]
    return activities


def _first_label(shift: Shift) -> _Label:
    if not shift.resumed:
        return _Label(shift.start, 0.0, math.inf, 0.0)
    back, worked = shift.resumed.back, shift.resumed.worked_since_break
    label = _Label(back, 0.0, back, shift.resumed.driven_since_break)
    limits_work = shift.break_after_work_min < math.inf
    return label._replace(worked=worked, latest_resume=back - worked) if limits_work else label


def _extended(shift: Shift, label: _Label, activity: Activity) -> Iterator[_Label]:
    label, stretches = _after_leg(shift, label, activity.drive_min)
    most_work = shift.break_after_work_min + EPS
    is_tired = (shift.break_after_min < math.inf and label.driven > 0) or (
        most_work < math.inf and (label.worked > 0 or label.latest_resume < math.inf)
    )
    latest_arrival = max(label.earliest, label.latest_start + label.minutes)
    for opens, closes in activity.windows:
        options = [False]
        if is_tired and opens - latest_arrival >= shift.break_min - EPS:  # the wait is a break in any case
            options = [True]
        elif is_tired and (label.earliest < opens or label.at_work + activity.work_min > most_work):
            options = [False, True]
        for rests in options:
            if max(label.earliest + rests * shift.break_min, opens) <= closes + EPS:
                after = _after_work(shift, label, activity.work_min, closes, _Choice(stretches, opens, rests))
                if after.length <= shift.max_shift_min + EPS and after.at_work <= most_work:
                    yield after


def _after_leg(shift: Shift, label: _Label, drive_min: float) -> tuple[_Label, tuple[float, ...]]:
    """Return the label on arrival, and the driving before each break that the limits force on the way."""
    earliest, minutes, latest_start, driven, worked, latest_resume, choices = label
    first = min(shift.break_after_min - driven, shift.break_after_work_min - label.at_work)
    stretches: tuple[float, ...] = ()
    if drive_min > first + EPS:
        first, every = max(0.0, first), min(shift.break_after_min, shift.break_after_work_min)
        stretches = first, *[every] * (math.ceil((drive_min - first - EPS) / every) - 1)
        driven, worked, latest_resume = 0.0, 0.0, math.inf
    leg_min, since_break = drive_min + len(stretches) * shift.break_min, drive_min - sum(stretches)
    worked += since_break * (shift.break_after_work_min < math.inf)
    times = earliest + leg_min, minutes + leg_min, latest_start
    return _Label(*times, driven + since_break, worked, latest_resume, choices), stretches


def _after_work(shift: Shift, label: _Label, work_min: float, closes: float, choice: _Choice) -> _Label:
    """Return the label when a piece of work that starts by `closes` is done."""
    earliest, minutes, latest_start, driven, worked, latest_resume, choices = label
    if choice.rests:
        earliest, minutes = earliest + shift.break_min, minutes + shift.break_min
        driven, worked, latest_resume = 0.0, 0.0, math.inf
    if shift.break_after_work_min < math.inf:
        worked, latest_resume = worked + work_min, min(latest_resume, closes - worked)
    times = max(earliest, choice.opens) + work_min, minutes + work_min, min(latest_start, closes - minutes)
    return _Label(*times, driven, worked, latest_resume, (*choices, choice))


def _undominated(labels: list[_Label]) -> list[_Label]:
    kept: list[_Label] = []
    for label in labels:
        if not any(other.dominates(label) for other in kept):
            kept = [other for other in kept if not label.dominates(other)] + [label]
    return kept


def _timetable_of(shift: Shift, activities: Sequence[Activity], label: _Label) -> Timetable:
    """Return a label's times, with each break just so long that the work after it keeps the limit."""
    timetable, break_starts = _slots(shift, activities, label.start, label.choices)
    if shift.break_after_work_min == math.inf:
        return timetable
    resumes = [until - shift.break_after_work_min for until in (*break_starts[1:], timetable[-1].end)]
    return _slots(shift, activities, label.start, label.choices, resumes)[0]


def _slots(
    shift: Shift,
    activities: Sequence[Activity],
    start: float,
    choices: Sequence[_Choice],
    resumes: Sequence[float] = (),
) -> tuple[list[Slot], list[float]]:
    """Return the times, and when each break starts. No break ends before its entry in `resumes`."""
    now, timetable, break_starts, not_before = start, [], [], iter(resumes)

    def rested(since: float) -> float:
        break_starts.append(since)
        return max(since + shift.break_min, next(not_before, -math.inf))

    for activity, (stretches, opens, rests) in zip(activities, choices, strict=True):
        set_off, breaks = now if activity.is_loading else None, []
        for stretch in stretches:
            breaks.append((now + stretch, rested(now + stretch)))
            now = breaks[-1][1]
        arrive = now + activity.drive_min - sum(stretches)
        begin = max(rested(arrive) if rests else arrive, opens)
        now = begin + activity.work_min
        timetable.append(Slot(arrive, begin, now, tuple(breaks), set_off))
    return timetable, break_starts


def _waiting_empty(shift: Shift, activities: Sequence[Activity], timetable: Timetable) -> Timetable:
    """Spend the wait at a trip's first stop before loading instead, or all of it but the driver's break."""
    for index, activity in enumerate(activities):
        wait = timetable[index + 1].begin - timetable[index + 1].arrive if activity.is_loading else 0.0
        for delay in (delay for delay in (wait, wait - shift.break_min) if delay > EPS):
            begins = [slot.begin + delay * (at == index) for at, slot in enumerate(timetable)]
            if trial := _shortest(shift, list(map(_starting_at, activities, begins))):
                timetable = trial
                break
    return timetable


def _starting_at(activity: Activity, begin: float) -> Activity:
    """Return the activity with no other time for its work. One that never waits may come sooner."""
    return activity._replace(
        windows=[
            (begin if opens > -math.inf else opens, begin)
            for opens, closes in activity.windows
            if opens - EPS <= begin <= closes + EPS
        ]
    )


def drive_on(shift: Shift, state: Resumed, minutes: float) -> tuple[float, tuple[Span, ...]]:
    """Return when a driver who sets off at `state.back` has driven so long, and the breaks on the way."""
    leg = Activity(minutes, 0.0, ((-math.inf, math.inf),))
    (slot,) = earliest_timetable(replace(shift, start=state.back, resumed=state), [leg])
    return slot.arrive, slot.breaks
