"""The operators that choose a tank's days and litres.

A station is planned anew in three steps. `options` lists where a tank could get a delivery, `lot_sizing`
picks among those and gives each its litres, and `replanning` puts them in. Each delivery is then cut to what
the tank needs, which is all that routing sees. The rest is its top-up, and `top_ups` fits that to the room
that is left on the trip.
"""

from routing_core.search.operators.tanks.litres import pour_rest, set_aside_top_ups
from routing_core.search.operators.tanks.replanning import (
    choose_days,
    remove_faulty_stops,
    remove_stations,
    serve_station,
    withdraw_some,
)
from routing_core.search.operators.tanks.top_ups import allot_top_ups

__all__ = [
    "allot_top_ups",
    "choose_days",
    "pour_rest",
    "remove_faulty_stops",
    "remove_stations",
    "serve_station",
    "set_aside_top_ups",
    "withdraw_some",
]
