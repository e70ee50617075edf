"""The plan as dispatchers, files and route tables see it. Fields are named as in the JSON."""

import datetime as dt
from dataclasses import dataclass

from routing_core.model.schedule import Schedule, Score

PLAN_FORMAT = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop:
    station_id: str
    litres: float
    arrive: dt.datetime
    unload: dt.datetime  # when unloading starts, after any waiting
    leave: dt.datetime
    filled: bool = True
    deadline: dt.datetime | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Route:
    """One trip. `cost` includes the shift's fixed cost on its first trip."""

    date: dt.date
    vehicle_id: str
    trip: int
    terminal_id: str
    km: float
    cost: float
    load: dt.datetime  # when loading starts
    depart: dt.datetime
    back: dt.datetime
    stops: tuple[Stop, ...]
    locked: bool = False  # kept from the previous plan, by a lock or because it has left

    @property
    def litres(self) -> float:
        return sum(stop.litres for stop in self.stops)


@dataclass(frozen=True, slots=True, kw_only=True)
class Unserved:
    """An unmet requirement. `date` is that of its row."""

    station_id: str
    date: dt.date
    due: dt.date
    reason: str
    detail: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    start: dt.date
    days: int
    distance_km: float
    cost: float
    lower_bound: float | None = None
    solve_seconds: float = 0.0
    routes: tuple[Route, ...] = ()
    unserved: tuple[Unserved, ...] = ()
    unserved_priority: float = 0.0
    missing_trips: int = 0
    zone: str = "Europe/Warsaw"
    legs_estimated: bool = False
    method: str | None = None
    seed: int | None = None
    anneal_cost: float | None = None
    refine_cost: float | None = None
    winner: str | None = None  # "anneal" or "refine"
    solver: str | None = None  # "gurobi" or "highs", whichever ran
    notes: tuple[str, ...] = ()  # what a dispatcher should know about this plan

    @property
    def complete(self) -> bool:
        """Whether every requirement is met and no trip is missing."""
        return not self.unserved and not self.missing_trips

    @property
    def gap(self) -> float | None:
        """The share by which the cost may exceed the best possible: 0 if optimal, None if unknown."""
        if self.lower_bound is None:
            return None
        if self.cost - self.lower_bound <= max(5e-4, 1e-9 * self.cost):
            return 0.0
        return self.cost / self.lower_bound - 1 if self.lower_bound > 0 else None


def plan_score(plan: Plan) -> Score:
    return Score(plan.unserved_priority, plan.missing_trips, plan.cost)


def routes_by_shift(plan: Plan, start: dt.date) -> dict[tuple[int, str], list[Route]]:
    """A plan's routes in driving order, by vehicle and by day counted from `start`."""
    shifts: dict[tuple[int, str], list[Route]] = {}
    for route in sorted(plan.routes, key=lambda route: route.trip):
        shifts.setdefault(((route.date - start).days, route.vehicle_id), []).append(route)
    return shifts


def schedule_of(plan: Plan, start: dt.date) -> Schedule:
    """Who goes where in a plan, with days counted from `start`."""
    return {
        key: tuple(tuple(stop.station_id for stop in route.stops) for route in routes)
        for key, routes in routes_by_shift(plan, start).items()
    }
