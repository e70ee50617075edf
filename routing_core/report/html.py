"""The plan as one page that works offline."""

import base64
import hashlib
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from routing_core.model import Plan, Problem, Visit, changes, natural_order
from routing_core.report import remedies, wording
from routing_core.report.buying import buying_of
from routing_core.report.drawing import RoadLines, drawing
from routing_core.report.sheets import DriverSheet, sheets_of
from routing_core.report.tank_outlook import unknown_sales_notes
from routing_core.report.tanks import spells_of, tank_charts
from routing_core.report.text import message_html, printable

if TYPE_CHECKING:
    from jinja2 import Environment

# A plan with more opens on its first day of work, and lays out only what is on the screen.
_MAX_SHEETS_AT_ONCE = 60

_STYLES = ("page", "search", "map", "timeline", "tanks", "buying", "sheets", "tanker", "print")
_SCRIPTS = (
    *("figures", "address", "hint", "filters", "search", "tallies"),
    *("labels", "locator", "map", "timeline", "tanks", "paper", "main"),
)
_LIBRARIES = ("d3/d3.min.js", "topojson-client/topojson-client.min.js")


def render_html(
    plan: Plan, problem: Problem, previous: Plan | None = None, roads: RoadLines | None = None
) -> str:
    """The page for `plan`, with its changes since `previous`.

    `problem` lends names, coordinates and shifts. Whatever it lacks is left out or shown by its id. A leg
    that `roads` lacks is drawn straight.
    """
    sheets = sheets_of(plan, problem)
    found = None if previous is None else changes(previous, plan)
    # A vehicle that has lost all its trips can still be picked, to see what it has lost.
    visits = [visit for change in (found.stops if found else ()) for visit in change.visits]
    scopes: list[DriverSheet | Visit] = [*sheets, *visits]
    scripts = [*map(_library, _LIBRARIES), "".join(_source(f"page/{name}.js") for name in _SCRIPTS)]
    return (
        _environment()
        .get_template("page.html")
        .render(
            plan=plan,
            problem=problem,
            sheets=sheets,
            buying=buying_of(plan, problem),
            unknown_sales=unknown_sales_notes(problem),
            spells=spells_of(plan),
            tank_charts=tank_charts(plan, problem),
            waits_for_room=any(stop.fits_from for route in plan.routes for stop in route.stops),
            large=len(sheets) > _MAX_SHEETS_AT_ONCE,
            changes=found,
            terminal_ids=sorted({scope.terminal_id for scope in scopes}, key=natural_order),
            vehicle_ids=sorted({scope.vehicle_id for scope in scopes}, key=natural_order),
            drawing=drawing(plan, problem, sheets, roads or {}),
            style=Markup("".join(_source(f"page/{name}.css") for name in _STYLES)),
            scripts=list(map(Markup, scripts)),
            script_hashes=Markup(" ".join(map(_script_hash, scripts))),
        )
    )


def _environment() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined  # slow to import

    environment = Environment(
        loader=PackageLoader(__package__, "page"),
        autoescape=True,
        finalize=_shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(wording=wording, remedies=remedies)
    environment.filters.update(message_html=message_html)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _shown(value: Any) -> Any:
    """Spell out control characters in users' text, which a browser would drop or turn into spaces."""
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _source(path: str) -> str:
    return (files(__package__) / path).read_text(encoding="utf-8")


def _library(path: str) -> str:
    """A vendored script, after the licence that must travel with every copy."""
    licence = _source(f"vendor/{path.partition('/')[0]}/LICENSE")
    return f"/*\n{licence}*/\n{_source(f'vendor/{path}')}"


def _script_hash(script: str) -> str:
    """How the page's security policy names a script that may run."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
