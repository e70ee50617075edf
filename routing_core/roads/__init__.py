"""Legs and lines from a road engine that the user has named: OSRM or Valhalla."""

from routing_core.roads.choice import named_engine
from routing_core.roads.engine import Engine, EngineError
from routing_core.roads.fetching import Fetch, Save
from routing_core.roads.lines import Line, road_lines
from routing_core.roads.stamps import COPIED, NOWHERE, Leg
from routing_core.roads.wanted_legs import Places, WantedLegs, places_of

__all__ = [
    "COPIED",
    "NOWHERE",
    "Engine",
    "EngineError",
    "Fetch",
    "Leg",
    "Line",
    "Places",
    "Save",
    "WantedLegs",
    "named_engine",
    "places_of",
    "road_lines",
]
