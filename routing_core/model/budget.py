"""How long a solver may work."""

import math
import threading
import time
from dataclasses import dataclass, field, replace


@dataclass(frozen=True, slots=True)
class Budget:
    """Either a moment on the monotonic clock by which to return, or a number of iterations.

    With `iterations` no clock is consulted, so that the result can be repeated. In both cases a solver
    returns its best so far soon after `stop` is set.
    """

    until: float = math.inf
    iterations: int | None = None
    stop: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def of_seconds(cls, seconds: float) -> "Budget":
        return cls(until=time.monotonic() + seconds)

    def seconds_left(self) -> float:
        """Infinite for a budget of iterations, and zero once stopped."""
        return 0.0 if self.stop.is_set() else max(0.0, self.until - time.monotonic())

    def share(self, fraction: float) -> "Budget":
        """A part of what is left, starting now."""
        if self.iterations is not None:
            return replace(self, iterations=math.ceil(self.iterations * fraction))
        return replace(self, until=time.monotonic() + fraction * self.seconds_left())
