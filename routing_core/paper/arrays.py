"""One day's problem and trips, as the kernels see them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.jit import inlined
from routing_core.model import EPS

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Record = Any  # one element of a structured array

# The order in which stations are drawn.
DUE = 0  # today is the last chance to meet a requirement
OPEN = 1  # a requirement that a later day could meet too
OPTIONAL = 2

STATION = np.dtype(
    [
        (name, np.float64)
        for name in ("litres", "service_min", "min_drop_litres", "max_vehicle_litres", "priority")
    ]
)
SHIFT = np.dtype(
    [
        (name, np.float64)
        for name in ("capacity_litres", "loading_min", "start", "end", "cost_per_km", "fixed_cost")
    ]
    + [(name, np.int64) for name in ("terminal", "full_load", "min_trips", "max_trips")]
)


class Day(NamedTuple):
    """Places are numbered with the stations first."""

    km: Floats  # (places, places), infinite where there is no leg
    minutes: Floats
    stations: NDArray[Any]  # STATION; `priority` is that of the requirements that wait for the station
    windows: Floats  # (stations, spans, 2): when unloading may start, padded with infinity
    shifts: NDArray[Any]  # SHIFT
    urns: Ints  # (3, stations): the stations to draw from, by DUE, OPEN and OPTIONAL
    urn_sizes: Ints  # (3,)


class Trips(NamedTuple):
    """A day's stops, trip after trip. The trips of one shift follow each other."""

    stops: Ints
    shift: Ints  # of each trip
    first_stop: Ints  # of each trip, and where the last one ends
    size: Ints  # (1,): the number of trips
    score: Floats  # (4,): priority left DUE, missing trips, priority left OPEN, cost

    @classmethod
    def none(cls, stations: int) -> "Trips":
        stops, shift, first_stop = np.zeros((3, stations + 1), np.int64)
        return cls(stops, shift, first_stop, np.zeros(1, np.int64), np.full(4, np.inf))


@inlined
def leaving_time(day: Day, origin: int, now: float, station: int) -> float:
    """When a tanker that sets out now has unloaded at the station; infinite if it cannot."""
    arrive = now + day.minutes[origin, station]
    for span in range(day.windows.shape[1]):
        if arrive <= day.windows[station, span, 1] + EPS:
            return float(max(arrive, day.windows[station, span, 0]) + day.stations[station].service_min)
    return np.inf


@inlined
def in_shift(shift: Record, minutes: float) -> bool:
    return minutes < np.inf and minutes <= shift.end + EPS
