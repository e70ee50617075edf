"""Turn the duties of schedules into rows of numbers, and back."""

import numpy as np

from routing_core.mip import Effort, Ints
from routing_core.model import Call, Duty, Pool, Schedule, ShiftKey
from routing_core.refine.columns.duties import Duties, duties_of, join
from routing_core.refine.columns.numbered import HOME, NumberedProblem

_BATCH = 1000  # duties, between two looks at the budget


def encode(numbered: NumberedProblem, pool: Pool) -> Duties:
    """Return the table of all duties that have a trip."""
    types, lengths, numbers = [], [], list[int]()
    for key, duty in pool:
        before, shift = len(numbers), numbered.problem.shifts[key]
        for trip in duty:
            numbers.append(numbered.number[shift.loading_of(trip[0])])
            numbers += [numbered.number[Call(call.day, call.station_id, call.products)] for call in trip]
        if duty:
            types.append(numbered.type_of[key])
            lengths.append(len(numbers) - before)
    stops = np.full((len(types), max(lengths, default=0) + 1), HOME)
    stops[np.arange(stops.shape[1]) < np.array(lengths, np.int64)[:, None]] = numbers
    return duties_of(numbered, np.array(types, np.int64), stops)


def encode_pool(numbered: NumberedProblem, pool: Pool, effort: Effort) -> Duties:
    """Return the table of as many of the pool's first duties as there is time for."""
    batches, effort = [encode(numbered, [])], effort.share(numbered.parameters.shares.reading_pool)
    for first in range(0, len(pool), _BATCH):
        if effort.spent():
            break
        batches.append(encode(numbered, pool[first : first + _BATCH]))
        effort.charge(batches[-1].stops.size * numbered.parameters.seconds.encoded_stop)
    return join(batches)


def decode(numbered: NumberedProblem, duties: Duties, before: Schedule) -> Schedule:
    """Return the duties as handed to vehicles. One that has the same duty in `before` keeps it."""
    schedule: dict[ShiftKey, Duty] = {}
    for shift_type in np.unique(duties.shift_type).tolist():
        own = [trips_of(numbered, shift_type, row) for row in duties.stops[duties.shift_type == shift_type]]
        keys = numbered.problem.fleet[numbered.shifts[shift_type]]
        kept = {key: before[key] for key in keys if before.get(key) in own}
        free = sorted((key for key in keys if key not in kept), key=lambda key: key not in before)
        schedule |= kept | dict(zip(free, (duty for duty in own if duty not in kept.values()), strict=False))
    return schedule


def trips_of(numbered: NumberedProblem, shift_type: int, stops: Ints) -> Duty:
    """Return the trips in one row of stops."""
    shift, trips = numbered.shifts[shift_type], []
    for loading, *visits in np.split(stops[stops != HOME], np.flatnonzero(stops < HOME))[1:]:
        calls = tuple(numbered.visits[visit] for visit in visits)
        trips.append(shift.loaded_at(calls, numbered.loadings[loading - HOME]))
    return tuple(trips)
