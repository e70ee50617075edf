"""The engine that the settings name. The HTTP client is imported only if they name one."""

from routing_core.roads.engine import Engine
from routing_core.settings import Settings


def named_engine(chosen: Settings) -> Engine | None:
    if chosen.osrm_url:
        from routing_core.roads.osrm import Osrm

        return Osrm(chosen.osrm_url.get_secret_value(), chosen.osrm_slowdown)
    if chosen.valhalla_url:
        from routing_core.roads.valhalla import Valhalla

        return Valhalla(chosen.valhalla_url.get_secret_value(), chosen.truck_tonnes, chosen.truck_metres)
    return None
