"""What to try for each reason that a requirement is unmet, or that a tank runs short."""

from collections.abc import Sequence

from routing_core.model import Shortfall, Unserved
from routing_core.report.wording import rarest_first

_REMEDIES = {
    "unreachable": "Add the station's legs, or check its id and what is closed in the legs table.",
    "no_suitable_vehicle": (
        "Add a shift, with a smaller tanker if need be. Check max_vehicle_litres, needs and equipment."
    ),
    "no_supply": (
        "Let a shift load at a terminal that has the product, with load_at. "
        "Check supplied_from, loading_hours, and the terminal's supply, outages and allowances."
    ),
    "exceeds_capacity": (
        "Raise stops_per_day and let the order be split, lower the litres, or add a larger tanker."
    ),
    "no_room": "Lower the litres, or allow a later date or time. Check the reading and sure_share.",
    "deadline": "Move the deadline or the due date later, or start a shift earlier.",
    "delivery_hours": "Widen the delivery hours, or add a shift that overlaps them.",
    "shift_too_short": "Extend a shift, or add one at a nearer terminal.",
    "driver_hours": (
        "Add a shift at a nearer terminal, or leave room for a break with a later deadline or longer hours. "
        "Check that the limits are in minutes."
    ),
    "cannot_fill_tanker": "Add optional orders nearby, lower min_drop_litres, or allow a part load.",
    "visit_limit": "Raise max_visits. For a dead end behind another station, add a leg back.",
    "fleet_exhausted": "Add a shift, allow more trips, move the due date later, or raise the priority.",
}
_PRODUCT_REMEDIES = {
    "no_suitable_vehicle": (
        "Add a shift whose tanker may enter and has a compartment for the product. "
        "Check max_vehicle_litres, needs, equipment, and the products named in compartments."
    ),
    "exceeds_capacity": (
        "Raise stops_per_day and let the order be split, or add a tanker with more room for the product. "
        "If it is too heavy, check max_load_kg and kg_per_litre."
    ),
    "cannot_fill_tanker": (
        "Add optional orders of the same product nearby, lower min_drop_litres, or allow a part load."
    ),
    "visit_limit": (
        "Raise max_visits, or stops_per_day so that another tanker may bring the product. "
        "For a dead end behind another station, add a leg back."
    ),
    "fleet_exhausted": (
        "Add a shift, allow more trips, raise stops_per_day, move the due date later, or raise the priority."
    ),
}
_TANK_REMEDIES = {
    "exceeds_capacity": (
        "Check the tank's capacity, minimum and sales, or lower min_drop_litres, as its detail says."
    ),
    "deadline": "Check the reading. Start a shift earlier, or add one at a nearer terminal.",
    "cannot_fill_tanker": "Allow a part load, or lower min_drop_litres at the stations nearby.",
    "visit_limit": "Raise stops_per_day or max_visits, as its detail says, or unlock a trip.",
    "fleet_exhausted": "Add a shift like the one named, allow more trips, or raise the priority.",
}


def for_unserved(unserved: Sequence[Unserved]) -> dict[str, str]:
    """What to try, once for each reason given."""
    reasons = (entry.reason for entry in rarest_first(unserved))
    texts = _REMEDIES | _PRODUCT_REMEDIES if any(entry.product for entry in unserved) else _REMEDIES
    return {reason: texts[reason] for reason in reasons if reason in texts}


def for_shortfalls(shortfalls: Sequence[Shortfall]) -> dict[str, str]:
    texts = _REMEDIES | (_PRODUCT_REMEDIES if any(entry.product for entry in shortfalls) else {})
    texts |= _TANK_REMEDIES
    return {entry.reason: texts[entry.reason] for entry in shortfalls if entry.reason in texts}
