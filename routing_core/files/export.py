"""Write a plan in the format that its file's ending names."""

import os
from pathlib import Path

from routing_core.files.plans import write_plan_csv, write_plan_geojson, write_plan_json, write_plan_xlsx
from routing_core.files.spreadsheets import atomic
from routing_core.model import Fault, InputError, Plan, Problem
from routing_core.report import render_html
from routing_core.roads import road_lines

_WRITERS = {
    ".json": write_plan_json,
    ".xlsx": write_plan_xlsx,
    ".csv": write_plan_csv,
}
_ENDINGS = (".html", *_WRITERS, ".geojson")


def check_output(path: str | os.PathLike[str], endings: tuple[str, ...] = _ENDINGS) -> None:
    """Refuse a path that could not be written, so that no work is wasted."""
    try:
        complaint = _complaint(Path(path), endings)
    except OSError as error:
        complaint = f"the file cannot be written ({error.strerror})", "Choose another name or folder."
    if complaint:
        raise InputError(Fault(*complaint, str(path)))


def _complaint(path: Path, endings: tuple[str, ...]) -> tuple[str, str] | None:
    if path.suffix.lower() not in endings:
        return "the ending names no format", f"End the name with one of {', '.join(endings)}."
    if not path.parent.is_dir():
        return f"there is no folder {path.parent}", "Make it first, or choose another."
    if not os.access(path.parent, os.W_OK | os.X_OK):
        return f"the folder {path.parent} may not be written to", "Choose another."
    if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
        return "this is a folder, or a file that may not be replaced", "Choose another name."
    return None


def write_plan(
    path: str | os.PathLike[str], plan: Plan, problem: Problem, previous: Plan | None = None
) -> None:
    """Write the file whole or not at all. The HTML report also shows the changes since `previous`.

    If the settings name a road engine, the report and the GeoJSON draw the trips along its roads.
    """
    check_output(path)
    ending = Path(path).suffix.lower()
    with atomic(Path(path)) as draft:
        if ending == ".html":
            draft.write_text(render_html(plan, problem, previous, road_lines(plan, problem)), "utf-8")
        elif ending == ".geojson":
            write_plan_geojson(draft, plan, problem, road_lines(plan, problem))
        else:
            _WRITERS[ending](draft, plan, problem)
