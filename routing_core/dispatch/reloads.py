"""Tell when the input is caught halfway through a reload."""

import datetime as dt

from routing_core.dispatch.rolling import cut
from routing_core.model import Tables
from routing_core.store import Heading


def vanished(made: Heading, before: Tables, tables: Tables, first: dt.date, zone: str) -> str | None:
    """A note, if most of what a plan was made from is gone for its dates from `first` on."""
    old, new = (cut(rows, first, made.last, zone).tables for rows in (before, tables))
    counts = {
        "demands": [sum(row.litres > 0 for row in rows.demands) for rows in (old, new)],
        "tanks": [len(rows.tanks) for rows in (old, new)],
        "shifts": [len(rows.shifts) for rows in (old, new)],
    }
    # One row that goes is an edit, even where it was the only one.
    gone = [
        f"{had - has:,} of the {had:,} {table}"
        for table, (had, has) in counts.items()
        if has < had / 2 and had - has > 1
    ]
    if not made.legs_estimated and tables.legs.closed.all():
        gone.append("all the legs")
    if not gone:
        return None
    return (
        f"Since plan {made.plan_id}, {' and '.join(gone)} from {first} to {made.last} have vanished. "
        "If a reload broke off, run it again."
    )
