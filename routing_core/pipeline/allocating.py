"""Share the annealing of whole regions among tasks, so that several workers can take part in it."""

from collections.abc import Mapping

from routing_core.model import Part, Progress, Task, silent
from routing_core.pipeline.run import open_run
from routing_core.pipeline.solving import allocate_regions
from routing_core.planning import ALLOCATE_SHARE, batches, cores, size
from routing_core.store import (
    Database,
    hold_run,
    read_results,
    read_task,
    task_ids,
    write_results,
    write_tasks,
)

_MOST_TASKS = 4  # or one for each core
_LEAST_SECONDS = 5  # for tasks that have to take turns, since each takes seconds to start
_UNEVEN = 1.25  # how far the largest task may be above the mean


def allocate_tasks(db: Database, run: int) -> list[int]:
    """Name the tasks of `allocate`, of which there may be none."""
    opened = open_run(db, run)
    sizes = {Part(number): size(region) for number, region in enumerate(opened.regions)}
    with db.writing() as connection:
        hold_run(connection, run)
        if not task_ids(connection, run, "allocate"):
            tasks = even_batches(sizes, ALLOCATE_SHARE * opened.snapshot.seconds, cores())
            write_tasks(connection, run, "allocate", tasks)
        return task_ids(connection, run, "allocate")


def allocate_task(db: Database, run: int, task: int) -> None:
    """Anneal the regions of one task over the whole horizon."""
    with db.reading() as connection:
        todo = read_task(connection, run, "allocate", task)
    anneal_regions(db, run, todo)


def anneal_regions(db: Database, run: int, task: Task, progress: Progress = silent) -> None:
    """Anneal those of a task's regions that have no result yet, and store what is found."""
    with db.reading() as connection:
        parts = [part for part in task.parts if not read_results(connection, run, "allocate", part.region)]
    if not parts:
        return
    opened = open_run(db, run)
    regions, seed = [opened.regions[part.region] for part in parts], opened.snapshot.seed
    found = allocate_regions(regions, opened.rest.previous, task.seconds, seed, progress, task.threads)
    with db.writing() as connection:
        write_results(connection, run, "allocate", {part: found[Part(n)] for n, part in enumerate(parts)})


def even_batches(sizes: Mapping[Part, int], seconds: float, cores: int) -> list[Task]:
    """As many tasks as can be had without starving a region or leaving a core idle.

    Tasks get equal time and threads, so they have to be of about equal size. Where one region outweighs the
    rest there is a single task, which gives it all the cores.
    """
    for count in range(min(len(sizes), max(_MOST_TASKS, cores)), 1, -1):
        tasks = batches(sizes, count, seconds, cores)
        largest = max(sum(sizes[part] for part in task.parts) for task in tasks)
        fills_the_cores = cores % count == 0 or (count % cores == 0 and tasks[0].seconds >= _LEAST_SECONDS)
        if fills_the_cores and largest * count <= _UNEVEN * sum(sizes.values()):
            return tasks
    return batches(sizes, 1, seconds, cores)
