"""Change the litres of a delivery that is being made, and find the room for that on its trip."""

from routing_core.feasibility import NO_LAYOUT, SLACK, Records, add, empty, fits, most_that_fits
from routing_core.jit import inlined, step
from routing_core.search.arrays import FREE, Instance, Work
from routing_core.search.constraints import assign, note_change, refresh, trip_around, weigh, whole
from routing_core.search.draft import reprice, touch
from routing_core.search.duty import position_of


@step
def add_litres(instance: Instance, work: Work, tank: int, day: int, base: float, extra: float) -> None:
    visit, rank = work.levels[tank, day].carrier, instance.stock_days[tank, day].rank
    shift, facts = work.shift_of[visit], instance.visits[visit]
    touch(work, shift)
    note_change(work, tank)
    work.marks[shift].unshared = True
    work.extras[visit, rank].litres += extra
    if base:
        assign(instance, work, visit, shift, True)
        work.litres[visit, rank] += base
        facts.litres = facts.least_litres = facts.litres + base
        if instance.shifts[shift].simple:
            work.duties[shift].room -= base
        else:
            weigh(instance, work, shift)
        reprice(instance, work, shift)


@inlined
def extra_of(instance: Instance, work: Work, tank: int, day: int) -> float:
    return float(work.extras[work.levels[tank, day].carrier, instance.stock_days[tank, day].rank].litres)


@inlined
def is_flexible(instance: Instance, work: Work, visit: int) -> bool:
    """The litres of a full load stay as they are."""
    return not instance.shifts[work.shift_of[visit]].full_load


@inlined
def reducible(instance: Instance, work: Work, tank: int, day: int) -> float:
    """How much of a base its stop could do without."""
    visit, rank = work.levels[tank, day].carrier, instance.stock_days[tank, day].rank
    facts = instance.visits[visit]
    litres = min(work.litres[visit, rank] - 1, facts.litres - instance.stations[facts.station].min_drop)
    return whole(max(0.0, litres)) * is_flexible(instance, work, visit)


@inlined
def next_delivery(instance: Instance, work: Work, tank: int, day: int, direction: int) -> int:
    """The day of a tank's delivery after this one, or before it. -1 if there is none, or it is settled."""
    day += direction
    while 0 <= day < work.levels.shape[1] and instance.stock_days[tank, day].given_litres == 0:
        if work.levels[tank, day].carrier != FREE:
            return day
        day += direction
    return -1


@step
def slim(instance: Instance, work: Work, tank: int) -> None:
    """Count as extra what a tank does not need, from its last delivery back."""
    for day in range(work.levels.shape[1] - 1, -1, -1):
        if work.levels[tank, day].carrier != FREE:
            refresh(instance, work, tank)
            litres = min(whole(work.levels[tank, day].slack), reducible(instance, work, tank, day))
            if litres > 0:
                add_litres(instance, work, tank, day, -litres, litres)


@inlined
def base_room(instance: Instance, work: Work, shift: int, gap: int) -> float:
    """Of the trip with that gap, by the sum of its litres."""
    room = work.duties[shift].room if instance.shifts[shift].simple else work.stops[shift, gap].room
    return float(room - SLACK)


@step
def room_at(instance: Instance, work: Work, tank: int, day: int, most: float) -> float:
    """How many more litres of base, up to `most`, the trip of a delivery can take."""
    visit, rank = work.levels[tank, day].carrier, instance.stock_days[tank, day].rank
    shift = work.shift_of[visit]
    if instance.shifts[shift].simple:
        return whole(min(most, base_room(instance, work, shift, 0)))
    position = position_of(work, visit)
    start, end = trip_around(work.stops[shift], position)
    most = min(most, base_room(instance, work, shift, position))
    return loadable(instance, work, shift, work.stops[shift, start:end], visit, rank, most, False, False)


@step
def loadable(
    instance: Instance,
    work: Work,
    shift: int,
    trip: Records,
    visit: int,
    rank: int,
    most: float,
    with_extras: bool,
    snug: bool,
) -> float:
    """How many more litres for one order, up to `most`, suit the compartments and the weight."""
    layout = instance.shifts[shift].layout
    if layout == NO_LAYOUT or most < 1:
        return whole(most)
    own = _load_others(instance, work, layout, trip, visit, rank, with_extras)
    product = instance.orders[instance.visits[visit].first_order + rank].product
    return whole(
        max(0.0, most_that_fits(work.loader, layout, product, max(own, 1.0), own + most, snug) - own)
    )


@inlined
def extras_fit(instance: Instance, work: Work, shift: int, trip: Records) -> bool:
    layout = instance.shifts[shift].layout
    if layout == NO_LAYOUT:
        return True
    _load_others(instance, work, layout, trip, FREE, 0, True)
    return fits(work.loader, layout)


@step
def _load_others(
    instance: Instance, work: Work, layout: int, trip: Records, visit: int, own_rank: int, with_extras: bool
) -> float:
    """Put a trip's cargo in the loader, except for one order, whose litres are returned."""
    empty(work.loader)
    own = 0.0
    for position in range(len(trip)):
        stop, facts = trip[position].visit, instance.visits[trip[position].visit]
        for rank in range(facts.orders):
            litres = work.litres[stop, rank]
            if litres > 0 and with_extras and facts.stocked:
                litres += work.extras[stop, rank].litres
            if stop == visit and rank == own_rank:
                own = litres
            elif litres > 0:
                add(work.loader, layout, instance.orders[facts.first_order + rank].product, litres)
    return own
