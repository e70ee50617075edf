"""From the input tables to the problem of one horizon, with the faults and warnings met on the way."""

from routing_core.intake.audit import Audit
from routing_core.intake.counted_loads import LoadedFuel, loaded_by, with_loads_counted
from routing_core.intake.findings import FaultsError, Findings, Indexes, Origin, quoted
from routing_core.intake.forecast_rows import forecast_table
from routing_core.intake.horizon import build_problem, demand_of, horizon_of
from routing_core.intake.learning import (
    by_tank,
    evidence_of,
    forecast_options,
    with_forecast,
    with_own_forecast,
)
from routing_core.intake.lookahead import with_lookahead
from routing_core.intake.readings import check_alone, warn_of_future
from routing_core.intake.repeats import check_repeats
from routing_core.intake.sales_hours import SalesHours
from routing_core.intake.shifts import Roster
from routing_core.intake.slips import TOTALS
from routing_core.intake.spelling import ProductNames, compartments_of, with_one_spelling
from routing_core.intake.stock import Stock, sales_of
from routing_core.intake.supply import build_allowances
from routing_core.intake.validation import too_many_rows, validate

__all__ = [
    "TOTALS",
    "Audit",
    "FaultsError",
    "Findings",
    "Indexes",
    "LoadedFuel",
    "Origin",
    "ProductNames",
    "Roster",
    "SalesHours",
    "Stock",
    "build_allowances",
    "build_problem",
    "by_tank",
    "check_alone",
    "check_repeats",
    "compartments_of",
    "demand_of",
    "evidence_of",
    "forecast_options",
    "forecast_table",
    "horizon_of",
    "loaded_by",
    "quoted",
    "sales_of",
    "too_many_rows",
    "validate",
    "warn_of_future",
    "with_forecast",
    "with_loads_counted",
    "with_lookahead",
    "with_one_spelling",
    "with_own_forecast",
]
