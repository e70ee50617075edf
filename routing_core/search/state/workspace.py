"""The lists that operators work in. They are made once, so that an iteration allocates nothing."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.jit import Floats, Index, Int32, Record, Table, new_table

MOST_OPTIONS = 2  # for one visit
MOST_LABELS = 12  # after one visit


class LooseTrip(Record):
    """A trip that has left its duty whole. Its visits are a range of the queue."""

    key: float  # the trip with the highest is placed first
    first: Int32
    end: Int32
    loading: Int32
    full_load: bool


class PathStep(Record):
    """One stop of an order that is being tried for a trip."""

    place: Index
    position: Int32  # in the trip as it is
    used: Int32  # the positions so far, as bits
    best_visit: Int32
    km: float  # so far, and the least to each stop that is still to come
    leave: float
    least_km_to: float  # the stop that the trip now has at this position


class Option(Record):
    """A way for a tank to get a delivery: at a stop that is made anyway, or at a new one."""

    price: float  # these four are its `Insertion`
    shift: int
    position: int
    loading: int
    earliest: float  # the span in which unloading could start
    latest: float
    least: float  # litres
    free: float  # that fit beside the trip's top-ups
    room: float  # and in their place
    room_price: float  # of each litre over `free`
    overload_price: float  # and over `room`
    litre_price: float  # of every litre
    minute_price: float  # of waiting for room in the tank


class Label(Record):
    """One way to supply a tank up to some visit."""

    stock: float  # these four are its `Level`
    cautious: float
    lowest: float
    lost: float
    cost: float
    estimate: float  # of the cost at the horizon's end, if the level stayed as it is
    served_days: int  # as bits
    filled_days: int
    visits: int  # the days that it adds to those served
    deliveries: int
    ordered: float  # litres brought towards this day's order
    unsafe: bool  # whether it has gone under the safe level
    parent: int  # the label before it,
    option: int  # and the delivery that led here, or NONE
    litres: float
    opens: float
    closes: float
    for_order: bool


class Workspace(NamedTuple):
    candidates: NDArray[np.int64]  # shifts that an insertion tries
    listed_in: NDArray[np.int64]  # (shift + 2): the scan that last listed it; NONE and ELSEWHERE come last
    keys: Floats  # for sorting the queue
    repacked: NDArray[np.int64]  # shifts
    loose: Table[LooseTrip]
    path: Table[PathStep]
    shortest_trips: NDArray[np.uint64]  # a hash table of trips that have no shorter order
    options: Table[Table[Option]]  # (visit of a station, rank)
    labels: Table[Table[Label]]  # (visit of a station + 1, rank)
    targets: Floats  # levels that a delivery might aim at


def new_workspace(shifts: int, queue: int, width: int, station_visits: int) -> Workspace:
    """Return the lists for so many shifts, waiting visits, stops of a duty and visits of one station."""
    return Workspace(
        candidates=np.zeros(shifts + 1, np.int64),
        listed_in=np.zeros(shifts + 2, np.int64),
        keys=np.zeros(queue),
        repacked=np.zeros(16, np.int64),
        loose=new_table(LooseTrip, 48),
        path=new_table(PathStep, width),
        shortest_trips=np.zeros(1 << 14, np.uint64),
        options=new_table(Option, station_visits, MOST_OPTIONS),
        labels=new_table(Label, station_visits + 1, MOST_LABELS + 1),
        targets=np.zeros(station_visits + 1),
    )
