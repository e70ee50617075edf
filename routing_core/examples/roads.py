"""The places of a generated network, and the roads between them."""

from dataclasses import dataclass
from functools import cache
from itertools import cycle

import numpy as np
from numpy.typing import NDArray

from routing_core.examples.towns import DEPOT_REGIONS, TOWNS, Town
from routing_core.model import MAX_LEGS, Fault, InputError, Legs

Places = NDArray[np.int64]

_REACH_KM = 85  # as the crow flies, which keeps every station within three hours of its terminal
_NEIGHBOURS = 25
_KM_PER_DEGREE = 111.2


@dataclass(frozen=True)
class Layout:
    """Places are numbered with the terminals first, and each array has an entry for every place."""

    terminals: int
    towns: list[Town]
    points: NDArray[np.float64]  # lat and lon
    home: Places  # the terminal whose fleet is sized to serve it
    region: Places

    def straight_km(self, origin: Places | int, destination: Places) -> NDArray[np.float64]:
        return straight_km(self.points[origin], self.points[destination])


def lay_out(stations: int, terminals: int, rng: np.random.Generator) -> Layout:
    depots = ((region, town) for region, towns in enumerate(cycle(DEPOT_REGIONS)) for town in towns)
    sites = [next(depots) for _ in range(terminals)]
    towns = [town for _, town in sites]
    home = np.concatenate([np.arange(terminals), np.arange(stations) * terminals // stations])
    for terminal in home[terminals:]:
        near, chances = _towns_near(towns[terminal])
        towns.append(near[rng.choice(len(near), p=chances)])
    points = np.array([(town.lat, town.lon) for town in towns]) + rng.uniform(-1, 1, (len(towns), 2)) * (
        0.03,
        0.05,
    )
    return Layout(terminals, towns, points.round(5), home, np.array([region for region, _ in sites])[home])


def draw_legs(layout: Layout, ids: tuple[str, ...], connected: bool, rng: np.random.Generator) -> Legs:
    """Each leg is drawn on its own, so the two directions differ, and some detours beat the direct way."""
    origin, destination = _near_pairs(layout) if connected else _pairs_within_regions(layout)
    winding = rng.uniform(1.15, 1.32, len(origin))
    is_diverted = (rng.random(len(origin)) < 0.03) & (np.minimum(origin, destination) >= layout.terminals)
    km = (layout.straight_km(origin, destination) * winding * (1 + 0.35 * is_diverted) + 0.8).round(1)
    minutes = np.ceil(4 + 60 * km / rng.uniform(56, 68, len(km)))
    return Legs(
        ids, origin.astype(np.int32), destination.astype(np.int32), km, minutes, np.zeros(len(km), bool)
    )


@cache
def _towns_near(depot: Town) -> tuple[list[Town], NDArray[np.float64]]:
    km = straight_km(np.array(depot[1:]), np.array([town[1:] for town in TOWNS]))
    near = np.flatnonzero(km <= _REACH_KM)
    weights = 1 / (km[near] + 60)
    return [TOWNS[index] for index in near], weights / weights.sum()


def straight_km(origin: NDArray[np.float64], destination: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the km between points of lat and lon, as the crow flies."""
    north, east = (destination - origin).T
    east = east * np.cos(np.radians((origin + destination)[..., 0] / 2))
    km: NDArray[np.float64] = _KM_PER_DEGREE * np.hypot(north, east)
    return km


def _pairs_within_regions(layout: Layout) -> tuple[Places, Places]:
    sizes = np.bincount(layout.region)
    if (count := int(np.sum(sizes * (sizes - 1)))) > MAX_LEGS:
        message = f"regions this large have {count:,} legs, over the limit of {MAX_LEGS:,}"
        raise InputError(Fault(message, "Ask for more terminals, or for fewer stations."))
    regions = (np.flatnonzero(layout.region == region) for region in range(len(sizes)))
    origin, destination = np.hstack([np.reshape(np.meshgrid(r, r, indexing="ij"), (2, -1)) for r in regions])
    return origin[origin != destination], destination[origin != destination]


def _near_pairs(layout: Layout) -> tuple[Places, Places]:
    """Each place is joined to its neighbours, its own terminal and the two nearest."""
    places = np.arange(len(layout.home))
    stations = places[layout.terminals :]
    pairs = []
    for place in places.tolist():
        km = layout.straight_km(place, places)
        others = [
            *np.argpartition(km, min(_NEIGHBOURS, len(km) - 1))[: _NEIGHBOURS + 1],
            *np.argsort(km[: layout.terminals])[:2],
            layout.home[place],
        ]
        if 0 < place < layout.terminals:  # a road into the network so far makes all of it one
            earlier = stations[layout.home[stations] < place]
            others.append(earlier[km[earlier].argmin()])
        ends = np.setdiff1d(others, [place])
        pairs += [place * len(places) + ends, ends * len(places) + place]
    origin, destination = np.divmod(np.unique(np.concatenate(pairs)), len(places))
    return origin, destination
