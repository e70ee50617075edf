"""What one kind of shift can reach, and when. Node 0 is its terminal; the others are visits."""

from typing import NamedTuple

import numpy as np

from routing_core.feasibility import SLACK, Record, Records, needs_timetable
from routing_core.mip import Flags, Floats, Ints
from routing_core.model import EPS
from routing_core.refine.numbered import HOME, NumberedProblem
from routing_core.refine.visit_rules import StationRules


class Graph(NamedTuple):
    """Arrays are by node unless they are named for legs, which are those that end at a station."""

    visit: Ints
    first_leg: Ints  # (nodes + 1,): the legs are sorted by the node that they leave
    leg_to: Ints
    leg_cost: Floats  # with the wages for driving it and for unloading
    leg_minutes: Floats
    home_cost: Floats
    home_minutes: Floats  # infinite where there is no leg
    litres: Floats
    least_litres: Floats  # what the last stop of a full load must be left at least
    service_min: Floats  # loading, at the terminal
    opens: Floats  # (nodes, spans), in order and padded with spans that have always closed
    closes: Floats
    leave_by: Floats  # the latest time to leave and still get home
    tags: Ints  # (2, nodes), for a stop that is filled and for one that is not
    cargo: Records  # (nodes, rank)
    layout: int
    hours: Records  # (1)
    has_hours: bool  # limits on the driver, or wages
    homeward_min: Floats  # the least minutes from leaving to being home
    carefree: float  # from this time on nothing ever closes, so later times need not be told apart
    capacity_litres: float
    full_load: bool
    max_trips: int
    ways: Floats  # (4, nodes): the least cost from the terminal, the least minutes, and both for the way back


def graph_of(numbered: NumberedProblem, rules: StationRules, kind: int) -> Graph:
    shift, hours = numbered.kinds[kind], numbered.hours[kind]
    least_litres = np.minimum(np.where(rules.must_fill, np.inf, numbered.min_drop_litres), numbered.litres)
    loaded = least_litres if shift.full_load else numbered.litres
    suited = np.isin(numbered.day, shift.days) & (numbered.max_vehicle_litres >= shift.capacity_litres)
    suited &= loaded[:HOME] <= shift.capacity_litres + EPS
    visit = np.append(HOME, np.flatnonzero(suited & ~rules.barred[:HOME]))
    service_min = np.where(visit == HOME, shift.loading_min, numbered.service_min[visit])
    stay_min = np.append(0.0, service_min[1:])
    opens, closes = numbered.opens[visit], numbered.closes[visit]
    closes[0, 0] = hours["end"] - SLACK
    places = np.where(visit == HOME, numbered.terminal[kind], numbered.place[visit])
    has_leg = numbered.has_leg[places][:, places]
    has_leg[1:, 1:] &= numbered.litres[visit[1:], None] + loaded[visit[1:]] <= shift.capacity_litres + 2 * EPS
    minutes = np.where(has_leg, numbered.minutes[places][:, places], np.inf)
    has_leg, homeward_min = _timely(hours, minutes, stay_min, opens, closes)

    nodes = np.union1d([0], np.flatnonzero(has_leg.any(axis=0)))
    visit, places, has_leg, minutes = (
        visit[nodes],
        places[nodes],
        has_leg[nodes][:, nodes],
        minutes[nodes][:, nodes],
    )
    cost = shift.cost_per_km * np.where(has_leg, numbered.km[places][:, places], 0.0)
    if shift.cost_per_hour:
        cost += hours["cost_per_min"] * np.where(has_leg, minutes + stay_min[nodes], 0.0)
    home_cost, missing = cost[:, 0].copy(), ~has_leg
    cost[missing] = minutes[missing] = np.inf
    has_leg[:, 0] = False
    last_closing = closes[np.isfinite(closes)].max(initial=-1.0)
    return Graph(
        visit=visit,
        first_leg=np.append(0, np.cumsum(has_leg.sum(axis=1))),
        leg_to=np.flatnonzero(has_leg) % len(nodes),
        leg_cost=cost[has_leg],
        leg_minutes=minutes[has_leg],
        home_cost=home_cost,
        home_minutes=minutes[:, 0].copy(),
        litres=numbered.litres[visit],
        least_litres=least_litres[visit],
        service_min=service_min[nodes],
        opens=opens[nodes],
        closes=closes[nodes],
        leave_by=closes[0, 0] - homeward_min[nodes],
        tags=np.ascontiguousarray(numbered.tags[:, visit]),
        cargo=numbered.cargo[visit],
        layout=numbered.layouts.numbers[kind],
        hours=numbered.hours[kind : kind + 1],
        has_hours=needs_timetable(shift),
        homeward_min=homeward_min[nodes],
        carefree=np.inf if needs_timetable(shift) else float(max(hours["start"], last_closing + 1)),
        capacity_litres=float(shift.capacity_litres),
        full_load=bool(shift.full_load),
        max_trips=min(int(shift.max_trips), len(nodes) - 1),
        ways=np.array([_least_sums(0.0, legs, 0.0) for legs in (cost, minutes, cost.T, minutes.T)]),
    )


def _timely(
    hours: Record, minutes: Floats, stay_min: Floats, opens: Floats, closes: Floats
) -> tuple[Flags, Floats]:
    """The legs that can be driven in time by way of any detour, and the least minutes home from each node."""
    with_stay = minutes + stay_min
    leave_from = _least_sums(hours["start"] + hours["loading_min"], with_stay, opens[:, 0] + stay_min)
    homeward = _least_sums(0.0, with_stay.T, 0.0)
    homeward_min = np.where(np.isfinite(homeward), homeward, 0.0)
    arrive_by = np.minimum(closes.max(axis=1), hours["end"] - homeward_min - stay_min) + 2 * EPS
    arrive_by = np.where(np.isfinite(homeward), np.minimum(arrive_by, np.finfo(float).max), -np.inf)
    return leave_from[:, None] + minutes <= arrive_by, homeward_min


def _least_sums(first: float, legs: Floats, not_before: Floats | float) -> Floats:
    """Bellman and Ford's shortest paths from node 0, which is left at `first`."""
    least, changed = np.append(first, np.full(len(legs) - 1, np.inf)), np.zeros(1, np.int64)
    while len(changed):
        offered = np.maximum((least[changed, None] + legs[changed]).min(axis=0), not_before)
        changed = np.flatnonzero(offered < least)
        least[changed] = offered[changed]
    return least
