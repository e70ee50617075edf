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
from routing_core.refine.pricing.graph import FIRST_LOADING, Graph, Leg, can_eliminate_legs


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


def priced_graph(
    master: Master, graph: Graph, prices: Prices, ceiling: float, quantile: float
) -> PricedGraph:
    """Return the graph of all duties up to a reduced cost. A low quantile may miss some."""
    number, paid, costs = graph.shift_type, prices.of, _node_costs(master, graph, prices)
    trips = np.zeros(graph.max_trips)
    trips[: master.numbered.shifts[number].min_trips] = -paid.required_trip[number]
    trips[0] += master.cost_weight * master.fixed_cost[number] - paid.shift[number]
    minute_cost = float(-paid.busy_min[number] - paid.driving_min[number])
    weights = _Weights(master.cost_weight, minute_cost, 0.0, math.inf)
    if can_eliminate_legs(graph) and master.cost_weight:
        costs["there"], costs["back"] = graph.least_costs + minute_cost * graph.least_minutes
        ceiling += TOLERANCE - trips[0] - costs["visit"][FIRST_LOADING : graph.first_visit].min()
        weights = weights._replace(surplus=_surplus(graph, costs, quantile), ceiling=float(ceiling))
    priced = graph._replace(first_leg=np.empty_like(graph.first_leg), legs=new_table(Leg, len(graph.legs)))
    _price_legs(graph, costs, weights, priced)
    priced = priced._replace(legs=priced.legs[: priced.first_leg[-1]])
    return PricedGraph(priced, costs, trips, float(master.cost_weight * graph.hours["cost_per_min"][0]))


def _node_costs(master: Master, graph: Graph, prices: Prices) -> Table[NodeCost]:
    numbered, nodes, visits = master.numbered, graph.nodes, graph.nodes[graph.first_visit :]
    costs: Table[NodeCost] = new_table(NodeCost, len(nodes))
    if numbered.problem.supply.lowest_prices or numbered.problem.allowances:
        lots = numbered.cargo[visits["stop"]]
        cells = visits["loading"][:, None], lots["product"]
        paid = prices.of.litres.reshape(numbered.premium.shape)[cells]
        fuel = ((master.cost_weight * numbered.premium[cells] - paid) * lots["litres"]).sum(axis=1)
        costs["litre"][graph.first_visit :] = fuel / visits["litres"]
    costs["fill"] = costs["litre"] * nodes["litres"] - prices.of.fill[nodes["stop"]]
    costs["visit"] = (
        -prices.of.busy_min[graph.shift_type] * nodes["service_min"] - prices.of.visit[nodes["stop"]]
    )
    return costs


def _surplus(graph: Graph, costs: Table[NodeCost], quantile: float) -> float:
    """Return that quantile of the visits' surpluses for each litre."""
    costs, litres = costs[graph.first_visit :], graph.nodes["litres"][graph.first_visit :]
    round_trip = (costs["there"] + costs["back"]) / graph.capacity_litres
    surplus = -(costs["visit"] + costs["fill"]) / litres - round_trip
    return float(np.quantile(np.append(0.0, surplus[surplus > 0]), quantile, method="higher"))


@kernel
def _price_legs(graph: Graph, costs: Table[NodeCost], weights: _Weights, priced: Graph) -> None:
    """Write into `priced` the legs that are kept, each with its reduced cost."""
    capacity, count = graph.capacity_litres, 0
    for origin in range(len(graph.nodes)):
        priced.first_leg[origin] = count
        here, litres = costs[origin], graph.nodes[origin].litres
        own = _own(graph, costs, origin)
        if _least(weights, here.there + here.back, litres, capacity) + own > weights.ceiling:
            continue
        for index in range(graph.first_leg[origin], graph.first_leg[origin + 1]):
            leg, kept = graph.legs[index], priced.legs[count]
            cost = weights.cost * leg.cost + weights.minute * leg.minutes
            kept.to, kept.cost, kept.minutes = leg.to, cost + here.visit, leg.minutes
            load = min(capacity, litres + graph.nodes[leg.to].litres)
            least = _least(weights, here.there + cost + costs[leg.to].back, load, capacity)
            count += least + own + _own(graph, costs, leg.to) <= weights.ceiling
    priced.first_leg[-1] = count


@inlined
def _least(weights: _Weights, round_trip: float, litres: float, capacity: float) -> float:
    """Return the least reduced cost of a trip with stops of so many litres, but for those stops' own."""
    return round_trip * litres / capacity - weights.surplus * (capacity - litres)


@inlined
def _own(graph: Graph, costs: Table[NodeCost], node: int) -> float:
    return costs[node].visit + costs[node].fill if node >= graph.first_visit else 0.0
