"""The sentences that the terminal and the page share."""

import datetime as dt
import math
from collections import Counter

from routing_core.model._changes import Change, Changes, Kind, Visit, horizon
from routing_core.model._plan import Plan, Unserved
from routing_core.model._problem import Problem

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")  # `strftime` would follow the locale
_SOLVERS = {"gurobi": "Gurobi", "highs": "HiGHS"}


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def litres_text(litres: float) -> str:
    return f"{litres:,.2f}".rstrip("0").rstrip(".")


def day_text(date: dt.date) -> str:
    return f"{_WEEKDAYS[date.weekday()]} {date}"


def span_text(first: dt.date, last: dt.date) -> str:
    return day_text(first) if first == last else f"{day_text(first)} to {day_text(last)}"


def title(plan: Plan) -> str:
    return f"Plan for {span_text(plan.start, horizon(plan)[-1])}"


def station_label(problem: Problem, station_id: str) -> str:
    """A station's name and id. A kept trip may call at one that the input no longer has."""
    station = problem.stations.get(station_id)
    return f"{station.name} ({station_id})" if station and station.name else station_id


def quality(plan: Plan) -> str | None:
    """What the bound proves, or None without one. The share is rounded up, so that "at most" stays true."""
    if plan.gap is None:
        return None
    if plan.gap == 0:
        return "optimal"
    decimals = 2 if plan.gap < 0.001 else 1
    percent = math.ceil(plan.gap * 10 ** (2 + decimals) * (1 - 1e-12)) / 10**decimals
    return f"at most {percent:.{decimals}f}% above the best possible"


def cost_text(plan: Plan, cost: float) -> str:
    """A cost, called km where the plan's cost is just its distance."""
    return f"{cost:.2f} km" if math.isclose(plan.cost, plan.distance_km) else f"cost {cost:.2f}"


def stages(plan: Plan) -> list[tuple[str, str]]:
    """What each stage of solving reached, as a label and a text."""
    search = "Paper's method" if plan.method == "paper" else "Annealing"
    mip = "Arc MIP" if plan.method == "arc-mip" else "Refinement"
    rows = []
    if plan.anneal_cost is not None:
        rows.append((search, cost_text(plan, plan.anneal_cost)))
    if plan.refine_cost is not None:
        solver = f", with {_SOLVERS.get(plan.solver, plan.solver)}" if plan.solver else ""
        rows.append((mip, cost_text(plan, plan.refine_cost) + solver))
    if plan.lower_bound is not None:
        rows.append(("Lower bound", cost_text(plan, plan.lower_bound)))
    return rows


def cautions(plan: Plan) -> list[str]:
    """The plan's notes, and what else its reader must know."""
    estimated = "Distances and times are estimated from coordinates, since the input has no legs."
    return [*([estimated] if plan.legs_estimated else []), *plan.notes]


def due_text(entry: Unserved) -> str:
    return span_text(entry.date, entry.due)


def short_shifts(plan: Plan, problem: Problem) -> list[tuple[dt.date, str, str]]:
    """The date, vehicle and a sentence for each shift that makes fewer trips than it must."""
    made = Counter((route.date, route.vehicle_id) for route in plan.routes)
    short = []
    for (day, vehicle_id), shift in problem.shifts.items():
        date = problem.date(day)
        if plan.missing_trips and made[date, vehicle_id] < shift.min_trips:
            trips = f"makes {counted(made[date, vehicle_id], 'trip')}, and must make {shift.min_trips}"
            short.append((date, vehicle_id, f"{day_text(date)}: vehicle {vehicle_id} {trips}."))
    return short


def changes_text(found: Changes) -> str:
    """All the changes in one sentence."""
    if not found.dates:
        return "The two plans have no day in common."
    words: dict[Kind, str] = {
        "added": "added",
        "removed": "removed",
        "moved": "moved",
        "litres": "with new litres",
    }
    counts = [f"{counted(found.count(kind), 'stop')} {words[kind]}" for kind in words if found.count(kind)]
    km = found.km_after - found.km_before
    distance = f"{found.km_before:.1f} to {found.km_after:.1f} km ({km:+.1f})"
    return f"{', '.join(counts) or 'No stop has changed'}; {distance if abs(km) >= 0.05 else 'the same km'}."


def change_text(change: Change) -> str:
    """Where a changed stop is now, or where it was."""
    first, last = change.visits[0], change.visits[-1]
    litres = f"{litres_text(last.litres)} litres"
    if litres_text(first.litres) != litres_text(last.litres):
        litres = f"{litres_text(first.litres)} to {litres}"
    if change.kind != "moved":
        return f"{_trip_text(last)}; {litres}"
    if first.trip_key == last.trip_key:
        return f"{_trip_text(last)}, from stop {first.stop} to stop {last.stop}; {litres}"
    if first.date == last.date:
        return f"{day_text(last.date)}, from {_vehicle_text(first)} to {_vehicle_text(last)}; {litres}"
    return f"from {_trip_text(first)} to {_trip_text(last)}; {litres}"


def _trip_text(visit: Visit) -> str:
    return f"{day_text(visit.date)}, {_vehicle_text(visit)}"


def _vehicle_text(visit: Visit) -> str:
    return f"vehicle {visit.vehicle_id} trip {visit.trip}"
