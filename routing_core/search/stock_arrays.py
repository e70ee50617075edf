"""The arrays for tanks whose litres the search chooses.

A delivery is its *base* and its *extra*. The base keeps the tank supplied, and is what the rules on loads
see. The extra is worth having but not needed, and gets what room a trip has left. A delivery is promised for
the moment that it is *due*, and its tank's level is followed as if it came just then.
"""

from typing import Any

import numpy as np

from routing_core.feasibility import Records, record

MOST_OFFERS = 3  # on one day
MOST_LABELS = 12

STOCK = record(
    capacity_litres="f8",
    min_litres="f8",
    opening_litres="f8",
    holding_cost="f8",
    end_value="f8",
    delivery_cost="f8",
    safety_cost="f8",
    litre_priority="f8",  # of each litre short
    bare_days="f8",  # that it lasts with no delivery
)
STOCK_DAY = record(
    sales="f8",
    litres_a_minute="f8",
    midnight="f8",
    safe_litres="f8",  # the minimum and the safety stock
    litre_value="f8",  # of one more litre delivered on this day
    given_litres="f8",
    given_minute="f8",
    visit="i4",  # the first that may bring it fuel, or -1
    rank="i4",  # among that visit's orders
)
EXTRA = record(litres="f8", due="f8")

ACCOUNT = record(cost="f8", short="f8", changed_in="i8", overfiller="i4", stale="?")
LEVEL = record(
    room="f8",  # left by this day's delivery
    headroom="f8",  # the least that this day's and the later ones leave
    margin_before="f8",  # over the safe level, when the delivery is due and with no extras
    margin_after="f8",  # and at the end of the day
    slack="f8",  # the least margin from the delivery on
    lack="f8",  # the most by which it is under the safe level from then on, with its extras
    wish="f8",  # what one more litre of room on its trip would be worth
    refused_in="i8",  # the search in which there was no room for that
    carrier="i4",  # the visit that brings it fuel, or FREE
)
REPLANNED = record(withdrawn_in="i8", planned_in="i8")
BIAS = record(replanning="f8", overload_factor="f8", day_factor="f8", day="i8", round="i8")
OFFER = record(
    price="f8",
    minute="f8",  # of its day, at which unloading can start
    least="f8",
    free="f8",  # litres that fit with the trip's extras
    room="f8",  # and without them
    room_price="f8",  # of each litre over `free`
    overload_price="f8",  # and over `room`
    bonus="f8",  # for each litre
    visit="i4",
    shift="i4",  # FREE if there is no offer
    position="i4",
    new_trip="?",
)
LABEL = record(
    level="f8", cost="f8", outlook="f8", litres="f8", parent="i4", offer="i4", visits="i4", short="?"
)


def work_space(stock_days: Records, stations: int) -> dict[str, Any]:
    tanks, days = stock_days.shape
    return {
        "accounts": np.zeros(tanks, ACCOUNT),
        "levels": np.zeros((tanks, days), LEVEL),
        "changed_tanks": np.zeros(tanks, np.int32),
        "replanned": np.zeros(stations if tanks else 0, REPLANNED),
        "bias": np.zeros(1, BIAS),
        "offers": np.zeros((days, MOST_OFFERS), OFFER),
        "labels": np.zeros((days + 1, MOST_LABELS), LABEL),
        "targets": np.zeros(days + 1),
    }
