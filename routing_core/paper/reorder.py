"""The second stage (Algorithms 3 and 4): anneal the order of the stops within each trip."""

import math

import numpy as np

from routing_core.jit import inlined, kernel, step
from routing_core.paper.arrays import Day, Floats, Ints, Trips, in_shift, leaving_time


@kernel
def anneal_trips(day: Day, trips: Trips, temperatures: Floats, random: np.random.Generator) -> float:
    """Take one step at each temperature on every trip. Returns the change in cost."""
    change = 0.0
    for trip in range(trips.size[0]):
        stops = trips.stops[trips.first_stop[trip] : trips.first_stop[trip + 1]]
        if len(stops) <= 3:
            continue
        km = km_before = _shift_km(day, trips, trip)
        for temperature in temperatures:
            first, end = _any_fragment(len(stops), random)
            fragment = stops[first:end]
            _reverse(fragment)
            candidate_km = _shift_km(day, trips, trip)
            if candidate_km < km or math.exp((km - candidate_km) / temperature) > random.random():
                km = candidate_km
            else:
                _reverse(fragment)
        change += (km - km_before) * day.shifts[trips.shift[trip]].cost_per_km
    return change


@inlined
def _any_fragment(stops: int, random: np.random.Generator) -> tuple[int, int]:
    """Two stops or more. It never includes the last, so a full load is still emptied where it was."""
    one = other = int(random.random() * stops)
    while abs(one - other) < 2:
        other = int(random.random() * stops)
    return min(one, other), max(one, other)


@inlined
def _reverse(stops: Ints) -> None:
    for position in range(len(stops) // 2):
        stops[position], stops[-1 - position] = stops[-1 - position], stops[position]


@step
def _shift_km(day: Day, trips: Trips, trip: int) -> float:
    """The km of the whole shift that makes `trip`, since it may delay later ones; infinite if any is late."""
    number = trips.shift[trip]
    while trip > 0 and trips.shift[trip - 1] == number:
        trip -= 1
    shift = day.shifts[number]
    now, km = shift.start, 0.0
    while trip < trips.size[0] and trips.shift[trip] == number:
        here, now = shift.terminal, now + shift.loading_min
        for station in trips.stops[trips.first_stop[trip] : trips.first_stop[trip + 1]]:
            here, now, km = station, leaving_time(day, here, now, station), km + day.km[here, station]
        now, km = now + day.minutes[here, shift.terminal], km + day.km[here, shift.terminal]
        trip += 1
    return km if in_shift(shift, now) else np.inf
