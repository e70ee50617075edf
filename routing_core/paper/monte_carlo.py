"""The first stage (Algorithms 1 and 2): draw a day's trips at random many times, and keep the best."""

import numpy as np

from routing_core.jit import inlined, kernel, step
from routing_core.model import EPS
from routing_core.paper.arrays import (
    DUE,
    OPEN,
    OPTIONAL,
    Day,
    Ints,
    Record,
    Trips,
    in_shift,
    leaving_time,
)

_NONE = -1


@kernel
def keep_best_trial(
    day: Day, trials: int, trial: Trips, best: Trips, shift_order: Ints, random: np.random.Generator
) -> None:
    """Draw `trials` more solutions into `trial`, and copy to `best` each that beats it."""
    undrawn = np.empty(len(day.urn_sizes), np.int64)
    drawn_from = np.empty(len(trial.stops), np.int64)
    for _ in range(trials):
        _copy(day.urn_sizes, undrawn)
        _draw_day(day, trial, undrawn, drawn_from, shift_order, random)
        if _beats(trial, best):
            _copy(trial.stops, best.stops)
            _copy(trial.shift, best.shift)
            _copy(trial.first_stop, best.first_stop)
            _copy(trial.size, best.size)
            _copy(trial.score, best.score)


@step
def _draw_day(
    day: Day, trips: Trips, undrawn: Ints, drawn_from: Ints, shift_order: Ints, random: np.random.Generator
) -> None:
    trips.size[0], missing_trips, cost = 0, 0, 0.0
    for waiting in range(len(shift_order), 0, -1):
        number = _take_any(shift_order, waiting, random)
        shift, made = day.shifts[number], 0
        now = shift.start
        while made < shift.max_trips:
            now, km = _draw_trip(day, shift, now, made < shift.min_trips, trips, undrawn, drawn_from, random)
            if now == np.inf:
                break
            trips.shift[trips.size[0]] = number
            trips.size[0] += 1
            cost += km * shift.cost_per_km + (shift.fixed_cost if made == 0 else 0.0)
            made += 1
        missing_trips += max(0, shift.min_trips - made)
    trips.score[0], trips.score[1] = _priority_left(day, undrawn, DUE), missing_trips
    trips.score[2], trips.score[3] = _priority_left(day, undrawn, OPEN), cost


@inlined
def _draw_trip(
    day: Day,
    shift: Record,
    now: float,
    must_run: bool,
    trips: Trips,
    undrawn: Ints,
    drawn_from: Ints,
    random: np.random.Generator,
) -> tuple[float, float]:
    """Add stops until the tanker is empty or none fits. Returns when it is back (or infinity) and km."""
    length = kept = first = trips.first_stop[trips.size[0]]
    here, now, left, km = shift.terminal, now + shift.loading_min, shift.capacity_litres, 0.0
    back, trip_km = np.inf, 0.0
    while left > EPS:
        # An optional station only adds km, so it is drawn only while the trip cannot end without one.
        unfinished = kept < length or (must_run and length == first)
        station, urn = _draw_stop(
            day, shift, here, now, left, OPTIONAL if unfinished else OPEN, undrawn, random
        )
        if station == _NONE:
            break
        trips.stops[length], drawn_from[length] = station, urn
        length += 1
        now, km = leaving_time(day, here, now, station), km + day.km[here, station]
        here, left = station, left - day.stations[station].litres
        home = now + day.minutes[here, shift.terminal]
        if in_shift(shift, home) and (left <= EPS or not shift.full_load):
            kept, back, trip_km = length, home, km + day.km[here, shift.terminal]
    for position in range(kept, length):  # stops after which the trip could not end go back into their urns
        undrawn[drawn_from[position]] += 1
    if kept > first:
        trips.first_stop[trips.size[0] + 1] = kept
    return back, trip_km


@inlined
def _draw_stop(
    day: Day,
    shift: Record,
    here: int,
    now: float,
    left: float,
    last_urn: int,
    undrawn: Ints,
    random: np.random.Generator,
) -> tuple[int, int]:
    """Any station that can come next, from the first urn that has one, and that urn."""
    for urn in range(last_urn + 1):
        for untried in range(undrawn[urn], 0, -1):
            station = _take_any(day.urns[urn], untried, random)
            if _takes_litres(day.stations[station], shift, left, urn) and _in_time(
                day, shift, here, now, station
            ):
                undrawn[urn] -= 1
                _swap(day.urns[urn], untried - 1, undrawn[urn])
                return station, urn
    return _NONE, _NONE


@inlined
def _takes_litres(station: Record, shift: Record, left: float, urn: int) -> bool:
    """A required station must be filled. An optional one may take the rest of a full load."""
    if shift.capacity_litres > station.max_vehicle_litres:
        return False
    takes_rest = shift.full_load and urn == OPTIONAL and left >= station.min_drop_litres - EPS
    return bool(station.litres <= left + EPS or takes_rest)


@inlined
def _in_time(day: Day, shift: Record, here: int, now: float, station: int) -> bool:
    """With no leg from the station to the terminal, a later stop may still lead home."""
    home = day.minutes[station, shift.terminal]
    return in_shift(shift, leaving_time(day, here, now, station) + (home if home < np.inf else 0.0))


@inlined
def _priority_left(day: Day, undrawn: Ints, urn: int) -> float:
    priority = 0.0
    for station in day.urns[urn, : undrawn[urn]]:
        priority += day.stations[station].priority
    return priority


@inlined
def _beats(trial: Trips, best: Trips) -> bool:
    for part in range(len(trial.score)):
        if abs(trial.score[part] - best.score[part]) > 1e-9:
            return bool(trial.score[part] < best.score[part])
    return False


@inlined
def _take_any(items: Ints, among: int, random: np.random.Generator) -> int:
    """One of the first `among` items at random, which is moved to the end of those."""
    _swap(items, int(random.random() * among), among - 1)
    return int(items[among - 1])


@inlined
def _swap(items: Ints, one: int, other: int) -> None:
    items[one], items[other] = items[other], items[one]


@inlined
def _copy(source: Record, target: Record) -> None:
    for position in range(len(source)):
        target[position] = source[position]
