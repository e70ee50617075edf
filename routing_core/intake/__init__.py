"""From the input tables to the problem of one horizon, with the faults and warnings met on the way."""

from routing_core.intake.findings import Findings, Origin, quoted
from routing_core.intake.horizon import build_problem
from routing_core.intake.shifts import Roster
from routing_core.intake.slips import TOTALS
from routing_core.intake.spelling import with_one_spelling
from routing_core.intake.validation import too_many_rows, validate

__all__ = [
    "TOTALS",
    "Findings",
    "Origin",
    "Roster",
    "build_problem",
    "quoted",
    "too_many_rows",
    "validate",
    "with_one_spelling",
]
