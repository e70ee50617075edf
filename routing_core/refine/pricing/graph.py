"""What one kind of shift can reach, and when. Node 0 is its terminal; the others are visits."""

from typing import NamedTuple

import numpy as np

from routing_core.mip import Flags, Floats, Ints
from routing_core.model import EPS, Shift
from routing_core.refine.numbered import HOME, NumberedProblem
from routing_core.refine.visit_rules import StationRules


class Graph(NamedTuple):
    """Arrays are by node unless they are named for legs, which are those that end at a station."""

    visit: Ints
    first_leg: Ints  # (nodes + 1,): the legs are sorted by the node that they leave
    leg_to: Ints
    leg_km: Floats
    leg_minutes: Floats
    home_km: Floats
    home_minutes: Floats  # infinite where there is no leg
    litres: Floats
    least_litres: Floats  # what the last stop of a full load must be left at least
    service_min: Floats  # loading, at the terminal
    opens: Floats  # (nodes, spans), in order and padded with spans that have always closed
    closes: Floats
    leave_by: Floats  # the latest time to leave and still get home
    tags: Ints  # (2, nodes), for a stop that is filled and for one that is not
    start: float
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
    suited = (numbered.day == shift.day) & (numbered.max_vehicle_litres >= shift.capacity_litres)
    suited &= (least_litres if shift.full_load else numbered.litres)[:HOME] <= shift.capacity_litres + EPS
    visit = np.append(HOME, np.flatnonzero(suited & ~rules.barred[:HOME]))
    service_min = np.where(visit == HOME, shift.loading_min, numbered.service_min[visit])
    opens, closes = numbered.opens[visit], numbered.closes[visit]
    closes[0, 0] = shift.end
    legs, leave_by = _timely(shift, _legs(numbered, kind, visit), service_min, opens, closes)

    nodes = np.union1d([0], legs.destination)
    legs = legs.take(np.isin(legs.origin, nodes))
    origin, destination = np.searchsorted(nodes, [legs.origin, legs.destination])
    visit, home = visit[nodes], destination == 0
    home_km, home_minutes = np.zeros(len(nodes)), np.full(len(nodes), np.inf)
    home_km[origin[home]], home_minutes[origin[home]] = legs.km[home], legs.minutes[home]
    return Graph(
        visit=visit,
        first_leg=np.searchsorted(origin[~home], np.arange(len(nodes) + 1)),
        leg_to=destination[~home],
        leg_km=legs.km[~home],
        leg_minutes=legs.minutes[~home],
        home_km=home_km,
        home_minutes=home_minutes,
        litres=numbered.litres[visit],
        least_litres=least_litres[visit],
        service_min=service_min[nodes],
        opens=opens[nodes],
        closes=closes[nodes],
        leave_by=leave_by[nodes],
        tags=np.ascontiguousarray(numbered.tags[:, visit]),
        start=float(shift.start),
        carefree=float(max(shift.start, closes[np.isfinite(closes)].max(initial=-1.0) + 1)),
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
    shift: Shift, legs: _Legs, service_min: Floats, opens: Floats, closes: Floats
) -> tuple[_Legs, Floats]:
    """The legs that can be driven in time by way of any detour, and the latest time to leave each node."""
    stay = np.append(0.0, service_min[1:])[legs.destination]
    ready = opens[legs.destination, 0] + stay
    departure = shift.start + shift.loading_min
    leave_from = _least_times(
        departure, len(opens), legs.origin, legs.destination, legs.minutes + stay, ready
    )
    homeward = _least_times(0.0, len(opens), legs.destination, legs.origin, legs.minutes + stay, 0.0)
    leave_by = shift.end - np.where(np.isfinite(homeward), homeward, 0.0)
    arrive = leave_from[legs.origin] + legs.minutes
    arrive_by = np.minimum(closes.max(axis=1)[legs.destination], leave_by[legs.destination] - stay)
    timely = np.isfinite(arrive + homeward[legs.destination]) & (arrive <= arrive_by + 2 * EPS)
    return legs.take(timely), leave_by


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
