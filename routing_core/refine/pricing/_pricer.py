"""Find the duties of low reduced cost, for every kind of shift."""

from typing import NamedTuple

import numpy as np

from routing_core.refine._duties import Duties, duties_of, join
from routing_core.refine._effort import Effort
from routing_core.refine._linear import Floats, Ints
from routing_core.refine._master import Prices
from routing_core.refine._network import HOME, Network
from routing_core.refine.pricing._completion import Tolls, completion_of, table_size
from routing_core.refine.pricing._graph import Graph, graph_of
from routing_core.refine.pricing._labels import EVERY, EXACT, QUICK, Search, Sets, advance, new_search, trace

MAX_LABEL_BYTES = 128 * 2**20
NOISE = 1e-6  # reduced costs closer than this to zero count as zero

_DUTIES_PER_KIND = 30
_NEIGHBOURS = 8
_FEW_NODES = 12  # up to so many, labels remember every stop
_STEPS_PER_RUN = 2_000_000
_STEP_SECONDS = 1e-8
_TABLE_CELL_SECONDS = 2e-9
_SEARCH_SECONDS = 3e-4


class Priced(NamedTuple):
    duties: Duties  # some of negative reduced cost
    bound: float  # on the objective of any plan; after quick pricing it is only an estimate
    complete: bool  # whether every labelling ran to its end


class Pricer:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._graphs: list[Graph] = []
        self._remembered: list[Sets] = []

    def prepare(self, effort: Effort) -> bool:
        """Build the graphs. Returns False if the effort does not suffice."""
        for kind in range(len(self._graphs), len(self._network.kinds)):
            if effort.spent():
                return False
            graph = graph_of(self._network, kind)
            self._graphs.append(graph)
            self._remembered.append(_neighbourhoods(graph))
            effort.charge(_SEARCH_SECONDS + table_size(graph) * _TABLE_CELL_SECONDS)
        return True

    def price(self, prices: Prices, effort: Effort, *, exact: bool) -> Priced | None:
        """The cheapest duties. Exact pricing lets a duty return to a station that it has forgotten."""
        found, bound, complete = [], prices.floor, True
        for kind, graph in enumerate(self._graphs):
            if effort.spent():
                return None
            remembered = self._remembered[kind] if exact else _everything(graph)
            search = _new_search(graph, remembered, EXACT if exact else QUICK, -NOISE)
            least = self._run(search, kind, prices, effort)
            finished, tolls = _finished(search)
            if search.counts[0] == search.counts[1]:
                least = tolls.min(initial=-NOISE)
            else:
                complete = False
            bound += min(0.0, least) * min(self._network.shift_count[kind], len(graph.visit) - 1)
            found.append(self._duties(search, kind, finished[:_DUTIES_PER_KIND]))
        return Priced(join(found).distinct(), float(bound), complete)

    def list_up_to(self, ceiling: float, prices: Prices, effort: Effort, most: int) -> Duties | None:
        """All valid duties of reduced cost up to `ceiling`, or None if memory, time or `most` is exceeded."""
        found = []
        for kind, graph in enumerate(self._graphs):
            search = _new_search(graph, _everything(graph), EVERY, ceiling)
            self._run(search, kind, prices, effort)
            if search.counts[0] < search.counts[1]:
                return None
            finished, _ = _finished(search)
            most -= len(finished)
            if most < 0:
                return None
            found.append(self._duties(search, kind, finished))
        return join(found)

    def forbid_cycles(self, duties: Duties) -> None:
        """Have labels remember the stations that these duties return to, all the way round."""
        for kind, stops in zip(duties.kind, duties.stops, strict=True):
            nodes = np.searchsorted(self._graphs[kind].visit, stops).tolist()
            for position, node in enumerate(nodes):
                if node and node in nodes[position + 1 :]:
                    cycle = nodes[position : nodes.index(node, position + 1)]
                    self._remembered[kind][cycle, node >> 6] |= np.uint64(1 << (node & 63))

    def _run(self, search: Search, kind: int, prices: Prices, effort: Effort) -> float:
        """Label until done, or out of space or time. Returns a floor on reduced costs that holds anyhow."""
        graph = self._graphs[kind]
        if graph.max_trips == 0:
            search.counts[0] = 1
            return 0.0
        tolls = self._tolls(kind, prices)
        completion = completion_of(graph, tolls)
        effort.charge(_SEARCH_SECONDS + table_size(graph) * _TABLE_CELL_SECONDS)
        has_space = True
        while has_space and search.counts[0] < search.counts[1] and not effort.spent():
            has_space = advance(search, graph, tolls, completion, _STEPS_PER_RUN)
            effort.charge(search.counts[2] * _STEP_SECONDS)
        return float(completion.later_trips[0])

    def _tolls(self, kind: int, prices: Prices) -> Tolls:
        shift, graph = self._network.kinds[kind], self._graphs[kind]
        leg = np.full_like(graph.km, np.inf)
        np.multiply(graph.km, prices.cost_weight * shift.cost_per_km, out=leg, where=np.isfinite(graph.km))
        trip = -prices.trip[kind] - prices.due_trip[kind] * (np.arange(graph.max_trips) < shift.min_trips)
        trip[0] += prices.cost_weight * shift.fixed_cost - prices.shift[kind]
        return Tolls(leg - prices.visit[graph.visit], -prices.fill[graph.visit], trip)

    def _duties(self, search: Search, kind: int, finished: Ints) -> Duties:
        visit = self._graphs[kind].visit
        width = trace(search.labels, visit, finished, np.empty((0, 0), np.int64))
        stops = np.full((len(finished), width), HOME)
        trace(search.labels, visit, finished, stops)
        return duties_of(self._network, np.full(len(finished), kind), stops)


def _new_search(graph: Graph, remembered: Sets, mode: int, ceiling: float) -> Search:
    return new_search(
        graph, remembered, mode, ceiling, max(1, MAX_LABEL_BYTES // (56 + remembered[0].nbytes))
    )


def _finished(search: Search) -> tuple[Ints, Floats]:
    """The labels that end a duty under the ceiling, one for each tag, and their tolls, cheapest first."""
    labels = search.labels[1 : search.counts[1]]
    found = np.flatnonzero((labels["node"] == 0) & (labels["toll"] <= search.ceiling))
    found = found[np.argsort(labels["toll"][found], kind="stable")]
    found = found[np.sort(np.unique(labels["tag"][found], return_index=True)[1])]
    return found + 1, labels["toll"][found]


def _everything(graph: Graph) -> Sets:
    nodes = len(graph.visit)
    return np.full((nodes, (nodes + 63) // 64), np.iinfo(np.uint64).max)


def _neighbourhoods(graph: Graph) -> Sets:
    """At first a station remembers its nearest neighbours, and the terminal nothing."""
    nodes = len(graph.visit)
    if nodes <= _FEW_NODES:
        return _everything(graph)
    apart = np.minimum(graph.minutes, graph.minutes.T)
    np.fill_diagonal(apart, -1.0)
    remembered = np.zeros((nodes, (nodes + 63) // 64 * 64), bool)
    np.put_along_axis(
        remembered, np.argsort(apart, axis=1, kind="stable")[:, : _NEIGHBOURS + 1], True, axis=1
    )
    remembered[0] = False
    return np.packbits(remembered, axis=1, bitorder="little").view(np.uint64)


def compile_pricing() -> None:
    """Run each kernel on a graph of nothing but a terminal."""
    row, table, numbers = np.zeros(1), np.zeros((1, 1)), np.zeros((2, 1), np.int64)
    graph = Graph(
        numbers[0], table, table, row, row, row, table, table, row, numbers, 0.0, 0.0, 1.0, False, 1
    )
    tolls, search = Tolls(table, row, row), new_search(graph, _everything(graph), EXACT, 0.0, 1)
    advance(search, graph, tolls, completion_of(graph, tolls), 0)
    trace(search.labels, graph.visit, numbers[0], numbers)
