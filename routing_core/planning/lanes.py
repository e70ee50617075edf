"""Share work among the cores."""

import math
import signal
import threading
import time
from collections.abc import Callable, Hashable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import TypeVar

from routing_core.model import Budget, Part, Problem, Task

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


def size(problem: Problem) -> int:
    """How much of a budget a problem deserves, relative to others."""
    return 1 + len(problem.demands)


def deal(sizes: Mapping[Key, int], most: int) -> list[list[Key]]:
    """At most `most` lanes of about equal size.

    In each the small items go first, so that the time that they do not need passes to the large ones.
    """
    lanes: list[list[Key]] = [[] for _ in range(min(most, len(sizes)))]
    loads = [0] * len(lanes)
    for key in sorted(sizes, key=lambda key: -sizes[key]):
        lightest = loads.index(min(loads))
        lanes[lightest].insert(0, key)
        loads[lightest] += max(1, sizes[key])
    return lanes


def batches(sizes: Mapping[Part, int], most: int, seconds: float, cores: int) -> list[Task]:
    """At most `most` tasks of about equal size, which together take `seconds` when `cores` run at a time."""
    lanes = sorted(deal(sizes, most))
    waves = math.ceil(len(lanes) / cores)
    return [Task(tuple(parts), seconds / waves, max(1, cores // len(lanes))) for parts in lanes]


def in_turn(
    problems: Mapping[Key, Problem], budget: Budget, solve: Callable[[Key, Budget], Value]
) -> dict[Key, Value]:
    """Solve problems one after another, each with a share of the budget that suits its size."""
    left, results = sum(map(size, problems.values())), {}
    for key, problem in problems.items():
        results[key] = solve(key, budget.share(size(problem) / left))
        left -= size(problem) if budget.iterations is None else 0  # seconds pass, and iterations do not
    return results


def on_threads(
    regions: Sequence[Problem],
    budget: Budget,
    threads: int,
    solve: Callable[[int, Budget, int], Value],
    show: Callable[[float | None], None],
) -> list[Value]:
    """Call `solve` with each region's number, budget and threads, and `show` with the share that is done.

    A region that is more than one thread's share gets all the threads. The rest are dealt out.
    """
    sizes = {number: size(region) for number, region in enumerate(regions)}
    total, seconds, began = sum(sizes.values()), budget.seconds_left(), time.monotonic()
    large = {number: weight for number, weight in sizes.items() if weight * threads > 1.25 * total}
    small = {number: weight for number, weight in sizes.items() if number not in large}
    results: dict[int, Value] = {}

    def run(lane: list[int], time_share: float, lane_threads: int) -> None:
        share = time_share if budget.iterations is None else sum(sizes[number] for number in lane) / total
        problems = {number: regions[number] for number in lane}
        results.update(
            in_turn(problems, budget.share(share), lambda number, own: solve(number, own, lane_threads))
        )

    def tick() -> None:
        show(min(1.0, (time.monotonic() - began) / seconds) if 0 < seconds < math.inf else None)

    for lanes, share in (deal(large, 1), sum(large.values()) / max(1, total)), (deal(small, threads), 1.0):
        jobs = [partial(run, lane, share, threads // len(lanes)) for lane in lanes]
        side_by_side(jobs, threads, budget.stop, tick)
    return [results[number] for number in sizes]


def side_by_side(
    jobs: Sequence[Callable[[], Value]], threads: int, stop: threading.Event, tick: Callable[[], None]
) -> list[Value]:
    """Run jobs on threads, calling `tick` ten times a second. On an error or Ctrl-C, set `stop`."""
    with ThreadPoolExecutor(threads) as executor:
        futures = [executor.submit(job) for job in jobs]
        try:
            while True:
                done, pending = wait(futures, timeout=0.1, return_when="FIRST_EXCEPTION")
                _reclaim_ctrl_c()
                if not pending or any(future.exception() for future in done):
                    return [future.result() for future in futures if future in done]
                tick()
        except BaseException:
            stop.set()
            executor.shutdown(wait=False, cancel_futures=True)
            raise


def _reclaim_ctrl_c() -> None:
    """A solver may swap the handler for a moment. Two that do so at once can leave the wrong one in place."""
    if threading.current_thread() is threading.main_thread():
        handler = signal.getsignal(signal.SIGINT)
        if handler is not None:
            signal.signal(signal.SIGINT, handler)
