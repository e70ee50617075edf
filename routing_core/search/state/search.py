"""All that one thread's search works on, which every kernel takes as its first argument."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.evaluator import GOLDEN_GAMMA, NONE, Delivery, Instance, Route, hash_of
from routing_core.jit import Int32, Record, Table, expanded, inlined, natural
from routing_core.search.parameters import Parameters
from routing_core.search.state.ledger import Ledger
from routing_core.search.state.network import Ints, Network
from routing_core.search.state.solution import Solution
from routing_core.search.state.workspace import Workspace

ELSEWHERE = -2  # in place of a shift: the visit is made by another thread, or by a trip that is settled


class Acceptance(Record):
    """What the search pays for besides cost, and how readily it goes uphill."""

    temperature: float
    overload_price: float  # of a litre
    trip_price: float  # of a missing trip
    unmet_price: float  # of a unit of priority


class Policy(Record):
    """How visits are being put in. Most of it is drawn at random for each recreation."""

    blink: float  # the chance of overlooking a place
    overload_price: float
    trip_bonus: float  # for starting a trip that a shift is short of
    smallest_tanker: float  # that may start a trip
    may_start_full_load: bool  # whether a new full-load trip can count on further stops
    may_upgrade: bool  # whether a full trip may move to a larger tanker
    wanted_litres: float  # of a split order, of which the visit brings only the least so far
    rest_price: float  # of each of those that a place has no room for
    # For tanks:
    overload_discount: float  # a factor on the price of overload
    wait_price: float  # of a minute's wait for room, in km
    biased_day: int  # a day whose new stops seem dearer or cheaper, or NONE
    day_factor: float
    first_day: int  # the days on which a station that is planned anew loses its stops, and may get new ones
    last_day: int


class Counts(Record):
    random: np.uint64  # the generator's state
    iteration: int
    recreation: int  # these two number the passes of recreation and the scans, to mark what each has seen
    scan: int
    shared_stations: int  # which this thread does not own
    last_seed: int
    seeds: int  # the rest say how much of the list of that name is in use
    queue: int
    touched: int
    changes: int
    changed_tanks: int
    unsaved: int


class Change(Record):
    """How a visit was made when the iteration began."""

    visit: Int32
    shift: Int32
    filled: bool


class Marks(Record):
    """What has happened to a shift's duty."""

    touched_in: int  # the iteration
    strings: int  # removed from it since
    changed_in: int  # the scan in which a tank's new deliveries last changed it
    unsaved: bool
    needs_top_ups: bool


class Journal(NamedTuple):
    """What an iteration has changed, so that only that is kept or undone."""

    touched: Ints  # shifts
    changes: Table[Change]
    changed_in: NDArray[np.int64]  # (visit): the iteration
    changed_tanks: Ints
    unsaved: Ints  # shifts that differ from the best solution
    marks: Table[Marks]  # (shift)


class PoolEntry(Record):
    key: np.uint64
    cost: float
    temperature: float  # the lowest at which it was met
    shift: Int32
    length: Int32


class Pool(NamedTuple):
    """A hash table of the duties that annealing has met."""

    entries: Table[PoolEntry]
    visits: NDArray[np.int64]  # (entry, position): each with the products that it brings, from bit 32 on


class Search(NamedTuple):
    """Operators change the `draft`. It then becomes `current`, or is put back to that."""

    instance: Instance
    network: Network
    ledger: Ledger
    draft: Solution  # its deliveries are those of `instance`
    current: Solution
    best: Solution
    shift_of: Ints  # (visit): the shift that makes it in the draft, or NONE, or ELSEWHERE
    queue: Ints  # visits that wait to be put in
    seeds: Ints  # visits around which this thread may ruin
    parameters: Parameters
    acceptance: Acceptance
    policy: Policy
    counts: Counts
    journal: Journal
    workspace: Workspace
    pool: Pool


@expanded
def route_of(search: Search, shift: int) -> Route:
    """Return a shift with its duty in the draft. It holds until that duty's length changes."""
    row = natural(shift)
    duty = search.draft.duties[row]
    return Route(search.instance.shifts[row], search.draft.stops[row][: natural(duty.length)], duty)


@inlined
def is_made(search: Search, delivery: Delivery) -> bool:
    """Return whether some trip brings a delivery."""
    return bool(delivery.litres > 0 and search.shift_of[delivery.visit] != NONE)


@inlined
def position_of(search: Search, visit: int) -> int:
    """Return the position of a visit in the duty that makes it."""
    stops, position = search.draft.stops[search.shift_of[visit]], 1
    while stops[position].visit != visit:
        position += 1
    return position


@inlined
def turns_of(search: Search, first: int) -> range:
    """Return a station's visits of one day, given the first."""
    return range(natural(first), natural(first) + search.network.turns[natural(first)])


@inlined
def free_turn(search: Search, first: int) -> int:
    """Return the first of a station's visits of one day that nobody makes, or NONE."""
    for visit in turns_of(search, first):
        if search.shift_of[visit] == NONE:
            return visit
    return NONE


@inlined
def idle_shift(search: Search, shift_type: int) -> int:
    """Return an idle shift of a type, or NONE."""
    shifts = search.network.types[shift_type]
    return int(shifts.first_idle) if shifts.first_idle < shifts.end_shift else NONE


@inlined
def types_at(search: Search, day: int, terminal: int) -> range:
    """Return the types of a terminal's shifts that may serve a day."""
    return range(search.network.types_at[day, terminal, 0], search.network.types_at[day, terminal, 1])


@inlined
def uniform(search: Search) -> float:
    """Return a random number from 0 up to, but not including, 1."""
    bits = hash_of(search.counts.random)
    search.counts.random += GOLDEN_GAMMA
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(search: Search, end: int) -> int:
    """Return a random whole number from 0 up to, but not including, `end`."""
    return int(uniform(search) * end)


@inlined
def chance(search: Search, probability: float) -> bool:
    """Return True with this probability."""
    return uniform(search) < probability
