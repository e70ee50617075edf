"""Find the duties of low reduced cost, for every kind of shift."""

import math
from typing import NamedTuple

import numpy as np

from routing_core.mip import Effort, Ints
from routing_core.refine.duties import Duties, duties_of, stack
from routing_core.refine.master import Master, Prices
from routing_core.refine.pricing.arena import Arena, everything, finished, neighbourhoods, stops_of
from routing_core.refine.pricing.completion import (
    COARSE,
    FINE,
    Completion,
    Tolls,
    Units,
    completion_of,
    units_of,
)
from routing_core.refine.pricing.extension import advance
from routing_core.refine.pricing.graph import Graph, graph_of
from routing_core.refine.pricing.labels import EVERY, EVERY_ORDER, EXACT, QUICK, Search, Sets
from routing_core.refine.pricing.thinning import thinned

NOISE = 1e-6  # reduced costs closer than this to zero count as zero

_DUTIES_PER_ROUND = 300
_MOST_LEGS = 8_000_000  # in all graphs together, which caps their memory at 200 MB
_FINE_TABLE_CELLS = 4_000_000
_FEW_STOPS = 6
_CHEAP_STEPS = 200_000
_STEPS_PER_RUN = 2_000_000
_STEP_SECONDS = 1e-8
_TABLE_CELL_SECONDS = 2e-9
_KIND_SECONDS = 2e-4
_GRAPH_CELL_SECONDS = 4e-8
_THINNED_SHARE = 0.05


class Priced(NamedTuple):
    duties: Duties  # some of negative reduced cost
    bound: float  # on the objective of any plan
    estimate: float  # what the bound would be if no cheaper duty had been missed


class _Kind(NamedTuple):
    number: int
    graph: Graph
    units: Units

    def table_seconds(self, legs: float) -> float:
        return _KIND_SECONDS + (self.units.tanker * legs + len(self.graph.leg_to)) * _TABLE_CELL_SECONDS


class Pricer:
    def __init__(self, master: Master) -> None:
        self._master, self._numbered = master, master.numbered
        self._kinds: dict[int, _Kind] = {}
        self._remembered: dict[int, Sets] = {}
        self._arena = Arena(self._numbered.layouts.loader())

    def prepare(self, effort: Effort, round_seconds: float) -> bool:
        """Build the graphs, unless that or a single round of pricing would take too long."""
        if not self._numbered.complete:
            return False
        legs, seconds = 0, 0.0
        for number in range(len(self._numbered.kinds)):
            graph = graph_of(self._numbered, self._master.rules, number)
            kind = _Kind(number, graph, units_of(graph, COARSE))
            legs, seconds = legs + len(graph.leg_to), seconds + kind.table_seconds(_usual_legs(graph))
            effort.charge(_KIND_SECONDS + len(graph.visit) ** 2 * _GRAPH_CELL_SECONDS)
            if legs > _MOST_LEGS or seconds > round_seconds or effort.spent():
                return False
            if graph.max_trips:
                self._kinds[number] = kind
        return True

    def price(self, prices: Prices, effort: Effort, *, thorough: bool) -> Priced | None:
        """The cheapest duties of each kind, or None if the effort runs out.

        Where exact labelling is dear, a quick one may miss some, and a thorough one lets a duty return to a
        station that it has forgotten.
        """
        found, bound, estimate = {}, prices.floor, prices.floor
        most = max(10, _DUTIES_PER_ROUND // max(3, len(self._kinds)))
        for kind in self._kinds.values():
            graph, tolls, completion = self._set_out(kind, prices, 0.0, effort, thorough=thorough)
            whole = thorough or len(graph.leg_to) == len(kind.graph.leg_to)
            bound = bound if whole else -math.inf
            if completion.later_trips[0] > -NOISE:
                bound += completion.later_trips[0] * self._most_duties(kind)
                continue
            search = self._arena.search(graph, everything(graph), EXACT, -NOISE)
            exact = _run(search, graph, tolls, completion, effort, _CHEAP_STEPS)
            if not exact:
                self._sharpen(kind, len(graph.leg_to))
                remembered, mode = (self._memory(kind), EXACT) if thorough else (everything(graph), QUICK)
                search = self._arena.search(graph, remembered, mode, -NOISE)
                exact = _run(search, graph, tolls, completion, effort) and thorough
            if effort.spent():
                return None
            labels, reduced = finished(search)
            least = reduced.min(initial=-NOISE)
            bound += (least if exact else completion.later_trips[0]) * self._most_duties(kind)
            estimate += least * self._most_duties(kind)
            found[kind.number] = stops_of(search, graph, labels[:most])
        return Priced(self._duties(found), float(bound), float(estimate))

    def list_up_to(self, ceiling: float, prices: Prices, effort: Effort, most: int) -> Duties | None:
        """All valid duties of reduced cost up to `ceiling`, or None if memory, time or `most` is exceeded."""
        found, mode = {}, EVERY_ORDER if prices.peak.any() else EVERY  # a dearer order may start later
        for kind in self._kinds.values():
            graph, tolls, completion = self._set_out(kind, prices, ceiling, effort, thorough=True)
            search = self._arena.search(graph, everything(graph), mode, ceiling)
            if not _run(search, graph, tolls, completion, effort):
                return None
            labels, _ = finished(search)
            most -= len(labels)
            if most < 0:
                return None
            found[kind.number] = stops_of(search, graph, labels)
        return self._duties(found)

    def forbid_cycles(self, duties: Duties) -> None:
        """Have labels remember the stations that these duties return to, all the way round."""
        for number, stops in zip(duties.kind, duties.stops, strict=True):
            kind = self._kinds[number]
            nodes = np.searchsorted(kind.graph.visit, stops).tolist()
            for position, node in enumerate(nodes):
                if node and node in nodes[position + 1 :]:
                    cycle = nodes[position : nodes.index(node, position + 1)]
                    self._memory(kind)[cycle, node >> 6] |= np.uint64(1 << (node & 63))

    def _memory(self, kind: _Kind) -> Sets:
        if kind.number not in self._remembered:
            self._remembered[kind.number] = neighbourhoods(kind.graph)
        return self._remembered[kind.number]

    def _sharpen(self, kind: _Kind, legs: int) -> None:
        """Once labelling is dear, better floors are worth their price."""
        affordable = int(np.clip(_FINE_TABLE_CELLS / max(1, legs), COARSE, FINE))
        self._kinds[kind.number] = kind._replace(units=units_of(kind.graph, affordable))

    def _most_duties(self, kind: _Kind) -> int:
        return min(int(self._numbered.shift_count[kind.number]), len(kind.graph.visit) - 1)

    def _set_out(
        self, kind: _Kind, prices: Prices, ceiling: float, effort: Effort, *, thorough: bool
    ) -> tuple[Graph, Tolls, Completion]:
        number, graph, shift = kind.number, kind.graph, self._numbered.kinds[kind.number]
        busy, driving = -prices.busy_min[number], -prices.driving_min[number]
        trip = -prices.due_trip[number] * (np.arange(graph.max_trips) < shift.min_trips)
        trip[0] += prices.cost_weight * self._master.fixed_cost(number) - prices.shift[number]
        trip += (prices.cost_weight * shift.cost_per_hour / 60 + busy) * shift.loading_min
        visit = busy * graph.service_min - prices.visit[graph.visit]
        tolls = Tolls(prices.cost_weight, visit, -prices.fill[graph.visit], trip)
        graph = thinned(graph, tolls, busy + driving, ceiling, thorough=thorough)
        effort.charge(kind.table_seconds(len(graph.leg_to)))
        return graph, tolls, completion_of(graph, kind.units, tolls)

    def _duties(self, stops: dict[int, Ints]) -> Duties:
        kinds = np.repeat(np.fromiter(stops, np.int64), [len(rows) for rows in stops.values()])
        return duties_of(self._numbered, kinds, stack(list(stops.values())))


def _usual_legs(graph: Graph) -> float:
    """How many a round of pricing has to look at."""
    is_thinned = graph.max_trips == 1 and not graph.full_load
    few_stops = graph.capacity_litres <= _FEW_STOPS * graph.litres.mean()
    return len(graph.leg_to) * (_THINNED_SHARE if is_thinned and few_stops else 1.0)


def _run(
    search: Search,
    graph: Graph,
    tolls: Tolls,
    completion: Completion,
    effort: Effort,
    steps: float = math.inf,
) -> bool:
    """Label to the end, and say so, unless space, effort or `steps` run out first."""
    extended, made, worked = range(3)
    while steps > 0 and not effort.spent():
        has_space = advance(search, graph, tolls, completion, int(min(steps, _STEPS_PER_RUN)))
        effort.charge(search.counts[worked] * _STEP_SECONDS)
        steps -= search.counts[worked]
        if not has_space or search.counts[extended] == search.counts[made]:
            return has_space
    return False
