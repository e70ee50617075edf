"""What is asked of a road engine, whichever it is."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from routing_core.model import FuelrouteError

Point = tuple[float, float]  # lat, lon
Table = NDArray[np.float64]  # by origin, destination, and then km and minutes

NEAR_ROAD_METRES = 1000  # left to themselves, the engines take a road that is 35 km away or more


class EngineError(FuelrouteError):
    """The engine does not answer, or not as one of its kind does."""


class Way(NamedTuple):
    km: float
    minutes: float
    shape: str  # an encoded polyline with six decimals, if it was asked for


class Engine(Protocol):
    profile: str  # the engine's name, and then every setting that bears on its legs
    block: int  # the most origins, and destinations, of a table at the engine's default limits
    advice: str | None  # how the engine could be set to answer sooner, once that has shown

    def near_road(self, point: Point) -> bool: ...

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        """Infinite where there is no way, and NaN where only `way` can tell."""

    def way(self, origin: Point, destination: Point, *, shape: bool = False) -> Way | None:
        """None if there is none."""

    def close(self) -> None: ...


def table_of(km: object, minutes: object, size: tuple[int, int], scales: tuple[float, float]) -> Table:
    """An engine's two lists of lists, in which null becomes NaN. `scales` turn its units into ours."""
    table = np.stack([np.array(km, float).reshape(size), np.array(minutes, float).reshape(size)], axis=2)
    table[np.isnan(table).any(axis=2)] = np.nan
    table *= scales
    return table.clip(min=0)  # two points on one stretch of road can be -0.1 m apart


def in_halves(
    ask: Callable[[Sequence[Point], Sequence[Point]], Table],
    origins: Sequence[Point],
    destinations: Sequence[Point],
) -> Table:
    """A table that the engine has refused, from two smaller ones."""
    if len(origins) == len(destinations) == 1:
        return np.full((1, 1, 2), np.nan)
    if len(origins) >= len(destinations):
        half = len(origins) // 2
        return np.vstack([ask(origins[:half], destinations), ask(origins[half:], destinations)])
    half = len(destinations) // 2
    return np.hstack([ask(origins, destinations[:half]), ask(origins, destinations[half:])])
