"""The engine that the settings name. The HTTP client is imported only if they name one."""

from routing_core.roads.engine import Engine
from routing_core.roads.truck import Truck
from routing_core.settings import Settings


def named_engine(chosen: Settings) -> Engine | None:
    """Return the engine that the settings name, set up for their truck, or None if they name none."""
    if chosen.osrm_url:
        from routing_core.roads.osrm import Osrm

        return Osrm(chosen.osrm_url.get_secret_value(), chosen.osrm_slowdown, chosen.truck_kmh)
    if chosen.valhalla_url:
        from routing_core.roads.valhalla import Valhalla

        truck = Truck(
            weight=chosen.truck_tonnes,
            height=chosen.truck_metres,
            length=chosen.truck_length_metres,
            width=chosen.truck_width_metres,
            axle_load=chosen.truck_axle_tonnes,
            top_speed=chosen.truck_kmh,
        )
        return Valhalla(chosen.valhalla_url.get_secret_value(), truck)
    return None
