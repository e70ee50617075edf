"""Subset-row cuts, after Jepsen et al. (2008).

Of three things that are each done at most once, at most one duty of a plan does two.
"""

from collections import Counter, defaultdict
from itertools import combinations

import numpy as np

from routing_core.mip import Entries, Floats, Ints
from routing_core.refine.duties import Duties
from routing_core.refine.visit_rules import StationRules

_LEAST_EXCESS = 0.05
_CUTS_PER_ITEM = 2  # in one round


class Cuts:
    """An *item* is a group of visits of which at most one is made. Item 0 is for all other visits."""

    def __init__(self, rules: StationRules) -> None:
        groups = sorted((visits for visits, limit in rules.limits.items() if limit == 1), key=len)
        self._item = np.zeros(len(rules.barred), np.int64)
        for number, visits in enumerate(groups, 1):
            self._item[list(visits)] = number
        self._members = np.zeros((len(groups) + 1, 0), np.uint8)  # (item, cut)

    def __len__(self) -> int:
        return self._members.shape[1]

    def entries(self, duties: Duties, cuts: Ints) -> Entries:
        """With a row for each of these cuts, in their order."""
        members, counts = self._members[:, cuts], np.zeros((duties.size, len(cuts)), np.uint8)
        for items in self._item[duties.stops].T if len(cuts) else ():
            counts += members[items]
        column, row = np.divmod(np.flatnonzero(counts > 1), max(1, len(cuts)))
        return Entries(row, column, (counts[column, row] // 2).astype(float))

    def separate(self, duties: Duties, values: Floats, most: int) -> Ints:
        """Add the cuts that a solution breaks most, and return their numbers."""
        together: dict[tuple[int, ...], float] = defaultdict(float)
        partners: dict[int, set[int]] = defaultdict(set)
        fractional = (values > 1e-6) & (values < 1 - 1e-6)
        for stops, value in zip(
            self._item[duties.stops[fractional]].tolist(), values[fractional].tolist(), strict=True
        ):
            items = sorted({*stops} - {0})
            for some in *combinations(items, 2), *combinations(items, 3):
                together[some] += value
            for item in items:
                partners[item].update(items)
        triples = {
            tuple(sorted((item, *pair)))
            for item, own in partners.items()
            for pair in combinations(own - {item}, 2)
        }
        loads = {
            triple: sum(together.get(pair, 0.0) for pair in combinations(triple, 2))
            - 2 * together.get(triple, 0.0)
            for triple in sorted(triples)
        }
        chosen, uses = list[tuple[int, ...]](), Counter[int]()
        for triple in sorted(loads, key=lambda triple: -loads[triple]):
            if loads[triple] < 1 + _LEAST_EXCESS or len(chosen) == most:
                break
            if all(uses[item] < _CUTS_PER_ITEM for item in triple):
                chosen.append(triple)
                uses.update(triple)
        members = np.zeros((len(self._members), len(chosen)), np.uint8)
        for number, triple in enumerate(chosen):
            members[list(triple), number] = 1
        self._members = np.hstack([self._members, members])
        return np.arange(len(self) - len(chosen), len(self))
