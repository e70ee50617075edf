"""What one kind of shift can reach, and when. Node 0 is its terminal; the others are visits."""

from typing import NamedTuple

import numpy as np

from routing_core.model._problem import EPS, Shift
from routing_core.refine._linear import Floats, Ints
from routing_core.refine._network import HOME, Network


class Graph(NamedTuple):
    visit: Ints  # (nodes,)
    km: Floats  # (nodes, nodes), infinite where no duty can take the leg
    minutes: Floats  # (nodes, nodes)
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


def graph_of(network: Network, kind: int) -> Graph:
    shift = network.kinds[kind]
    suited = (network.day == shift.day) & (network.max_vehicle_litres >= shift.capacity_litres)
    if not shift.full_load:
        suited &= network.litres[:HOME] <= shift.capacity_litres + EPS
    graph = _graph(network, kind, np.append(HOME, np.flatnonzero(suited)))
    reached = np.isfinite(graph.km[:, 1:]).any(axis=0)
    return graph if reached.all() else _graph(network, kind, graph.visit[np.append(True, reached)])


def _graph(network: Network, kind: int, visit: Ints) -> Graph:
    shift = network.kinds[kind]
    places = np.where(visit == HOME, network.terminal[kind], network.place[visit])
    km, minutes = network.km[np.ix_(places, places)], network.minutes[np.ix_(places, places)]
    np.fill_diagonal(minutes, np.inf)
    service_min = np.where(visit == HOME, shift.loading_min, network.service_min[visit])
    opens, closes = _spans(network, shift, visit)
    leave_from = _earliest_leave(shift, minutes, service_min, np.where(closes < 0, np.inf, opens).min(axis=1))
    homeward = _minutes_home(minutes, service_min)
    leave_by = shift.end - np.where(np.isfinite(homeward), homeward, 0.0)
    arrive_by = np.minimum(closes.max(axis=1), leave_by - service_min * (visit != HOME))
    arrive = leave_from[:, None] + minutes
    km[~(np.isfinite(arrive + homeward) & (arrive <= arrive_by + 2 * EPS))] = np.inf
    litres = network.litres[visit]
    return Graph(
        visit=visit,
        km=km,
        minutes=minutes,
        litres=litres,
        least_litres=np.minimum(network.min_drop_litres[visit], litres),
        service_min=service_min,
        opens=opens,
        closes=closes,
        leave_by=leave_by,
        tags=np.ascontiguousarray(network.tags[:, visit]),
        start=float(shift.start),
        carefree=float(max(shift.start, closes[np.isfinite(closes)].max(initial=-1.0) + 1)),
        capacity_litres=float(shift.capacity_litres),
        full_load=bool(shift.full_load),
        max_trips=min(int(shift.max_trips), len(visit) - 1),
    )


def _spans(network: Network, shift: Shift, visit: Ints) -> tuple[Floats, Floats]:
    windows = [[(0.0, shift.end)], *(network.demands[number].windows() for number in visit[1:])]
    width = max(map(len, windows))
    spans = np.array([[*spans, *[(0.0, -np.inf)] * (width - len(spans))] for spans in windows], float)
    return spans[:, :, 0].copy(), spans[:, :, 1].copy()


def _earliest_leave(shift: Shift, minutes: Floats, service_min: Floats, opens: Floats) -> Floats:
    """A floor on when each node can be left, by any detour."""
    leave = np.full(len(minutes), np.inf)
    leave[0] = shift.start + shift.loading_min
    while True:
        sooner = np.maximum((leave[:, None] + minutes).min(axis=0), opens) + service_min
        if not np.any(sooner < leave):
            return leave
        leave = np.minimum(leave, sooner)


def _minutes_home(minutes: Floats, service_min: Floats) -> Floats:
    """The least minutes from leaving each node to the terminal, by any detour."""
    homeward = np.append(0.0, minutes[1:, 0])
    while True:
        shorter = (minutes[:, 1:] + (service_min + homeward)[1:]).min(axis=1, initial=np.inf)
        if not np.any(shorter < homeward):
            return homeward
        homeward = np.minimum(homeward, shorter)
