"""Write a plan in the format that its file's ending names."""

import os
from pathlib import Path

from routing_core.files.formats import write_plan_csv, write_plan_geojson, write_plan_json, write_plan_xlsx
from routing_core.files.spreadsheets import atomic
from routing_core.model import Fault, InputError, Plan, Problem
from routing_core.report import render_html

_WRITERS = {
    ".json": write_plan_json,
    ".xlsx": write_plan_xlsx,
    ".csv": write_plan_csv,
    ".geojson": write_plan_geojson,
}
_ENDINGS = (".html", *_WRITERS)


def check_output(path: str | os.PathLike[str]) -> None:
    """Refuse a path that `write_plan` could not write, so that no solving is wasted."""
    try:
        complaint = _complaint(Path(path))
    except OSError as error:
        complaint = f"the file cannot be written ({error.strerror})", "Choose another name or folder."
    if complaint:
        raise InputError(Fault(*complaint, str(path)))


def _complaint(path: Path) -> tuple[str, str] | None:
    if path.suffix.lower() not in _ENDINGS:
        return "the ending names no format", f"End the name with one of {', '.join(_ENDINGS)}."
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
    """Write the file whole or not at all. The HTML report also shows the changes since `previous`."""
    check_output(path)
    ending = Path(path).suffix.lower()
    with atomic(Path(path)) as draft:
        if ending == ".html":
            draft.write_text(render_html(plan, problem, previous), "utf-8")
        else:
            _WRITERS[ending](draft, plan, problem)
