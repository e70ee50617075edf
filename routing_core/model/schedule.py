"""What solvers hand back, which is who goes where in what order, and how such schedules rank."""

from collections.abc import Mapping
from typing import NamedTuple

from routing_core.model.problem import Call, ShiftKey

Trip = tuple[Call, ...]
Duty = tuple[Trip, ...]  # all the trips of one shift
Schedule = Mapping[ShiftKey, Duty]  # shifts that stay at home are left out
Pool = list[tuple[ShiftKey, Duty]]  # valid duties, the most promising first; each suits any equal shift

_TOLERANCE = 1e-9


class Score(NamedTuple):
    """The objective, most important part first."""

    unserved_priority: float
    missing_trips: int
    cost: float  # with tanks, their lookahead is added

    def beats(self, other: "Score") -> bool:
        """Whether this is better by more than rounding noise."""
        for mine, theirs in zip(self, other, strict=True):
            if abs(mine - theirs) > _TOLERANCE * max(1.0, abs(theirs)):
                return mine < theirs
        return False
