"""The graph of one shift type, in which each duty is a path from END back to END.

The path leads to START, where the shift begins, and then through a loading and its visits for each trip. A
visit has a node for each loading that can supply it.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from routing_core.evaluator import Hours, Window, needs_timetable
from routing_core.jit import Index, Record, Table, new_table
from routing_core.mip import Flags, Floats, Ints
from routing_core.model import EPS
from routing_core.refine.columns import HOME
from routing_core.refine.master import Master

END, START, FIRST_LOADING = range(3)


class Node(Window):
    stop: int
    loading: int  # the stop at which its fuel is loaded
    bit: int  # stands in a set for its stop, and for those that exclude it
    litres: float
    least_litres: float  # fewer than `litres` only if it may be the last stop of a full load
    homeward_min: float  # the least minutes from leaving it to being home
    filled_key: int
    unfilled_key: int


class Leg(Record):
    to: Index
    cost: float  # with the wages for driving it, and for the work where it starts
    minutes: float


class Graph(NamedTuple):
    shift_type: int
    nodes: Table[Node]
    first_visit: int  # the nodes before this one are END, START and the loadings
    first_leg: Ints  # by node, and one more. Legs are sorted by where they start, and then by where they end
    legs: Table[Leg]
    least_costs: Floats  # as from `_shortest_paths`, if legs can be eliminated,
    least_minutes: Floats  # as is this
    hours: Table[Hours]  # one row
    needs_timetable: bool
    last_closing: float  # later times need not be told apart, since nothing closes any more
    layout: int
    capacity_litres: float
    full_load: bool
    max_trips: int


def graph_of(master: Master, shift_type: int) -> Graph | None:
    """Return the graph of the legs that a shift type can drive in time, or None if that is too large."""
    numbered = master.numbered
    shift, hours = numbered.shifts[shift_type], numbered.hours[shift_type : shift_type + 1]
    nodes = _nodes(master, shift_type)
    if len(nodes) ** 2 > 2 * numbered.parameters.pricing.most_legs:
        return None
    first_visit = int(np.count_nonzero(nodes["stop"] < 0))
    places = numbered.stops["place"][nodes["stop"]]
    places[[END, START]] = numbered.types[shift_type]["home"], numbered.types[shift_type]["origin"]
    km, minutes = (matrix[places][:, places] for matrix in (numbered.km, numbered.minutes))
    km[END, START] = minutes[END, START] = 0.0
    allowed = _may_follow(nodes, places, shift.capacity_litres, shift.max_trips)
    origin, to = np.nonzero(allowed & np.isfinite(km))
    timely = _timely(nodes, hours, (origin, to), minutes[origin, to])
    origin, to = origin[timely], to[timely]

    used = np.union1d(np.arange(first_visit), np.intersect1d(origin, to))
    kept = np.isin(origin, used) & np.isin(to, used)
    origin, to, legs = origin[kept], to[kept], new_table(Leg, int(kept.sum()))
    legs["to"], legs["minutes"] = np.searchsorted(used, to), minutes[origin, to]
    wages = hours["cost_per_min"] * (nodes["service_min"][origin] + legs["minutes"])
    legs["cost"] = shift.cost_per_km * km[origin, to] + wages
    nodes = nodes[used]
    nodes["bit"] = np.unique(numbered.stops["once"][nodes["stop"]], return_inverse=True)[1]
    closings = np.append(nodes["closes"], hours["end"])
    graph = Graph(
        shift_type=shift_type,
        nodes=nodes,
        first_visit=first_visit,
        first_leg=np.append(np.searchsorted(origin, used), len(legs)),
        legs=legs,
        least_costs=np.zeros((2, len(nodes))),
        least_minutes=np.zeros((2, len(nodes))),
        hours=hours,
        needs_timetable=needs_timetable(shift),
        last_closing=float(closings[np.isfinite(closings)].max(initial=hours["start"][0]) + 1),
        layout=numbered.layouts.numbers[shift_type],
        capacity_litres=float(shift.capacity_litres),
        full_load=bool(shift.full_load),
        max_trips=min(int(shift.max_trips), len(nodes) - first_visit),
    )
    if can_eliminate_legs(graph):
        ends = np.searchsorted(used, origin), legs["to"]
        graph.least_costs[:] = np.minimum(_shortest_paths(len(nodes), ends, legs["cost"]), 1e30)
        graph.least_minutes[:] = np.minimum(_shortest_paths(len(nodes), ends, legs["minutes"]), 1e30)
    return graph


def can_eliminate_legs(graph: Graph) -> bool:
    """Return whether the duties are single part loads, as the argument in `reduced_costs` needs."""
    return graph.max_trips == 1 and not graph.full_load


def _shortest_paths(nodes: int, legs: tuple[Ints, Ints], lengths: Floats) -> Floats:
    """Return two rows by node: the least length of a way there from END, and of a way back."""
    matrix = csr_array((lengths, legs), (nodes, nodes))
    return np.array([dijkstra(matrix, indices=END), dijkstra(matrix.T, indices=END)])


def _nodes(master: Master, shift_type: int) -> Table[Node]:
    """Return the nodes of the shift type's loadings, and of the visits that it may make from each."""
    numbered, problem, shift = master.numbered, master.numbered.problem, master.numbered.shifts[shift_type]
    litres = numbered.stops["litres"]
    may_fall_short = shift.full_load & ~master.rules.must_fill
    least_litres = np.where(may_fall_short, np.minimum(numbered.stops["min_drop_litres"], litres), litres)
    suited = ~master.rules.barred & (least_litres <= shift.capacity_litres + EPS)
    visits = np.flatnonzero(np.isin(numbered.day, shift.days) & suited[: len(numbered.day)])
    loadings = {numbered.number[loading]: loading.terminal_id for loading in problem.loadings(shift)}
    pairs = [(HOME, HOME), (HOME, HOME), *((loading, loading) for loading in loadings)]
    for loading, terminal_id in loadings.items():
        in_stock = np.isfinite(numbered.premium[loading, numbered.cargo["product"][visits]]).all(axis=1)
        for visit in visits[in_stock].tolist():
            day, station_id = numbered.visits[visit].visit
            if problem.admits(station_id, shift, day) and problem.supplies(terminal_id, station_id):
                pairs.append((visit, loading))
    stops, loaded_at = np.array(pairs).T
    nodes: Table[Node] = new_table(Node, len(pairs))
    for name in *(Window.dtype.names or ()), "litres":
        nodes[name] = numbered.stops[name][stops]
    nodes["stop"], nodes["loading"], nodes["least_litres"] = stops, loaded_at, least_litres[stops]
    keys = numbered.stop_keys[:, stops] * numbered.loading_keys[loaded_at]
    nodes["filled_key"], nodes["unfilled_key"] = keys
    nodes["opens"][START] = numbered.hours["start"][shift_type]
    return nodes


def _may_follow(nodes: Table[Node], places: Ints, capacity_litres: float, max_trips: int) -> Flags:
    """Return for each pair of nodes whether a duty may go straight from the one to the other."""
    is_visit, is_loading = nodes["stop"] >= 0, nodes["stop"] < HOME
    allowed: Flags = (nodes["loading"][:, None] == nodes["loading"]) & (places[:, None] != places) & is_visit
    allowed &= nodes["litres"][:, None] + nodes["least_litres"] <= capacity_litres + 2 * EPS
    allowed[END, START] = allowed[START, is_loading] = allowed[is_visit, END] = True
    allowed[np.ix_(is_visit, is_loading)] = max_trips > 1
    return allowed


def _timely(nodes: Table[Node], hours: Table[Hours], legs: tuple[Ints, Ints], minutes: Floats) -> Flags:
    """Return which legs can be driven in time by way of any detour, and set the nodes' `homeward_min`."""
    origin, to = legs
    there, homeward = _shortest_paths(len(nodes), legs, minutes + nodes["service_min"][to])
    nodes["homeward_min"] = homeward
    leave = np.maximum(hours["start"] + there, nodes["opens"] + nodes["service_min"])
    reached = np.isfinite(there + homeward)
    leave_by = hours["end"] - np.where(reached, homeward, 0)
    start_by = np.minimum(nodes["closes"], leave_by - nodes["service_min"])
    timely: Flags = reached[origin] & reached[to] & (leave[origin] + minutes <= start_by[to] + EPS)
    return timely
