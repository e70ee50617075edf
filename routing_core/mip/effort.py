"""A budget in seconds, which are real ones, or estimated from the work done when runs must repeat."""

import threading
import time
from dataclasses import dataclass

from routing_core.model import Budget

_ITERATIONS_PER_SECOND = 100_000  # about the pace of annealing, in whose terms iterations are given
_LEAST_SECONDS = 3.0  # so that a small problem is proven however few the iterations
_NODES_PER_SECOND = 50


@dataclass(slots=True)
class _Clock:
    stop: threading.Event
    worked_seconds: float | None  # None where the real clock counts

    def now(self) -> float:
        return time.monotonic() if self.worked_seconds is None else self.worked_seconds


@dataclass(frozen=True, slots=True)
class Effort:
    _clock: _Clock
    _until: float

    @classmethod
    def of(cls, budget: Budget) -> "Effort":
        if budget.iterations is None:
            return cls(_Clock(budget.stop, None), budget.until)
        return cls(_Clock(budget.stop, 0.0), max(_LEAST_SECONDS, budget.iterations / _ITERATIONS_PER_SECOND))

    @property
    def timed(self) -> bool:
        return self._clock.worked_seconds is None

    def seconds_left(self) -> float:
        return 0.0 if self._clock.stop.is_set() else max(0.0, self._until - self._clock.now())

    def spent(self) -> bool:
        return self.seconds_left() <= 0

    def charge(self, seconds: float) -> None:
        """Record work that usually takes this long."""
        if self._clock.worked_seconds is not None:
            self._clock.worked_seconds += seconds

    def share(self, fraction: float) -> "Effort":
        """A part of what is left, starting now. Work on the part counts against the whole."""
        return Effort(self._clock, self._clock.now() + fraction * self.seconds_left())

    def budget(self) -> Budget:
        """What is left, for a MIP solver."""
        if self.timed:
            return Budget(until=self._until, stop=self._clock.stop)
        return Budget(iterations=round(self.seconds_left() * _NODES_PER_SECOND), stop=self._clock.stop)
