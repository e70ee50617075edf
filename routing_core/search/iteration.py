"""The annealing loop, and the Monte Carlo start."""

import math

import numpy as np
from numpy.typing import NDArray

from routing_core.evaluator import FIRST_GAP, NONE
from routing_core.jit import inlined, step
from routing_core.search import operators
from routing_core.search.acceptance import beats, draw_ceiling, energy
from routing_core.search.draft import begin, commit, repair, save, take_out, undo
from routing_core.search.pool import remember_duties
from routing_core.search.state import Search, below, chance, enqueue, free_turn, touch, touch_tank


@step
def iterate(search: Search, iterations: int, halt: NDArray[np.bool_]) -> tuple[int, int]:
    """Anneal at one temperature, until `halt[0]` is set at the latest.

    Return the number of iterations made, and of those that ended on a solution with no overload.
    """
    trip_stops, totals, best = _mean_trip_stops(search), search.draft.totals, search.best.totals
    done = valid = 0
    while done < iterations and search.counts.seeds and not halt[0]:
        ceiling = draw_ceiling(search)
        begin(search)
        _ruin(search, trip_stops)
        # Giving up early supposes that every stop adds km. Not all do, so some drafts are seen through.
        gives_up_early = chance(search, search.parameters.moves.give_up_early)
        is_complete = operators.recreate(search, ceiling if gives_up_early else math.inf) and _polish(
            search, ceiling
        )
        is_record = is_complete and beats(totals, best)
        if (is_record and not best.overloaded) or (is_complete and energy(search, totals) < ceiling):
            if totals.cost != search.current.totals.cost:
                remember_duties(search)
            commit(search)
            if is_record:
                save(search)
        else:
            undo(search)
        done, valid = done + 1, valid + (search.current.totals.overloaded == 0)
    return done, valid


@inlined
def _ruin(search: Search, trip_stops: float) -> None:
    """Take some stops out of the draft, now and then after a larger move."""
    features, moves, seed = search.network.features, search.parameters.moves, operators.pick_seed(search)
    operators.choose_days(search, seed)
    if search.instance.visits[seed].chooses_litres and chance(search, moves.remove_stations):
        operators.remove_stations(search, seed)
        return
    if features.reloads and chance(search, moves.repack):
        operators.repack(search, seed)
        if not chance(search, moves.ruin_after_repack):
            return
    elif chance(search, moves.swap_tails):
        operators.swap_tails(search, seed)
        if features.mixed_fleet and chance(search, moves.vehicles_after_swap):
            operators.choose_vehicles(search)
    elif features.mixed_fleet and chance(search, moves.swap_vehicles):
        operators.swap_vehicles(search, seed)
    elif features.several_loadings and chance(search, moves.change_terminal):
        operators.change_terminal(search, seed)
    operators.remove_strings(search, seed, trip_stops)
    if len(search.instance.supply.allowances) and chance(search, moves.second_ruin):
        operators.remove_strings(search, operators.pick_seed(search), trip_stops)
    if features.mixed_fleet and chance(search, moves.vehicles_after_ruin):
        operators.choose_vehicles(search)
    _maybe_start_trip(search, seed)


@inlined
def _maybe_start_trip(search: Search, seed: int) -> None:
    features, moves, queued = search.network.features, search.parameters.moves, search.counts.queue
    walks_at = moves.walk_on_sparse_roads if features.sparse_roads else moves.random_walk
    has_options = features.optional_visits or (len(search.ledger.tanks) > 0 and search.draft.totals.unmet > 0)
    if has_options and not features.sparse_roads:
        walks_at = moves.walk_among_options * (3 if search.draft.totals.unmet else 1)
    walks = chance(search, walks_at)
    if walks or ((features.mixed_fleet or features.several_loadings) and chance(search, moves.new_trip)):
        if search.shift_of[seed] == NONE and (queued == 0 or chance(search, 0.5)):
            operators.start_trip(search, seed, walks)
        elif queued:
            operators.start_trip(search, search.queue[below(search, queued)], walks)


@inlined
def _polish(search: Search, ceiling: float) -> bool:
    """Give a draft's trips their best vehicles, terminals and orders. Return whether it lost no stop."""
    features, moves, totals = search.network.features, search.parameters.moves, search.draft.totals
    cost, search.counts.queue = totals.cost, 0
    if features.mixed_fleet and chance(search, moves.vehicles_after_recreate):
        operators.choose_vehicles(search)
    if features.several_loadings:
        operators.choose_terminals(search)
    if energy(search, totals) < ceiling + moves.near_miss * search.acceptance.temperature:
        operators.reorder_trips(search)
    if totals.cost != cost:
        operators.allot_top_ups(search)
    return search.counts.queue == 0 and operators.keeps_others_stations(search)


@inlined
def _mean_trip_stops(search: Search) -> float:
    stops = trips = 0
    for duty in search.draft.duties:
        if duty.trips:
            stops, trips = stops + duty.length - duty.trips - FIRST_GAP, trips + duty.trips
    return max(2.0, stops / max(1, trips))


@step
def complete(search: Search, serves: bool) -> None:
    """Make the current solution valid. If it `serves`, also put in all that is unmet, in a random way."""
    begin(search)
    operators.choose_days(search, NONE)
    for shift in range(len(search.draft.duties)):
        duty = search.draft.duties[shift]
        if duty.unfinished:
            touch(search, shift)
        while duty.overload:
            take_out(search, shift, FIRST_GAP + below(search, duty.length - FIRST_GAP - 1))
            repair(search, shift, True)
    for tank in range(len(search.ledger.tanks)):
        coverage = search.network.coverage[tank]
        if coverage.by_level and search.network.stations[coverage.station].owned:
            touch_tank(search, tank)
    for visit in search.seeds[: search.counts.seeds if serves else 0]:
        station = search.network.stations[search.instance.visits[visit].station]
        if free_turn(search, visit) != NONE and (
            station.unmet or station.has_tanks or search.draft.totals.missing
        ):
            enqueue(search, free_turn(search, visit))
    operators.recreate(search, math.inf)
    commit(search)
    save(search)
