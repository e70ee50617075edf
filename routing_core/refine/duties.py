"""A table of duties, which are the columns of the route-based model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routing_core.mip import Effort, Flags, Floats, Ints
from routing_core.model import EPS, Duty, Pool, Schedule, ShiftKey
from routing_core.refine.numbered import HOME, NumberedProblem
from routing_core.refine.wages import wages

_POOL_BATCH = 1000


class Duties(NamedTuple):
    """One row for each duty."""

    kind: Ints
    stops: Ints  # the visits in driving order, with HOME after each trip and up to the table's width
    fills: Ints  # the same, with HOME in place of a last stop that is not filled
    trips: Ints
    cost: Floats
    driving_min: Floats
    busy_min: Floats  # with loading and unloading
    tag: Ints  # equal for duties that differ in nothing but the order of their stops

    @property
    def size(self) -> int:
        return len(self.kind)

    def take(self, chosen: Ints | Flags | slice) -> "Duties":
        return Duties._make(field[chosen] for field in self)

    def valid(self) -> Flags:
        """Which duties visit no station twice, as those from relaxed pricing may."""
        ordered = np.sort(self.stops, axis=1)
        repeats: Flags = np.any((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] != HOME), axis=1)
        return ~repeats

    def distinct(self) -> "Duties":
        """The cheapest duty of each tag, in their present order."""
        by_cost = np.argsort(self.cost, kind="stable")
        return self.take(np.sort(by_cost[np.unique(self.tag[by_cost], return_index=True)[1]]))


def duties_of(numbered: NumberedProblem, kind: Ints, stops: Ints) -> Duties:
    home = stops == HOME
    loaded = np.cumsum(numbered.litres[stops], axis=1)
    loaded -= np.maximum.accumulate(np.where(home, loaded, 0.0), axis=1)
    fills = np.where(loaded <= numbered.capacity_litres[kind, None] + EPS, stops, HOME)
    trips = np.count_nonzero(home[:, 1:] & ~home[:, :-1], axis=1)
    places = np.where(home, numbered.terminal[kind, None], numbered.place[stops])
    km = numbered.km[np.roll(places, 1, axis=1), places].sum(axis=1)
    cost = numbered.fixed_cost[kind] + numbered.cost_per_km[kind] * km
    leg_minutes = numbered.minutes[np.roll(places, 1, axis=1), places]
    if (paid := numbered.hours["cost_per_min"][kind] > 0).any():
        cost[paid] += wages(numbered, kind[paid], stops[paid], leg_minutes[paid])
    driving_min = leg_minutes.sum(axis=1)
    busy_min = (
        driving_min + numbered.service_min[stops].sum(axis=1) + trips * numbered.hours["loading_min"][kind]
    )
    visit_tags = np.where(home, 0, numbered.tags[(fills == HOME).astype(np.int64), stops])
    tag = visit_tags.sum(axis=1) + trips * len(numbered.kinds) + kind
    return Duties(kind, stops, fills, trips, cost, driving_min, busy_min, tag)


def stack(tables: Sequence[Ints]) -> Ints:
    """Tables of stops, one below the other."""
    stacked = np.full((sum(map(len, tables)), max((table.shape[1] for table in tables), default=1)), HOME)
    row = 0
    for table in tables:
        stacked[row : row + len(table), : table.shape[1]] = table
        row += len(table)
    return stacked


def join(tables: Sequence[Duties]) -> Duties:
    fields = zip(*tables, strict=True)
    return Duties._make(stack(parts) if parts[0].ndim == 2 else np.concatenate(parts) for parts in fields)


def encode(numbered: NumberedProblem, pool: Pool) -> Duties:
    kinds, lengths, visits = [], [], list[int]()
    for key, duty in pool:
        before = len(visits)
        for trip in duty:
            visits += [numbered.visit[call] for call in trip]
            visits.append(HOME)
        if duty:
            kinds.append(numbered.kind[key])
            lengths.append(len(visits) - before)
    stops = np.full((len(kinds), max(lengths, default=1)), HOME)
    stops[np.arange(stops.shape[1]) < np.array(lengths, np.int64)[:, None]] = visits
    return duties_of(numbered, np.array(kinds, np.int64), stops)


def encode_head(numbered: NumberedProblem, pool: Pool, effort: Effort) -> Duties:
    """As much of the pool's head as there is time for."""
    batches = [encode(numbered, [])]
    for first in range(0, len(pool), _POOL_BATCH):
        if effort.spent():
            break
        batches.append(encode(numbered, pool[first : first + _POOL_BATCH]))
        effort.charge(batches[-1].stops.size * 2e-7)
    return join(batches)


def decode(numbered: NumberedProblem, duties: Duties, before: Schedule) -> Schedule:
    """Hand the duties to vehicles. One that has the same duty in `before` keeps it."""
    schedule: dict[ShiftKey, Duty] = {}
    for kind in np.unique(duties.kind):
        work = [_trips(numbered, stops) for stops in duties.stops[duties.kind == kind]]
        keys = numbered.problem.fleet[numbered.kinds[kind]]
        kept = {key: before[key] for key in keys if before.get(key) in work}
        free = sorted((key for key in keys if key not in kept), key=lambda key: key not in before)
        schedule |= kept | dict(zip(free, (duty for duty in work if duty not in kept.values()), strict=False))
    return schedule


def _trips(numbered: NumberedProblem, stops: Ints) -> Duty:
    trips = (trip[trip != HOME] for trip in np.split(stops, np.flatnonzero(stops == HOME)))
    return tuple(tuple(numbered.visits[visit] for visit in trip) for trip in trips if len(trip))
