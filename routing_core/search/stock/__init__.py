"""Choose the days and the litres for tanks, within the same ruin and recreation that routes the orders."""

from routing_core.search.stock.replanning import fill_tanks, mend_tanks, ruin_stations, supply, withdraw_some
from routing_core.search.stock.sharing import share_room

__all__ = ["fill_tanks", "mend_tanks", "ruin_stations", "share_room", "supply", "withdraw_some"]
