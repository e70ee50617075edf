"""Share the annealing of regions and sectors among tasks, so that several workers can take part in it."""

from collections.abc import Mapping
from dataclasses import replace

from routing_core.model import WHOLE_HORIZON, Part, Problem, Progress, Task, silent
from routing_core.pipeline.run import Run, open_run
from routing_core.pipeline.solving import allocate_regions, by_sector
from routing_core.planning import (
    SHARES,
    allocate,
    batches,
    cores,
    joined,
    mend_seams,
    sector_count,
    sectors_to_allocate,
    size,
)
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
    sizes = {part: size(problem) for part, problem in _parts(opened).items()}
    share = SHARES.allocate * (1 - SHARES.seams * any(part.sector is not None for part in sizes))
    with db.writing() as connection:
        hold_run(connection, run)
        if not task_ids(connection, run, "allocate"):
            tasks = even_batches(sizes, share * opened.snapshot.seconds, cores())
            write_tasks(connection, run, "allocate", tasks)
        return task_ids(connection, run, "allocate")


def allocate_task(db: Database, run: int, task: int) -> None:
    """Anneal the regions of one task over the whole horizon."""
    with db.reading() as connection:
        todo = read_task(connection, run, "allocate", task)
    anneal_regions(db, run, todo)


def anneal_regions(db: Database, run: int, task: Task, progress: Progress = silent) -> None:
    """Anneal those of a task's regions or sectors that have no result yet, and store what is found.

    A region whose sectors have all been annealed starts from them, and needs only its seams mended.
    """
    with db.reading() as connection:
        stored = {part.region: read_results(connection, run, "allocate", part.region) for part in task.parts}
    parts = [part for part in task.parts if not {part.day, WHOLE_HORIZON} & stored[part.region].keys()]
    if not parts:
        return
    opened = open_run(db, run)
    sectors = _parts(opened) if any(part.sector is not None for part in parts) else {}
    problems = [sectors.get(part) or opened.regions[part.region] for part in parts]
    start, seconds, step = opened.rest.previous, task.seconds, allocate
    annealed = {part: by_sector(stored[part.region]) for part in parts if part.sector is None}
    if annealed and all(
        len(own) == sector_count(opened.regions[part.region]) for part, own in annealed.items()
    ):
        start = joined(result for own in annealed.values() for result in own.values())
        seconds, step = SHARES.seams * seconds, mend_seams
    found = allocate_regions(problems, start, seconds, opened.snapshot.seed, progress, task.threads, step)
    results = {part: found[Part(number)] for number, part in enumerate(parts)}
    for part, own in annealed.items():  # so that the plan's seconds count the sectors too
        if (span := results[part].span) and own:
            began = min(result.span[0] for result in own.values() if result.span)
            results[part] = replace(results[part], span=(began, span[1]))
    with db.writing() as connection:
        write_results(connection, run, "allocate", results)


def _parts(opened: Run) -> dict[Part, Problem]:
    """Return the regions, with the sectors of one that is cut in its place."""
    parts = {}
    for number, region in enumerate(opened.regions):
        if sector_count(region) == 1:
            parts[Part(number)] = region
        else:
            sectors = enumerate(sectors_to_allocate(region, opened.rest.previous))
            parts |= {Part.of_sector(number, sector): problem for sector, problem in sectors}
    return parts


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
