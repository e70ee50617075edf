"""One shift's trip in the paper's arc model: equations 1 to 11, whose numbers the comments give."""

import math
from collections.abc import Iterator
from itertools import pairwise

from routing_core.mip import Floats, ModelBuilder
from routing_core.model import EPS, Call, Demand, Problem, Shift, Trip

Terms = list[tuple[int, float]]

_BRIEF_MINUTES = 1.0  # times cannot forbid a loop of arcs shorter than this, given the solvers' tolerances


def open_to(problem: Problem, shift: Shift) -> dict[Call, Demand]:
    """The stops at which the shift may unload."""
    return {
        Call(*visit): demand
        for visit in problem.products_at
        if (demand := problem.demand(Call(*visit), shift))
        and problem.visit_limits[visit[1], ""] > 0
        and problem.admits(visit[1], shift)
        and any(closes + EPS >= shift.start + shift.loading_min for _, closes in demand.windows())
    }


class ArcTrip:
    """The variables of one trip. `visits` and `fills` are by stop, and `arcs` by pair of places."""

    def __init__(self, model: ModelBuilder, problem: Problem, shift: Shift) -> None:
        self._model, self._problem, self.shift = model, problem, shift
        self._demands = open_to(problem, shift)
        self._home = Call(shift.day, shift.terminal_id)
        self.runs = model.variable(shift.fixed_cost, upper=1, integer=True)
        self.visits = {stop: model.variable(upper=1, integer=True) for stop in self._demands}
        self.arcs: dict[tuple[Call, Call], int] = {}
        self._minutes: dict[tuple[Call, Call], float] = {}
        self._add_arcs()
        self._add_times()
        self._add_order()
        self.fills = self._add_full_load() if shift.full_load else self._add_part_load()

    def stops(self, values: Floats) -> Trip:
        """The stations in a solution, in order."""
        following = {origin: to for (origin, to), arc in self.arcs.items() if values[arc] > 0.5}
        stops, here = [], self._home
        while (here := following.pop(here, self._home)) != self._home:
            stops.append(here)
        return tuple(stops)

    def arcs_of(self, stops: Trip) -> list[int]:
        return [self.arcs[pair] for pair in pairwise((self._home, *stops, self._home))]

    def _add_arcs(self) -> None:
        places = [self._home, *self._demands]
        place_ids = list(dict.fromkeys(place.station_id for place in places))
        km, minutes = (matrix.tolist() for matrix in self._problem.roads.matrices(place_ids))
        calls = self.visits | {self._home: self.runs}
        leaving: dict[Call, Terms] = {place: [(calls[place], -1)] for place in places}
        entering: dict[Call, Terms] = {place: [(calls[place], -1)] for place in places}
        numbered = [(place_ids.index(place.station_id), place) for place in places]
        for row, origin in numbered:
            for column, to in numbered:
                if row != column and km[row][column] < math.inf:  # (6)
                    cost = self.shift.cost_per_km * km[row][column]  # (1), (2)
                    arc = self.arcs[origin, to] = self._model.variable(cost, upper=1, integer=True)
                    self._minutes[origin, to] = minutes[row][column]
                    leaving[origin].append((arc, 1))
                    entering[to].append((arc, 1))
        for terms in *leaving.values(), *entering.values():  # (3), (4), (5)
            self._model.row(terms, 0, 0)

    def _durations(self) -> Iterator[tuple[Call, Call, int, float]]:
        """Each arc that leaves a stop, with the minutes from the start of unloading to its end."""
        for (origin, to), arc in self.arcs.items():
            if origin in self._demands:
                yield origin, to, arc, self._demands[origin].service_min + self._minutes[origin, to]

    def _add_times(self) -> None:
        model, shift = self._model, self.shift
        depart, never = shift.start + shift.loading_min, self._after_every_trip()
        unload, soonest, latest = {}, {}, {}
        for stop, demand in self._demands.items():
            spans = [
                (max(opens, depart), max(depart, min(closes, never)))
                for opens, closes in demand.windows()
                if closes + EPS >= depart
            ]
            soonest[stop], latest[stop] = spans[0][0], spans[-1][1]
            unload[stop] = model.variable(lower=soonest[stop], upper=latest[stop])  # (9)
            if len(spans) > 1:
                chosen = {span: model.variable(upper=1, integer=True) for span in spans}
                model.row([(flag, 1) for flag in chosen.values()], 1, 1)
                model.row([(unload[stop], 1), *((chosen[span], -span[0]) for span in spans)], lower=0)
                model.row([(unload[stop], 1), *((chosen[span], -span[1]) for span in spans)], upper=0)
            if (first := (self._home, stop)) in self.arcs:  # (7), (8)
                model.row([(unload[stop], 1), (self.arcs[first], -self._minutes[first])], lower=depart)
        for origin, to, arc, minutes in self._durations():  # (7), with the least M that will do
            arrival, due = ([(unload[to], -1.0)], 0.0) if to in unload else ([], shift.end)
            big_m = latest[origin] + minutes - soonest.get(to, shift.end)
            if big_m > 0:
                model.row([(unload[origin], 1), *arrival, (arc, big_m)], upper=big_m - minutes + due)

    def _after_every_trip(self) -> float:
        """A time by which any trip, driven as early as possible, has made its last stop."""
        longest = dict.fromkeys([self._home, *self._demands], 0.0)
        for (origin, _), minutes in self._minutes.items():
            longest[origin] = max(longest[origin], minutes)
        openings = [opens for demand in self._demands.values() for opens, _ in demand.windows()]
        service = sum(demand.service_min for demand in self._demands.values())
        return max([self.shift.start + self.shift.loading_min, *openings]) + sum(longest.values()) + service

    def _add_order(self) -> None:
        """Equation 7 alone would allow a loop among neighbours that takes no time, apart from the trip."""
        count, position = len(self._demands), dict[Call, int]()
        for origin, to, arc, minutes in self._durations():
            if to in self._demands and minutes < _BRIEF_MINUTES:
                for stop in origin, to:
                    if stop not in position:
                        position[stop] = self._model.variable(upper=count - 1)
                self._model.row([(position[origin], 1), (position[to], -1), (arc, count)], upper=count - 1)

    def _litres(self) -> Terms:
        """The room at the stations visited, less the tanker's capacity if it runs."""
        room = [(visit, self._demands[stop].litres) for stop, visit in self.visits.items()]
        return [*room, (self.runs, -self.shift.capacity_litres)]

    def _add_part_load(self) -> dict[Call, int]:
        self._model.row(self._litres(), upper=0)
        return self.visits

    def _add_full_load(self) -> dict[Call, int]:
        model, home = self._model, self._home
        last = {origin: arc for (origin, to), arc in self.arcs.items() if to == home}
        # The last stop must get more than nothing, and so at least the unit in which all litres come.
        unit = EPS * math.gcd(*(round(litres / EPS) for _, litres in self._litres()))
        shortfalls: Terms = []
        for stop, arc in last.items():
            least = max(unit, self._problem.stations[stop.station_id].min_drop_litres)
            shortfalls.append((arc, min(0.0, least - self._demands[stop].litres)))
        model.row([*self._litres(), *shortfalls], upper=0)  # (10)
        model.row(self._litres(), lower=0)  # (11)
        # The last stop is filled only if the stations' litres add up to the tanker exactly.
        exact = model.variable(upper=1, integer=True)
        most = -min((litres for _, litres in shortfalls), default=0.0)
        model.row([*self._litres(), (exact, most)], upper=most)
        required = {Call(day, entry.station_id) for entry in self._problem.requirements for day in entry.days}
        fills = {stop: model.variable(upper=1) for stop in self.visits if stop in required}
        for stop, fill in fills.items():
            model.row([(fill, 1), (self.visits[stop], -1)], upper=0)
            if stop in last:
                model.row([(fill, 1), (self.visits[stop], -1), (last[stop], 1), (exact, -1)], upper=0)
        return fills
