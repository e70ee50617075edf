"""Change one duty of the draft.

A change leaves the duty valid and the totals right, but `open_gap`, `take_out` and `drop_stop` must be
followed by a `repair` or a `rebuild`.
"""

from routing_core import evaluator
from routing_core.evaluator import FIRST_GAP, NONE, SAME_TRIP, Insertion, Route
from routing_core.jit import expanded, inlined, step
from routing_core.search.constraints import assign, book_fuel, note_tank
from routing_core.search.state import Search, enqueue, position_of, route_of, touch, touch_tank, touch_visit

_REMOVED = 2**31 - 1  # in place of a visit: the stop goes when its duty is next repaired


@inlined
def has_space(search: Search, shift: int, stops: int) -> bool:
    """Return whether a duty's row is wide enough for so many more stops."""
    return search.draft.duties[shift].length + stops <= search.draft.stops.shape[1]


@inlined
def open_gap(search: Search, shift: int, position: int, stops: int) -> None:
    """Move the stops from `position` on, to leave space for so many."""
    touch(search, shift)
    row, duty = search.draft.stops[shift], search.draft.duties[shift]
    for source in range(duty.length - 1, position - 1, -1):
        row[source + stops] = row[source]
    duty.length += stops


@step
def put_in(search: Search, visit: int, insertion: Insertion) -> None:
    """Add a visit at a place that the evaluator has accepted."""
    shift, position, is_new_trip = insertion.shift, insertion.position, insertion.loading != SAME_TRIP
    open_gap(search, shift, position, 1 + is_new_trip)
    route = route_of(search, shift)
    route.stops[position].visit, route.stops[position + is_new_trip].visit = insertion.loading, visit
    assign(search, visit, shift, True)
    if is_new_trip:
        evaluator.link_all(search.instance, route)
        repair(search, shift, False)
    else:
        evaluator.note_new_stop(search.instance, route, position)
        _book(search, shift)


@inlined
def take_out(search: Search, shift: int, position: int) -> None:
    """Free a stop's visit, if it is at a station, and queue it. The duty must then be repaired."""
    visit = search.draft.stops[shift][position].visit
    if 0 <= visit != _REMOVED:
        assign(search, visit, NONE, True)
        enqueue(search, visit)
        drop_stop(search, shift, position)


@inlined
def drop_stop(search: Search, shift: int, position: int) -> None:
    """Remove a stop whose visit is no longer this shift's. The duty must then be repaired."""
    touch(search, shift)
    search.draft.stops[shift][position].visit = _REMOVED


@step
def remove(search: Search, visit: int) -> None:
    """Take one visit out of its duty, and queue it."""
    shift = search.shift_of[visit]
    take_out(search, shift, position_of(search, visit))
    repair(search, shift, True)


@inlined
def remove_trip(search: Search, shift: int, end: int) -> None:
    """Take out the trip that ends at this position, and queue its visits."""
    for position in range(evaluator.trip_start(search.draft.stops[shift], end), end):
        take_out(search, shift, position)
    repair(search, shift, True)


@step
def repair(search: Search, shift: int, only_lost_stops: bool) -> None:
    """Close the holes in a duty, and take out stops until it breaks no rule."""
    while True:
        _close_holes(search, shift)
        fault = evaluator.evaluate(search.instance, route_of(search, shift), only_lost_stops) or _book(
            search, shift
        )
        if not fault:
            return
        take_out(search, shift, fault)


@inlined
def _close_holes(search: Search, shift: int) -> None:
    """Drop the removed stops, and the loading of each trip that has no stop left."""
    row, duty = search.draft.stops[shift], search.draft.duties[shift]
    length, after_hole = 1, False
    for position in range(1, duty.length):
        visit = row[position].visit
        if visit == _REMOVED:
            after_hole = True
            continue
        if visit < 0 and length > 1 and row[length - 1].visit < 0:
            length, after_hole = length - 1, True
        if after_hole or length < position:
            row[length] = row[position]
        if after_hole:
            evaluator.link(search.instance, row, length)
        length, after_hole = length + 1, False
    duty.length = length


@step
def rebuild(search: Search, shift: int) -> None:
    """Take up a duty of which only the visits and the length are right, and repair it."""
    touch(search, shift)
    route = route_of(search, shift)
    evaluator.link_all(search.instance, route)
    for position in range(FIRST_GAP, len(route.stops)):
        if route.stops[position].visit >= 0:
            assign(search, route.stops[position].visit, shift, True)
    repair(search, shift, False)


@expanded
def trial_of(search: Search, shift: int, position: int, added: int) -> Route:
    """Return a copy of a duty's visits to try out, with space for so many more at a position."""
    route = route_of(search, shift)
    trial = evaluator.trial_route(search.instance, route.shift, len(route.stops) + added)
    for source in range(len(route.stops)):
        trial.stops[source + added * (source >= position)].visit = route.stops[source].visit
    return trial


@step
def take_up(search: Search, shift: int, trial: Route) -> None:
    """Give a shift the duty that was tried, which has all the visits that it had."""
    touch(search, shift)
    search.draft.duties[shift].length = len(trial.stops)
    for position in range(len(trial.stops)):
        search.draft.stops[shift][position].visit = trial.stops[position].visit
    rebuild(search, shift)


@step
def add_litres(search: Search, number: int, litres: float, top_up: float) -> None:
    """Change what a delivery that is made brings to its tank. Its trip must have the room."""
    delivery = search.instance.deliveries[number]
    shift = search.shift_of[delivery.visit]
    touch(search, shift)
    touch_visit(search, delivery.visit)
    evaluator.add_litres(search.instance, route_of(search, shift), delivery, litres, top_up)
    if litres and delivery.for_order:
        note_tank(search, delivery.tank)
    touch_tank(search, delivery.tank)
    search.journal.marks[shift].needs_top_ups = True
    _book(search, shift)


@inlined
def _book(search: Search, shift: int) -> int:
    """Bring the totals up to date with an evaluated duty. Return the position of a stop at fault, or 0."""
    route, totals = route_of(search, shift), search.draft.totals
    duty, cost, overload = route.duty, evaluator.cost_of(route), evaluator.overload_of(route)
    missing = max(0, route.shift.min_trips - duty.trips)
    totals.cost += cost - duty.cost
    totals.overload += overload - duty.overload
    totals.overloaded += int(overload > 0) - int(duty.overload > 0)
    totals.missing += missing - duty.missing
    duty.cost, duty.overload, duty.missing = cost, overload, missing
    note_idleness(search, shift)
    if route.shift.full_load:
        _note_filled(search, shift)
    return book_fuel(search, shift) if search.instance.traits.supply else 0


@step
def _note_filled(search: Search, shift: int) -> None:
    route = route_of(search, shift)
    for position in range(FIRST_GAP, len(route.stops)):
        if route.stops[position].visit >= 0:
            assign(search, route.stops[position].visit, shift, evaluator.is_filled(route, position))


@inlined
def note_idleness(search: Search, shift: int) -> None:
    """Keep track of the first idle shift of this one's type, and of the last busy one."""
    shifts, duties = search.network.types[search.instance.shifts[shift].type], search.draft.duties
    if duties[shift].length == FIRST_GAP:
        shifts.first_idle = min(shifts.first_idle, shift)
    else:
        shifts.end_busy = max(shifts.end_busy, shift + 1)
        while shifts.first_idle < shifts.end_shift and duties[shifts.first_idle].length != FIRST_GAP:
            shifts.first_idle += 1
