"""A table of duties, with all that follows from their stops."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routing_core.evaluator import Hours, new_clocks, shortest_shift
from routing_core.jit import Record, Table, kernel, new_table
from routing_core.mip import Entries, Flags, Floats, Ints
from routing_core.model import EPS
from routing_core.refine.columns.numbered import HOME, NumberedProblem, Stop


class Duties(NamedTuple):
    """One row for each duty."""

    shift_type: Ints
    stops: Ints  # each trip's loading and visits in driving order, and then HOME up to the table's width
    fills: Ints  # the same, with HOME in place of all but the visits that get their whole litres
    trips: Ints
    cost: Floats
    driving_min: Floats
    busy_min: Floats  # with loading and unloading
    elementary: Flags  # false if it repeats a stop, as one from pricing over ng-routes may
    key: Ints  # equal for duties that differ in nothing but the order of their stops

    @property
    def size(self) -> int:
        return len(self.shift_type)

    def take(self, chosen: Ints | Flags | slice) -> "Duties":
        return Duties._make(field[chosen] for field in self)

    def distinct(self) -> "Duties":
        """Return the cheapest duty of each key, in their present order."""
        by_cost = np.argsort(self.cost, kind="stable")
        return self.take(np.sort(by_cost[np.unique(self.key[by_cost], return_index=True)[1]]))


class _Arrival(Record):
    visit: int  # the number of any stop
    minutes: float  # of the leg to it


def duties_of(numbered: NumberedProblem, shift_type: Ints, stops: Ints) -> Duties:
    """Return the table of the duties that have these stops."""
    types, hours = numbered.types[shift_type], numbered.hours[shift_type]
    loading, room = _loading_and_room(numbered, shift_type, stops)
    filled = (stops >= 0) & (numbered.stops["litres"][stops] <= room + EPS)
    legs = places_along(numbered, shift_type, stops)
    leg_minutes = numbered.minutes[legs]
    cost = types["fixed_cost"] + types["cost_per_km"] * numbered.km[legs].sum(axis=1)
    if (paid := hours["cost_per_min"] > 0).any():
        rows = new_table(_Arrival, *stops[paid].shape)
        rows["visit"], rows["minutes"] = stops[paid], leg_minutes[paid]
        cost[paid] += _wages(hours[paid], rows, numbered.stops, numbered.closures, new_clocks())
    if numbered.problem.supply.lowest_prices:
        offer, duty, litres = loaded_litres(numbered, shift_type, stops)
        cost += np.bincount(duty, litres * numbered.premium.ravel()[offer], len(stops))
    keys = numbered.stop_keys[(~filled).astype(np.int64), stops] * numbered.loading_keys[loading]
    once = np.sort(numbered.stops["once"][stops], axis=1)
    return Duties(
        shift_type=shift_type,
        stops=stops,
        fills=np.where(filled, stops, HOME),
        trips=np.count_nonzero(stops < HOME, axis=1),
        cost=cost,
        driving_min=leg_minutes.sum(axis=1),
        busy_min=(leg_minutes + numbered.stops["service_min"][stops]).sum(axis=1),
        elementary=~np.any((once[:, 1:] == once[:, :-1]) & (once[:, 1:] >= 0), axis=1),
        key=keys.sum(axis=1) * (2 * len(numbered.types) + 1) + shift_type,
    )


def places_along(numbered: NumberedProblem, shift_type: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Return where the leg to each stop starts, and where it ends."""
    types = numbered.types[shift_type]
    places = np.where(stops == HOME, types["home"][:, None], numbered.stops["place"][stops])
    return np.column_stack([types["origin"], places[:, :-1]]), places


def loaded_litres(numbered: NumberedProblem, shift_type: Ints, stops: Ints) -> Entries:
    """Return what duties load, with a column for each, and a row for each cell of `numbered.premium`."""
    loading, room = _loading_and_room(numbered, shift_type, stops)
    duty, position, rank = np.nonzero(numbered.cargo["litres"][stops])
    lots = numbered.cargo[stops[duty, position], rank]
    cells = loading[duty, position] % len(numbered.premium) * numbered.premium.shape[1] + lots["product"]
    return Entries(cells, duty, np.minimum(lots["litres"], room[duty, position]))


def _loading_and_room(numbered: NumberedProblem, shift_type: Ints, stops: Ints) -> tuple[Ints, Floats]:
    """Return for each stop the loading of its trip, and the capacity that the stops before it leave."""
    litres = numbered.stops["litres"][stops]
    before = np.cumsum(litres, axis=1) - litres
    start = np.maximum.accumulate(np.where(stops < HOME, np.arange(stops.shape[1]), 0), axis=1)
    room = numbered.types["capacity_litres"][shift_type, None] - before + np.take_along_axis(before, start, 1)
    return np.take_along_axis(stops, start, 1), room


@kernel
def _wages(
    hours: Table[Hours], rows: Table[Table[_Arrival]], stops: Table[Stop], closures: Floats, clocks: Floats
) -> Floats:
    wages = np.zeros(len(rows))
    for duty in range(len(rows)):
        row, length = rows[duty], 1
        while row[length - 1].visit != HOME:
            length += 1
        minutes = shortest_shift(hours[duty], row[:length], stops, closures, clocks)
        wages[duty] = hours[duty].cost_per_min * minutes
    return wages


def stack(tables: Sequence[Ints]) -> Ints:
    """Return tables of stops as one, each below the last."""
    stacked = np.full((sum(map(len, tables)), max((table.shape[1] for table in tables), default=1)), HOME)
    row = 0
    for table in tables:
        stacked[row : row + len(table), : table.shape[1]] = table
        row += len(table)
    return stacked


def join(tables: Sequence[Duties]) -> Duties:
    """Return tables of duties as one, each below the last."""
    fields = zip(*tables, strict=True)
    return Duties._make(stack(parts) if parts[0].ndim == 2 else np.concatenate(parts) for parts in fields)
