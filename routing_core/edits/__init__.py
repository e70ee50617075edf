"""A dispatcher's edits to a plan, in memory.

A `Draft` takes an edit and returns a new draft, whose `verdict` says what the edit did and which rules it
breaks. `best_places` offers moves. `pipeline` opens a draft from the database, and publishes it.
"""

from routing_core.edits.conflicts import made_again, touched_dates
from routing_core.edits.draft import Draft, Edit, RefusedEditError
from routing_core.edits.from_file import Rewrite
from routing_core.edits.holds import Lock, PinStop, TakeOffRoad, Unlock, Unpin
from routing_core.edits.moves import Move, Offer, best_places
from routing_core.edits.trips import AddOrder, Remove, Reorder, SetLitres, SetTerminal
from routing_core.edits.verdict import Verdict

__all__ = [
    "AddOrder",
    "Draft",
    "Edit",
    "Lock",
    "Move",
    "Offer",
    "PinStop",
    "RefusedEditError",
    "Remove",
    "Reorder",
    "Rewrite",
    "SetLitres",
    "SetTerminal",
    "TakeOffRoad",
    "Unlock",
    "Unpin",
    "Verdict",
    "best_places",
    "made_again",
    "touched_dates",
]
