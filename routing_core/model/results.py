"""What the steps of planning hand to one another."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple

from routing_core.model.schedule import Pool, Schedule

Step = Literal["allocate", "solve_day", "refine"]


WHOLE_HORIZON = -1  # in place of a day
REHEATED = -2  # likewise, for the annealing that follows refinement
_FIRST_SECTOR = -10  # likewise, and the other sectors count down from it


class Part(NamedTuple):
    """A region, or one day or one sector of it."""

    region: int
    day: int = WHOLE_HORIZON

    @classmethod
    def of_sector(cls, region: int, sector: int) -> "Part":
        return cls(region, _FIRST_SECTOR - sector)

    @property
    def sector(self) -> int | None:
        """Its number within the region, if it is a sector."""
        return _FIRST_SECTOR - self.day if self.day <= _FIRST_SECTOR else None


@dataclass(frozen=True, slots=True)
class Task:
    """Parts that are solved one after another, within `seconds` in all."""

    parts: tuple[Part, ...]
    seconds: float
    threads: int


@dataclass(frozen=True, slots=True)
class Result:
    schedule: Schedule
    pool: Pool = field(default_factory=list)
    findings: Mapping[str, Any] = field(default_factory=dict)  # whatever else the solver said, as JSON
    span: tuple[dt.datetime, dt.datetime] | None = None  # when it was solved


@dataclass(frozen=True, slots=True)
class Refined:
    schedule: Schedule
    lower_bound: float | None  # a floor on the cost of any plan that serves as much
    service_proven: bool  # no plan has less unserved priority, or as little and fewer missing trips
    optimal: bool
    solver: str
    notes: tuple[str, ...] = ()
    draft: Schedule = field(default_factory=dict)  # good duties that leave stations out, for annealing

    def as_result(self) -> Result:
        findings = {
            entry.name: getattr(self, entry.name)
            for entry in fields(self)
            if entry.name not in ("schedule", "draft")
        }
        return Result(self.schedule, list(self.draft.items()), findings)
