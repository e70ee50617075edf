"""OSRM, which routes whatever vehicle its map was prepared for: as a rule, a car."""

from collections.abc import Sequence

import numpy as np

from routing_core.roads.client import Client
from routing_core.roads.engine import NEAR_ROAD_METRES, Point, Table, Way, in_halves, table_of


class Osrm:
    """Its answers give only a leg's totals, so the top speed caps the leg's mean speed, not each road's."""

    block = 100
    advice: str | None = None

    def __init__(self, url: str, slowdown: float, top_kmh: float) -> None:
        self.profile = f"osrm x{slowdown:g} {top_kmh:g}km/h"
        self._client = Client("OSRM", url)
        self._scales = 1 / 1000, slowdown / 60
        self._least_minutes_per_km = 60 / top_kmh

    def near_road(self, point: Point) -> bool:
        with self._client.asking(*_request("nearest", [point])) as answer:
            return answer["code"] != "NoSegment" and bool(answer["waypoints"])

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Table:
        points = [*origins, *destinations]
        numbers = list(map(str, range(len(points))))
        request = _request(
            "table",
            points,
            sources=";".join(numbers[: len(origins)]),
            destinations=";".join(numbers[len(origins) :]),
            annotations="distance,duration",
        )
        with self._client.asking(*request) as answer:
            if answer["code"] not in ("TooBig", "NoSegment", "NoTable"):
                size = len(origins), len(destinations)
                table = table_of(answer["distances"], answer["durations"], size, self._scales)
                table[..., 1] = np.maximum(table[..., 1], table[..., 0] * self._least_minutes_per_km)
                return np.nan_to_num(table, nan=np.inf)
        return in_halves(self.table, origins, destinations)

    def way(self, origin: Point, destination: Point, *, shape: bool = False) -> Way | None:
        overview = "full" if shape else "false"
        request = _request("route", [origin, destination], overview=overview, geometries="polyline6")
        with self._client.asking(*request) as answer:
            if answer["code"] in ("NoRoute", "NoSegment"):
                return None
            route = answer["routes"][0]
            km, minutes = route["distance"] * self._scales[0], route["duration"] * self._scales[1]
            minutes = max(minutes, km * self._least_minutes_per_km)
            return Way(km, minutes, route["geometry"] if shape else "")

    def close(self) -> None:
        self._client.close()


def _request(service: str, points: Sequence[Point], **query: str) -> tuple[str, dict[str, str]]:
    # Without radiuses, a place on a small island is moved to the mainland and gets legs from there.
    radiuses = ";".join([str(NEAR_ROAD_METRES)] * len(points))
    path = f"{service}/v1/driving/" + ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
    return path, {**query, "radiuses": radiuses, "generate_hints": "false"}
