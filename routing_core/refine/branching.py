"""Raise the bound by branching on headcounts, since the relaxation pays for fractions of a shift."""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from routing_core.mip import Effort, Floats
from routing_core.refine.master import Master
from routing_core.refine.pricing import Pricer
from routing_core.refine.relaxation import Relaxation

_WHOLE = 1e-4  # how far from a whole number a headcount may be
_CLOSE = 1e-4  # of a node's optimum, for its bound
_FIRST_REVIEW = 32  # nodes. There is another whenever their number has doubled
_LEAST_GAIN = 2e-4  # of the bound, from one review to the next


@dataclass(order=True, frozen=True)
class _Node:
    """The plans whose headcounts are within limits, and the relaxation's optimum among them."""

    bound: float
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    objective: float = field(compare=False)
    headcounts: Floats = field(compare=False)

    def fractional(self) -> list[int]:
        return np.flatnonzero(np.abs(self.headcounts - self.headcounts.round()) > _WHOLE).tolist()

    def limits(self, group: int, up: bool) -> tuple[Floats, Floats]:
        lower, upper = self.lower.copy(), self.upper.copy()
        (lower if up else upper)[group] = math.floor(self.headcounts[group]) + up
        return lower, upper

    def distance(self, group: int, up: bool) -> float:
        return abs(float(self.headcounts[group]) % 1 - up)


class Branching:
    """Always splits the node of the lowest bound, on the group whose rounding has cost most so far."""

    def __init__(self, master: Master, relaxation: Relaxation, pricer: Pricer) -> None:
        self._master, self._relaxation, self._pricer = master, relaxation, pricer
        self._rises: dict[tuple[int, bool], list[float]] = {}  # of the objective, for each shift rounded

    def bound(self, enough: float, effort: Effort) -> float:
        """Go on for as long as the bound gains. The relaxation is left without limits."""
        model, groups = self._master.slack_model, self._master.headcounts
        free = model.lower[groups], model.upper[groups]
        root = self._solved(self._relaxation.bound, *free, effort)
        if root is None:
            return self._relaxation.bound
        nodes, review, reviewed = [root], _FIRST_REVIEW, root.bound
        while nodes[0].bound < enough and (children := self._split(nodes[0], effort)):
            heapq.heapreplace(nodes, children[0])
            heapq.heappush(nodes, children[1])
            if len(nodes) == review:
                if nodes[0].bound < reviewed * (1 + _LEAST_GAIN):
                    break
                review, reviewed = 2 * review, nodes[0].bound
        self._relaxation.limit_headcounts(*free)
        return nodes[0].bound

    def _split(self, node: _Node, effort: Effort) -> tuple[_Node, _Node] | None:
        """None if its headcounts are whole, or the effort runs out."""
        if not (groups := node.fractional()):
            return None
        group = max(
            groups, key=lambda g: self._rise(node, g, False, effort) * self._rise(node, g, True, effort)
        )
        children = []
        for up in False, True:
            child = self._solved(node.bound, *node.limits(group, up), effort)
            if child is None:
                return None
            self._learn(node, group, up, child.objective)
            children.append(child)
        return children[0], children[1]

    def _rise(self, node: _Node, group: int, up: bool, effort: Effort) -> float:
        """To be expected from rounding. The first time, it is tried on the duties at hand."""
        if (group, up) not in self._rises:
            self._relaxation.limit_headcounts(*node.limits(group, up))
            optimum = self._relaxation.solve(effort)
            self._learn(node, group, up, optimum.objective if optimum else node.objective)
        rises = self._rises[group, up]
        return _WHOLE + node.distance(group, up) * sum(rises) / len(rises)

    def _learn(self, node: _Node, group: int, up: bool, objective: float) -> None:
        rise = max(0.0, objective - node.objective) / node.distance(group, up)
        self._rises.setdefault((group, up), []).append(rise)

    def _solved(self, floor: float, lower: Floats, upper: Floats, effort: Effort) -> _Node | None:
        self._relaxation.limit_headcounts(lower, upper)
        bound, prices = self._relaxation.settle(self._pricer, effort, _CLOSE)
        if prices is None or (optimum := self._relaxation.optimum) is None or effort.spent():
            return None
        headcounts = optimum.own_values[self._master.headcounts]
        return _Node(max(floor, bound), lower, upper, optimum.objective, headcounts)
