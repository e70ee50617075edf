"""Put the master problem's prices on a graph, and eliminate the legs that no cheap enough trip can have.

A trip costs at least the round trip to any of its stops, and so at least their mean, weighted by the share of
the tanker that each takes. What the duals pay for a stop beyond that share is its *surplus*. So a trip with a
given leg gains at most the highest surplus for each litre that the leg's two stops leave free.
"""

import math
from typing import NamedTuple

import numpy as np

from routing_core.jit import Record, Table, inlined, kernel, new_table
from routing_core.mip import Floats
from routing_core.refine.master import Master, Prices
from routing_core.refine.parameters import TOLERANCE
from routing_core.refine.pricing.graph import FIRST_LOADING, Graph, Leg, shortest_paths


class NodeCost(Record):
    """What a node adds to the reduced cost."""

    visit: float  # which the legs that leave it hold
    fill: float  # if it gets its whole litres,
    litre: float  # and otherwise for each litre that it gets
    there: float  # the least cost of a way to it from home,
    back: float  # and of a way back


class PricedGraph(NamedTuple):
    graph: Graph  # whose legs have their reduced costs
    costs: Table[NodeCost]
    trip_costs: Floats  # for each trip in turn. The first pays for the shift too
    wage: float  # for each minute of waiting


class _Weights(NamedTuple):
    cost: float
    minute: float  # of driving
    surplus: float  # for each litre
    ceiling: float  # on the reduced cost of a trip. It is infinite where every leg is kept


def can_eliminate_legs(graph: Graph) -> bool:
    """Return whether the duties are single part loads, as the argument above needs."""
    return graph.max_trips == 1 and not graph.full_load


class Subproblem:
    """The graph of one shift type, ready to be priced round after round."""

    def __init__(self, master: Master, shift_type: int, graph: Graph) -> None:
        self._master, self.shift_type, self.graph = master, shift_type, graph
        self._paths = np.zeros((2, 2, len(graph.nodes)))
        if can_eliminate_legs(graph):
            legs = np.repeat(np.arange(len(graph.nodes)), np.diff(graph.first_leg)), graph.legs["to"]
            paths = [shortest_paths(len(graph.nodes), legs, graph.legs[name]) for name in ("cost", "minutes")]
            self._paths = np.minimum(paths, 1e30)

    def priced(self, prices: Prices, ceiling: float, *, exact: bool) -> PricedGraph:
        """Return the graph with the legs of all duties up to a reduced cost, or of most if not `exact`."""
        master, numbered, number, graph = self._master, self._master.numbered, self.shift_type, self.graph
        nodes, stops, costs = graph.nodes, graph.nodes["stop"], new_table(NodeCost, len(graph.nodes))
        costs["visit"] = -prices.of.busy_min[number] * nodes["service_min"] - prices.of.visit[stops]
        costs["fill"] = -prices.of.fill[stops]
        if numbered.problem.supply.lowest_prices or numbered.problem.allowances:
            lots, visits = numbered.cargo[stops[graph.first_visit :]], slice(graph.first_visit, None)
            cells = nodes["loading"][visits, None], lots["product"]
            price = (
                master.cost_weight * numbered.premium[cells]
                - prices.of.litres.reshape(numbered.premium.shape)[cells]
            )
            costs["litre"][visits] = (price * lots["litres"]).sum(axis=1) / nodes["litres"][visits]
            costs["fill"] += costs["litre"] * nodes["litres"]
        trips = -prices.of.required_trip[number] * (
            np.arange(graph.max_trips) < numbered.shifts[number].min_trips
        )
        trips[0] += master.cost_weight * master.fixed_cost[number] - prices.of.shift[number]

        weights = _Weights(
            master.cost_weight, -prices.of.busy_min[number] - prices.of.driving_min[number], 0.0, math.inf
        )
        if can_eliminate_legs(graph) and master.cost_weight:
            costs["there"], costs["back"] = self._paths[0] + weights.minute * self._paths[1]
            surplus = self._surplus(costs, 1.0 if exact else numbered.parameters.pricing.surplus_quantile)
            ceiling += TOLERANCE - trips[0] - costs["visit"][FIRST_LOADING : graph.first_visit].min()
            weights = weights._replace(surplus=surplus, ceiling=ceiling)
        priced = graph._replace(
            first_leg=np.empty_like(graph.first_leg), legs=new_table(Leg, len(graph.legs))
        )
        _price_legs(graph, costs, _Weights(*map(float, weights)), priced)
        priced = priced._replace(legs=priced.legs[: priced.first_leg[-1]])
        return PricedGraph(priced, costs, trips, float(master.cost_weight * graph.hours["cost_per_min"][0]))

    def _surplus(self, costs: Table[NodeCost], quantile: float) -> float:
        costs, litres = costs[self.graph.first_visit :], self.graph.nodes["litres"][self.graph.first_visit :]
        round_trip = (costs["there"] + costs["back"]) / self.graph.capacity_litres
        surplus = -(costs["visit"] + costs["fill"]) / litres - round_trip
        surplus = np.sort(np.append(0.0, surplus[surplus > 0]))
        return float(surplus[min(int(quantile * len(surplus)), len(surplus) - 1)])


@kernel
def _price_legs(graph: Graph, costs: Table[NodeCost], weights: _Weights, priced: Graph) -> None:
    """Write into `priced` the legs that are kept, each with its reduced cost."""
    capacity, count = graph.capacity_litres, 0
    for origin in range(len(graph.nodes)):
        priced.first_leg[origin] = count
        here, litres = costs[origin], graph.nodes[origin].litres
        if (
            _least(weights, here.there + here.back, litres, capacity) + _own(graph, costs, origin)
            > weights.ceiling
        ):
            continue
        for index in range(graph.first_leg[origin], graph.first_leg[origin + 1]):
            leg, kept = graph.legs[index], priced.legs[count]
            cost = weights.cost * leg.cost + weights.minute * leg.minutes
            kept.to, kept.cost, kept.minutes = leg.to, cost + here.visit, leg.minutes
            load = min(capacity, litres + graph.nodes[leg.to].litres)
            least = _least(weights, here.there + cost + costs[leg.to].back, load, capacity)
            count += least + _own(graph, costs, origin) + _own(graph, costs, leg.to) <= weights.ceiling
    priced.first_leg[-1] = count


@inlined
def _least(weights: _Weights, round_trip: float, litres: float, capacity: float) -> float:
    """Return the least reduced cost of a trip with stops of so many litres, but for those stops' own."""
    return round_trip * litres / capacity - weights.surplus * (capacity - litres)


@inlined
def _own(graph: Graph, costs: Table[NodeCost], node: int) -> float:
    return costs[node].visit + costs[node].fill if node >= graph.first_visit else 0.0
