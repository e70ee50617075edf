"""Find the duties of low reduced cost, for every shift type."""

import math
from typing import NamedTuple

import numpy as np

from routing_core.mip import Effort, Ints
from routing_core.refine.columns import Duties, duties_of, stack
from routing_core.refine.master import Master, Prices
from routing_core.refine.parameters import TOLERANCE
from routing_core.refine.pricing.completion import Completion, Units, completion_of, units_of
from routing_core.refine.pricing.graph import Graph, graph_of
from routing_core.refine.pricing.labeller import Labeller, finished, first_neighbourhoods, remember, stops_of
from routing_core.refine.pricing.labels import Mode, Sets
from routing_core.refine.pricing.reduced_costs import PricedGraph, Subproblem, can_eliminate_legs


class Round(NamedTuple):
    """What one round of pricing found."""

    duties: Duties  # some of negative reduced cost
    bound: float  # on the objective of any plan
    estimate: float  # what the bound would be if no cheaper duty had been missed


class Pricer:
    def __init__(self, master: Master) -> None:
        self._master, self._numbered = master, master.numbered
        self._parameters, self._seconds = (
            master.numbered.parameters.pricing,
            master.numbered.parameters.seconds,
        )
        self._labeller = Labeller(master.numbered)
        self._subproblems: dict[int, Subproblem] = {}  # by shift type, as are the next two
        self._units: dict[int, Units] = {}
        self._ng: dict[int, Sets] = {}

    def prepare(self, effort: Effort) -> bool:
        """Build the graphs, and return whether pricing is possible and is worth starting."""
        parameters, legs, seconds = (
            self._parameters,
            0,
            effort.seconds_left() / self._parameters.fewest_rounds,
        )
        effort = effort.share(self._numbered.parameters.shares.graphs)
        for number in range(len(self._numbered.shifts)):
            if not self._numbered.complete or (graph := graph_of(self._master, number)) is None:
                return False
            effort.charge(self._seconds.shift_type + len(graph.nodes) ** 2 * self._seconds.graph_cell)
            if graph.max_trips:
                self._subproblems[number] = Subproblem(self._master, number, graph)
                self._units[number] = units_of(graph, parameters.fewest_units, parameters.most_units)
                legs, seconds = (
                    legs + len(graph.legs),
                    seconds - self._round_seconds(number, self._usual_legs(graph)),
                )
            if legs > parameters.most_legs or seconds < 0 or effort.spent():
                return False
        return True

    def price(self, prices: Prices, effort: Effort, *, exact: bool) -> Round | None:
        """Return the cheapest duties of each shift type, or None if the effort runs out.

        Where elementary labelling is slow, `exact` pricing relaxes it to ng-routes, and the other kind is
        heuristic.
        """
        labeller, found, bound, estimate = self._labeller, {}, prices.constant, prices.constant
        most = max(10, self._parameters.duties_per_round // max(3, len(self._subproblems)))
        for number, subproblem in self._subproblems.items():
            graph = subproblem.graph
            priced, completion = self._bounded(number, subproblem.priced(prices, 0.0, exact=exact), effort)
            if not exact and len(priced.graph.legs) < len(graph.legs):
                bound = -math.inf
            shifts = min(self._numbered.types["count"][number], len(graph.nodes) - graph.first_visit)
            if completion.later_trips[0] > -TOLERANCE:
                bound += completion.later_trips[0] * shifts
                continue
            labelling = labeller.start(priced, completion, Mode.EXACT, -TOLERANCE)
            if not (solved := labeller.run(labelling, effort, self._parameters.exact_steps)):
                self._refine_units(number, len(priced.graph.legs))
                mode, ng = (Mode.EXACT, self._neighbourhoods(number)) if exact else (Mode.HEURISTIC, None)
                labelling = labeller.start(priced, completion, mode, -TOLERANCE, ng)
                solved = labeller.run(labelling, effort) and exact
            if effort.spent():
                return None
            labels, reduced = finished(labelling)
            least = reduced.min(initial=-TOLERANCE)
            bound += (least if solved else completion.later_trips[0]) * shifts
            estimate += least * shifts
            found[number] = stops_of(labelling, labels[:most])
        return Round(self._duties(found), float(bound), float(estimate))

    def enumerate(self, ceiling: float, prices: Prices, effort: Effort) -> Duties | None:
        """Return all valid duties up to a reduced cost, or None if they take too much memory or time."""
        found, most = {}, self._numbered.parameters.master.most_enumerated
        for number, subproblem in self._subproblems.items():
            priced, completion = self._bounded(number, subproblem.priced(prices, ceiling, exact=True), effort)
            # What a last stop gets of a full load depends on the order, and counts against allowances.
            by_order = prices.order_matters or (priced.graph.full_load and self._master.allowance_rows)
            mode = Mode.EVERY_ORDER if by_order else Mode.EVERY_SET
            labelling = self._labeller.start(priced, completion, mode, ceiling)
            if not self._labeller.run(labelling, effort):
                return None
            labels, _ = finished(labelling)
            if (most := most - len(labels)) < 0:
                return None
            found[number] = stops_of(labelling, labels)
        return self._duties(found)

    def forbid_cycles(self, duties: Duties) -> None:
        """Have labels remember the visits that these duties repeat, all the way round."""
        for number, stops in zip(duties.shift_type.tolist(), duties.stops, strict=True):
            bits = np.searchsorted(np.unique(self._subproblems[number].graph.nodes["stop"]), stops)
            for first, again in np.argwhere(np.triu((stops[:, None] == stops) & (stops >= 0), 1)):
                remember(self._neighbourhoods(number), bits[first:again], bits[again : again + 1])

    def _neighbourhoods(self, number: int) -> Sets:
        if number not in self._ng:
            self._ng[number] = first_neighbourhoods(
                self._subproblems[number].graph, self._parameters.neighbours
            )
        return self._ng[number]

    def _refine_units(self, number: int, legs: int) -> None:
        """Once labelling is slow, better completion bounds are worth their price."""
        fewest, most = self._parameters.fewest_units, self._parameters.most_units
        affordable = int(np.clip(self._parameters.most_cells / max(1, legs), fewest, most))
        self._units[number] = units_of(self._subproblems[number].graph, affordable, most)

    def _bounded(self, number: int, priced: PricedGraph, effort: Effort) -> tuple[PricedGraph, Completion]:
        effort.charge(self._round_seconds(number, len(priced.graph.legs)))
        return priced, completion_of(priced, self._units[number])

    def _round_seconds(self, number: int, legs: float) -> float:
        cells = self._units[number].tanker * legs + len(self._subproblems[number].graph.legs)
        return self._seconds.shift_type + cells * self._seconds.completion_cell

    def _usual_legs(self, graph: Graph) -> float:
        """Return how many legs a round of pricing can be expected to keep."""
        stops = graph.capacity_litres / graph.nodes["litres"][graph.first_visit :].mean()
        loses_most = can_eliminate_legs(graph) and stops <= self._numbered.parameters.sizes.short_trip_stops
        return len(graph.legs) * (self._parameters.share_of_legs_kept if loses_most else 1.0)

    def _duties(self, stops: dict[int, Ints]) -> Duties:
        types = np.repeat(np.fromiter(stops, np.int64), [len(rows) for rows in stops.values()])
        return duties_of(self._numbered, types, stack(list(stops.values())))
