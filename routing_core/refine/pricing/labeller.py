"""Run labellings within a budget, and read the duties that they find."""

import math

import numpy as np

from routing_core.evaluator import Clock, new_clocks
from routing_core.jit import new_table
from routing_core.mip import Effort, Ints
from routing_core.refine.columns import HOME, NumberedProblem
from routing_core.refine.pricing.completion import Completion
from routing_core.refine.pricing.extension import advance
from routing_core.refine.pricing.graph import END, Graph
from routing_core.refine.pricing.labels import Label, Labelling, Mode, Sets, Space, Status
from routing_core.refine.pricing.reduced_costs import PricedGraph


class Labeller:
    """Holds the memory that one labelling after another uses. Only what they touch is ever paid for."""

    def __init__(self, numbered: NumberedProblem) -> None:
        self._numbered, self._parameters = numbered, numbered.parameters.pricing
        self._loader, self._new_clocks = numbered.layouts.loader(), new_clocks()[0]
        self._words = np.empty(self._parameters.label_bytes // 8, np.uint64)

    def start(
        self, priced: PricedGraph, completion: Completion, mode: Mode, ceiling: float, ng: Sets | None = None
    ) -> Labelling:
        """Return a labelling over ng-routes, or with no neighbourhoods over elementary ones."""
        graph, status = priced.graph, new_table(Status, 1)
        ng = ~empty_sets(graph) if ng is None else ng
        widths = Label.dtype.itemsize // 8, ng.shape[1], len(Clock._fields) * graph.needs_timetable
        count = len(self._words) // sum(widths)
        labels, memory, clocks, _ = np.split(self._words, count * np.cumsum(widths))
        space = Space(
            labels=labels.view(Label.dtype),  # type: ignore[arg-type]
            memory=memory.reshape(count, -1),
            clocks=clocks.view(np.float64).reshape(-1, len(Clock._fields)),
            new_clocks=self._new_clocks,
            buckets=np.full(2 ** min(len(graph.nodes), 18 if mode == Mode.EVERY_SET else 13), -1, np.int32),
            loader=self._loader,
        )
        labels[: widths[0]] = memory[: widths[1]] = 0
        space.labels["is_open"][0] = True
        status[0] = mode, ceiling, self._parameters.load_classes, 1, 0, 0, False
        return Labelling(priced, completion, ng, self._numbered.cargo, self._numbered.closures, space, status)

    def run(self, labelling: Labelling, effort: Effort, steps: float = math.inf) -> bool:
        """Label to the end and return True, unless space, effort or `steps` run out first."""
        status = labelling.status
        while steps > 0 and not (effort.spent() or status["out_of_space"][0]):
            if status["extended"][0] == status["made"][0]:
                break
            advance(labelling, int(min(steps, self._parameters.steps_per_call)))
            effort.charge(status["steps"][0] * self._numbered.parameters.seconds.labelling_step)
            steps -= status["steps"][0]
        return bool(status["extended"][0] == status["made"][0] and not status["out_of_space"][0])


def finished(labelling: Labelling, most: int) -> tuple[Ints, float]:
    """Return the stops of at most so many of the cheapest duties found, and the least reduced cost."""
    labels = labelling.space.labels[: labelling.status["made"][0]]
    found = np.flatnonzero(labels["node"] == END)[1:]
    found = found[np.argsort(labels["cost"][found], kind="stable")]
    if labelling.status["mode"][0] != Mode.EVERY_ORDER:
        found = found[np.sort(np.unique(labels["key"][found], return_index=True)[1])]
    least, found = labels["cost"][found].min(initial=labelling.status["ceiling"][0]), found[:most]
    backwards = [np.full(len(found), HOME)]
    while (found := labels["parent"][found]).any():
        backwards.append(labelling.priced.graph.nodes["stop"][labels["node"][found]])
    stops = np.column_stack(backwards[::-1])  # shorter duties begin with HOME, which belongs at the end
    return np.take_along_axis(stops, np.argsort(stops == HOME, axis=1, kind="stable"), 1), float(least)


def empty_sets(graph: Graph) -> Sets:
    """Return an empty set of stops for each stop of a graph."""
    stops = int(graph.nodes["bit"].max()) + 1
    return np.zeros((stops, (stops + 63) // 64), np.uint64)


def remember(neighbourhoods: Sets, at: Ints, bits: Ints) -> None:
    """Have labels remember some visits at some stops."""
    np.bitwise_or.at(neighbourhoods, (at, bits >> 6), np.uint64(1) << (bits & 63).astype(np.uint64))


def first_neighbourhoods(graph: Graph, size: int) -> Sets:
    """Return neighbourhoods in which labels remember the nearest visits, and nothing between trips."""
    origin, to = np.repeat(np.arange(len(graph.nodes)), np.diff(graph.first_leg)), graph.legs["to"]
    between_visits = np.minimum(origin, to) >= graph.first_visit
    bits, neighbourhoods = graph.nodes["bit"], empty_sets(graph)
    costs = np.full((len(neighbourhoods),) * 2, np.inf)
    costs[bits[origin[between_visits]], bits[to[between_visits]]] = graph.legs["cost"][between_visits]
    at, rank = np.nonzero(np.sort(costs)[:, :size] < np.inf)
    remember(neighbourhoods, at, np.argsort(costs, kind="stable")[at, rank])
    return neighbourhoods
