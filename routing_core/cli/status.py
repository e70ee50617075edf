"""`fuelroute status`: is there a plan for tomorrow, and does anyone have to act?"""

from itertools import groupby
from typing import TYPE_CHECKING

import typer

from routing_core.cli.console import Status, warn
from routing_core.model import listed, tank_text
from routing_core.report import printable

if TYPE_CHECKING:
    from routing_core.pipeline import Health

_OUTCOMES = {
    "published": "published {}",
    "unchanged": "found nothing new to plan",
    "waiting": "is waiting for the rest of a reload",
    "superseded": "published nothing, since {}",
    "failed": "failed",
}


def status() -> None:
    """Show the dates that have a plan, the changes that wait, and how the last run ended.

    The exit status is 1 if someone must act, and 3 if by tomorrow a requirement is unserved or a tank is
    short.
    """
    from routing_core.pipeline import health, zone_warnings
    from routing_core.runtime import open_database

    with open_database() as database:
        found = health(database)
        warn(*zone_warnings(database))
    faults = list(found.faults())
    lines = [
        f"Planned:   {_planned(found)}",
        f"Changes:   {_changes(found)}",
        f"Last run:  {_last_run(found)}",
    ]
    if found.unserved:
        names = [
            f"{tank_text((entry.station_id, entry.product))} due {entry.due}" for entry in found.unserved
        ]
        lines.append(f"Unserved:  {listed(names)}")
    if found.shortfalls:
        names = [
            f"{tank_text((entry.station_id, entry.product))} on {entry.date}" for entry in found.shortfalls
        ]
        lines.append(f"Short:     {listed(names)}")
    lines += [line for fault in faults for line in f"Act:       {fault}".splitlines()]
    print("\n".join(map(printable, lines)))
    raise typer.Exit(
        Status.FAILED if faults else Status.INCOMPLETE if found.unserved or found.shortfalls else Status.DONE
    )


def _planned(found: "Health") -> str:
    spans = []
    for plan_id, group in groupby(found.plan_ids, found.plan_ids.get):
        first, *others = group
        spans.append(f"{first}{f' to {others[-1]}' if others else ''} (plan {plan_id})")
    return ", ".join(spans) or "no date from today on"


def _changes(found: "Health") -> str:
    if found.changes is None:
        return "none waiting"
    tables, since = found.changes
    return f"waiting since {found.time_text(since)}, in {', '.join(tables)}"


def _last_run(found: "Health") -> str:
    from routing_core.pipeline import why_run

    if not found.runs:
        return "none yet"
    run = found.runs[0]
    unfinished = "never ended" if found.has_died(run) else "is under way"
    outcome = _OUTCOMES[run.outcome].format(run.detail) if run.outcome else unfinished
    return f"{found.time_text(run.as_of)}, {why_run(run)}, {outcome}"
