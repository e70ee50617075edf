"""Edit the plan in the database from Python. The names in `__all__` are public."""

import datetime as dt

from routing_core import pipeline
from routing_core.edits import (
    AddOrder,
    Draft,
    Lock,
    Move,
    Offer,
    PinStop,
    RefusedEditError,
    Remove,
    Reorder,
    SetLitres,
    SetTerminal,
    TakeOffRoad,
    Unlock,
    Unpin,
    Verdict,
    best_places,
)
from routing_core.model import Plan
from routing_core.runtime import open_database

__all__ = [
    "AddOrder",
    "Draft",
    "Lock",
    "Move",
    "Offer",
    "PinStop",
    "RefusedEditError",
    "Remove",
    "Reorder",
    "SetLitres",
    "SetTerminal",
    "TakeOffRoad",
    "Unlock",
    "Unpin",
    "Verdict",
    "best_places",
    "open_draft",
    "publish",
]


def open_draft(*dates: dt.date) -> Draft:
    """Return the current plan as a draft with no edits. Name any earlier dates that are to be edited."""
    with open_database() as database:
        return pipeline.open_draft(database, dates)


def publish(draft: Draft, *, author: str | None = None, reason: str | None = None) -> Plan:
    """Publish a draft's edits as a new plan. The author is by default the user of this process.

    Raises `RefusedEditError` if they break a rule, or if another plan has changed the shifts that they touch.
    """
    with open_database() as database:
        return pipeline.publish_draft(database, draft, author=author, reason=reason)
