"""The arrays that the kernels work on.

A *visit* is a station on a day when it takes a delivery. A *duty* is what one shift does: a row of stops
that begins and ends at the terminal, with the terminal again between trips. A *kind* is a run of
interchangeable shifts. A *gap* is the leg that leads to a stop, where a visit might be put in.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.model import EPS

Records = NDArray[Any]
Record = Any
Floats = NDArray[np.float64]
Ints = NDArray[np.int32]

TERMINAL = -1  # in place of a visit
FREE = -1  # in place of a shift: nobody makes this visit
FOREIGN = -2  # in place of a shift: the visit is another thread's business
SLACK = EPS / 2  # allowed on litres and minutes: less than the checker allows, more than rounding adds


def _record(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


VISIT = _record(
    place="u4",
    station="i4",
    litres="f8",
    service_min="f8",
    opens="f8",  # unloading may start from here
    closes="f8",  # to here,
    first_closure="i4",  # except in these rows of `Instance.closures`
    end_closure="i4",
    largest_tanker="f8",
    least_litres="f8",  # as the last stop of a full load
    terminal_km="f8",
    hops="i2",  # legs to the nearest terminal
    day="i2",
    required="?",  # whether filling it can meet a requirement
)
STATION = _record(
    priority="f8", max_visits="i4", first_visit="i4", end_visit="i4", first_window="i4", end_window="i4"
)
SHIFT = _record(
    capacity_litres="f8",
    cost_per_km="f8",
    fixed_cost="f8",
    loading_min="f8",
    start="f8",
    end="f8",
    terminal="u4",
    kind="i4",
    day="i4",
    min_trips="i4",
    max_trips="i4",
    full_load="?",
    simple="?",  # one trip with a part load, which the search may overload for a price
)
TRAITS = _record(timed="?", symmetric="?", mixed_fleet="?", optional="?", sparse="?")

STOP = _record(
    visit="i4",
    place="u4",
    km="f8",  # of the leg that leads here
    minutes="f8",
    leave="f8",  # as early as possible
    latest="f8",  # the latest arrival that keeps the rest of the duty valid
    room="f8",  # litres that may be put in just before this stop; not kept for simple shifts
)
DUTY = _record(
    length="i4",  # stops, terminals included: 1 if idle, 0 if another thread has the shift
    trips="i4",
    room="f8",  # of the roomiest gap; negative if overloaded
    km="f8",
    cost="f8",
    overload="f8",
    missing="i4",
    short_at="i4",  # the end of a full-load trip that does not empty the tanker yet, or 0
)
COVERAGE = _record(filled_days="i8", visits_left="i4", unmet="i4")
FLEET = _record(first_idle="i4", end_busy="i4")
CHANGE = _record(visit="i4", shift="i4", filled="?")
TOTALS = _record(unmet="f8", missing="i8", cost="f8", overload="f8", overloaded="i8")
COUNTS = _record(
    random="u8",
    iteration="i8",
    search="i8",
    touched="i8",
    changes="i8",
    queued="i8",
    unsaved="i8",
    seeds="i8",
    last_seed="i8",
)
MARKS = _record(touched="i8", ruined="i8", unsaved="?")
STEP = _record(place="u4", position="i4", used="i4", best_visit="i4", km="f8", leave="f8")
POOLED = _record(key="u8", cost="f8", temperature="f8", shift="i4", length="i4")


class Instance(NamedTuple):
    """The problem. Places are numbered terminals first; shifts by day, terminal and kind."""

    km: Floats  # (origin, destination); infinite if there is no leg
    km_to: Floats  # (destination, origin), so that both directions are read along a row
    minutes: Floats
    visits: Records  # by day
    closures: Floats  # (closure, 2): when a station closes, and opens again
    stations: Records
    station_visits: Ints  # the visits, by station
    windows: NDArray[np.int64]  # each requirement's days as bits, by station
    near: Ints  # (visit, rank): itself, then that day's nearest visits; padded with itself
    near_terminals: Ints  # (place, rank)
    first_kind: Ints  # (day, terminal + 1)
    first_shift: Ints  # (kind + 1)
    shifts: Records
    traits: Records  # (1)


class Routes(NamedTuple):
    """A plan."""

    stops: Records  # (shift, position)
    duties: Records  # (shift)
    totals: Records  # (1)


class Work(NamedTuple):
    """One thread's draft, and its state."""

    stops: Records
    duties: Records
    totals: Records
    shift_of: Ints  # (visit)
    coverage: Records  # (station)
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


class DutyPool(NamedTuple):
    """A hash table of duties that annealing has met."""

    entries: Records
    visits: Ints  # (entry, position)


class Acceptance(NamedTuple):
    """What the search pays for, and how readily it goes uphill."""

    temperature: float
    litre_price: float  # of overload
    trip_price: float  # of a missing trip
    unmet_price: float  # of a unit of priority


def new_routes(shifts: int, width: int) -> Routes:
    return Routes(np.zeros((shifts, width), STOP), np.zeros(shifts, DUTY), np.zeros(1, TOTALS))


def stops_of(routes: Routes) -> int:
    """The number of deliveries."""
    duties = routes.duties[routes.duties["trips"] > 0]
    return int((duties["length"] - duties["trips"] - 1).sum())


def new_work(instance: Instance, width: int, seed: int) -> Work:
    shifts, visits = len(instance.shifts), len(instance.visits)
    counts = np.zeros(1, COUNTS)
    counts["random"] = seed
    return Work(
        *new_routes(shifts, width),
        shift_of=np.zeros(visits, np.int32),
        coverage=np.zeros(len(instance.stations), COVERAGE),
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
    )


def new_pool(entries: int, width: int) -> DutyPool:
    """`entries` is a power of two."""
    return DutyPool(np.zeros(entries, POOLED), np.zeros((entries, width), np.int32))
