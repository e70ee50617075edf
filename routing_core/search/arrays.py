"""The arrays that the kernels work on.

A *tank* is one product at one station, and an *order* is a tank on a day when it takes a delivery. A *visit*
is a stop that may be made at a station on a day. A *duty* is what one shift does: a row of stops that begins
and ends at the terminal, with the terminal again between trips. A *kind* is a run of interchangeable shifts.
A *gap* is the leg that leads to a stop, where a visit might be put in.

In a plain instance a station has one tank, and a visit brings its one order, so they have the same numbers.
In a *bundled* one a visit brings some of its day's orders, and its litres and times are worked out from
those. In a *stocked* one, which is bundled too, the search chooses the litres of some tanks: see `stock`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.feasibility import WINDOW, Loader, Records, new_clocks, record
from routing_core.search import stock_arrays

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]

FREE = -1  # in place of a shift: nobody makes this visit
FOREIGN = -2  # in place of a shift: the visit is another thread's business


VISIT = record(
    place="u4",
    station="i4",
    litres="f8",
    **WINDOW,
    largest_tanker="f8",
    least_litres="f8",  # as the last stop of a full load
    terminal_km="f8",
    hops="i2",  # legs to the nearest terminal
    day="i2",
    required="?",  # whether filling it can meet a requirement
    tank="i4",  # of the first order that it brings
    first_order="i4",
    orders="i2",  # how many the station has that day
    brought="i2",  # those that it brings, as bits
    allowed="i2",  # those that this thread may have it bring
    twin="?",  # whether the visit before it is at the same station on the same day
    stocked="?",  # whether the search chooses its litres
)
ORDER = record(
    litres="f8",
    service_min="f8",
    opens="f8",
    closes="f8",
    least_litres="f8",
    tank="i4",
    product="i2",
    required="?",
)
STATION = record(
    priority="f8",
    stop_min="f8",
    min_drop="f8",
    first_visit="i4",
    end_visit="i4",
    first_tank="i4",
    end_tank="i4",
)
TANK = record(priority="f8", max_visits="i4", first_window="i4", end_window="i4")
SHIFT = record(
    capacity_litres="f8",
    cost_per_km="f8",
    fixed_cost="f8",
    loading_min="f8",
    start="f8",
    end="f8",
    terminal="u4",
    kind="i4",
    layout="i4",
    day="i2",
    last_day="i2",  # whose visits it may make: a night shift's is the next
    min_trips="i4",
    max_trips="i4",
    full_load="?",
    simple="?",  # one trip with a part load and no layout, which the search may overload for a price
    has_hours="?",  # limits on its driver, or wages
)
TRAITS = record(timed="?", symmetric="?", mixed_fleet="?", optional="?", sparse="?", bundled="?", stocked="?")

STOP = record(
    visit="i4",
    place="u4",
    km="f8",  # of the leg that leads here
    minutes="f8",
    leave="f8",  # as early as possible
    latest="f8",  # the latest arrival that keeps the rest of the duty valid
    room="f8",  # litres that may be put in just before this stop; not kept for simple shifts
)
DUTY = record(
    length="i4",  # stops, terminals included: 1 if idle, 0 if another thread has the shift
    trips="i4",
    room="f8",  # of the roomiest gap; negative if overloaded
    km="f8",
    cost="f8",
    overload="f8",
    missing="i4",
    short_at="i4",  # the end of a full-load trip that does not empty the tanker yet, or 0
    # Kept only for shifts that have hours:
    minutes="f8",  # of the shortest timetable
    driving_min="f8",
    busy_min="f8",  # driving, loading and unloading
)
COVERAGE = record(filled_days="i8", served_days="i8", visits_left="i4", unmet="i4")
FLEET = record(first_idle="i4", end_busy="i4")
CHANGE = record(visit="i4", shift="i4", filled="?")
TOTALS = record(unmet="f8", missing="i8", cost="f8", overload="f8", overloaded="i8")
COUNTS = record(
    random="u8",
    iteration="i8",
    search="i8",
    touched="i8",
    changes="i8",
    queued="i8",
    unsaved="i8",
    seeds="i8",
    last_seed="i8",
    changed_tanks="i8",
)
MARKS = record(touched="i8", ruined="i8", unsaved="?", unshared="?")
STEP = record(place="u4", position="i4", used="i4", best_visit="i4", km="f8", leave="f8")
POOLED = record(key="u8", cost="f8", temperature="f8", shift="i4", length="i4")


class Instance(NamedTuple):
    """The problem. Places are numbered terminals first; shifts by terminal, day and kind."""

    km: Floats  # (origin, destination); infinite if there is no leg
    km_to: Floats  # (destination, origin), so that both directions are read along a row
    minutes: Floats
    visits: Records  # by day. If the instance is bundled, each thread has its own
    orders: Records  # by day and station
    closures: Floats  # (closure, 2): when a station closes, and opens again
    stations: Records
    tanks: Records  # by station
    station_visits: Ints  # the visits, by station
    windows: NDArray[np.int64]  # each requirement's days as bits, by tank
    near: Ints  # (visit, rank): itself, then that day's nearest visits; padded with itself
    near_terminals: Ints  # (place, rank)
    kinds: Ints  # (day, terminal, 2): the first kind that may serve that day, and the end of them
    first_shift: Ints  # (kind + 1)
    shifts: Records
    hours: Records  # (shift)
    stocks: Records  # (tank). Empty unless stocked, like the next
    stock_days: Records  # (tank, day)
    traits: Records  # (1)


class Routes(NamedTuple):
    """A plan."""

    stops: Records  # (shift, position)
    duties: Records  # (shift)
    totals: Records  # (1)
    litres: Floats  # (visit, order of its station and day), for the visits made. Empty unless bundled
    extras: Records  # likewise. Empty unless stocked


class Work(NamedTuple):
    """One thread's draft, and its state."""

    stops: Records
    duties: Records
    totals: Records
    litres: Floats
    extras: Records
    shift_of: Ints  # (visit)
    coverage: Records  # (tank)
    fleets: Records  # (kind)
    counts: Records  # (1): the generator's state, and how much of each list below is in use
    touched: Ints  # shifts changed in this iteration
    changes: Records  # how to undo this iteration's assignments
    queue: Ints  # visits waiting to be put in
    unsaved: Ints  # shifts changed since the best plan was saved
    seeds: Ints  # visits around which this thread may ruin
    marks: Records  # (shift)
    changed_in: NDArray[np.int64]  # (visit): the iteration of its last assignment
    seen_in: NDArray[np.int64]  # (shift + 2): the search that last listed it; FREE and FOREIGN come last
    candidates: NDArray[np.int64]
    keys: Floats  # for sorting the queue
    trail: Records  # the path of the search for a trip's best order
    trial: Records  # a row whose timetable is wanted
    clocks: Floats  # for finding that
    loader: Loader
    # These are empty unless the instance is stocked.
    accounts: Records  # (tank)
    levels: Records  # (tank, day)
    changed_tanks: Ints  # in this iteration
    replanned: Records  # (station)
    bias: Records  # (1)
    offers: Records  # (day, rank)
    labels: Records  # (day + 1, rank)
    targets: Floats  # levels that a delivery might aim at


class DutyPool(NamedTuple):
    """A hash table of duties that annealing has met."""

    entries: Records
    visits: NDArray[np.int64]  # (entry, position): each with the orders that it brings, from bit 32 on


class Acceptance(NamedTuple):
    """What the search pays for, and how readily it goes uphill."""

    temperature: float
    litre_price: float  # of overload
    trip_price: float  # of a missing trip
    unmet_price: float  # of a unit of priority


def new_routes(instance: Instance, width: int) -> Routes:
    shifts, bundles = len(instance.shifts), len(instance.visits) * instance.traits["bundled"][0]
    litres = np.zeros((bundles, instance.visits["orders"].max()))
    extras = np.zeros((bundles * instance.traits["stocked"][0], litres.shape[1]), stock_arrays.EXTRA)
    return Routes(
        np.zeros((shifts, width), STOP), np.zeros(shifts, DUTY), np.zeros(1, TOTALS), litres, extras
    )


def stops_of(routes: Routes) -> int:
    """The number of deliveries."""
    duties = routes.duties[routes.duties["trips"] > 0]
    return int((duties["length"] - duties["trips"] - 1).sum())


def new_work(instance: Instance, width: int, loader: Loader, seed: int) -> Work:
    shifts, visits = len(instance.shifts), len(instance.visits)
    counts = np.zeros(1, COUNTS)
    counts["random"] = seed
    return Work(
        *new_routes(instance, width),
        shift_of=np.zeros(visits, np.int32),
        coverage=np.zeros(len(instance.tanks), COVERAGE),
        fleets=np.zeros(len(instance.first_shift), FLEET),
        counts=counts,
        touched=np.zeros(shifts, np.int32),
        changes=np.zeros(visits, CHANGE),
        queue=np.zeros(2 * visits + 64, np.int32),
        unsaved=np.zeros(shifts, np.int32),
        seeds=np.zeros(visits, np.int32),
        marks=np.zeros(shifts, MARKS),
        changed_in=np.zeros(visits, np.int64),
        seen_in=np.zeros(shifts + 2, np.int64),
        candidates=np.zeros(shifts + 1, np.int64),
        keys=np.zeros(2 * visits + 64),
        trail=np.zeros(width, STEP),
        trial=np.zeros(width + 2, STOP),
        clocks=new_clocks(),
        loader=loader,
        **stock_arrays.work_space(instance.stock_days, len(instance.stations)),
    )


def new_pool(entries: int, width: int) -> DutyPool:
    """`entries` is a power of two."""
    return DutyPool(np.zeros(entries, POOLED), np.zeros((entries, width), np.int64))
