"""Put several questions to an engine at once, and stop waiting for them at any moment."""

import multiprocessing
import time
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.pool import ThreadPool
from typing import TypeVar

from routing_core.roads.engine import EngineError

_AT_ONCE = 4

Question = TypeVar("Question")
Answer = TypeVar("Answer")


def answers(
    ask: Callable[[Question], Answer], questions: Sequence[Question], deadline: float | None = None
) -> Iterator[tuple[Question, Answer]]:
    """Each question with its answer, as they come. `deadline` is on the clock of `time.monotonic`."""
    # Unlike an executor's, this pool's threads do not keep the program alive after Ctrl-C.
    with ThreadPool(_AT_ONCE) as pool:
        coming = pool.imap_unordered(lambda question: (question, ask(question)), questions)
        for _ in questions:
            try:
                yield coming.next(None if deadline is None else max(0.0, deadline - time.monotonic()))
            except multiprocessing.TimeoutError:
                raise EngineError("The road engine did not finish in the time allowed.") from None
