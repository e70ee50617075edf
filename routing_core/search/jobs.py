"""The one kernel through which a thread does its jobs.

Each kernel compiles its own copy of all that it calls.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.jit import by_reference, kernel
from routing_core.search.arrays import Acceptance, DutyPool, Instance, Ints, Routes, Work
from routing_core.search.iterate import complete, iterate
from routing_core.search.parts import adopt

ADOPT, MEND, COMPLETE, ITERATE = range(4)


class Job(NamedTuple):
    kind: int
    part: int  # to adopt
    acceptance: Acceptance
    iterations: int
    halt: NDArray[np.bool_]


@kernel
def do(
    instance: Instance,
    work: Work,
    current: Routes,
    best: Routes,
    pool: DutyPool,
    plan: Routes,
    owners: tuple[Ints, Ints],
    job: Job,
) -> tuple[int, int]:
    state = by_reference(instance), by_reference(work), by_reference(current), by_reference(best)
    if job.kind == ITERATE:
        return iterate(*state, by_reference(pool), job.acceptance, job.iterations, job.halt)
    if job.kind == ADOPT:
        adopt(*state, by_reference(plan), owners, job.part)
    else:
        complete(*state, job.acceptance, job.kind == COMPLETE)
    return 0, 0
