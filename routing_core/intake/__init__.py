"""From the input tables to the problem of one horizon, with the faults and warnings met on the way."""

from routing_core.intake.findings import FaultsError, Findings, Indexes, Origin, quoted
from routing_core.intake.horizon import build_problem
from routing_core.intake.repeats import check_repeats
from routing_core.intake.shifts import Roster
from routing_core.intake.slips import TOTALS
from routing_core.intake.spelling import ProductNames, with_one_spelling
from routing_core.intake.stock import LONGEST_FOLLOWED_DAYS, Stock
from routing_core.intake.validation import too_many_rows, validate

__all__ = [
    "LONGEST_FOLLOWED_DAYS",
    "TOTALS",
    "FaultsError",
    "Findings",
    "Indexes",
    "Origin",
    "ProductNames",
    "Roster",
    "Stock",
    "build_problem",
    "check_repeats",
    "quoted",
    "too_many_rows",
    "validate",
    "with_one_spelling",
]
