"""The map's background: the countries around some places, cut from Natural Earth's outlines."""

import json
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import numpy as np

# Enough land to fill a wide map of the places, and to zoom out a little.
_MARGIN_DEGREES = (14.0, 7.0)


def outlines(points: Sequence[tuple[float, float]]) -> dict[str, Any]:
    """A TopoJSON topology of the land near `(lon, lat)` points, of which there is at least one."""
    world = json.loads((files(__package__) / "vendor/world-atlas/countries-50m.json").read_bytes())
    scale, origin = world["transform"]["scale"], world["transform"]["translate"]
    margin = _MARGIN_DEGREES + np.ptp(points, axis=0) / 2
    low, high = np.min(points, axis=0) - margin, np.max(points, axis=0) + margin
    arcs = [np.cumsum(steps, axis=0) * scale + origin for steps in world["arcs"]]

    def is_near(polygon: list[list[int]]) -> bool:
        shore = np.concatenate([arcs[_index(arc)] for arc in polygon[0]])
        return bool((shore.min(axis=0) <= high).all() and (shore.max(axis=0) >= low).all())

    countries, used = [], set[int]()
    for country in world["objects"]["countries"]["geometries"]:
        polygons = [country["arcs"]] if country["type"] == "Polygon" else country["arcs"]
        if near := list(filter(is_near, polygons)):
            countries.append({"type": "MultiPolygon", "arcs": near, "properties": country["properties"]})
            used.update(_index(arc) for polygon in near for ring in polygon for arc in ring)
    return {
        "type": "Topology",
        "transform": world["transform"],
        "objects": {"countries": {"type": "GeometryCollection", "geometries": countries}},
        "arcs": [steps if index in used else [] for index, steps in enumerate(world["arcs"])],
    }


def _index(arc: int) -> int:
    """TopoJSON names an arc that runs backwards by the complement of its index."""
    return arc if arc >= 0 else ~arc
