"""One thread's search, and the one kernel through which Python has it work."""

from dataclasses import fields
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.jit import by_reference, kernel
from routing_core.search.acceptance import Prices
from routing_core.search.encoding import Encoding
from routing_core.search.iteration import complete, iterate
from routing_core.search.state import Search, Solution, copy_totals
from routing_core.search.threads.parts import Partition, adopt, divide, hand_back, new_partition

_ADOPT, _REPAIR, _COMPLETE, _ITERATE, _DIVIDE, _COPY = range(6)


class _Job(NamedTuple):
    task: int
    source: Solution
    target: Solution
    partition: Partition
    part: int
    iterations: int
    halt: NDArray[np.bool_]


@kernel
def _do(whole_search: Search, whole_job: _Job) -> tuple[int, int]:
    """Do one job. There is only one kernel, since each would compile its own copy of all that it calls."""
    search, job = by_reference(whole_search), by_reference(whole_job)
    if job.task == _ITERATE:
        return iterate(search, job.iterations, job.halt)
    if job.task == _ADOPT:
        adopt(search, job.source, job.partition, job.part)
    elif job.task == _DIVIDE:
        divide(search, job.source, job.partition)
    elif job.task == _COPY:
        hand_back(search, job.source, job.target, job.partition, job.part)
        copy_totals(job.source.totals, job.target.totals)
    else:
        complete(search, job.task == _COMPLETE)
    return 0, 0


class Worker:
    """Holds one thread's `search`. With `keeps_litres`, it only reroutes the stops at stations with tanks."""

    def __init__(self, encoding: Encoding, seed: int, keeps_litres: bool = False) -> None:
        self.search, self.new_solution = encoding.new_search(seed), encoding.new_solution
        self._kept = keeps_litres & (
            self.search.network.stations["has_tanks"] | self.search.network.stations["has_split"]
        )
        whole = new_partition(self.search, 1)
        whole.stations[self._kept] = -1
        self._job = _Job(_ADOPT, self.search.current, self.search.current, whole, 0, 0, np.zeros(1, np.bool_))

    def adopt(self, solution: Solution, partition: Partition | None = None, part: int = 0) -> None:
        """Make a solution, or one part of it, both the current and the best."""
        _do(
            self.search,
            self._job._replace(source=solution, partition=partition or self._job.partition, part=part),
        )

    def complete(self, prices: Prices, *, serves: bool) -> None:
        """Make the current solution valid. If it `serves`, also put in all that is unmet."""
        self._set(prices)
        _do(self.search, self._job._replace(task=_COMPLETE if serves else _REPAIR))

    def iterate(self, prices: Prices, iterations: int, halt: NDArray[np.bool_]) -> tuple[int, int]:
        """Anneal, and return the number of iterations made and of those that ended with no overload."""
        self._set(prices)
        return _do(self.search, self._job._replace(task=_ITERATE, iterations=iterations, halt=halt))

    def divide(self, solution: Solution, parts: int) -> Partition:
        """Return a random partition of a solution."""
        partition = new_partition(self.search, parts)
        _do(self.search, self._job._replace(task=_DIVIDE, source=solution, partition=partition))
        partition.stations[self._kept] = -1
        return partition

    def copy(
        self, source: Solution, target: Solution, partition: Partition | None = None, part: int = 0
    ) -> None:
        """Copy a solution, or one part's duties of it, into another."""
        partition = partition or self._job.partition
        _do(
            self.search,
            self._job._replace(task=_COPY, source=source, target=target, partition=partition, part=part),
        )

    def _set(self, prices: Prices) -> None:
        for field in fields(prices):
            setattr(self.search.acceptance, field.name, getattr(prices, field.name))
