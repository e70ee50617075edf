"""Which legs to ask an engine for, and in what blocks."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from routing_core.model import MAX_LEGS, Fault, InputError, Station, Terminal, Yard
from routing_core.roads.engine import Point
from routing_core.roads.stamps import COPIED, NOWHERE, Leg, ends_check, spot

Places = Mapping[str, Point | None]
Numbers = NDArray[np.intp]
Block = tuple[Numbers, Numbers]  # origins and destinations


def places_of(rows: Mapping[str, Terminal | Yard | Station]) -> Places:
    """Return the coordinates of each place, or None where it has none."""
    return {
        place: None if row.lat is None or row.lon is None else (row.lat, row.lon)
        for place, row in rows.items()
    }


class WantedLegs:
    """The legs that an engine must be asked for, given the places and the legs that there are.

    Places with coordinates are numbered, and `pairs[origin, destination]` says whether that leg is wanted.
    A leg that the same engine gave for another `profile` is wanted again. Another engine's leg stays, so that
    a car's legs from OSRM never take the place of a truck's unasked.
    """

    def __init__(self, places: Places, legs: Iterable[Leg], profile: str, refresh: bool = False) -> None:
        located = {place: point for place, point in places.items() if point}
        if len(located) * (len(located) - 1) > MAX_LEGS:
            message = f"{len(located):,} places would have more legs than the limit of {MAX_LEGS:,}"
            raise InputError(Fault(message, "Fetch the legs of one region at a time."))
        self.ids, self.points = list(located), list(located.values())
        self.spots = list(map(spot, self.points))
        self.unlocated = {place: None for place in places if place not in located}  # and with no leg
        self.has_open_legs = False
        self.pairs = ~np.eye(len(located), dtype=bool)
        self.outdated = np.zeros_like(self.pairs)  # wanted, though the pair has a leg
        self.orphans: list[tuple[str, str]] = []  # fetched for a place that is gone
        self.expired: list[Leg] = []  # stamped as due, so that a refresh resumes like any other run
        self.profiles: Counter[str] = Counter()  # of the fetched legs that stay
        self.former_profiles: set[str] = set()  # of the legs that were fetched for another truck
        self.users = 0
        engine_name = profile.split()[0]
        numbers = {place: number for number, place in enumerate(located)}
        for leg in legs:
            source, origin, destination = leg.source(), numbers.get(leg.from_id), numbers.get(leg.to_id)
            if source and source[0] == COPIED:
                source = None
            self.users += source is None
            if source and not (leg.from_id in places and leg.to_id in places):
                self.orphans.append((leg.from_id, leg.to_id))
                continue
            self.has_open_legs |= not leg.closed
            if origin is None or destination is None:
                self.unlocated.pop(leg.from_id, None)
                self.unlocated.pop(leg.to_id, None)
            elif source is None:
                self.pairs[origin, destination] = False
            elif source[1] != self.ends(origin, destination):
                self.outdated[origin, destination] = True
            elif source[0] != profile and source[0].split()[0] == engine_name:
                self.outdated[origin, destination] = True
                self.former_profiles.add(source[0])
            elif refresh:
                self.outdated[origin, destination] = True
                self.expired.append(leg.stamped(source[0], NOWHERE))
            else:
                self.pairs[origin, destination] = False
                self.profiles[source[0]] += 1

    def ends(self, origin: int, destination: int) -> int:
        return ends_check(self.spots[origin], self.spots[destination])

    def lacking(self) -> Numbers:
        """For each place, how many legs to or from it are wanted."""
        counts: Numbers = self.pairs.sum(axis=0) + self.pairs.sum(axis=1)
        return counts

    def blocks(self, side: int) -> Iterator[Block]:
        """Cover the wanted pairs, each block close to its reverse, and those of neighbours first."""
        lacking, points = self.lacking(), np.array(self.points)
        is_new = lacking > lacking.max(initial=0) / 2
        groups = [
            group
            for kind in (is_new, ~is_new & (lacking > 0))
            for group in _neighbourhoods(np.flatnonzero(kind), points, side)
        ]
        for gap in range(len(groups)):
            for one, other in zip(groups, groups[gap:], strict=False):
                yield from self._cover(one, other)
                if gap:
                    yield from self._cover(other, one)

    def _cover(self, origins: Numbers, destinations: Numbers) -> Iterator[Block]:
        wanted = self.pairs[np.ix_(origins, destinations)]
        counts, needed = wanted.sum(axis=1), wanted.any(axis=0)
        origins, counts, destinations = origins[counts > 0], counts[counts > 0], destinations[needed]
        if not len(origins):
            return
        # An engine's work grows with the places of a table, hardly with its pairs. So a few holes are filled.
        if 2 * counts.sum() >= len(origins) * len(destinations):
            yield origins, destinations
            return
        first = counts > counts.mean() if np.ptp(counts) else np.arange(len(origins)) < len(origins) // 2
        yield from self._cover(origins[first], destinations)
        yield from self._cover(origins[~first], destinations)


def _neighbourhoods(places: Numbers, points: NDArray[np.float64], size: int) -> Iterator[Numbers]:
    """Groups of places that lie together, cut across their longer extent, and all full but one."""
    if len(places) > size:
        places = places[np.argsort(points[places, np.ptp(points[places], axis=0).argmax()], kind="stable")]
        cut = size * max(1, len(places) // size // 2)
        yield from _neighbourhoods(places[:cut], points, size)
        yield from _neighbourhoods(places[cut:], points, size)
    elif len(places):
        yield places
