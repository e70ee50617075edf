"""A plan cut into drivers' sheets: one for each vehicle and day."""

import datetime as dt
import math
from dataclasses import dataclass

from routing_core.model import Plan, Problem, Route, ShiftKey, moment, natural_order, routes_by_shift
from routing_core.report.hours import Hours, hours_of


@dataclass(frozen=True, slots=True)
class DriverSheet:
    """The shift's own figures are None where the input no longer has it, as may be for kept trips."""

    date: dt.date
    terminal_id: str  # the shift's own
    vehicle_id: str
    tanker_id: str | None  # None if the tanker has no name but the vehicle's
    routes: list[Route]
    colour: int  # tells the vehicle from the others of its terminal, and is the same on every day
    capacity_litres: float | None
    end: dt.datetime | None
    hours: Hours
    timed: bool  # whether the driver's hours are limited or paid

    @property
    def roams(self) -> bool:
        """Whether it starts, loads or ends anywhere but at its own terminal."""
        return any(
            {route.places[0], route.terminal_id, route.to_id} != {self.terminal_id} for route in self.routes
        )


def sheets_of(plan: Plan, problem: Problem) -> list[DriverSheet]:
    """Return the sheets in order of day, terminal and vehicle."""
    duties = routes_by_shift(plan, problem.start).items()
    by_shift = {
        (routes[0].date, _own_terminal(problem, key, routes), key[1]): routes for key, routes in duties
    }
    trips = {
        key: by_shift[key] for key in sorted(by_shift, key=lambda key: (key[0], *map(natural_order, key[1:])))
    }
    fleet = sorted({key[1:] for key in trips}, key=lambda ids: tuple(map(natural_order, ids)))
    colours = {ids: number for number, ids in enumerate(fleet)}
    sheets = []
    for (date, terminal_id, vehicle_id), routes in trips.items():
        shift = problem.shifts.get((problem.day(date), vehicle_id))
        sheets.append(
            DriverSheet(
                date=date,
                terminal_id=terminal_id,
                vehicle_id=vehicle_id,
                tanker_id=_tanker_id(problem, date, vehicle_id),
                routes=routes,
                colour=colours[terminal_id, vehicle_id],
                capacity_litres=shift.capacity_litres if shift else None,
                end=moment(date, shift.end, problem.zone) if shift and shift.end < math.inf else None,
                hours=hours_of(routes, shift),
                timed=bool(shift and (shift.limits_driver or shift.cost_per_hour)),
            )
        )
    return sheets


def _tanker_id(problem: Problem, date: dt.date, vehicle_id: str) -> str | None:
    tanker_id = problem.tankers.get((problem.day(date), vehicle_id))
    any_tanker = f"{date} {vehicle_id}"  # what the numbered shifts of a Samat file are given
    return None if tanker_id in (vehicle_id, any_tanker) else tanker_id


def _own_terminal(problem: Problem, key: ShiftKey, routes: list[Route]) -> str:
    shift = problem.shifts.get(key)
    return shift.terminal_id if shift and shift.load_at else routes[0].terminal_id
