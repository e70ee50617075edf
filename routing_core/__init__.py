"""fuelroute plans tanker deliveries to fuel stations.

The names in `__all__` are the public interface. Every module is private, and may change in any release.
"""

from routing_core._api import check, frames, read, solve, write
from routing_core.model._drive import Violation
from routing_core.model._errors import FuelrouteError, InputError
from routing_core.model._plan import Plan, Route, Stop, Unserved
from routing_core.model._problem import Problem

__all__ = [
    "FuelrouteError",
    "InputError",
    "Plan",
    "Problem",
    "Route",
    "Stop",
    "Unserved",
    "Violation",
    "check",
    "frames",
    "read",
    "solve",
    "write",
]
