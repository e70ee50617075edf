"""Find the cheapest place for a visit, blinking now and then so that it is not always the same one."""

import math

from routing_core import evaluator
from routing_core.evaluator import NONE, SAME_TRIP, SLACK, Insertion, Route
from routing_core.jit import inlined, natural, step
from routing_core.search.draft.edits import has_space
from routing_core.search.state import ELSEWHERE, Search, chance, idle_shift, route_of, turns_of, types_at

ANY_PRICE = 1e30


@step
def cheapest_insertion(search: Search, number: int, limit: float, reach: int) -> Insertion:
    """Return the cheapest place under `limit`, nearby or on any shift of the `reach` nearest terminals."""
    instance, policy, visit = search.instance, search.policy, search.instance.visits[number]
    best = Insertion(limit, NONE, 0, SAME_TRIP)
    km_from, km_to, is_part = instance.km[visit.place], instance.km_to[visit.place], policy.rest_price > 0
    for index in range(_list_shifts(search, number, reach)):
        shift = natural(search.workspace.candidates[index])
        route = route_of(search, shift)
        if route.duty.trips:
            load_price = evaluator.overload_cost(route, visit.litres, policy.overload_price)
            if policy.may_upgrade and 0 < load_price < math.inf:
                load_price = min(load_price, _upgrade_price(search, route, visit.litres))
            if is_part:
                load_price += policy.rest_price * max(0.0, policy.wanted_litres - route.duty.room)
            if load_price <= max(0.0, best.price) and evaluator.may_carry(instance, route.shift, visit):
                best = _on_a_trip(search, number, shift, load_price, best)
        if route.duty.trips < route.shift.max_trips and route.shift.capacity_litres >= policy.smallest_tanker:
            fixed = 0.0 if route.duty.trips else route.shift.fixed_cost
            fixed -= policy.trip_bonus if route.duty.missing else 0.0
            base = route.shift.only_place  # from which a trip costs the same km wherever it comes in the duty
            if (
                base == NONE
                or fixed + route.shift.cost_per_km * (km_to[natural(base)] + km_from[natural(base)])
                < best.price
            ):
                best = _as_new_trip(search, number, shift, fixed, best)
    return best


@inlined
def _list_shifts(search: Search, number: int, reach: int) -> int:
    """List the shifts that are worth trying, and return how many they are."""
    visit, counts, parameters = search.instance.visits[number], search.counts, search.parameters.recreate
    counts.scan += 1
    search.workspace.listed_in[NONE] = search.workspace.listed_in[ELSEWHERE] = counts.scan
    listed = 0
    for neighbour in search.network.near[number, 1 : parameters.near_visits]:
        for turn in turns_of(search, neighbour):
            listed = _list(search, search.shift_of[turn], listed)
    for shift in search.journal.touched[max(0, counts.touched - parameters.recent_shifts) : counts.touched]:
        if search.instance.shifts[shift].day <= visit.day <= search.instance.shifts[shift].last_day:
            listed = _list(search, shift, listed)
    terminals = search.network.near_terminals[visit.place, : max(reach, parameters.near_terminals)]
    for rank, terminal in enumerate(terminals):
        for shift_type in types_at(search, visit.day, terminal):
            listed, shifts = (
                _list(search, idle_shift(search, shift_type), listed),
                search.network.types[shift_type],
            )
            example = search.instance.shifts[shifts.first_shift]
            if rank < reach or example.max_trips > 1 or example.last_day > example.day:
                for shift in range(shifts.first_shift, shifts.end_busy):
                    if search.draft.duties[shift].trips:
                        listed = _list(search, shift, listed)
    return listed


@inlined
def _list(search: Search, shift: int, listed: int) -> int:
    """Append a shift unless it is listed. This has no branch, since none could be predicted."""
    search.workspace.candidates[listed] = shift
    listed += int(search.workspace.listed_in[shift] != search.counts.scan)
    search.workspace.listed_in[shift] = search.counts.scan
    return listed


@inlined
def _on_a_trip(search: Search, number: int, shift: int, load_price: float, best: Insertion) -> Insertion:
    """Return the cheapest place among a duty's stops, if that beats `best`."""
    instance, route, visit = search.instance, route_of(search, shift), search.instance.visits[number]
    km_from, km_to = instance.km[visit.place], instance.km_to[visit.place]
    rate, most = route.shift.cost_per_km, best.price - load_price
    first, end = evaluator.gaps_in_time(instance, route, visit)
    cargo_cost, known_until = 0.0, 0
    for position in range(first, end):
        before, after = route.stops[position - 1], route.stops[position]
        price = rate * (km_to[before.place] + km_from[after.place] - after.km)
        if (
            price < most
            and evaluator.fits_before(instance, route, visit, position, False)
            and has_space(search, shift, 1)
            and not chance(search, search.policy.blink)
        ):
            if position > known_until:
                cargo_cost, known_until = evaluator.cargo_cost(instance, route, number, position)
            price += cargo_cost
            if price < most:
                place = Insertion(price, shift, position, SAME_TRIP)
                price += evaluator.time_cost(instance, route, number, place, most - price)
            if price < most:
                most, best = price, Insertion(price + load_price, shift, position, SAME_TRIP)
    return best


@step
def _as_new_trip(search: Search, number: int, shift: int, fixed: float, best: Insertion) -> Insertion:
    """Return the cheapest trip of its own on a shift, if that beats `best`. It pays `fixed` on top."""
    instance, policy, route = search.instance, search.policy, route_of(search, shift)
    visit, rate, ties = instance.visits[number], route.shift.cost_per_km, 0
    leaves_a_rest = route.shift.full_load and visit.litres < route.shift.capacity_litres - SLACK
    if not (has_space(search, shift, 2) and evaluator.may_carry(instance, route.shift, visit)):
        return best
    if leaves_a_rest and not policy.may_start_full_load:
        return best
    km_from, km_to = instance.km[visit.place], instance.km_to[visit.place]
    fixed += policy.rest_price * max(0.0, policy.wanted_litres - route.shift.capacity_litres)
    for position in range(1, len(route.stops)):
        before, after = route.stops[position - 1], route.stops[position]
        if after.visit >= 0:
            continue
        onward = fixed + rate * (km_from[after.place] - after.km)
        has_choice = route.shift.end_loading - route.shift.first_loading > 1
        if has_choice and best.price <= onward + rate * km_to[before.place] < math.inf:
            continue  # going by way of a terminal is hardly ever shorter than going straight
        for index in range(route.shift.first_loading, route.shift.end_loading):
            loading = instance.supply.loadings[index]
            terminal = instance.visits[loading].place
            price = onward + rate * (instance.km[before.place, terminal] + km_to[terminal])
            limit = best.price + SLACK * (ties > 0)
            if price < limit and instance.traits.supply:
                limit -= evaluator.premium_on(instance, loading, number)
            if price < limit:
                place = Insertion(price, shift, position, loading)
                price += evaluator.surcharge(instance, route, number, place, best.price - price + SLACK)
                # Equally cheap places get an equal chance.
                ties = 1 if price < best.price - SLACK else ties + (price < best.price + SLACK)
                if price < best.price + SLACK and chance(search, (1 - policy.blink) / ties):
                    best = Insertion(price, shift, position, loading)
    return best


@inlined
def _upgrade_price(search: Search, route: Route, litres: float) -> float:
    """Return what it costs a route's one trip to move to an idle tanker that has room for more litres."""
    shift, _, duty = route
    needed, least = shift.capacity_litres - duty.room + litres, math.inf
    for shift_type in types_at(search, shift.day, shift.terminal):
        other = idle_shift(search, shift_type)
        if other != NONE:
            least = min(
                least, evaluator.rough_cost(search.instance.shifts[other], duty.km, 0.0, needed, math.inf)
            )
    return max(0.0, least - evaluator.rough_cost(shift, duty.km, 0.0, 0.0, 0.0))
