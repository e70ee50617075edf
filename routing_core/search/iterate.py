"""The annealing loop and the Monte Carlo start."""

import math

import numpy as np
from numpy.typing import NDArray

from routing_core.jit import inlined, step
from routing_core.search.arrays import FREE, Acceptance, DutyPool, Instance, Routes, Work
from routing_core.search.constraints import note_all_tanks
from routing_core.search.draft import beats, begin, commit, energy, enqueue, save, touch, undo
from routing_core.search.duty import mend, take_out
from routing_core.search.moves import draw_trip, swap_tails, swap_vehicles
from routing_core.search.pool import remember
from routing_core.search.randomness import below, chance, uniform
from routing_core.search.recreate import recreate
from routing_core.search.refit import refit
from routing_core.search.reorder import reorder
from routing_core.search.repack import repack
from routing_core.search.ruin import pick_seed, ruin
from routing_core.search.stock import ruin_stations, share_room

# The chance of each in an iteration.
WHOLE_STATIONS = 0.4
REPACK = 0.05
RUIN_REPACKED = 0.3
SWAP_TAILS = 0.15
SWAP_VEHICLES = 0.05
NEW_VEHICLE = 0.1
WANDER = 0.02
REFIT_TAILS = 0.5
REFIT_RUIN = 0.3
REFIT_DRAFT = 0.9
GIVE_UP_EARLY = 0.9

NEAR_MISS = 5.0  # temperatures above the ceiling, within which a draft is worth reordering


@step
def iterate(
    instance: Instance,
    work: Work,
    current: Routes,
    best: Routes,
    pool: DutyPool,
    acceptance: Acceptance,
    iterations: int,
    halt: NDArray[np.bool_],
) -> tuple[int, int]:
    """Anneal at one temperature, until `halt[0]` is set at the latest.

    Return the number of iterations made, and of those that ended on a plan with no overload.
    """
    trip_stops = _mean_trip_stops(work)
    done = valid = 0
    while done < iterations and work.counts[0].seeds and not halt[0]:
        before = energy(current.totals[0], acceptance)
        ceiling = before - acceptance.temperature * math.log(1 - uniform(work))
        begin(work)
        _disturb(instance, work, acceptance, trip_stops)
        # Giving up early supposes that every stop adds km. Not all do, so some drafts are seen through.
        completed = recreate(instance, work, acceptance, ceiling if chance(work, GIVE_UP_EARLY) else math.inf)
        if completed:
            _polish(instance, work, acceptance, ceiling)
        record = completed and beats(work.totals[0], best.totals[0])
        if (record and not best.totals[0].overloaded) or (
            completed and energy(work.totals[0], acceptance) < ceiling
        ):
            if work.totals[0].cost != current.totals[0].cost:
                remember(instance, work, pool, acceptance.temperature)
            commit(work, current)
            if record:
                save(work, best)
        else:
            undo(instance, work, current)
        done += 1
        valid += current.totals[0].overloaded == 0
    return done, valid


@inlined
def _disturb(instance: Instance, work: Work, acceptance: Acceptance, trip_stops: float) -> None:
    traits, counts = instance.traits[0], work.counts[0]
    seed = pick_seed(instance, work)
    if traits.stocked and instance.visits[seed].stocked and chance(work, WHOLE_STATIONS):
        ruin_stations(instance, work, seed)
        return
    if traits.reloads and chance(work, REPACK):
        repack(instance, work, seed)
        if not chance(work, RUIN_REPACKED):
            return
    elif chance(work, SWAP_TAILS):
        swap_tails(instance, work, seed)
        if traits.mixed_fleet and chance(work, REFIT_TAILS):
            refit(instance, work, acceptance)
    elif traits.mixed_fleet and chance(work, SWAP_VEHICLES):
        swap_vehicles(instance, work, seed)
    ruin(instance, work, seed, trip_stops)
    if traits.mixed_fleet and chance(work, REFIT_RUIN):
        refit(instance, work, acceptance)
    among_options = WANDER * (3 if work.totals[0].unmet else 1)  # what is unmet may need optional stops
    wander = chance(work, 0.2 if traits.sparse else among_options if traits.optional else 0.002)
    if wander or (traits.mixed_fleet and chance(work, NEW_VEHICLE)):
        freed = work.shift_of[seed] == FREE and (counts.queued == 0 or chance(work, 0.5))
        if freed or counts.queued:
            draw_trip(instance, work, seed if freed else work.queue[below(work, counts.queued)], wander)


@inlined
def _polish(instance: Instance, work: Work, acceptance: Acceptance, ceiling: float) -> None:
    traits, cost = instance.traits[0], work.totals[0].cost
    if traits.mixed_fleet and not traits.stocked and chance(work, REFIT_DRAFT):  # it would drop the extras
        refit(instance, work, acceptance)
    if energy(work.totals[0], acceptance) < ceiling + NEAR_MISS * acceptance.temperature:
        reorder(instance, work)
        if traits.stocked and work.totals[0].cost != cost:
            share_room(instance, work)


@inlined
def _mean_trip_stops(work: Work) -> float:
    stops = trips = 0
    for shift in range(len(work.duties)):
        duty = work.duties[shift]
        if duty.trips:
            stops += duty.length - duty.trips - 1
            trips += duty.trips
    return max(2.0, stops / max(1, trips))


@step
def complete(
    instance: Instance, work: Work, current: Routes, best: Routes, acceptance: Acceptance, serve: bool
) -> None:
    """Shed overloads and top up short trips. With `serve`, also put in all that is unmet, in a random way."""
    begin(work)
    for shift in range(len(work.duties)):
        if work.duties[shift].short_at:
            touch(work, shift)
        while work.duties[shift].overload:
            take_out(instance, work, shift, 1 + below(work, work.duties[shift].length - 2))
            mend(instance, work, shift)
    note_all_tanks(instance, work)
    for visit in work.seeds[: work.counts[0].seeds if serve else 0]:
        if work.shift_of[visit] == FREE and (instance.visits[visit].required or work.totals[0].missing):
            enqueue(work, visit)
    recreate(instance, work, acceptance, math.inf)
    commit(work, current)
    save(work, best)
