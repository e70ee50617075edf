"""What to solve with, and for how long."""

import math
import os
from dataclasses import dataclass
from enum import StrEnum
from typing import get_args

from routing_core.model import Fault, InputError, Problem
from routing_core.settings import Solver, settings

MAX_THREADS = 256


class Method(StrEnum):
    AUTO = "auto"
    ANNEAL = "anneal"
    PAPER = "paper"
    ARC_MIP = "arc-mip"

    @property
    def solves_mips(self) -> bool:
        return self in (Method.AUTO, Method.ARC_MIP)


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    method: str = Method.AUTO
    solver: str | None = None  # None leaves it to the settings
    seconds: float | None = None
    iterations: int | None = None
    trials: int = 1000
    seed: int = 0
    threads: int | None = None

    def __post_init__(self) -> None:
        checks = [
            (self.method in list(Method), "method", f"Use one of {', '.join(Method)}."),
            (self.mip_solver in get_args(Solver), "solver", f"Use one of {', '.join(get_args(Solver))}."),
            (self.seconds is None or 0 < self.seconds < math.inf, "seconds", "Give a number above 0."),
            (self.iterations is None or self.iterations >= 0, "iterations", "Give 0 or more."),
            (self.trials >= 1, "trials", "Give 1 or more."),
            (0 <= self.seed < 2**63, "seed", "Give a whole number from 0 to 2^63 - 1."),
            (
                self.threads is None or 1 <= self.threads <= MAX_THREADS,
                "threads",
                f"Give 1 to {MAX_THREADS}.",
            ),
        ]
        faults = [
            Fault(f"{name} cannot be {getattr(self, name)!r}", cure) for ok, name, cure in checks if not ok
        ]
        if self.seconds is not None and self.iterations is not None:
            faults.append(Fault("seconds and iterations are both given", "Give only one of them."))
        if faults:
            raise InputError(*faults)

    @property
    def mip_solver(self) -> str:
        return self.solver or settings().solver


def default_seconds(problem: Problem) -> float:
    """Ten seconds for a small network, rising with the number of requirements and tanks to two minutes."""
    return float(min(120, max(10, (len(problem.requirements) + 2 * len(problem.tanks)) // 10)))


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
