"""The annealing loop and the Monte Carlo start."""

import math

import numpy as np
from numpy.typing import NDArray

from routing_core.jit import by_reference, inlined, kernel, step
from routing_core.search.arrays import FREE, Climate, DutyPool, Network, Routes, Work
from routing_core.search.draft import beats, begin, commit, energy, enqueue, save, touch, undo
from routing_core.search.duty import mend, take_out
from routing_core.search.moves import draw_trip, swap_tails, swap_vehicles
from routing_core.search.pool import remember
from routing_core.search.randomness import below, chance, uniform
from routing_core.search.recreate import recreate
from routing_core.search.refit import refit
from routing_core.search.reorder import reorder
from routing_core.search.ruin import pick_seed, ruin

# The chance of each in an iteration.
SWAP_TAILS = 0.15
SWAP_VEHICLES = 0.05
NEW_VEHICLE = 0.1
WANDER = 0.02
REFIT_TAILS = 0.5
REFIT_RUIN = 0.3
REFIT_DRAFT = 0.9
GIVE_UP_EARLY = 0.9

NEAR_MISS = 5.0  # temperatures above the ceiling, within which a draft is worth reordering


@kernel
def iterate(
    network: Network,
    work: Work,
    current: Routes,
    best: Routes,
    pool: DutyPool,
    climate: Climate,
    iterations: int,
    halt: NDArray[np.bool_],
) -> tuple[int, int]:
    """Anneal at one temperature, until `halt[0]` is set at the latest.

    Return the number of iterations made, and of those that ended on a plan with no overload.
    """
    bundles = by_reference(network), by_reference(work), by_reference(current), by_reference(best)
    return _iterate(*bundles, by_reference(pool), climate, iterations, halt)


@step
def _iterate(
    network: Network,
    work: Work,
    current: Routes,
    best: Routes,
    pool: DutyPool,
    climate: Climate,
    iterations: int,
    halt: NDArray[np.bool_],
) -> tuple[int, int]:
    trip_stops = _mean_trip_stops(work)
    done = valid = 0
    while done < iterations and work.counts[0].seeds and not halt[0]:
        before = energy(current.totals[0], climate)
        ceiling = before - climate.temperature * math.log(1 - uniform(work))
        begin(work)
        _disturb(network, work, climate, trip_stops)
        # Giving up early supposes that every stop adds km. Not all do, so some drafts are seen through.
        completed = recreate(network, work, climate, ceiling if chance(work, GIVE_UP_EARLY) else math.inf)
        if completed:
            _polish(network, work, climate, ceiling)
        record = completed and beats(work.totals[0], best.totals[0])
        if (record and not best.totals[0].overloaded) or (
            completed and energy(work.totals[0], climate) < ceiling
        ):
            if work.totals[0].cost != current.totals[0].cost:
                remember(network, work, pool, climate.temperature)
            commit(work, current)
            if record:
                save(work, best)
        else:
            undo(network, work, current)
        done += 1
        valid += current.totals[0].overloaded == 0
    return done, valid


@inlined
def _disturb(network: Network, work: Work, climate: Climate, trip_stops: float) -> None:
    traits, counts = network.traits[0], work.counts[0]
    seed = pick_seed(network, work)
    if chance(work, SWAP_TAILS):
        swap_tails(network, work, seed)
        if traits.mixed_fleet and chance(work, REFIT_TAILS):
            refit(network, work, climate)
    elif traits.mixed_fleet and chance(work, SWAP_VEHICLES):
        swap_vehicles(network, work, seed)
    ruin(network, work, seed, trip_stops)
    if traits.mixed_fleet and chance(work, REFIT_RUIN):
        refit(network, work, climate)
    wander = chance(work, 0.2 if traits.sparse else WANDER if traits.optional else 0.002)
    if wander or (traits.mixed_fleet and chance(work, NEW_VEHICLE)):
        freed = work.shift_of[seed] == FREE and (counts.queued == 0 or chance(work, 0.5))
        if freed or counts.queued:
            draw_trip(network, work, seed if freed else work.queue[below(work, counts.queued)], wander)


@inlined
def _polish(network: Network, work: Work, climate: Climate, ceiling: float) -> None:
    if network.traits[0].mixed_fleet and chance(work, REFIT_DRAFT):
        refit(network, work, climate)
    if energy(work.totals[0], climate) < ceiling + NEAR_MISS * climate.temperature:
        reorder(network, work)


@inlined
def _mean_trip_stops(work: Work) -> float:
    stops = trips = 0
    for shift in range(len(work.duties)):
        duty = work.duties[shift]
        if duty.trips:
            stops += duty.length - duty.trips - 1
            trips += duty.trips
    return max(2.0, stops / max(1, trips))


@kernel
def complete(
    network: Network, work: Work, current: Routes, best: Routes, climate: Climate, serve: bool
) -> None:
    """Shed overloads and top up short trips. With `serve`, also put in all that is unmet, in a random way."""
    _complete(
        by_reference(network), by_reference(work), by_reference(current), by_reference(best), climate, serve
    )


@step
def _complete(
    network: Network, work: Work, current: Routes, best: Routes, climate: Climate, serve: bool
) -> None:
    begin(work)
    for shift in range(len(work.duties)):
        if work.duties[shift].short_at:
            touch(work, shift)
        while work.duties[shift].overload:
            take_out(network, work, shift, 1 + below(work, work.duties[shift].length - 2))
            mend(network, work, shift)
    for visit in work.seeds[: work.counts[0].seeds if serve else 0]:
        if work.shift_of[visit] == FREE and (network.visits[visit].required or work.totals[0].missing):
            enqueue(work, visit)
    recreate(network, work, climate, math.inf)
    commit(work, current)
    save(work, best)
