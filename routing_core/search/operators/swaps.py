"""Swap the tails of two duties, which putting visits in one at a time would seldom reach."""

from routing_core.evaluator import FIRST_GAP, NONE
from routing_core.jit import inlined, step
from routing_core.search.draft import has_space, rebuild
from routing_core.search.operators.ruin import some_turn
from routing_core.search.state import Search, below, chance, idle_shift, position_of, types_at


@step
def swap_tails(search: Search, seed: int) -> None:
    """Drive on from `seed` to a neighbour on another duty, and give that duty what came after `seed`."""
    near = search.network.near[seed, : search.parameters.moves.tail_neighbours]
    neighbour = some_turn(search, near[below(search, len(near))])
    one, other = search.shift_of[seed], search.shift_of[neighbour]
    if one >= 0 and other >= 0 and one != other:
        _swap(search, one, position_of(search, seed) + 1, other, position_of(search, neighbour))


@step
def swap_vehicles(search: Search, seed: int) -> None:
    """Swap the duty that makes `seed` with that of a shift of another type, idle or not."""
    shifts, one = search.instance.shifts, search.shift_of[seed]
    other = some_shift(search, seed, search.parameters.moves.idle_shift)
    if one >= 0 and other >= 0 and shifts[one].type != shifts[other].type:
        _swap(search, one, 1, other, 1)


@step
def some_shift(search: Search, number: int, idle_share: float) -> int:
    """Return a random shift on a visit's day, most likely of a near terminal, or NONE if none is found."""
    visit, network, rank = search.instance.visits[number], search.network, 0
    while rank + 1 < network.near_terminals.shape[1] and chance(
        search, search.parameters.moves.farther_terminal
    ):
        rank += 1
    types = types_at(search, visit.day, network.near_terminals[visit.place, rank])
    if len(types) == 0:
        return NONE
    shift_type = types.start + below(search, len(types))
    shift, shifts = idle_shift(search, shift_type), network.types[shift_type]
    if shift == NONE or chance(search, 1 - idle_share):
        shift = shifts.first_shift + below(search, shifts.end_busy - shifts.first_shift)
    return shift if search.draft.duties[shift].length >= FIRST_GAP else NONE


@inlined
def _swap(search: Search, one: int, one_cut: int, other: int, other_cut: int) -> None:
    """Swap all that two duties do from these positions on."""
    stops, duties = search.draft.stops, search.draft.duties
    one_tail, other_tail = duties[one].length - one_cut, duties[other].length - other_cut
    if not (
        has_space(search, one, other_tail - one_tail) and has_space(search, other, one_tail - other_tail)
    ):
        return
    for offset in range(max(one_tail, other_tail)):
        if offset >= other_tail:
            stops[other][other_cut + offset].visit = stops[one][one_cut + offset].visit
        elif offset >= one_tail:
            stops[one][one_cut + offset].visit = stops[other][other_cut + offset].visit
        else:
            mine, theirs = stops[one][one_cut + offset], stops[other][other_cut + offset]
            mine.visit, theirs.visit = theirs.visit, mine.visit
    duties[one].length, duties[other].length = one_cut + other_tail, other_cut + one_tail
    rebuild(search, one)
    rebuild(search, other)
