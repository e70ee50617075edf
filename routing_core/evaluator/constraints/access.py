"""The rule on which shifts may make a visit: by its day, and by the tanker's size and equipment."""

from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from routing_core.evaluator.tables import Instance, Route, Shift, Visit
from routing_core.jit import inlined
from routing_core.model import Problem
from routing_core.model import Shift as ModelShift


class Access:
    """Collects the rows of `Instance.admitted`. Visits that admit the same shifts share one."""

    def __init__(self, problem: Problem, types: Sequence[ModelShift]) -> None:
        self._problem, self._types = problem, types
        self._rows: dict[tuple[bool, ...], int] = {}
        self._known: dict[Hashable, int] = {}

    def to_station(self, day: int, station_id: str) -> int:
        """Return the row for a visit to a station."""
        problem = self._problem
        key = (
            day,
            problem.stations[station_id].max_vehicle_litres,
            problem.needs.get(station_id),
            (day, station_id) in problem.pinned and station_id,
        )
        if key not in self._known:
            admitted = [day in shift.days and problem.admits(station_id, shift, day) for shift in self._types]
            self._known[key] = self.row(admitted)
        return self._known[key]

    def row(self, admitted: Sequence[bool]) -> int:
        """Return the row that admits just these types of shift."""
        return self._rows.setdefault(tuple(admitted), len(self._rows))

    def table(self) -> NDArray[np.bool_]:
        return np.array(list(self._rows), np.bool_)


@inlined
def may_stop(instance: Instance, shift: Shift, visit: Visit) -> bool:
    """Return whether a shift may make a visit."""
    return bool(instance.admitted[visit.access, shift.type])


@inlined
def check_access(instance: Instance, route: Route) -> int:
    """Return the position of a stop that the shift may not make, or 0."""
    for position in range(1, len(route.stops) - 1):
        if not may_stop(instance, route.shift, instance.visits[route.stops[position].visit]):
            return position
    return 0
