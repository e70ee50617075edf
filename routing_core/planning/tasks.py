"""Share a run's parts among tasks, and run the solvers on them within a budget."""

import datetime as dt
import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from threading import Event
from typing import TypeVar

from routing_core.model._budget import Budget
from routing_core.model._problem import Problem
from routing_core.model._progress import Progress, silent
from routing_core.model._schedule import Schedule
from routing_core.model._split import part_of
from routing_core.pipeline._lanes import deal, side_by_side, size
from routing_core.pipeline._options import cores
from routing_core.search._anneal import anneal, compile_kernels
from routing_core.store._work import Part, Result, Task

Value = TypeVar("Value")
Solver = Callable[[Part, Budget, int], Result]  # the last is the number of threads


def batches(sizes: Mapping[Part, int], most: int, seconds: float, cores: int) -> list[Task]:
    """At most `most` tasks of about equal size, which together take `seconds` when `cores` run at a time."""
    lanes = sorted(deal(sizes, most))
    waves = math.ceil(len(lanes) / cores)
    return [Task(tuple(parts), seconds / waves, max(1, cores // len(lanes))) for parts in lanes]


def solve_task(
    task: Task, problems: Mapping[Part, Problem], solver: Solver, stop: Event
) -> dict[Part, Result]:
    """Solve a task's parts in turn, each with a share of the remaining time that suits its size."""
    budget = Budget(until=time.monotonic() + task.seconds, stop=stop)
    remaining = sum(size(problems[part]) for part in task.parts)
    results = {}
    for part in task.parts:
        began = dt.datetime.now(dt.UTC)
        result = solver(part, budget.share(size(problems[part]) / remaining), task.threads)
        results[part] = replace(result, span=(began, dt.datetime.now(dt.UTC)))
        remaining -= size(problems[part])
    return results


def annealer(problems: Mapping[Part, Problem], start: Schedule, seed: int) -> Solver:
    """Anneal each part from its share of `start`. Compiling is done here, so that it costs no budget."""
    compile_kernels()

    def solve(part: Part, budget: Budget, threads: int) -> Result:
        begin = part_of(start, problems[part])
        annealed = anneal(problems[part], budget, seed=seed, threads=threads, start=begin)
        return Result(annealed.schedule, annealed.pool)

    return solve


def anneal_regions(
    regions: Sequence[Problem], start: Schedule, seconds: float, seed: int, progress: Progress = silent
) -> dict[Part, Result]:
    """Anneal whole regions on all the cores of this machine."""
    problems = {Part(number): region for number, region in enumerate(regions)}
    solver = annealer(problems, start, seed)
    lanes = batches({part: size(region) for part, region in problems.items()}, cores(), seconds, cores())
    jobs = [partial(solve_task, lane, problems, solver) for lane in lanes]
    found = on_all_cores(jobs, "Annealing the horizon", seconds, progress)
    return {part: result for results in found for part, result in results.items()}


def on_all_cores(
    jobs: Sequence[Callable[[Event], Value]], step: str, seconds: float, progress: Progress
) -> list[Value]:
    """Run jobs side by side. Each is given an event that tells it to stop, as on Ctrl-C."""
    stop, began = Event(), time.monotonic()

    def tick() -> None:
        progress(step, min(1.0, (time.monotonic() - began) / seconds))

    tick()
    return side_by_side([partial(job, stop) for job in jobs], cores(), stop, tick)
