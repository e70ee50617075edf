"""What every command shares: exit statuses, and warnings and progress on standard error."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from routing_core.report import printable


class Status(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    INCOMPLETE = 3


def console(*, stderr: bool = False) -> Console:
    """A console that prints text as it is, so that a station named `[red]` stays so."""
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def say(message: str, style: str | None = None) -> None:
    for line in message.splitlines():
        console(stderr=True).print(printable(line), style=style, soft_wrap=True)


def warn(*messages: str) -> None:
    for message in messages:
        say(f"warning: {message}", "yellow")


@contextmanager
def progress() -> Iterator[Callable[[str, float | None], None]]:
    """Yield `show(step, share_done)`: a live bar on a terminal, and otherwise a line for each step."""
    output = console(stderr=True)
    columns = (
        SpinnerColumn(),
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TimeElapsedColumn(),
    )
    bar = Progress(*columns, console=output, transient=True, redirect_stdout=False)
    shown: set[str] = set()

    def log(step: str, share_done: float | None = None) -> None:
        if step not in shown:
            shown.add(step)
            say(f"{step}...")

    def draw(step: str, share_done: float | None = None) -> None:
        if not bar.tasks or bar.tasks[0].description != step:
            for task_id in bar.task_ids:
                bar.remove_task(task_id)
            bar.add_task(step, total=None if share_done is None else 1.0)
        bar.update(bar.task_ids[0], completed=share_done)

    if output.is_terminal:
        with bar:
            yield draw
    else:
        yield log


@contextmanager
def stopped_by_ctrl_c() -> Iterator[threading.Event]:
    stop = threading.Event()
    usual = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, usual)
