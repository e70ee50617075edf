"""Shifts that reload, relaxed to single trips: those are far fewer than duties."""

from routing_core.refine.reloads.fleet_bound import bound_and_draft
from routing_core.refine.reloads.relaxation import can_split_duties, pack, single_trips, split

__all__ = ["bound_and_draft", "can_split_duties", "pack", "single_trips", "split"]
