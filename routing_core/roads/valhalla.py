"""Valhalla, routing a truck that carries dangerous goods."""

import math
import re
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from routing_core.model import ROAD_FACTOR, EstimatedRoads
from routing_core.roads.client import Client
from routing_core.roads.engine import NEAR_ROAD_METRES, Point, Table, Way, in_halves, table_of
from routing_core.roads.truck import Truck

_TOO_MANY, _TOO_FAR = 150, 154
_NO_WAY = 170, 171, 442  # regions that no road joins; no road near a point; no path
_DEFAULT_REACH_KM = 400
_LARGER_EARTH = 1.002  # Valhalla measures on the equator's radius


class Valhalla:
    block = 50
    advice: str | None = None

    def __init__(self, url: str, truck: Truck) -> None:
        self.profile = f"valhalla {truck}"
        self._client = Client("Valhalla", url)
        options = {"hazmat": True, **truck._asdict()}
        self._costing = {"costing": "truck", "costing_options": {"truck": options}, "units": "kilometers"}
        self._reach_km = math.inf  # how far apart a table's points may be, which only a refusal tells

    def near_road(self, point: Point) -> bool:
        with self._client.asking("locate", body=self._body(locations=[point])) as answer:
            return bool(answer[0]["edges"])

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        """A null stays NaN: a table's search gives up on a long detour that a single route finds."""
        near = _straight_km(origins, destinations) * _LARGER_EARTH < self._reach_km
        if near.all():
            return self._near_table(origins, destinations)
        table = np.full((*near.shape, 2), np.nan)
        near_origins = np.asarray(near.sum(axis=0))
        by_all, by_some = near_origins == len(origins), (near_origins > 0) & (near_origins < len(origins))
        if by_all.any():
            table[:, by_all] = self._near_table(origins, list(compress(destinations, by_all)))
        if by_some.any():
            table[:, by_some] = in_halves(self.table, origins, list(compress(destinations, by_some)))
        return table

    def _near_table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        body = self._body(sources=origins, targets=destinations) | {"verbose": False}
        with self._client.asking("sources_to_targets", body=body) as answer:
            if (code := answer.get("error_code")) not in (_TOO_MANY, _TOO_FAR, *_NO_WAY):
                found, size = answer["sources_to_targets"], (len(origins), len(destinations))
                return table_of(found["distances"], found["durations"], size, (1, 1 / 60))
            if code == _TOO_FAR:
                self._learn_reach(answer["error"])
        return in_halves(self.table, origins, destinations)

    def _learn_reach(self, refusal: str) -> None:
        limit = re.search(r"(\d+) meters", refusal)
        self._reach_km = int(limit[1]) / 1000 if limit else _DEFAULT_REACH_KM
        self.advice = (
            f"This Valhalla gives no table of places over {self._reach_km:g} km apart. "
            "With a higher service_limits.truck.max_matrix_distance it would be much quicker."
        )

    def way(self, origin: Point, destination: Point, *, shape: bool = False) -> Way | None:
        body = self._body(locations=[origin, destination]) | {"directions_type": "none"}
        with self._client.asking("route", body=body) as answer:
            if answer.get("error_code") in (_TOO_FAR, *_NO_WAY):
                return None
            (leg,) = answer["trip"]["legs"]
            return Way(float(leg["summary"]["length"]), leg["summary"]["time"] / 60, leg["shape"] * shape)

    def close(self) -> None:
        self._client.close()

    def _body(self, **lists: Sequence[Point]) -> dict[str, Any]:
        return self._costing | {
            name: [{"lat": lat, "lon": lon, "search_cutoff": NEAR_ROAD_METRES} for lat, lon in points]
            for name, points in lists.items()
        }


def _straight_km(origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
    points = {str(number): point for number, point in enumerate([*origins, *destinations])}
    km, _ = EstimatedRoads(points).matrices(list(points))
    return km[: len(origins), len(origins) :] / ROAD_FACTOR
