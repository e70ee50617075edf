"""fuelroute plans tanker deliveries to fuel stations.

The names in `__all__` are the public interface, with those of `overrule`. Every other module is private
and may change in any release, except that a copy of the DAG file, which imports `nightly`, keeps working.
"""

from routing_core.api import check, frames, read, solve, write
from routing_core.former_paths import keep_importable
from routing_core.model import (
    Break,
    Delivery,
    FuelrouteError,
    InputError,
    Level,
    Load,
    Plan,
    Problem,
    Route,
    Shortfall,
    Stop,
    Unserved,
)
from routing_core.rules import Violation

__all__ = [
    "Break",
    "Delivery",
    "FuelrouteError",
    "InputError",
    "Level",
    "Load",
    "Plan",
    "Problem",
    "Route",
    "Shortfall",
    "Stop",
    "Unserved",
    "Violation",
    "check",
    "frames",
    "read",
    "solve",
    "write",
]


keep_importable()
