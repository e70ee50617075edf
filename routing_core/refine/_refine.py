"""Improve a schedule with a route-based MIP, and say how good it is."""

from dataclasses import dataclass

from routing_core.model._budget import Budget
from routing_core.model._problem import Problem
from routing_core.model._schedule import Pool, Schedule


@dataclass(frozen=True, slots=True)
class Refined:
    schedule: Schedule
    lower_bound: float | None  # a floor on the cost of any plan that serves as much
    service_proven: bool  # no plan has less unserved priority, or as little and fewer missing trips
    optimal: bool
    solver: str
    notes: tuple[str, ...] = ()
