"""Set up a labelling, and read its results."""

import numpy as np

from routing_core.feasibility import Loader
from routing_core.mip import Floats, Ints
from routing_core.refine.numbered import HOME
from routing_core.refine.pricing.graph import Graph
from routing_core.refine.pricing.labels import DRIVER, EVERY, EVERY_ORDER, LABEL, Search, Sets, trace

MAX_LABEL_BYTES = 128 * 2**20

_NEIGHBOURS = 8


class Arena:
    """The memory for labels, which one search after another uses. Only what they touch is ever paid for."""

    def __init__(self, loader: Loader) -> None:
        self._loader = loader
        self._words = np.empty(MAX_LABEL_BYTES // 8, np.uint64)

    def search(self, graph: Graph, remembered: Sets, mode: int, ceiling: float) -> Search:
        label_words, set_words = LABEL.itemsize // 8, remembered.shape[1]
        driver_words = DRIVER.itemsize // 8 * graph.has_hours
        count = len(self._words) // (label_words + set_words + driver_words)
        parts = np.split(self._words, count * np.cumsum([label_words, set_words, driver_words]))
        labels, memory, drivers = (
            parts[0].view(LABEL),
            parts[1].reshape(count, set_words),
            parts[2].view(DRIVER),
        )
        hours = graph.hours[0]
        began = min(hours["start"], hours["resumed_at"]) if graph.has_hours else hours["start"]
        labels[0], memory[0] = (0.0, began, graph.capacity_litres, 0, 0, -1, -1, 0, 0, 0, True), 0
        drivers[:1] = 0.0, hours["resumed_at"], hours["driven_since_break"], 0.0, 0.0
        chains = np.full(2 ** min(len(graph.visit), 18 if mode == EVERY else 13), -1, np.int32)
        return Search(
            labels, memory, drivers, chains, np.array([0, 1, 0]), remembered, self._loader, mode, ceiling
        )


def finished(search: Search) -> tuple[Ints, Floats]:
    """The labels that end a duty under the ceiling, and their tolls, cheapest first."""
    labels = search.labels[1 : search.counts[1]]
    found = np.flatnonzero((labels["node"] == 0) & (labels["toll"] <= search.ceiling))
    found = found[np.argsort(labels["toll"][found], kind="stable")]
    if search.mode != EVERY_ORDER:
        found = found[np.sort(np.unique(labels["tag"][found], return_index=True)[1])]
    return found + 1, labels["toll"][found]


def stops_of(search: Search, graph: Graph, labels: Ints) -> Ints:
    width = trace(search.labels, graph.visit, labels, np.empty((0, 0), np.int64))
    stops = np.full((len(labels), width), HOME)
    trace(search.labels, graph.visit, labels, stops)
    return stops


def everything(graph: Graph) -> Sets:
    """Labels remember every stop, so their duties are valid."""
    nodes = len(graph.visit)
    return np.full((nodes, (nodes + 63) // 64), 2**64 - 1, np.uint64)


def neighbourhoods(graph: Graph) -> Sets:
    """At a station labels remember its nearest neighbours, and at the terminal nothing."""
    nodes = np.arange(len(graph.visit))
    origin = np.repeat(nodes, np.diff(graph.first_leg))
    by_length = np.argsort(origin + graph.leg_cost / (graph.leg_cost.max(initial=0) + 1), kind="stable")
    nearest = by_length[np.arange(len(origin)) - graph.first_leg[origin] < _NEIGHBOURS]
    remembered = np.eye(len(nodes), (len(nodes) + 63) // 64 * 64, dtype=bool)
    remembered[origin[nearest], graph.leg_to[nearest]] = True
    remembered[0] = False
    return np.packbits(remembered, axis=1, bitorder="little").view(np.uint64)
