"""Subset-row cuts, after Jepsen et al. (2008).

Of three things that are each done at most once, at most one duty of a plan does two.
"""

from collections import Counter, defaultdict
from itertools import combinations

import numpy as np

from routing_core.mip import Effort, Entries, Ints, LpOptimum
from routing_core.refine.columns import Duties
from routing_core.refine.master import Master
from routing_core.refine.parameters import TOLERANCE


class SubsetRowCuts:
    """An *item* is a group of visits of which at most one is made. Item 0 is for all other stops."""

    depend_on_order = False

    def __init__(self, master: Master) -> None:
        self._parameters, self._one = master.numbered.parameters.fleet_bound, master.one
        self._most_per_round = len(master.model.row_lower) // 3
        groups = sorted((visits for visits, limit in master.rules.limits.items() if limit == 1), key=len)
        self._item = np.zeros(len(master.numbered.stops), np.int64)
        for number, visits in enumerate(groups, 1):
            self._item[list(visits)] = number
        self._members = np.zeros((len(groups) + 1, 0), np.uint8)  # by item and cut

    def entries(self, duties: Duties, cuts: Ints) -> Entries:
        """Return the duties' weights, with a row for each of these cuts."""
        members, counts = self._members[:, cuts], np.zeros((duties.size, len(cuts)), np.uint8)
        for items in self._item[duties.stops[:, 1:-1]].T:
            counts += members[items]
        column, row = np.divmod(np.flatnonzero(counts > 1), max(1, len(cuts)))
        return Entries(row, column, (counts[column, row] // 2).astype(float))

    def separate(self, duties: Duties, optimum: LpOptimum, effort: Effort) -> list[int]:
        """Add the cuts that the optimum breaks most, and return the limiting variable of each."""
        sums, chosen, uses = self._sums(duties, optimum), list[tuple[int, ...]](), Counter[int]()
        for triple in sorted(sums, key=lambda triple: -sums[triple]):
            is_weak = sums[triple] < 1 + self._parameters.subset_row_violation
            if is_weak or len(chosen) == self._most_per_round:
                break
            if all(uses[item] < self._parameters.cuts_per_item for item in triple):
                chosen.append(triple)
                uses.update(triple)
        members = np.zeros((len(self._members), len(chosen)), np.uint8)
        for number, triple in enumerate(chosen):
            members[list(triple), number] = 1
        self._members = np.hstack([self._members, members])
        return [self._one] * len(chosen)

    def _sums(self, duties: Duties, optimum: LpOptimum) -> dict[tuple[int, ...], float]:
        """Return for triples of items the sum of the fractional duties that have two or more of them."""
        together: dict[tuple[int, ...], float] = defaultdict(float)
        partners: dict[int, set[int]] = defaultdict(set)
        for column in np.flatnonzero((optimum.values > TOLERANCE) & (optimum.values < 1 - TOLERANCE)):
            items = sorted({*self._item[duties.stops[column]].tolist()} - {0})
            for some in *combinations(items, 2), *combinations(items, 3):
                together[some] += float(optimum.values[column])
            for item in items:
                partners[item].update({*items} - {item})
        triples = {
            tuple(sorted((item, *pair))) for item, own in partners.items() for pair in combinations(own, 2)
        }
        return {
            triple: sum(together[pair] for pair in combinations(triple, 2)) - 2 * together[triple]
            for triple in sorted(triples)
        }
