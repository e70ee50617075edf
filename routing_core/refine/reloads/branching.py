"""Raise the bound by branching on the numbers of working shifts, since the LP pays for fractions of one."""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from routing_core.mip import Effort, Floats, Ints
from routing_core.refine.column_generation import ColumnGeneration

_INTEGRALITY = 1e-4  # how far from a whole number a count may be


@dataclass(order=True, frozen=True)
class _Node:
    """The plans whose counts are within limits, and the LP's optimum among them."""

    bound: float
    limits: Floats = field(compare=False)  # a row of lower ones, and a row of upper ones
    objective: float = field(compare=False)
    counts: Floats = field(compare=False)

    def branch(self, group: int, up: bool) -> Floats:
        """Return the limits with one count rounded up or down."""
        limits = self.limits.copy()
        limits[0 if up else 1, group] = math.floor(self.counts[group]) + up
        return limits

    def distance(self, group: int, up: bool) -> float:
        return abs(float(self.counts[group]) % 1 - up)


class Branching:
    """Best-first search, which chooses the count to branch on by pseudo-costs."""

    def __init__(self, generation: ColumnGeneration, counts: Ints) -> None:
        self._generation, self._counts = generation, counts
        self._parameters = generation.parameters.fleet_bound
        self._rises: dict[tuple[int, bool], list[float]] = {}  # of the objective, for each shift rounded

    def bound(self, cutoff: float, effort: Effort) -> float:
        """Branch for as long as the bound gains, and return it. The LP is of no further use."""
        model, bound = self._generation.master.model, self._generation.bound
        root = self._solved(bound, np.array([model.lower[self._counts], model.upper[self._counts]]), effort)
        if root is None:
            return bound
        nodes, review, reviewed = [root], self._parameters.first_review, root.bound
        while nodes[0].bound < cutoff and (children := self._children(nodes[0], effort)):
            heapq.heapreplace(nodes, children[0])
            heapq.heappush(nodes, children[1])
            if len(nodes) == review:
                if nodes[0].bound < reviewed * (1 + self._parameters.least_branching_gain):
                    break
                review, reviewed = 2 * review, nodes[0].bound
        return nodes[0].bound

    def _children(self, node: _Node, effort: Effort) -> list[_Node]:
        """Return a node's two children, or none if its counts are whole or the effort runs out."""
        if not (groups := np.flatnonzero(np.abs(node.counts - node.counts.round()) > _INTEGRALITY).tolist()):
            return []
        scores = [math.prod(self._rise(node, own, up, effort) for up in (False, True)) for own in groups]
        group, children = groups[np.argmax(scores)], []
        for up in False, True:
            if (child := self._solved(node.bound, node.branch(group, up), effort)) is None:
                return []
            self._learn(node, group, up, child.objective)
            children.append(child)
        return children

    def _rise(self, node: _Node, group: int, up: bool, effort: Effort) -> float:
        """Return the rise to be expected from rounding. At first it is tried on the columns at hand."""
        if (group, up) not in self._rises:
            self._limit(node.branch(group, up))
            optimum = self._generation.lp.solve(effort)
            self._learn(node, group, up, optimum.objective if optimum else node.objective)
        return _INTEGRALITY + node.distance(group, up) * float(np.mean(self._rises[group, up]))

    def _learn(self, node: _Node, group: int, up: bool, objective: float) -> None:
        rise = max(0.0, objective - node.objective) / node.distance(group, up)
        self._rises.setdefault((group, up), []).append(rise)

    def _limit(self, limits: Floats) -> None:
        model = self._generation.master.model
        model.lower[self._counts], model.upper[self._counts] = limits
        self._generation.lp.set_limits(self._counts, *limits)

    def _solved(self, parent_bound: float, limits: Floats, effort: Effort) -> _Node | None:
        self._limit(limits)
        bound, prices = self._generation.solve_by_enumeration(self._parameters.gap_at_nodes, effort)
        if prices is None or (optimum := self._generation.optimum) is None or effort.spent():
            return None
        return _Node(max(parent_bound, bound), limits, optimum.objective, optimum.own_values[self._counts])
