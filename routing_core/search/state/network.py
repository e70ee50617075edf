"""What the search knows of stations and shifts, beyond what the evaluator needs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.jit import Int32, Record, Table

Ints = NDArray[np.int32]


class Station(Record):
    priority: float
    min_drop: float
    first_visit: Int32
    end_visit: Int32
    first_tank: Int32  # it has one for each product, be that supplied by level or by order
    end_tank: Int32
    unmet: Int32  # requirements of the products that it orders
    has_tanks: bool  # whether any product is supplied by level
    has_split: bool  # whether any order may be split
    owned: bool  # whether this thread may change its days and litres. Otherwise its stops are only rerouted
    withdrawn_in: int  # the iteration in which it last lost its stops, to be planned anew
    planned_in: int  # the pass of recreation in which that was last done


class Coverage(Record):
    """One product at one station: on which days it is served, and how many requirements that leaves unmet."""

    served_days: int  # as bits
    filled_days: int  # those on which it gets a whole order
    visits_left: Int32
    unmet: Int32
    max_visits: Int32
    station: Int32
    first_requirement: Int32
    end_requirement: Int32
    first_delivery: Int32  # its deliveries are in order of time, at every `stride` from here
    end_delivery: Int32
    stride: Int32
    by_level: bool  # whether the tank ledger follows it
    is_counted: bool  # false for a tank with no order and no limit on its visits, which saves the work


class ShiftType(Record):
    """A range of interchangeable shifts."""

    first_shift: Int32
    end_shift: Int32
    first_idle: Int32  # `end_shift` if all are busy
    end_busy: Int32  # none from here on has been busy


class Features(Record):
    """What an instance is like, which decides the moves that it has a use for."""

    mixed_fleet: bool
    reloads: bool
    several_days: bool
    several_loadings: bool  # some shift can choose where or on which day it loads
    optional_visits: bool
    sparse_roads: bool  # some station has no leg from a terminal
    varying_visits: bool  # not every visit always brings its station's one whole order
    sure_sales: bool  # some tank gains room during the day
    largest_tanker: float  # litres
    mean_litres: float  # that a visit could bring
    cost_per_km: float  # the mean of the shifts


class Network(NamedTuple):
    """A station's visits of one day are its *turns*. Lists of neighbours name only the first of them."""

    stations: Table[Station]
    coverage: Table[Coverage]  # (tank)
    requirements: NDArray[np.int64]  # the days of each, as bits
    near: Ints  # (visit, rank): its own first turn, then that day's nearest; padded with its own
    turns: Ints  # (visit): how many a first turn stands for
    near_terminals: Ints  # (place, rank): those that have shifts
    types: Table[ShiftType]  # by terminal and day
    types_at: Ints  # (day, terminal, 2): the first type that may serve that day, and the end of them
    features: Features
