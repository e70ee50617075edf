"""Translate between the model's schedules and the kernels' solutions."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import groupby, pairwise

import numpy as np

from routing_core.evaluator import FIRST_GAP, NONE, SLACK
from routing_core.model import Call, Duty, OrderKey, Pool, Schedule, ShiftKey, Span, VisitKey
from routing_core.rules import evaluate
from routing_core.search import state
from routing_core.search.encoding.problem import Encoding
from routing_core.search.state import Solution


def to_schedule(encoding: Encoding, solution: Solution) -> Schedule:
    """Return a solution as a schedule. Of interchangeable shifts, the first are used."""
    fleet, slots, deliveries, schedule = encoding.fleet, encoding.stations.slots, solution.deliveries, {}
    visits, lengths = np.asarray(solution.stops)["visit"], solution.duties["length"]
    rows = [visits[shift, :length].tolist() for shift, length in enumerate(lengths.tolist())]
    made = {visit for row in rows for visit in row}
    firsts, litres = (
        encoding.instance.visits["first_delivery"].tolist(),
        (deliveries["litres"] + deliveries["top_up"]).tolist(),
    )
    to_tank, split, for_order = (deliveries[name].tolist() for name in ("to_tank", "split", "for_order"))

    def call(visit: int) -> Call:
        day, station_id, turn, _ = slots[visit]
        own = enumerate(encoding.stations.products[station_id], firsts[visit])
        numbers, products = zip(
            *((number, product) for number, product in own if litres[number] > 0), strict=True
        )
        at_tanks = [number for number in numbers if to_tank[number]]
        return Call(
            day,
            station_id,
            products,
            tuple(litres[number] for number in numbers)
            if at_tanks or any(split[number] for number in numbers)
            else (),
            turn=sum(earlier in made for earlier in range(visit - turn, visit)) if at_tanks else 0,
            for_order=any(for_order[number] for number in at_tanks),
        )

    for first, keys in zip(fleet.first_shifts, fleet.keys_by_type, strict=False):
        busy = (shift for shift in range(first, first + len(keys)) if lengths[shift] > FIRST_GAP)
        for key, shift in zip(keys, busy, strict=False):
            schedule[key] = _duty(encoding, key, rows[shift], call)
    return schedule


def to_pool(encoding: Encoding, tables: Iterable[state.Pool]) -> Pool:
    """Return the duties in some threads' pools, without litres. Those met when coolest come first."""

    @cache
    def call(with_products: int) -> Call:
        bits, visit = divmod(with_products, 1 << 32)
        day, station_id, turn, _ = encoding.stations.slots[visit]
        products = tuple(
            product for rank, product in enumerate(encoding.stations.products[station_id]) if bits >> rank & 1
        )
        return Call(
            day, station_id, products, turn=turn if station_id in encoding.problem.stations_with_tanks else 0
        )

    found = []
    for table in tables:
        slots = np.flatnonzero(table.entries["length"])
        for slot, (key, cost, temperature, shift, length) in zip(
            slots.tolist(), np.asarray(table.entries)[slots].tolist(), strict=True
        ):
            found.append((temperature, cost, key, shift, table.visits[slot, :length].tolist()))
    pool, cheapest = [], dict[int, float]()
    for _, cost, key, shift, row in sorted(found):
        if cost < cheapest.get(key, math.inf):
            cheapest[key] = cost
            pool.append((encoding.fleet.keys[shift], _duty(encoding, encoding.fleet.keys[shift], row, call)))
    return pool


def _duty(encoding: Encoding, key: ShiftKey, row: Sequence[int], call: Callable[[int], Call]) -> Duty:
    shift, ends = (
        encoding.problem.shifts[key],
        [position for position in range(1, len(row)) if row[position] < 0],
    )
    trips = [
        (encoding.fleet.loadings[~row[start]], tuple(map(call, row[start + 1 : end])))
        for start, end in pairwise(ends)
    ]
    return tuple(
        trip if loading == (shift.terminal_id, 0) else shift.loaded_at(trip, loading)
        for loading, trip in trips
    )


def to_solution(encoding: Encoding, schedule: Schedule) -> Solution:
    """Return the visits of a schedule, less those that the problem has no place for. Rules may be broken."""
    problem, fleet, solution = encoding.problem, encoding.fleet, encoding.new_solution()
    seating = _Seating(encoding, solution)
    driven = evaluate(problem, schedule).trips if problem.tanks else {}
    stops = []
    for first, shift, keys in zip(fleet.first_shifts, fleet.types, fleet.keys_by_type, strict=False):
        for number, key in enumerate(
            [key for key in problem.fleet[shift] if key in schedule][: len(keys)], first
        ):
            for at, trip in enumerate(schedule[key]):
                stops += [(call.turn, number, at, rank, call, key) for rank, call in enumerate(trip)]
    seated = defaultdict(list)
    for _, number, at, rank, call, key in sorted(stops):
        window = -math.inf, math.inf
        if driven:
            stop, midnight = driven[key][at].stops[rank], problem.midnight(key[0])
            window = (
                midnight + min(stop.unload, stop.fits_from),
                midnight + max(stop.unload, stop.safe_until) + SLACK,
            )
        if (visit := seating.seat(call, window)) != NONE:
            loading = fleet.visit_of.get(problem.shifts[key].loading_of(call), NONE)
            seated[number].append((at, loading, rank, visit))
    for number, own in seated.items():
        row = [NONE]
        for (_, loading), seats in groupby(sorted(own), key=lambda stop: stop[:2]):
            row += [loading, *(stop[-1] for stop in seats)]
        row = [*row[: encoding.width - 1], NONE]
        np.asarray(solution.stops)["visit"][number, : len(row)], solution.duties["length"][number] = (
            row,
            len(row),
        )
    return solution


class _Seating:
    """Gives calls their visits and deliveries, as far as the problem's orders and limits go."""

    def __init__(self, encoding: Encoding, solution: Solution) -> None:
        self._encoding, self._deliveries = encoding, np.asarray(solution.deliveries)
        self._brought: dict[OrderKey, float] = {}
        self._visits_left = dict(encoding.problem.visit_limits)
        self._free: dict[VisitKey, list[int]] = defaultdict(list)
        for visit, slot in enumerate(encoding.stations.slots):
            self._free[slot.day, slot.station_id] += [] if slot.settled else [visit]

    def seat(self, call: Call, window: Span) -> int:
        """Return the visit that makes a call, with its deliveries to tanks in this window, or NONE."""
        if not self._free[call.visit]:
            return NONE
        visit, problem = self._free[call.visit][0], self._encoding.problem
        first, stated = (
            int(self._encoding.instance.visits["first_delivery"][visit]),
            dict(zip(call.products, call.litres, strict=False)),
        )
        chosen = {}
        for number, product in enumerate(self._encoding.stations.products[call.station_id], first):
            delivery, key = self._deliveries[number], (call.day, call.station_id, product)
            litres = delivery["ordered_litres"] - self._brought.get(key, 0.0)
            if delivery["to_tank"]:
                litres = (
                    stated.get(product, 0.0)
                    // problem.tanks[key[1:]].step_litres
                    * problem.tanks[key[1:]].step_litres
                )
            elif delivery["split"]:
                litres = min(litres, stated.get(product, litres))
            may_come = product in call.products and (key in self._brought or self._visits_left[key[1:]] > 0)
            chosen[number, key] = litres if may_come and litres >= delivery["least_litres"] else 0.0
        if not any(chosen.values()):
            return NONE
        for (number, key), litres in chosen.items():
            delivery = self._deliveries[number]
            delivery["litres"] = litres
            if litres:
                self._visits_left[key[1:]] -= key not in self._brought
                self._brought[key] = self._brought.get(key, 0.0) + litres
            if litres and delivery["to_tank"]:
                delivery["opens"], delivery["closes"] = np.clip(
                    window, delivery["earliest"], delivery["deadline"]
                )
                delivery["for_order"] = call.for_order and delivery["ordered_litres"] > 0
        return self._free[call.visit].pop(0)
