"""The plan in a terminal, as a dispatcher's sheet. What needs action comes last, where the eye lands."""

from collections import Counter
from collections.abc import Sequence

from rich.console import Console

from routing_core.model import Plan, Problem, Route, Stop, changes
from routing_core.report import wording
from routing_core.report.buying import buying_of
from routing_core.report.screen import Screen
from routing_core.report.sheets import DriverSheet, sheets_of
from routing_core.report.tanks import spells_of
from routing_core.report.wording import day_text

# Past these, the sheet would scroll away. The files written by `--out` hold everything.
MAX_TRIPS = 40
MAX_ENTRIES = 20


def print_summary(console: Console, plan: Plan, problem: Problem, previous: Plan | None = None) -> None:
    """Print `plan`, and its changes since `previous`. `problem` lends the names and the shifts."""
    screen = Screen(console)
    screen.line(wording.title(plan), "bold")
    if len(plan.routes) <= MAX_TRIPS:
        _trips(screen, plan, problem)
    _days(screen, plan)
    if previous is not None:
        _changes(screen, plan, problem, previous)
    _result(screen, plan, problem)
    _shortfall(screen, plan, problem)


def _trips(screen: Screen, plan: Plan, problem: Problem) -> None:
    header = ["Vehicle", "Trip", "Depart", "Back", "Litres", "km"]
    header_line, *lines = screen.columns(
        [header, *(_trip_figures(route, plan.zone) for route in plan.routes)]
    )
    sheets = sheets_of(plan, problem)
    closing = {sheet.routes[-1]: sheet for sheet in sheets if sheet.timed}
    roaming = {route for sheet in sheets if sheet.roams for route in sheet.routes}
    for date in sorted({route.date for route in plan.routes}):
        screen.heading(day_text(date))
        screen.verbatim(f"  {header_line}  Stops", "dim")
        for route, line in zip(plan.routes, lines, strict=True):
            if route.date == date:
                stops = [_stop_text(stop, route, problem) for stop in route.stops]
                loading = f"load at {wording.name(problem.terminals, route.terminal_id)}"
                screen.series(f"  {line}  ", [loading] * (route in roaming) + stops)
                if sheet := closing.get(route):
                    screen.line(_hours_text(sheet, plan.zone), "dim", indent=4, hanging=2)


def _stop_text(stop: Stop, route: Route, problem: Problem) -> str:
    name, other_day = wording.name(problem.stations, stop.station_id), wording.other_day(stop, route.date)
    notes = "; ".join(filter(None, (", ".join(stop.litres_by_product), other_day)))
    return f"{name} ({notes})" if notes else name


def _hours_text(sheet: DriverSheet, zone: str) -> str:
    spans = ", ".join(wording.rest_span(rest, sheet.date, zone) for rest in sheet.hours.rests)
    return wording.hours_text(sheet.hours) + (f" ({spans})" if spans else "")


def _trip_figures(route: Route, zone: str) -> list[str]:
    return [
        route.vehicle_id,
        f"{route.trip}{' kept' if route.locked else ''}",
        wording.clock(route.depart, route.date, zone),
        wording.clock(route.back, route.date, zone),
        f"{route.litres:,.0f}",
        f"{route.km:.1f}",
    ]


def _days(screen: Screen, plan: Plan) -> None:
    rows = [
        [day_text(date), *_totals([route for route in plan.routes if route.date == date])]
        for date in wording.dates_shown(plan)
    ]
    screen.blank()
    header = ["Day", "Vehicles", "Trips", "Stops", "Litres", "km"]
    header_line, *lines, total = screen.columns([header, *rows, ["Total", *_totals(plan.routes)]])
    screen.verbatim(header_line, "dim")
    screen.verbatim("\n".join(lines))
    screen.verbatim(total, "bold")
    if len(plan.routes) > MAX_TRIPS:
        screen.line("To see every trip, write the plan with --out plan.html.", "dim")


def _totals(routes: Sequence[Route]) -> list[str]:
    return [
        f"{len({route.vehicle_id for route in routes})}",
        f"{len(routes)}",
        f"{sum(len(route.stops) for route in routes)}",
        f"{sum(route.litres for route in routes):,.0f}",
        f"{sum(route.km for route in routes):.1f}",
    ]


def _changes(screen: Screen, plan: Plan, problem: Problem, previous: Plan) -> None:
    found = changes(previous, plan)
    screen.heading("Changes since the previous plan")
    screen.line(wording.changes_text(found), indent=2)
    for change in found.stops[:MAX_ENTRIES]:
        station = wording.label(problem.stations, change.station_id)
        screen.line(f"{change.kind:<8}{station}: {wording.change_text(change)}", indent=2, hanging=8)
    _more(screen, len(found.stops))


def _result(screen: Screen, plan: Plan, problem: Problem) -> None:
    screen.blank()
    stages = wording.stages(plan)
    width = max(len(label) for label, _ in [*stages, ("This plan", "")]) + 2
    for label, text in stages:
        screen.line(f"{label:<{width}}{text}")
    quality = wording.quality(plan)
    screen.line(f"{'This plan':<{width}}{wording.cost_text(plan, plan.cost)}, {quality}", "bold")
    if plan.holding_cost:
        screen.line(f"{'Holding':<{width}}{wording.money(plan.holding_cost)} of that cost")
    if buying := buying_of(plan, problem):
        if plan.fuel_cost is not None:
            bill, premium = (wording.money(amount, ",.2f") for amount in (plan.fuel_cost, buying.premium))
            screen.line(
                f"{'Fuel':<{width}}{bill}, of which the premium of {premium} is in that cost", hanging=width
            )
        if buying.saving is not None:
            screen.line(
                f"{'Terminals':<{width}}their choice {wording.saving_text(buying.saving)}", hanging=width
            )
    if thousand := wording.thousand_litres_text(plan):
        fullness = wording.fullness_text(plan, problem)
        leaving = f", and tankers leave {fullness}" if fullness else ""
        screen.line(f"{'Delivery':<{width}}{thousand} for each 1,000 litres{leaving}", hanging=width)
    if plan.solve_seconds:
        screen.line(f"{'Solved in':<{width}}{plan.solve_seconds:.1f} s")
    if cautions := wording.cautions(plan):
        screen.heading("Notes", "bold yellow")
        for caution in cautions:
            screen.line(f"- {caution}", hanging=2, indent=2)


def _shortfall(screen: Screen, plan: Plan, problem: Problem) -> None:
    screen.heading(wording.verdict(plan), "green" if plan.complete else "bold red")
    spells = spells_of(plan)
    for spell in spells[:MAX_ENTRIES]:
        first = spell.days[0]
        what = f"{wording.tank_label(problem, first)}, {spell.when(plan.zone)}, {spell.depth}"
        screen.line(f"{what}: {first.reason}", indent=2, hanging=4)
        screen.line(first.detail, indent=4)
    _more(screen, len(spells))
    for entry in wording.rarest_first(plan.unserved)[:MAX_ENTRIES]:
        station = wording.tank_label(problem, entry)
        due = wording.span_text(entry.date, entry.due)
        screen.line(f"{station}, {due}: {entry.reason}", indent=2, hanging=4)
        screen.line(entry.detail, indent=4)
    if len(plan.unserved) > MAX_ENTRIES:
        _more(screen, len(plan.unserved))
        reasons = Counter(entry.reason for entry in plan.unserved).most_common()
        screen.line(f"In all: {', '.join(f'{count} {reason}' for reason, count in reasons)}.", indent=2)
    short = wording.short_shifts(plan, problem)
    for sentence in short[:MAX_ENTRIES]:
        screen.line(sentence, indent=2)
    _more(screen, len(short))


def _more(screen: Screen, entries: int) -> None:
    if entries > MAX_ENTRIES:
        screen.line(f"... and {entries - MAX_ENTRIES} more, which --out plan.html lists.", "dim", indent=2)
