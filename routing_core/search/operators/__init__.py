"""The operators of ruin and recreation, with a file for each. They ask the evaluator what is allowed."""

from routing_core.search.operators.new_trip import start_trip
from routing_core.search.operators.recreate import keeps_others_stations, recreate
from routing_core.search.operators.reorder import reorder_trips
from routing_core.search.operators.repack import repack
from routing_core.search.operators.ruin import pick_seed, remove_strings
from routing_core.search.operators.swaps import swap_tails, swap_vehicles
from routing_core.search.operators.tanks import allot_top_ups, choose_days, remove_stations, set_aside_top_ups
from routing_core.search.operators.terminals import change_terminal, choose_terminals
from routing_core.search.operators.vehicles import choose_vehicles

__all__ = [
    "allot_top_ups",
    "change_terminal",
    "choose_days",
    "choose_terminals",
    "choose_vehicles",
    "keeps_others_stations",
    "pick_seed",
    "recreate",
    "remove_stations",
    "remove_strings",
    "reorder_trips",
    "repack",
    "set_aside_top_ups",
    "start_trip",
    "swap_tails",
    "swap_vehicles",
]
