"""Share work among the cores."""

import signal
import threading
from collections.abc import Callable, Hashable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from routing_core.model._problem import Problem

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
