"""The tables that the evaluator reads, and the figures that it keeps on a duty.

A *visit* is a stop that may be made: at a station on a day, or at a terminal to load, or at home. Those at
stations have the numbers from 0 up. The others have negative numbers, which count from the table's end.
A duty is a row of stops: the shift's start, then each trip's loading and stations, and then home.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.evaluator.cargo import Loader
from routing_core.evaluator.driver import Hours
from routing_core.evaluator.windows import Window
from routing_core.jit import Floats, Index, Int32, Record, Table, inlined, step

NONE = -1  # in place of a shift, a delivery or a visit to a station. In a duty's row, -1 is a real loading
SAME_TRIP = 0  # in place of a loading: the visit joins a trip that is already there
FIRST_GAP = 2  # the position of a duty's first station


class Delivery(Record):
    """A product that a visit may bring: an order, a part of one, the rest of a load, or fuel for a tank."""

    # What the search has chosen:
    litres: float  # that it must bring. With 0, the visit leaves this product out
    top_up: float  # further litres for a tank, which give way when another stop needs the room
    opens: float  # unloading starts between these two
    closes: float
    premium: float  # on a litre, at its trip's terminal
    for_order: bool  # whether it counts towards `ordered_litres`
    # What the problem allows:
    to_tank: bool  # whether the tank ledger judges its litres
    split: bool  # whether its order may come in parts
    required: bool  # whether it can meet a requirement or fill a tank
    settled: bool  # whether it is made by a trip that is no part of the problem
    day: Int32
    visit: Int32
    tank: Int32  # its product at its station, be that supplied by level or by order
    product: Int32
    ordered_litres: float
    least_litres: float  # infinite if the station takes none of it that day
    service_min: float
    earliest: float
    deadline: float
    order_earliest: float  # these two are narrower only for an order at a tank
    order_deadline: float


class Visit(Window):
    """A stop that may be made. Its window and litres are summed up from its deliveries."""

    litres: float
    least_litres: float  # as the last stop of a full load
    place: Index
    access: Index  # its row in `Instance.admitted`
    station: Int32
    day: Int32
    first_delivery: Int32
    end_delivery: Int32
    required: bool
    filled: bool  # false for the last stop of a full load that gets less than its order
    chooses_litres: bool  # whether this search may change what it brings to tanks
    hops: Int32  # the fewest legs from a terminal
    tank_min: float  # the minutes of a stop at the station's tanks
    terminal_km: float  # of the shortest round trip from a terminal


class Shift(Hours):
    capacity_litres: float
    cost_per_km: float
    fixed_cost: float
    max_trips: Int32
    min_trips: Int32
    type: Index  # shifts of one type are interchangeable
    layout: Int32
    full_load: bool
    may_overload: bool  # for a price. It then makes one trip with a part load, and has no layout
    has_hours: bool  # limits on its driver, or wages
    day: Int32
    last_day: Int32  # whose visits it may make: a night shift's is the next
    terminal: Int32  # its own, numbered among those that have shifts
    only_place: Int32  # at which it starts, always loads and ends, or NONE if those differ
    origin: Int32  # the visits with which its duty begins and ends
    home: Int32
    first_loading: Int32  # its range in `Supply.loadings`
    end_loading: Int32


class Stop(Record):
    visit: Int32
    place: Index
    km: float  # of the leg that leads here
    minutes: float
    leave: float  # as early as possible
    latest: float  # the latest arrival that keeps the rest of the duty in time
    room: float  # litres that may be put in just before this stop; not kept if the shift may overload


class Duty(Record):
    length: Int32  # of its row of stops
    trips: Int32
    missing: Int32  # trips short of `min_trips`
    unfinished: Int32  # the end of a full-load trip that does not empty the tanker yet, or 0
    room: float  # of the roomiest gap; negative if it is overloaded
    km: float
    premium: float  # on its fuel
    cost: float
    overload: float  # litres
    # These are kept only if the shift has hours.
    minutes: float  # of the shortest timetable
    driving_min: float
    busy_min: float  # driving, loading and unloading


class Allowance(Record):
    left: float  # litres, after all the duties
    reserve: float  # the last litres, each of which costs `reserve_cost`
    reserve_cost: float
    litres: float  # `left` and `reserve` as the problem states them
    reserve_litres: float


class Supply(NamedTuple):
    """Where fuel can be had. The row of the loading with visit number v is `~v`."""

    loadings: NDArray[np.int64]  # the visits at which each shift may load, its own terminal's first
    premiums: Floats  # (loading, product); infinite if it cannot be had
    supplies: NDArray[np.bool_]  # (loading, station)
    allowance_ranges: NDArray[np.int64]  # (loading, 2): the first of its terminal's allowances, and their end
    covers: NDArray[np.bool_]  # (loading, allowance, product)
    allowances: Table[Allowance]


class Traits(Record):
    """Which rules an instance uses. The others then cost it nothing."""

    timed: bool
    symmetric: bool  # whether every leg takes as long as the way back
    supply: bool  # prices, outages, allowances or restricted sources


class Instance(NamedTuple):
    """A problem as arrays, with one thread's working space."""

    km: Floats  # (origin, destination); infinite if there is no leg
    km_to: Floats  # (destination, origin), so that both directions are read along a row
    minutes: Floats
    closures: Floats
    visits: Table[Visit]  # by station, day and turn
    deliveries: Table[Delivery]  # each visit has one for each of its station's products
    shifts: Table[Shift]
    admitted: NDArray[np.bool_]  # (access, shift type)
    supply: Supply
    traits: Traits
    loader: Loader
    clocks: Floats
    trial_stops: Table[Stop]
    trial_duty: Duty


class Route(NamedTuple):
    """A shift with a duty."""

    shift: Shift
    stops: Table[Stop]
    duty: Duty


class Trip(NamedTuple):
    """One trip of a route, or one that it might get."""

    shift: Shift
    loading: int
    stops: Table[Stop]  # those at stations
    room: float  # litres left by what the stops must bring


class Insertion(NamedTuple):
    """A place for a visit: before the stop at `position`, and with a `loading` as a trip of its own."""

    price: float
    shift: int  # NONE if no place was found
    position: int
    loading: int


@inlined
def trip_start(stops: Table[Stop], position: int) -> int:
    """Return the position of the first station of the trip that has the leg to this stop."""
    while stops[position - 1].visit >= 0:
        position -= 1
    return position


@inlined
def trip_end(stops: Table[Stop], position: int) -> int:
    """Return the position of the reload or the return that ends the trip that has the leg to this stop."""
    while stops[position].visit >= 0:
        position += 1
    return position


@step
def sum_up(instance: Instance, number: int) -> None:
    """Work out a visit's window, minutes and litres from its deliveries."""
    visit = instance.visits[number]
    visit.litres = visit.least_litres = visit.service_min = 0.0
    visit.opens, visit.closes, visit.required = -math.inf, math.inf, False
    at_tanks = keeps_order_times = False
    order_opens, order_closes = -math.inf, math.inf
    for delivery in instance.deliveries[visit.first_delivery : visit.end_delivery]:
        if delivery.litres > 0:
            visit.litres += delivery.litres
            visit.least_litres += (
                delivery.litres if delivery.to_tank | delivery.split else delivery.least_litres
            )
            visit.service_min += delivery.service_min
            visit.opens, visit.closes = max(visit.opens, delivery.opens), min(visit.closes, delivery.closes)
            visit.required |= delivery.required
            at_tanks |= delivery.to_tank
            keeps_order_times |= delivery.to_tank & delivery.for_order
            order_opens = max(order_opens, delivery.order_earliest)
            order_closes = min(order_closes, delivery.order_deadline)
    if at_tanks or visit.litres == 0:  # a stop that is empty for a moment keeps its place in the day
        visit.service_min += visit.tank_min
    if keeps_order_times:
        visit.opens, visit.closes = max(visit.opens, order_opens), min(visit.closes, order_closes)
