"""A trip as it is driven, with the rules that it breaks."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Violation:
    """A broken rule. `code` is stable; `message` says where, and gives the figures."""

    code: str
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, slots=True)
class DrivenStop:
    station_id: str
    litres: float
    filled: bool
    arrive: float
    unload: float
    leave: float


@dataclass(slots=True)
class DrivenTrip:
    load: float  # when loading starts
    depart: float
    back: float = 0.0
    km: float = 0.0
    stops: list[DrivenStop] = field(default_factory=list)
    violations: list[Violation] = field(default_factory=list)

    def violates(self, code: str, message: str) -> None:
        self.violations.append(Violation(code, message))
