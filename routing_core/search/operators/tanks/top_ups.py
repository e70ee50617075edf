"""Give the room that is left on the changed trips to the tanks where a litre is worth most."""

from routing_core import evaluator
from routing_core.evaluator import FIRST_GAP, NO_LAYOUT, NONE, WHOLE_COMPARTMENTS, WITH_TOP_UPS, Trip
from routing_core.jit import inlined, step
from routing_core.search import constraints
from routing_core.search.constraints import NOISE, entry_of
from routing_core.search.draft import add_litres, top_ups_on
from routing_core.search.operators.tanks.litres import reducible_litres, whole_steps
from routing_core.search.operators.tanks.overloads import relieve_overload
from routing_core.search.state import Search, is_made, route_of, touch, touch_tank, touch_visit


@step
def allot_top_ups(search: Search) -> None:
    """Make every changed trip fit with its top-ups. A change for one tank may lead on to its other trips."""
    counts, journal, steps, index = search.counts, search.journal, 0, 0
    for shift in journal.touched[: counts.touched if len(search.ledger.tanks) else 0]:
        journal.marks[shift].needs_top_ups = True
        steps += search.parameters.tanks.steps_per_duty + search.draft.duties[shift].length
    while index < counts.touched:
        shift, index = journal.touched[index], index + 1
        if journal.marks[shift].needs_top_ups:
            while steps > 0 and search.draft.duties[shift].overload and relieve_overload(search, shift):
                steps -= 1
            end = search.draft.duties[shift].length - 1
            while end > FIRST_GAP:
                _fit_windows(search, shift, end, True)
                steps = _allot_on_trip(search, shift, end, steps)
                _fit_windows(search, shift, end, False)
                end = evaluator.trip_start(search.draft.stops[shift], end) - 1
            journal.marks[shift].needs_top_ups, index = False, 0
    constraints.refresh_changed(search)


@step
def _fit_windows(search: Search, shift: int, end: int, to_arrival: bool) -> None:
    """Move the start of each window on a trip: to the tanker's arrival, or back to when the delivery fits.

    Sales make room during the day, so a top-up can be larger for a tanker that is known to come late.
    """
    stops = search.draft.stops[shift]
    for position in range(evaluator.trip_start(stops, end), end if search.network.features.sure_sales else 0):
        visit = search.instance.visits[stops[position].visit]
        start = stops[position].leave - visit.service_min
        for number in range(visit.first_delivery, visit.end_delivery if visit.chooses_litres else 0):
            delivery = search.instance.deliveries[number]
            if delivery.to_tank and delivery.litres > 0 and search.ledger.tanks[delivery.tank].sure_share:
                opens = max(start, delivery.opens) if to_arrival else _fits_from(search, number)
                if opens != delivery.opens:
                    touch_visit(search, delivery.visit)
                    touch_tank(search, delivery.tank)
                    delivery.opens = opens
        if not to_arrival and visit.chooses_litres:
            opens = visit.opens
            evaluator.sum_up(search.instance, stops[position].visit)
            visit.opens = max(
                visit.opens, min(opens, start)
            )  # the duty's times are still those of the old start


@inlined
def _fits_from(search: Search, number: int) -> float:
    delivery = search.instance.deliveries[number]
    cautious, litres = entry_of(search, number).cautious, delivery.litres + delivery.top_up
    time = constraints.fits_from(search, delivery.tank, delivery.day, cautious, litres)
    return min(delivery.opens, max(delivery.earliest, time))


@step
def _allot_on_trip(search: Search, shift: int, end: int, steps: int) -> int:
    """Cut and raise the top-ups of one trip, and return the steps that are left. With none, it only cuts."""
    route, deliveries = route_of(search, shift), search.instance.deliveries
    has_layout = route.shift.layout != NO_LAYOUT
    counting, in_doubt = WHOLE_COMPARTMENTS if has_layout else WITH_TOP_UPS, has_layout
    search.counts.scan += 1
    while True:
        trip = evaluator.trip_at(route, end)
        (top_ups, cheapest), (gain, best) = top_ups_on(search, trip), _best_gain(search, trip)
        free, value = (
            trip.room - top_ups,
            constraints.litre_value(search, deliveries[cheapest]) if top_ups else 0.0,
        )
        in_doubt = (
            in_doubt and top_ups > 0 and (free < -NOISE or not evaluator.top_ups_fit(search.instance, trip))
        )
        if top_ups and (free < -NOISE or in_doubt or value < 0):
            _cut(search, cheapest, -free if free < -NOISE and value >= 0 else top_ups, steps > 0)
            in_doubt = has_layout
        elif steps > 0 and best != NONE and free > 1 - NOISE:
            steps -= _raise(search, trip, best, free, counting)
        elif steps > 0 and counting == WHOLE_COMPARTMENTS:
            counting, search.counts.scan = WITH_TOP_UPS, search.counts.scan + 1
        elif steps > 0 and top_ups and best != NONE and gain > value * (1 + 1e-9) and not has_layout:
            top_up, litres = _wanted_litres(search, best)
            freed = _cut(search, cheapest, top_up + litres, True) if best != cheapest else 0.0
            _raise(search, trip, best, free + freed, counting)
            steps -= 1
        else:
            return steps


@inlined
def _best_gain(search: Search, trip: Trip) -> tuple[float, int]:
    """Return the most that a litre of a trip's room is worth to a delivery, and that delivery or NONE."""
    most, best = 0.0, NONE
    for position in range(len(trip.stops)):
        visit = search.instance.visits[trip.stops[position].visit]
        for number in range(visit.first_delivery, visit.end_delivery if visit.chooses_litres else 0):
            if search.instance.deliveries[number].to_tank and search.instance.deliveries[number].litres > 0:
                entry = entry_of(search, number)
                if entry.gain > most and entry.refused_in != search.counts.scan:
                    most, best = entry.gain, number
    return most, best


@step
def _cut(search: Search, number: int, litres: float, makes_up: bool) -> float:
    """Cut a top-up, and return by how much. If it `makes_up` for that, the tank's other trips get a turn."""
    delivery = search.instance.deliveries[number]
    coverage = search.network.coverage[delivery.tank]
    litres = min(delivery.top_up, evaluator.round_up(litres, search.ledger.tanks[delivery.tank].step_litres))
    add_litres(search, number, 0.0, -litres)
    for other in range(coverage.first_delivery, coverage.end_delivery if makes_up else 0, coverage.stride):
        shift = search.shift_of[search.instance.deliveries[other].visit]
        if (
            other != number
            and shift >= 0
            and is_made(search, search.instance.deliveries[other])
            and entry_of(search, other).gain > 0
        ):
            touch(search, shift)
            search.journal.marks[shift].needs_top_ups = True
    return litres


@step
def _wanted_litres(search: Search, number: int) -> tuple[float, float]:
    """Return what a delivery would add to make its gain: as a top-up, and as litres that it must bring."""
    entry, tank = entry_of(search, number), search.ledger.tanks[search.instance.deliveries[number].tank]
    if entry.donor == NONE:
        headroom = whole_steps(search, number, entry.headroom)
        if entry.deficit > NOISE:
            return 0.0, min(headroom, evaluator.round_up(entry.deficit, tank.step_litres))
        return headroom * (entry.value > 0), 0.0
    donor, donor_entry = search.instance.deliveries[entry.donor], search.ledger.entries[entry.donor]
    most = whole_steps(
        search,
        number,
        entry.room if entry.donor == entry.following else donor.top_up + max(0.0, donor_entry.spare),
    )
    top_up = min(most, donor.top_up)
    return top_up, min(most - top_up, reducible_litres(search, entry.donor)) * (
        entry.value > donor_entry.value
    )


@step
def _raise(search: Search, trip: Trip, number: int, free: float, counting: int) -> bool:
    """Give a delivery what it wants as far as there is room, and return whether there was any."""
    (top_up, litres), entry = _wanted_litres(search, number), search.ledger.entries[number]
    granted = whole_steps(
        search,
        number,
        evaluator.room_for(search.instance, trip, number, min(free, top_up + litres), counting),
    )
    if granted < top_up + litres or granted == 0:
        entry.refused_in = search.counts.scan
    if granted > 0:
        top_up = min(top_up, granted)
        add_litres(search, number, granted - top_up, top_up)
        if entry.donor != NONE:
            add_litres(search, entry.donor, top_up - granted, -top_up)
    return granted > 0
