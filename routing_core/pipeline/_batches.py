"""Share a run's parts among a bounded number of tasks, and its budget among those."""

import math
from collections.abc import Mapping

from routing_core.store._work import Part, Task


def batches(sizes: Mapping[Part, int], most: int, seconds: float, cores: int) -> list[Task]:
    """At most `most` tasks of about equal size, which together take `seconds` when `cores` run at a time."""
    dealt: list[list[Part]] = [[] for _ in range(min(most, len(sizes)))]
    loads = [0] * len(dealt)
    for part in sorted(sizes, key=lambda part: -sizes[part]):
        lightest = loads.index(min(loads))
        dealt[lightest].append(part)
        loads[lightest] += max(1, sizes[part])
    waves = math.ceil(len(dealt) / cores)
    # Small parts go first, so that the time that they do not need passes to the large ones.
    tasks = [Task(tuple(reversed(parts)), seconds / waves, max(1, cores // len(dealt))) for parts in dealt]
    return sorted(tasks, key=lambda task: task.parts)
