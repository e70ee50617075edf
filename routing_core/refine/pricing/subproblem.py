"""Pricing for one shift type."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from routing_core.mip import Effort, Ints
from routing_core.refine.master import Master, Prices
from routing_core.refine.parameters import TOLERANCE
from routing_core.refine.pricing.completion import Completion, completion_of, units_of
from routing_core.refine.pricing.graph import Graph, can_eliminate_legs
from routing_core.refine.pricing.labeller import Labeller, finished, first_neighbourhoods, remember
from routing_core.refine.pricing.labels import Mode, Sets
from routing_core.refine.pricing.reduced_costs import PricedGraph, priced_graph


class Cheapest(NamedTuple):
    stops: Ints  # of some duties of negative reduced cost
    found: float  # the least reduced cost among them
    bound: float  # on the reduced cost of any duty


class Subproblem:
    def __init__(self, master: Master, graph: Graph, labeller: Labeller) -> None:
        self._master, self.graph, self._labeller = master, graph, labeller
        self._parameters = master.numbered.parameters.pricing
        self._units = units_of(graph, self._parameters.fewest_units, self._parameters.most_units)

    def cheapest(self, prices: Prices, most: int, effort: Effort, *, exact: bool) -> Cheapest:
        """Return at most so many of the cheapest duties.

        Where elementary labelling is slow, `exact` pricing relaxes it to ng-routes, and the other kind is
        heuristic.
        """
        labeller, parameters = self._labeller, self._parameters
        priced, completion = self._bounded(prices, 0.0, 1.0 if exact else parameters.surplus_quantile, effort)
        may_miss_legs = not exact and len(priced.graph.legs) < len(self.graph.legs)
        bound = completion.later_trips[0]
        if bound > -TOLERANCE:
            return Cheapest(np.zeros((0, 1), np.int64), 0.0, -math.inf if may_miss_legs else bound)
        labelling = labeller.start(priced, completion, Mode.EXACT, -TOLERANCE)
        if not (solved := labeller.run(labelling, effort, parameters.exact_steps)):
            # Better completion bounds are worth their price from now on.
            units = max(parameters.fewest_units, parameters.most_cells // len(priced.graph.legs))
            self._units = units_of(self.graph, units, parameters.most_units)
            mode, ng = (Mode.EXACT, self._neighbourhoods) if exact else (Mode.HEURISTIC, None)
            labelling = labeller.start(priced, completion, mode, -TOLERANCE, ng)
            solved = labeller.run(labelling, effort) and exact
        stops, least = finished(labelling, most)
        return Cheapest(stops, least, -math.inf if may_miss_legs else least if solved else bound)

    def enumerate(self, prices: Prices, ceiling: float, most: int, effort: Effort) -> Ints | None:
        """Return the stops of all duties up to a reduced cost, or None if they are more than `most`."""
        # What a last stop gets of a full load depends on the order, and counts against allowances.
        by_order = prices.order_matters or (self.graph.full_load and self._master.allowance_rows)
        mode = Mode.EVERY_ORDER if by_order else Mode.EVERY_SET
        labelling = self._labeller.start(*self._bounded(prices, ceiling, 1.0, effort), mode, ceiling)
        if not self._labeller.run(labelling, effort):
            return None
        stops, _ = finished(labelling, most + 1)
        return stops if len(stops) <= most else None

    def forbid_cycles(self, stops: Ints) -> None:
        """Have labels remember the visits that a duty repeats, all the way round."""
        bits = self.graph.nodes["bit"][(stops[:, None] == self.graph.nodes["stop"]).argmax(axis=1)]
        for first, again in np.argwhere(np.triu((bits[:, None] == bits) & (stops >= 0), 1)):
            remember(self._neighbourhoods, bits[first:again], bits[again : again + 1])

    def usual_seconds(self) -> float:
        """Return how long a round of pricing can be expected to take at least."""
        graph, short_trip = self.graph, self._master.numbered.parameters.sizes.short_trip_stops
        stops = graph.capacity_litres / graph.nodes["litres"][graph.first_visit :].mean()
        kept = self._parameters.share_of_legs_kept if can_eliminate_legs(graph) and stops <= short_trip else 1
        return self._seconds(kept * len(graph.legs))

    @cached_property
    def _neighbourhoods(self) -> Sets:
        return first_neighbourhoods(self.graph, self._parameters.neighbours)

    def _bounded(
        self, prices: Prices, ceiling: float, quantile: float, effort: Effort
    ) -> tuple[PricedGraph, Completion]:
        priced = priced_graph(self._master, self.graph, prices, ceiling, quantile)
        effort.charge(self._seconds(len(priced.graph.legs)))
        return priced, completion_of(priced, self._units)

    def _seconds(self, legs: float) -> float:
        seconds = self._master.numbered.parameters.seconds
        return (
            seconds.shift_type + (self._units.tanker * legs + len(self.graph.legs)) * seconds.completion_cell
        )
