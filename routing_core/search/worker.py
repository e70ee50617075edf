"""One thread's search, and the plans that it keeps."""

import math

import numpy as np
from numpy.typing import NDArray

from routing_core.model import Score
from routing_core.search.arrays import Acceptance, Ints, Routes, new_pool, new_routes, new_work
from routing_core.search.encoding import Encoding
from routing_core.search.jobs import ADOPT, COMPLETE, ITERATE, MEND, Job, do
from routing_core.search.parts import hand_back

Owners = tuple[Ints, Ints]  # the part that each shift belongs to, and each visit

_POOL_ENTRIES = 1 << 13
_POOL_STOPS = 1 << 22
_NO_JOB = Job(ADOPT, 0, Acceptance(0.0, 0.0, 0.0, 0.0), 0, np.zeros(1, np.bool_))


def score_of(routes: Routes) -> Score:
    """An overloaded plan is worse than any valid one."""
    totals = routes.totals[0]
    if totals["overloaded"]:
        return Score(1e300, 0, 0.0)
    return Score(float(totals["unmet"]), int(totals["missing"]), float(totals["cost"]))


class Worker:
    def __init__(self, encoding: Encoding, seed: int) -> None:
        self.instance, self._width = encoding.instance, encoding.width
        if self.instance.traits["bundled"][0]:
            self.instance = self.instance._replace(visits=self.instance.visits.copy())
        self.work = new_work(self.instance, encoding.width, encoding.layouts.loader(), seed)
        self.current, self.best = self.new_plan(), self.new_plan()
        entries = min(_POOL_ENTRIES, 1 << int(math.log2(_POOL_STOPS / encoding.width)))
        self.pool = new_pool(entries, encoding.width)
        self._everything = (
            np.zeros(len(self.instance.shifts), np.int32),
            np.zeros(len(self.instance.visits), np.int32),
        )

    def new_plan(self) -> Routes:
        return new_routes(self.instance, self._width)

    def adopt(self, plan: Routes, owners: Owners | None = None, part: int = 0) -> None:
        """Make a plan, or one part of it, both the current and the best."""
        self._do(_NO_JOB._replace(kind=ADOPT, part=part), plan, owners or self._everything)

    def complete(self, acceptance: Acceptance, *, serve: bool) -> None:
        job = _NO_JOB._replace(kind=COMPLETE if serve else MEND, acceptance=acceptance)
        self._do(job, self.current, self._everything)

    def iterate(self, acceptance: Acceptance, iterations: int, halt: NDArray[np.bool_]) -> tuple[int, int]:
        return self._do(Job(ITERATE, 0, acceptance, iterations, halt), self.current, self._everything)

    def _do(self, job: Job, plan: Routes, owners: Owners) -> tuple[int, int]:
        return do(self.instance, self.work, self.current, self.best, self.pool, plan, owners, job)

    def copy(self, source: Routes, target: Routes) -> None:
        hand_back(source, target, self._everything[0], 0)
        target.totals[:] = source.totals
