"""The tables of the tank ledger."""

from typing import NamedTuple

from routing_core.jit import Floats, Record, Table


class Tank(Record):
    capacity_litres: float
    min_litres: float
    opening_litres: float
    sure_share: float
    step_litres: float
    token_litres: float  # less than this is brought only to prevent a shortfall
    holding_cost: float
    end_value: float
    delivery_cost: float
    safety_cost: float  # of a litre taken from the safety stock
    litre_priority: float  # of a litre short
    days_of_stock: float  # for which it lasts with no delivery
    # What the draft's totals hold for it, and held when the iteration began:
    cost: float
    short: float
    cost_before: float
    short_before: float
    changed_in: int  # the iteration
    overfilled_by: int  # a visit, or NONE
    stale: bool  # whether its deliveries have changed since it was last followed


class TankDay(Record):
    sales: float
    midnight: float
    unsold_litres: float  # by which the opening level may be higher, when it comes to this day's room
    safe_litres: float  # the minimum and the safety stock
    litre_value: float  # of one more litre that is delivered on this day and stays to the end


class Entry(Record):
    """What the ledger has found for a delivery. Only the first three are kept for one that is not made."""

    cautious: float  # `Level.cautious` before it
    room: float  # that it leaves in the tank
    headroom: float  # the least that it and the later deliveries leave
    spare: float  # the least margin over the safe level until the next delivery, with no top-ups
    slack: float  # the same until the end
    deficit: float  # the most by which the level is under the safe one from then on, with the top-ups
    previous: int  # the tank's deliveries before and after it, or NONE
    following: int
    value: float  # of a litre that it brings
    gain: float  # what a litre more of room on its trip is worth to it,
    donor: int  # and the delivery that would then bring that litre less, or NONE
    refused_in: int  # the scan in which its trip had no such room


class Ledger(NamedTuple):
    """All of its tables are empty if no station has tanks."""

    tanks: Table[Tank]
    days: Table[Table[TankDay]]  # (tank, day)
    sold: Floats  # (tank, day, hour): the forecast sales from that day's midnight
    entries: Table[Entry]  # (delivery)
