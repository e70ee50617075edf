"""The steps from which operators are built: choose a visit's cargo, find it a place, and edit the draft."""

from routing_core.search.draft.cargo import (
    bring_any,
    bring_only,
    bring_wanted,
    first_product,
    may_go_back,
    set_litres,
    top_ups_on,
    wanted_orders,
)
from routing_core.search.draft.edits import (
    add_litres,
    drop_stop,
    has_space,
    open_gap,
    put_in,
    rebuild,
    remove,
    remove_trip,
    repair,
    take_out,
    take_up,
    trial_of,
)
from routing_core.search.draft.insertion import ANY_PRICE, cheapest_insertion
from routing_core.search.draft.transactions import begin, commit, save, undo

__all__ = [
    "ANY_PRICE",
    "add_litres",
    "begin",
    "bring_any",
    "bring_only",
    "bring_wanted",
    "cheapest_insertion",
    "commit",
    "drop_stop",
    "first_product",
    "has_space",
    "may_go_back",
    "open_gap",
    "put_in",
    "rebuild",
    "remove",
    "remove_trip",
    "repair",
    "save",
    "set_litres",
    "take_out",
    "take_up",
    "top_ups_on",
    "trial_of",
    "undo",
    "wanted_orders",
]
