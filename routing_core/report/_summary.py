"""The plan in a terminal, as a dispatcher's sheet. What needs action comes last, where the eye lands."""

from collections import Counter
from collections.abc import Sequence
from zoneinfo import ZoneInfo

from rich.console import Console

from routing_core.model._changes import changes, horizon
from routing_core.model._plan import Plan, Route
from routing_core.model._problem import Problem
from routing_core.report import _wording as wording
from routing_core.report._terminal import Terminal
from routing_core.report._wording import counted, day_text, litres_text

# Past these, the sheet would scroll away. The files written by `--out` hold everything.
MAX_TRIPS = 30
MAX_ENTRIES = 20


def print_summary(console: Console, plan: Plan, problem: Problem, previous: Plan | None = None) -> None:
    """Print `plan`, and its changes since `previous`. `problem` lends the names and the shifts."""
    terminal = Terminal(console)
    terminal.line(wording.title(plan), "bold")
    if len(plan.routes) <= MAX_TRIPS:
        _trips(terminal, plan, problem)
    _days(terminal, plan)
    if previous is not None:
        _changes(terminal, plan, problem, previous)
    _result(terminal, plan)
    _shortfall(terminal, plan, problem)


def _trips(terminal: Terminal, plan: Plan, problem: Problem) -> None:
    for date in sorted({route.date for route in plan.routes}):
        terminal.heading(day_text(date))
        for route in plan.routes:
            if route.date == date:
                terminal.line(_trip_text(route, ZoneInfo(plan.zone)), indent=2)
                stops = [
                    f"{wording.station_label(problem, stop.station_id)} {litres_text(stop.litres)} L"
                    for stop in route.stops
                ]
                terminal.series(stops, indent=4)


def _trip_text(route: Route, zone: ZoneInfo) -> str:
    depart, back = route.depart.astimezone(zone), route.back.astimezone(zone)
    times = " to ".join(
        f"{at:%H:%M}" + (f" (+{(at.date() - route.date).days} d)" if at.date() > route.date else "")
        for at in (depart, back)
    )
    trip = f"Vehicle {route.vehicle_id}, trip {route.trip} from {route.terminal_id}"
    return f"{trip}: {times}, {route.km:.1f} km{', kept' if route.locked else ''}"


def _days(terminal: Terminal, plan: Plan) -> None:
    rows = [
        [day_text(date), *_totals([route for route in plan.routes if route.date == date])]
        for date in sorted({*horizon(plan), *(route.date for route in plan.routes)})
    ]
    terminal.blank()
    terminal.table(
        ["Day", "Vehicles", "Trips", "Stops", "Litres", "km"], rows, ["Total", *_totals(plan.routes)]
    )
    if len(plan.routes) > MAX_TRIPS:
        terminal.line("To see every trip, write the plan with --out plan.html.", "dim")


def _totals(routes: Sequence[Route]) -> list[str]:
    return [
        f"{len({route.vehicle_id for route in routes})}",
        f"{len(routes)}",
        f"{sum(len(route.stops) for route in routes)}",
        f"{sum(route.litres for route in routes):,.0f}",
        f"{sum(route.km for route in routes):.1f}",
    ]


def _changes(terminal: Terminal, plan: Plan, problem: Problem, previous: Plan) -> None:
    found = changes(previous, plan)
    terminal.heading("Changes since the previous plan")
    terminal.line(wording.changes_text(found), indent=2)
    for change in found.stops[:MAX_ENTRIES]:
        station = wording.station_label(problem, change.station_id)
        terminal.line(f"{change.kind:<8}{station}: {wording.change_text(change)}", indent=2, hanging=8)
    _more(terminal, len(found.stops))


def _result(terminal: Terminal, plan: Plan) -> None:
    terminal.blank()
    stages = wording.stages(plan)
    width = max(len(label) for label, _ in [*stages, ("This plan", "")]) + 2
    for label, text in stages:
        terminal.line(f"{label:<{width}}{text}")
    quality = wording.quality(plan) or "no bound proven"
    terminal.line(f"{'This plan':<{width}}{wording.cost_text(plan, plan.cost)}, {quality}", "bold")
    if plan.solve_seconds:
        terminal.line(f"{'Solved in':<{width}}{plan.solve_seconds:.1f} s")
    if cautions := wording.cautions(plan):
        terminal.heading("Notes", "bold yellow")
        for caution in cautions:
            terminal.line(caution, indent=2, hanging=2)


def _shortfall(terminal: Terminal, plan: Plan, problem: Problem) -> None:
    if plan.complete:
        terminal.heading("Every requirement is met.", "green")
    if plan.missing_trips:
        terminal.heading(f"{counted(plan.missing_trips, 'trip')} missing", "bold red")
        short = wording.short_shifts(plan, problem)
        for _, _, sentence in short[:MAX_ENTRIES]:
            terminal.line(sentence, indent=2)
        _more(terminal, len(short))
    if plan.unserved:
        terminal.heading(f"{counted(len(plan.unserved), 'requirement')} unmet", "bold red")
        _unserved(terminal, plan, problem)


def _unserved(terminal: Terminal, plan: Plan, problem: Problem) -> None:
    reasons = Counter(entry.reason for entry in plan.unserved)
    # A rare reason points at a slip in the input, and must not drown in a general shortage.
    for entry in sorted(plan.unserved, key=lambda entry: reasons[entry.reason])[:MAX_ENTRIES]:
        station = wording.station_label(problem, entry.station_id)
        terminal.line(f"{station}, {wording.due_text(entry)}: {entry.reason}", indent=2, hanging=4)
        terminal.line(entry.detail, indent=4)
    if len(plan.unserved) > MAX_ENTRIES:
        _more(terminal, len(plan.unserved))
        tally = ", ".join(f"{count} {reason}" for reason, count in reasons.most_common())
        terminal.line(f"In all: {tally}.", indent=2)


def _more(terminal: Terminal, entries: int) -> None:
    if entries > MAX_ENTRIES:
        terminal.line(f"... and {entries - MAX_ENTRIES} more, which --out plan.html lists.", "dim", indent=2)
