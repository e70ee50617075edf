"""Find the duties of low reduced cost, for every shift type."""

from typing import NamedTuple

import numpy as np

from routing_core.mip import Effort, Ints
from routing_core.refine.columns import Duties, duties_of, stack
from routing_core.refine.master import Master, Prices
from routing_core.refine.pricing.graph import graph_of
from routing_core.refine.pricing.labeller import Labeller
from routing_core.refine.pricing.subproblem import Subproblem


class Round(NamedTuple):
    """What one round of pricing found."""

    duties: Duties  # some of negative reduced cost
    bound: float  # on the objective of any plan
    estimate: float  # what the bound would be if no cheaper duty had been missed


class Pricer:
    def __init__(self, master: Master) -> None:
        self._master, self._numbered, self._parameters = master, master.numbered, master.numbered.parameters
        self.subproblems: dict[int, Subproblem] = {}  # by shift type

    def prepare(self, effort: Effort) -> bool:
        """Build the graphs, and return whether pricing is possible and is worth starting."""
        parameters, labeller, legs = self._parameters, Labeller(self._numbered), 0
        seconds_left = effort.seconds_left() / parameters.pricing.fewest_rounds
        effort = effort.share(parameters.shares.graphs)
        for number in range(len(self._numbered.shifts)):
            if not self._numbered.complete or (graph := graph_of(self._master, number)) is None:
                return False
            effort.charge(
                parameters.seconds.shift_type + len(graph.nodes) ** 2 * parameters.seconds.graph_cell
            )
            if graph.max_trips:
                self.subproblems[number] = Subproblem(self._master, graph, labeller)
                seconds_left -= self.subproblems[number].usual_seconds()
                legs += len(graph.legs)
            if legs > parameters.pricing.most_legs or seconds_left < 0 or effort.spent():
                return False
        return True

    def price(self, prices: Prices, effort: Effort, *, exact: bool) -> Round | None:
        """Return the cheapest duties of each shift type, or None if the effort runs out."""
        stops, bound, estimate = {}, prices.constant, prices.constant
        most = max(10, self._parameters.pricing.duties_per_round // max(3, len(self.subproblems)))
        for number, subproblem in self.subproblems.items():
            cheapest, graph = subproblem.cheapest(prices, most, effort, exact=exact), subproblem.graph
            if effort.spent():
                return None
            shifts = min(self._numbered.types["count"][number], len(graph.nodes) - graph.first_visit)
            bound, estimate = bound + cheapest.bound * shifts, estimate + cheapest.found * shifts
            stops[number] = cheapest.stops
        return Round(self._duties(stops), float(bound), float(estimate))

    def enumerate(self, ceiling: float, prices: Prices, effort: Effort) -> Duties | None:
        """Return all valid duties up to a reduced cost, or None if they take too much memory or time."""
        stops, most = {}, self._parameters.master.most_enumerated
        for number, subproblem in self.subproblems.items():
            if (found := subproblem.enumerate(prices, ceiling, most, effort)) is None:
                return None
            stops[number], most = found, most - len(found)
        return self._duties(stops)

    def _duties(self, stops: dict[int, Ints]) -> Duties:
        types = np.repeat(np.fromiter(stops, np.int64), [len(rows) for rows in stops.values()])
        return duties_of(self._numbered, types, stack(list(stops.values())))
