"""What makes a plan valid and good, in plain Python, with a file for each family of rules.

It shares no logic with the kernels, since it checks them.
"""

from routing_core.rules.allowances import litres_used
from routing_core.rules.assembly import InvalidPlanError, assemble
from routing_core.rules.checker import check, outcome_of, stale_times
from routing_core.rules.compartments import cargo_violations
from routing_core.rules.driven import DrivenTrip, Violation, Window
from routing_core.rules.driving import drive_shift, is_valid, shift_cost
from routing_core.rules.fixed_trips import Fixed, fixed_by, remainder, with_turns_as_driven
from routing_core.rules.legal_hours import EUROPEAN_LIMITS, legal_hours_notes
from routing_core.rules.load_plan import plan_load
from routing_core.rules.nights import night_notes
from routing_core.rules.outcome import Outcome, evaluate
from routing_core.rules.reasons import explain, with_idle_tankers_sent
from routing_core.rules.tanks import DROP, Levels, TankDay, excesses, levels_of, no_drops
from routing_core.rules.timetable import drive_on
from routing_core.rules.transfers import transfer_notes
from routing_core.rules.trimming import without_overflow

__all__ = [
    "DROP",
    "EUROPEAN_LIMITS",
    "DrivenTrip",
    "Fixed",
    "InvalidPlanError",
    "Levels",
    "Outcome",
    "TankDay",
    "Violation",
    "Window",
    "assemble",
    "cargo_violations",
    "check",
    "drive_on",
    "drive_shift",
    "evaluate",
    "excesses",
    "explain",
    "fixed_by",
    "is_valid",
    "legal_hours_notes",
    "levels_of",
    "litres_used",
    "night_notes",
    "no_drops",
    "outcome_of",
    "plan_load",
    "remainder",
    "shift_cost",
    "stale_times",
    "transfer_notes",
    "with_idle_tankers_sent",
    "with_turns_as_driven",
    "without_overflow",
]
