"""The directed legs between places, given or estimated."""

from collections.abc import Collection, Mapping, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from routing_core.model.tables import Legs

Matrix = NDArray[np.float64]

EARTH_RADIUS_KM = 6371.0
ROAD_FACTOR = 1.3  # road km for each km as the crow flies
ESTIMATED_KMH = 60.0

_ALL = slice(None)


class Roads(Protocol):
    estimated: bool

    def leg(self, origin: str, destination: str) -> tuple[float, float] | None:
        """The km and minutes of a leg, or None if it cannot be driven."""

    def matrices(self, places: Sequence[str], rows: slice = _ALL) -> tuple[Matrix, Matrix]:
        """The km and minutes among `places`: infinite where there is no leg, zero on the diagonal."""

    def networks(self, places: Sequence[str]) -> list[int]:
        """A label for each of `places`, equal for those that legs among `places` connect."""


class GivenRoads:
    """Legs from a table. One that is given in a single direction serves for both.

    A closed leg is kept with infinite km, so that it stands in the way of a mirrored one.
    """

    estimated = False

    def __init__(self, legs: Legs) -> None:
        self._size = size = len(legs.ids)
        self._index = {place: number for number, place in enumerate(legs.ids)}
        rows = np.flatnonzero(legs.origin != legs.destination)
        origin, destination = legs.origin[rows].astype(np.int64), legs.destination[rows].astype(np.int64)
        # Of equal pairs `unique` keeps the first, so a given leg wins over a mirrored one.
        pairs = np.concatenate([origin * size + destination, destination * size + origin])
        pairs, first = np.unique(pairs, return_index=True)
        is_mirrored, rows = first >= len(rows), rows[first % max(1, len(rows))]
        closed = legs.closed[rows]
        self.mirrored = int(np.count_nonzero(is_mirrored & ~closed))
        self._first_leg = np.searchsorted(pairs, np.arange(size + 1) * size)
        self._destination = (pairs % max(1, size)).astype(np.int32)
        self._km, self._minutes = legs.km[rows], legs.minutes[rows]
        self._km[closed] = self._minutes[closed] = np.inf

    def leg(self, origin: str, destination: str) -> tuple[float, float] | None:
        wanted, leaving = self._index.get(destination, -1), self._leaving(origin)
        row = leaving.start + int(self._destination[leaving].searchsorted(np.int32(wanted)))
        if row == leaving.stop or self._destination[row] != wanted or self._km[row] == np.inf:
            return None
        return float(self._km[row]), float(self._minutes[row])

    def matrices(self, places: Sequence[str], rows: slice = _ALL) -> tuple[Matrix, Matrix]:
        origins = range(len(places))[rows]
        km, minutes = np.full((2, len(origins), len(places)), np.inf)
        position = self._positions(places)
        for row, origin in enumerate(origins):
            leaving = self._leaving(places[origin])
            columns = position[self._destination[leaving]]
            wanted = columns >= 0
            km[row, columns[wanted]] = self._km[leaving][wanted]
            minutes[row, columns[wanted]] = self._minutes[leaving][wanted]
            km[row, origin] = minutes[row, origin] = 0.0
        return km, minutes

    def networks(self, places: Sequence[str]) -> list[int]:
        position = self._positions(places)
        labels = np.full(len(places), -1)
        for root in range(len(places)):
            frontier = [root] if labels[root] < 0 else []
            labels[frontier] = root
            while frontier:
                reached = position[self._destination[self._leaving(places[frontier.pop()])]]
                fresh = reached[(reached >= 0) & (labels[reached] < 0)]
                labels[fresh] = root
                frontier += fresh.tolist()
        return [int(label) for label in labels]

    def _leaving(self, place: str) -> slice:
        number = self._index.get(place)
        return slice(0, 0) if number is None else slice(*self._first_leg[number : number + 2].tolist())

    def _positions(self, places: Sequence[str]) -> NDArray[np.int64]:
        position = np.full(self._size, -1, np.int64)
        for number, place in enumerate(places):
            if place in self._index:
                position[self._index[place]] = number
        return position


class EstimatedRoads:
    """Legs from the great-circle distance of places' `(lat, lon)`, in all but the `closed` directions."""

    estimated = True

    def __init__(
        self, coordinates: Mapping[str, tuple[float, float]], closed: Collection[tuple[str, str]] = ()
    ) -> None:
        self._coordinates = coordinates
        self._closed: dict[str, list[str]] = {}
        for origin, destination in closed:
            self._closed.setdefault(origin, []).append(destination)

    def leg(self, origin: str, destination: str) -> tuple[float, float] | None:
        if origin == destination or origin not in self._coordinates or destination not in self._coordinates:
            return None
        km, minutes = self.matrices([origin, destination])
        return (float(km[0, 1]), float(minutes[0, 1])) if km[0, 1] < np.inf else None

    def matrices(self, places: Sequence[str], rows: slice = _ALL) -> tuple[Matrix, Matrix]:
        points = [self._coordinates.get(place, (np.nan, np.nan)) for place in places]
        lat, lon = np.radians(np.reshape(points, (-1, 2))).T
        origins = range(len(places))[rows]
        km = np.empty((len(origins), len(places)))
        index = {place: number for number, place in enumerate(places)}
        for row, at in enumerate(origins):
            north, east = np.sin((lat - lat[at]) / 2), np.sin((lon - lon[at]) / 2)
            angle = 2 * np.arcsin(np.sqrt(np.minimum(1, north**2 + np.cos(lat[at]) * np.cos(lat) * east**2)))
            km[row] = np.nan_to_num(np.round(ROAD_FACTOR * EARTH_RADIUS_KM * angle, 3), nan=np.inf)
            km[row, [index[to] for to in self._closed.get(places[at], ()) if to in index]] = np.inf
            km[row, at] = 0.0
        return km, km * (60 / ESTIMATED_KMH)

    def networks(self, places: Sequence[str]) -> list[int]:
        return [0 if place in self._coordinates else 1 + number for number, place in enumerate(places)]
