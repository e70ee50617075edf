"""The edit that a plan's file stands for, once someone has changed it by hand."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from routing_core.edits.conflicts import ShiftName, refuse_conflicts
from routing_core.edits.draft import Draft, RefusedEditError
from routing_core.edits.stops import litres_of
from routing_core.edits.verdict import calls_of
from routing_core.model import Call, Duty, Problem, Route, ShiftKey, litres_text, no_time, trip_of
from routing_core.rules import Violation, drive_shift

_ROUNDING = 0.01  # litres


@dataclass(frozen=True, slots=True)
class Rewrite:
    """Give the shifts whose trips differ between two versions of a plan those of the new one.

    Only who goes where counts, with the terminals and the litres. Times, loads and totals are worked out
    again. Stops that change their shift or their litres are pinned.
    """

    old: Sequence[Route]
    new: Sequence[Route]
    standing: Sequence[Route]  # the trips as they are now, which later plans may have changed since `old`

    def change(self, draft: Draft) -> Draft:
        old, new, standing = _by_shift(self.old), _by_shift(self.new), _by_shift(self.standing)
        names = sorted(name for name in {*old, *new} if _outline(old[name]) != _outline(new[name]))
        names = [name for name in names if _outline(standing[name]) != _outline(new[name])]
        refuse_conflicts(name for name in names if _outline(old[name]) != _outline(standing[name]))
        changed = draft.with_duties(dict(self._duty(draft, name, new[name]) for name in names))
        for key in sorted((draft.problem.day(date), vehicle_id) for date, vehicle_id in names):
            changed = _repinned(draft, changed, key)
        return changed

    def _duty(self, draft: Draft, name: ShiftName, routes: list[Route]) -> tuple[ShiftKey, Duty]:
        left = [route for route in draft.left if (route.date, route.vehicle_id) == name]
        if _outline(routes[: len(left)]) != _outline(left):
            message = f"{name[0]}, vehicle {name[1]}: a trip that has left is changed"
            raise RefusedEditError(Violation("has_left", message))
        routes = routes[len(left) :]
        key = draft.shift_key(*name) if routes else (draft.day(name[0]), name[1])
        duty = tuple(trip_of(_dated(draft.problem, route), draft.problem) for route in routes)
        if routes and (faults := list(_wrong_litres(draft.problem, key, routes, duty))):
            raise RefusedEditError(*faults)
        return key, duty


def _by_shift(routes: Sequence[Route]) -> dict[ShiftName, list[Route]]:
    shifts: dict[ShiftName, list[Route]] = defaultdict(list)
    for route in sorted(routes, key=lambda route: route.trip):
        shifts[route.date, route.vehicle_id] += [route] if route.stops else []
    return shifts


def _outline(routes: Sequence[Route]) -> list[object]:
    return [
        (
            route.terminal_id,
            [(s.station_id, s.date or route.date, s.litres, s.litres_by_product) for s in route.stops],
        )
        for route in routes
    ]


def _dated(problem: Problem, route: Route) -> Route:
    """Return a route in which a stop pasted from another day has the trip's date, and no stale time."""
    shift = problem.shifts[problem.day(route.date), route.vehicle_id]
    stops = (
        stop
        if stop.date is None or problem.day(stop.date) in shift.days
        else replace(stop, date=route.date, unload=no_time(route.date))
        for stop in route.stops
    )
    return replace(route, stops=tuple(stops))


def _wrong_litres(problem: Problem, key: ShiftKey, routes: list[Route], duty: Duty) -> Iterator[Violation]:
    """Yield a fault for each stop whose litres would be passed over in silence."""
    for route, trip in zip(routes, drive_shift(problem, problem.shifts[key], duty), strict=True):
        for stated, stop in zip(route.stops, trip.stops, strict=True):
            said = max(
                stated.litres, sum(stated.litres_by_product.values()), key=lambda x: abs(x - stop.litres)
            )
            if not trip.violations and abs(said - stop.litres) > _ROUNDING:
                cure = (
                    "Give the stop's litres and those of its deliveries alike"
                    if stop.call.litres
                    else "Change the order itself with `fuelroute move --litres`"
                )
                yield Violation(
                    "wrong_litres",
                    f"{route.date}, vehicle {key[1]}, trip {route.trip}: {stop.station_id} gets "
                    f"{litres_text(stop.litres)} litres, not {litres_text(said)}. {cure}",
                )


def _repinned(before: Draft, after: Draft, key: ShiftKey) -> Draft:
    """Return the draft with a shift's new stops and litres pinned, and no pin on a stop that it has lost."""
    problem = after.problem

    def deliveries(draft: Draft, keys: Iterable[ShiftKey]) -> Iterator[tuple[Call, str, float]]:
        for call in calls_of(*(draft.schedule.get(one, ()) for one in keys)):
            for product, litres in litres_of(problem, call).items():
                yield Call(*call.visit, (product,)), product, litres

    old, new = list(deliveries(before, [key])), list(deliveries(after, [key]))
    known = {
        (call.station_id, product, litres) for call, product, litres in deliveries(before, before.schedule)
    }
    for call in {entry[0] for entry in old} - {entry[0] for entry in new}:
        after = after.without_pins(key, call)
    for call, product, litres in (entry for entry in new if entry not in old):
        is_set = (call.station_id, product) in problem.tanks and (
            call.station_id,
            product,
            litres,
        ) not in known
        after = after.with_pins(key, call, {product: litres if is_set else None})
    return after
