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


class _Legs(NamedTuple):
    origin: Ints
    destination: Ints
    km: Floats
    minutes: Floats

    def take(self, chosen: Flags) -> "_Legs":
        return _Legs._make(field[chosen] for field in self)


def graph_of(numbered: NumberedProblem, rules: StationRules, kind: int) -> Graph:
    shift = numbered.kinds[kind]
    least_litres = np.minimum(np.where(rules.must_fill, np.inf, numbered.min_drop_litres), numbered.litres)
    suited = np.isin(numbered.day, shift.days) & (numbered.max_vehicle_litres >= shift.capacity_litres)
    suited &= (least_litres if shift.full_load else numbered.litres)[:HOME] <= shift.capacity_litres + EPS
    visit = np.append(HOME, np.flatnonzero(suited & ~rules.barred[:HOME]))
    service_min = np.where(visit == HOME, shift.loading_min, numbered.service_min[visit])
    opens, closes = numbered.opens[visit], numbered.closes[visit]
    hours = numbered.hours[kind]
    closes[0, 0] = hours["end"] - SLACK
    legs, homeward_min = _timely(hours, _legs(numbered, kind, visit), service_min, opens, closes)

    nodes = np.union1d([0], legs.destination)
    legs = legs.take(np.isin(legs.origin, nodes))
    origin, destination = np.searchsorted(nodes, [legs.origin, legs.destination])
    visit, home = visit[nodes], destination == 0
    cost = shift.cost_per_km * legs.km
    cost += hours["cost_per_min"] * (legs.minutes + np.where(home, 0.0, service_min[legs.destination]))
    home_cost, home_minutes = np.zeros(len(nodes)), np.full(len(nodes), np.inf)
    home_cost[origin[home]], home_minutes[origin[home]] = cost[home], legs.minutes[home]
    last_closing = closes[np.isfinite(closes)].max(initial=-1.0)
    return Graph(
        visit=visit,
        first_leg=np.searchsorted(origin[~home], np.arange(len(nodes) + 1)),
        leg_to=destination[~home],
        leg_cost=cost[~home],
        leg_minutes=legs.minutes[~home],
        home_cost=home_cost,
        home_minutes=home_minutes,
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
    )


def _legs(numbered: NumberedProblem, kind: int, visit: Ints) -> _Legs:
    places = np.where(visit == HOME, numbered.terminal[kind], numbered.place[visit])
    origin, destination = np.nonzero(numbered.has_leg[places][:, places])
    pairs = places[origin], places[destination]
    return _Legs(origin, destination, numbered.km[pairs], numbered.minutes[pairs])


def _timely(
    hours: Record, legs: _Legs, service_min: Floats, opens: Floats, closes: Floats
) -> tuple[_Legs, Floats]:
    """The legs that can be driven in time by way of any detour, and the least minutes home from each node."""
    stay = np.append(0.0, service_min[1:])[legs.destination]
    ready = opens[legs.destination, 0] + stay
    departure = hours["start"] + hours["loading_min"]
    leave_from = _least_times(
        departure, len(opens), legs.origin, legs.destination, legs.minutes + stay, ready
    )
    homeward = _least_times(0.0, len(opens), legs.destination, legs.origin, legs.minutes + stay, 0.0)
    homeward_min = np.where(np.isfinite(homeward), homeward, 0.0)
    leave_by = hours["end"] - homeward_min
    arrive = leave_from[legs.origin] + legs.minutes
    arrive_by = np.minimum(closes.max(axis=1)[legs.destination], leave_by[legs.destination] - stay)
    timely = np.isfinite(arrive + homeward[legs.destination]) & (arrive <= arrive_by + 2 * EPS)
    return legs.take(timely), homeward_min


def _least_times(
    first: float, nodes: int, source: Ints, target: Ints, minutes: Floats, not_before: Floats | float
) -> Floats:
    """Bellman and Ford's shortest paths from node 0, which is left at `first`."""
    times = np.append(first, np.full(nodes - 1, np.inf))
    while True:
        offered = np.maximum(times[source] + minutes, not_before)
        sooner = offered < times[target]
        if not sooner.any():
            return times
        np.minimum.at(times, target[sooner], offered[sooner])
