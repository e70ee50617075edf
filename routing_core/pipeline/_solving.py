"""Run the solvers on the parts of a run, within a budget."""

import datetime as dt
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from typing import TypeVar

from routing_core.model._budget import Budget
from routing_core.model._problem import Problem
from routing_core.model._progress import Progress, silent
from routing_core.model._schedule import Schedule
from routing_core.model._split import part_of
from routing_core.pipeline._batches import batches
from routing_core.pipeline._options import cores
from routing_core.search._anneal import anneal, compile_kernels
from routing_core.store._work import Part, Result, Task

Value = TypeVar("Value")
Solver = Callable[[Part, Budget, int], Result]  # the last is the number of threads


def size(problem: Problem) -> int:
    return 1 + len(problem.demands)


def solve_task(
    task: Task, problems: Mapping[Part, Problem], solver: Solver, stop: threading.Event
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
        begin = part_of(start, problems[part]) or None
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
    found = side_by_side(jobs, "Annealing the horizon", seconds, progress)
    return {part: result for results in found for part, result in results.items()}


def side_by_side(
    jobs: Sequence[Callable[[threading.Event], Value]], step: str, seconds: float, progress: Progress
) -> list[Value]:
    """Run jobs on a thread for each core. Each is given an event that tells it to stop, as on Ctrl-C."""
    stop, began = threading.Event(), time.monotonic()
    with ThreadPoolExecutor(cores()) as threads:
        futures = [threads.submit(job, stop) for job in jobs]
        try:
            progress(step, 0.0)
            while wait(futures, timeout=0.1).not_done:
                progress(step, min(1.0, (time.monotonic() - began) / seconds))
            return [future.result() for future in futures]
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            stop.set()
