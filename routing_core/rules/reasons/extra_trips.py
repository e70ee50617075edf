"""What one more trip would do for a short tank, and what stands in its way.

Each kind of shift is tried on each day of the spell, as if it had nothing else to do. It makes a further
stop, or takes over one that the plan makes, to come sooner or with more. The ledger says what that gains.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from routing_core.model import EPS, Call, Drop, Problem, Schedule, Shift, ShiftKey, TankKey, Trip
from routing_core.rules.compartments import cargo_violations
from routing_core.rules.driving import drive_shift, is_valid
from routing_core.rules.outcome import Outcome
from routing_core.rules.reasons.ladder import Explainer
from routing_core.rules.reasons.lone_trip import Candidate
from routing_core.rules.reasons.room import PlannedTank
from routing_core.rules.reasons.spells import Spell
from routing_core.rules.reasons.trials import duty_of, with_least_litres, without_call

_LEAST_GAIN_LITRES = 0.5
# Trials are counted, not timed, so that the same plan always gets the same reasons.
_TRIALS_IN_ALL, _LEAST_TRIALS = 1500, 3


class Obstacle(NamedTuple):
    """A column or table of the input that forbids a trip, and the station or vehicle that it concerns."""

    column: str
    row_id: str


class ExtraTrip(NamedTuple):
    """A trip that would make a tank less short."""

    key: ShiftKey
    is_idle: bool  # whether that shift has nothing else to do
    trip: Trip
    call: Call  # its stop at the tank
    takes_over: tuple[ShiftKey, Call] | None
    gains: Mapping[int, float]  # the litres by which the tank is less short, by day
    obstacles: tuple[Obstacle, ...]

    @property
    def can_go(self) -> bool:
        return self.is_idle and not self.obstacles

    def added_to(self, schedule: Schedule) -> Schedule:
        """Return a schedule with this trip, in which later deliveries may still have to be cut."""
        return {
            **(without_call(schedule, *self.takes_over) if self.takes_over else schedule),
            self.key: (self.trip,),
        }


class _Stop(NamedTuple):
    """A stop whose litres are still to be chosen."""

    candidate: Candidate
    trip: Trip
    position: int
    minute: float  # when it starts, on the clock of its day
    takes_over: tuple[ShiftKey, Call] | None = None
    taken_minute: float = 0.0

    @property
    def call(self) -> Call:
        return self.trip[self.position]


class ExtraTrips:
    """Finds the extra trips for the short tanks of one plan."""

    def __init__(self, problem: Problem, outcome: Outcome, spells: int) -> None:
        self._problem, self._outcome = problem, outcome
        self.explainer = Explainer(problem, outcome, spells)
        self._visits, self._trials = self.explainer.visits, max(_LEAST_TRIALS, _TRIALS_IN_ALL // spells)

    def for_spell(self, spell: Spell, *, only_idle: bool = False) -> tuple[list[ExtraTrip], bool]:
        """Return the trips that help, those with the least in their way first.

        With them comes whether that list is sure to be whole: each shift was tried, on a direct trip.
        """
        candidates = sorted(
            (
                one
                for one in self.explainer.case(spell.chances).candidates
                if self._is_idle(one) or not only_idle
            ),
            key=lambda one: (not self._is_idle(one), abs(one.call.day - spell.days[0] + 0.25)),
        )
        found: list[ExtraTrip] = []
        is_whole = True
        for tried, candidate in enumerate(filter(self.explainer.may_come, candidates)):
            free = (
                extra for extra in found if not extra.obstacles and extra.is_idle >= self._is_idle(candidate)
            )
            if tried >= self._trials or any(len(extra.gains) == len(spell.days) for extra in free):
                is_whole = False
                break
            stops = list(self._stops(spell, candidate))
            is_whole = is_whole and bool(stops) and self._is_direct_and_soonest(stops[0])
            for extra in filter(None, (self._best_use(spell, stop) for stop in stops)):
                if extra.takes_over is None or self._can_give_up(*extra.takes_over):
                    found.append(extra)
                else:
                    is_whole = False
        return sorted(found, key=_fewest_changes), is_whole

    def _is_idle(self, candidate: Candidate) -> bool:
        return not self._outcome.trips.get(candidate.key)

    def _is_direct_and_soonest(self, stop: _Stop) -> bool:
        """Return whether no other way could do better, as a detour that is quicker might."""
        midnight = self._problem.midnight(stop.call.day, stop.candidate.shift.day)
        return len(stop.trip) == 1 and midnight + stop.minute <= stop.candidate.best_case.unload + EPS

    def _stops(self, spell: Spell, candidate: Candidate) -> Iterator[_Stop]:
        """Yield a further stop as soon as the shift can come, and each stop that it could take over."""
        problem, shift = self._problem, replace(self._problem.shifts[candidate.key], full_load=False)
        if (way := self.explainer.way_there(candidate)) is None:
            return
        trip = with_least_litres(problem, way)
        position = [call.orders for call in way].index(candidate.call.orders)
        call, (driven,) = trip[position], drive_shift(problem, shift, [trip])
        if any(fault.code not in ("min_drop", "capacity") for fault in driven.violations):
            return
        midnight = problem.midnight(call.day, shift.day)
        minutes = [soonest := driven.stops[position].unload - midnight]
        if problem.tanks[spell.tank].sure_share:  # more fits later, so it may also come just in time
            short_from = self._outcome.levels[spell.tank][call.day].short_from
            latest = min(short_from, soonest + shift.end - driven.back) + midnight
            in_time = [min(latest, closes) for opens, closes in candidate.demand.windows() if opens <= latest]
            minutes += [last - midnight for last in in_time[-1:] if last - midnight > soonest]
        for minute in minutes:
            stop = _Stop(candidate, trip, position, minute)
            yield stop
            for key, made, unload in self._visits.stops[call.visit]:
                if made.litres and all(order[1:] in problem.tanks for order in made.orders):
                    taken_minute = unload - problem.midnight(made.day, key[0])
                    yield stop._replace(takes_over=(key, made), taken_minute=taken_minute)

    def _best_use(self, spell: Spell, stop: _Stop) -> ExtraTrip | None:
        """Choose a stop's litres, leaving later deliveries as they are if that gains anything."""
        problem, (day, _), product = self._problem, stop.call.visit, spell.tank[1]
        shift, levels = problem.shifts[stop.candidate.key], self._outcome.levels[spell.tank]
        made = stop.takes_over and stop.takes_over[1]
        others = dict(zip(made.products, made.litres, strict=True)) if made else {}
        before = others.pop(product, 0.0)
        tank = self._planned(spell.tank, (day, Drop(stop.taken_minute, before)) if before else None)
        lacking = before + math.ceil(sum(levels[at].short for at in spell.days))
        wanted = max(lacking, stop.call.litres[0], shift.capacity_litres * shift.full_load)
        wanted += problem.tanks[spell.tank].step_litres - 1
        spare, room = tank.spare_room(day, stop.minute), tank.room(day, stop.minute)
        options = []
        for most in dict.fromkeys([spare, max(spare, min(room, wanted))]):
            litres = tank.in_steps(self._most_that_loads(shift, stop, others, product, most))
            after = tank.levels_with(day, Drop(stop.minute, litres)) if litres else None
            gains = {at: levels[at].short - level.short for at, level in enumerate(after or ())}
            if sum(gains.values()) > _LEAST_GAIN_LITRES:
                helped = {at: gains[at] for at in spell.days if gains[at] > _LEAST_GAIN_LITRES}
                options += [self._extra_trip(stop, others | {product: litres}, helped)] if helped else []
        return min(options, key=lambda extra: len(extra.obstacles), default=None)

    def _extra_trip(self, stop: _Stop, drops: dict[str, float], gains: Mapping[int, float]) -> ExtraTrip:
        key, drops = stop.candidate.key, self._with_min_drop(stop, drops)
        products = tuple(sorted(drops))
        call = stop.call._replace(products=products, litres=tuple(drops[product] for product in products))
        if stop.takes_over:
            call = call._replace(turn=stop.takes_over[1].turn, for_order=stop.takes_over[1].for_order)
        elif made := self._visits.stops[call.visit]:
            turns = [other.turn for _, other, _ in made]
            first = min(at - self._problem.midnight(call.day, own[0]) for own, _, at in made)
            call = call._replace(turn=min(turns) - 1 if stop.minute < first else max(turns) + 1)
        trip = (*stop.trip[: stop.position], call, *stop.trip[stop.position + 1 :])
        obstacles = tuple(self._obstacles(stop, trip))
        return ExtraTrip(key, self._is_idle(stop.candidate), trip, call, stop.takes_over, gains, obstacles)

    def _with_min_drop(self, stop: _Stop, drops: dict[str, float]) -> dict[str, float]:
        """Return the litres by product, with the station's other tanks if its minimum drop needs them."""
        problem, (day, station_id) = self._problem, stop.call.visit
        shift = problem.shifts[stop.candidate.key]
        for product in problem.products_at[day, station_id]:
            key, lacking = (
                (station_id, product),
                problem.stations[station_id].min_drop_litres - sum(drops.values()),
            )
            if (
                lacking > EPS
                and product not in drops
                and key in problem.tanks
                and self._has_visit_left(key, day)
            ):
                tank = self._planned(key)
                litres = self._most_that_loads(shift, stop, drops, product, tank.spare_room(day, stop.minute))
                if (litres := tank.in_steps(litres)) >= max(1.0, problem.tanks[key].min_drop_litres):
                    drops = drops | {product: litres}
        return drops

    def _obstacles(self, stop: _Stop, trip: Trip) -> Iterator[Obstacle]:
        problem, shift, call = self._problem, self._problem.shifts[stop.candidate.key], trip[stop.position]
        station_id, tanks = call.station_id, [problem.tanks[order[1:]] for order in call.orders]
        if not all(self._may_call_on_the_way(other) for other in trip if other is not call):
            yield Obstacle("legs", station_id)
        if sum(call.litres) < problem.stations[station_id].min_drop_litres - EPS or any(
            litres < tank.min_drop_litres - EPS for tank, litres in zip(tanks, call.litres, strict=True)
        ):
            yield Obstacle("min_drop_litres", station_id)
        if shift.full_load and not is_valid(problem, shift, [trip]):
            yield Obstacle("full_load", stop.candidate.vehicle_id)
        if len(self._visits.calls[call.visit]) - bool(stop.takes_over) >= problem.stops_allowed(call.visit):
            yield Obstacle("stops_per_day", station_id)
        if not all(self._has_visit_left(order[1:], call.day) for order in call.orders):
            yield Obstacle("max_visits", station_id)

    def _may_call_on_the_way(self, call: Call) -> bool:
        """Return whether a station through which the way leads can take its delivery."""
        tank, made = call.orders[0][1:], self._visits.calls[call.visit]
        if len(made) >= self._problem.stops_allowed(call.visit) or not self._has_visit_left(tank, call.day):
            return False
        if tank in self._problem.tanks:
            return self._planned(tank).room(call.day, 0.0) >= sum(call.litres)
        return call.day not in self._visits.days[tank]

    def _has_visit_left(self, tank: TankKey, day: int) -> bool:
        return len({*self._visits.days[tank], day}) <= self._problem.visit_limits[tank]

    def _planned(self, key: TankKey, without: tuple[int, Drop] | None = None) -> PlannedTank:
        return PlannedTank(self._problem, key, self._outcome.levels[key], without)

    def _can_give_up(self, key: ShiftKey, call: Call) -> bool:
        """Return whether a shift's trips stay valid without one of their stops."""
        rest = without_call({key: duty_of(self._outcome, key)}, key, call)
        return not rest or is_valid(self._problem, self._problem.shifts[key], rest[key])

    def _most_that_loads(
        self, shift: Shift, stop: _Stop, others: Mapping[str, float], product: str, most: float
    ) -> float:
        """Return the whole litres, up to `most`, that the tanker can take beside the rest of its cargo."""
        problem = self._problem
        cargo = [
            dict(
                zip(
                    call.products,
                    call.litres or [problem.demands[key].litres for key in call.orders],
                    strict=True,
                )
            )
            for call in chain(stop.trip[: stop.position], stop.trip[stop.position + 1 :])
        ]
        free = shift.capacity_litres - sum(sum(drops.values()) for drops in (*cargo, others))
        for allowance, used in zip(problem.allowances, stop.candidate.used, strict=True):
            if allowance.covers(stop.candidate.source.loading, product):
                loads = (load for drops in (*cargo, others) for load in drops.items())
                beside = sum(litres for name, litres in loads if allowance.product in (None, name))
                free = min(free, allowance.litres - used - beside)
        part_load = replace(shift, full_load=False)
        low, high = 0, math.floor(min(most, free) + EPS)
        litres = high
        while low < high:
            if cargo_violations(problem, part_load, [*cargo, {**others, product: litres}]):
                high = litres - 1
            else:
                low = litres
            litres = (low + high + 1) // 2
        return float(low)


def _fewest_changes(extra: ExtraTrip) -> tuple[int, bool, float]:
    """Return the order of trips: by the changes to the input that they need, and then by their gain."""
    return len(extra.obstacles) + (not extra.is_idle), not extra.is_idle, -sum(extra.gains.values())
