"""Price a graph's minutes, and leave out the legs that no cheap enough trip can have.

A trip costs at least the round trip to any of its stops, and so at least their mean, weighted by the share of
the tanker that each takes. What the duals pay for a stop beyond that share is its *surplus*. So a trip with a
given leg gains at most the highest surplus for each litre that the leg's two stops leave free.
"""

import numpy as np

from routing_core.jit import kernel
from routing_core.mip import Floats, Ints
from routing_core.refine.pricing.completion import Tolls
from routing_core.refine.pricing.graph import Graph

_QUICK_QUANTILE = 0.6  # of the surpluses. It stands for the highest where some trips may be missed


def thinned(graph: Graph, tolls: Tolls, minute_toll: float, ceiling: float, *, thorough: bool) -> Graph:
    """With `minute_toll` on each minute of driving. Only graphs of single part loads lose any legs."""
    if graph.max_trips > 1 or graph.full_load or not tolls.cost:
        return (
            graph._replace(
                leg_cost=graph.leg_cost + minute_toll * graph.leg_minutes,
                home_cost=_home_cost(graph, minute_toll),
            )
            if minute_toll
            else graph
        )
    there, back = graph.ways[::2] + minute_toll * np.minimum(graph.ways[1::2], 1e30)
    prize = -(tolls.visit + tolls.fill)
    surplus = prize[1:] / graph.litres[1:] - (there + back)[1:] / graph.capacity_litres
    surplus = surplus[surplus > 0]
    most = surplus.max(initial=0.0) if thorough or not len(surplus) else np.quantile(surplus, _QUICK_QUANTILE)
    kept = np.empty(len(graph.leg_to), np.int64)
    first_leg = np.empty_like(graph.first_leg)
    _keep(
        graph, prize, there, back, minute_toll, float(most), ceiling - tolls.trip[0] + 1e-6, kept, first_leg
    )
    kept = kept[: first_leg[-1]]
    minutes = graph.leg_minutes[kept]
    return graph._replace(
        first_leg=first_leg,
        leg_to=graph.leg_to[kept],
        leg_cost=graph.leg_cost[kept] + minute_toll * minutes,
        leg_minutes=minutes,
        home_cost=_home_cost(graph, minute_toll),
    )


def _home_cost(graph: Graph, minute_toll: float) -> Floats:
    return graph.home_cost + minute_toll * np.where(np.isfinite(graph.home_minutes), graph.home_minutes, 0.0)


@kernel
def _keep(
    graph: Graph,
    prize: Floats,
    there: Floats,
    back: Floats,
    minute_toll: float,
    surplus: float,
    ceiling: float,
    kept: Ints,
    first_leg: Ints,
) -> None:
    capacity, count = graph.capacity_litres, 0
    for here in range(len(graph.visit)):
        first_leg[here] = count
        litres, gained = (graph.litres[here], prize[here]) if here else (0.0, 0.0)
        if (there[here] + back[here]) * litres / capacity - surplus * (capacity - litres) - gained > ceiling:
            continue
        for leg in range(graph.first_leg[here], graph.first_leg[here + 1]):
            stop = graph.leg_to[leg]
            load = min(capacity, litres + graph.litres[stop])
            cost = there[here] + graph.leg_cost[leg] + minute_toll * graph.leg_minutes[leg] + back[stop]
            kept[count] = leg
            count += cost * load / capacity - surplus * (capacity - load) - gained - prize[stop] <= ceiling
    first_leg[-1] = count
