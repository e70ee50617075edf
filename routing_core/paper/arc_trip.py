"""One shift's trip in the paper's arc model: equations 1 to 11, whose numbers the comments give."""

import math
from collections.abc import Iterator
from itertools import pairwise

from routing_core.mip import Floats, ModelBuilder
from routing_core.model import EPS, Problem, Shift, Trip

Terms = list[tuple[int, float]]

_BRIEF_MINUTES = 1.0  # times cannot forbid a loop of arcs shorter than this, given the solvers' tolerances


def open_to(problem: Problem, shift: Shift) -> list[str]:
    """The stations at which the shift may unload."""
    return [
        station_id
        for (day, station_id), demand in problem.demands.items()
        if day == shift.day
        and problem.visit_limits[station_id] > 0
        and problem.admits(station_id, shift)
        and any(closes + EPS >= shift.start + shift.loading_min for _, closes in demand.windows())
    ]


class ArcTrip:
    """The variables of one trip. `visits` and `fills` are by station, and `arcs` by pair of places."""

    def __init__(self, model: ModelBuilder, problem: Problem, shift: Shift) -> None:
        self._model, self._problem, self.shift = model, problem, shift
        self._demands = {station: problem.demands[shift.day, station] for station in open_to(problem, shift)}
        self.runs = model.variable(shift.fixed_cost, upper=1, integer=True)
        self.visits = {station: model.variable(upper=1, integer=True) for station in self._demands}
        self.arcs: dict[tuple[str, str], int] = {}
        self._minutes: dict[tuple[str, str], float] = {}
        self._add_arcs()
        self._add_times()
        self._add_order()
        self.fills = self._add_full_load() if shift.full_load else self._add_part_load()

    def stops(self, values: Floats) -> Trip:
        """The stations in a solution, in order."""
        following = {origin: to for (origin, to), arc in self.arcs.items() if values[arc] > 0.5}
        stops, here = [], self.shift.terminal_id
        while (here := following.pop(here, self.shift.terminal_id)) != self.shift.terminal_id:
            stops.append(here)
        return tuple(stops)

    def arcs_of(self, stops: Trip) -> list[int]:
        terminal_id = self.shift.terminal_id
        return [self.arcs[pair] for pair in pairwise((terminal_id, *stops, terminal_id))]

    def _add_arcs(self) -> None:
        places = [self.shift.terminal_id, *self._demands]
        km, minutes = (matrix.tolist() for matrix in self._problem.roads.matrices(places))
        calls = self.visits | {self.shift.terminal_id: self.runs}
        leaving: dict[str, Terms] = {place: [(calls[place], -1)] for place in places}
        entering: dict[str, Terms] = {place: [(calls[place], -1)] for place in places}
        for row, origin in enumerate(places):
            for column, to in enumerate(places):
                if origin != to and km[row][column] < math.inf:  # (6)
                    cost = self.shift.cost_per_km * km[row][column]  # (1), (2)
                    arc = self.arcs[origin, to] = self._model.variable(cost, upper=1, integer=True)
                    self._minutes[origin, to] = minutes[row][column]
                    leaving[origin].append((arc, 1))
                    entering[to].append((arc, 1))
        for terms in *leaving.values(), *entering.values():  # (3), (4), (5)
            self._model.row(terms, 0, 0)

    def _durations(self) -> Iterator[tuple[str, str, int, float]]:
        """Each arc that leaves a station, with the minutes from the start of unloading to its end."""
        for (origin, to), arc in self.arcs.items():
            if origin in self._demands:
                yield origin, to, arc, self._demands[origin].service_min + self._minutes[origin, to]

    def _add_times(self) -> None:
        model, shift = self._model, self.shift
        depart, never = shift.start + shift.loading_min, self._after_every_trip()
        unload, soonest, latest = {}, {}, {}
        for station, demand in self._demands.items():
            spans = [
                (max(opens, depart), max(depart, min(closes, never)))
                for opens, closes in demand.windows()
                if closes + EPS >= depart
            ]
            soonest[station], latest[station] = spans[0][0], spans[-1][1]
            unload[station] = model.variable(lower=soonest[station], upper=latest[station])  # (9)
            if len(spans) > 1:
                chosen = {span: model.variable(upper=1, integer=True) for span in spans}
                model.row([(flag, 1) for flag in chosen.values()], 1, 1)
                model.row([(unload[station], 1), *((chosen[span], -span[0]) for span in spans)], lower=0)
                model.row([(unload[station], 1), *((chosen[span], -span[1]) for span in spans)], upper=0)
            if (first := (shift.terminal_id, station)) in self.arcs:  # (7), (8)
                model.row([(unload[station], 1), (self.arcs[first], -self._minutes[first])], lower=depart)
        for origin, to, arc, minutes in self._durations():  # (7), with the least M that will do
            arrival, due = ([(unload[to], -1.0)], 0.0) if to in unload else ([], shift.end)
            big_m = latest[origin] + minutes - soonest.get(to, shift.end)
            if big_m > 0:
                model.row([(unload[origin], 1), *arrival, (arc, big_m)], upper=big_m - minutes + due)

    def _after_every_trip(self) -> float:
        """A time by which any trip, driven as early as possible, has made its last stop."""
        longest = dict.fromkeys([self.shift.terminal_id, *self._demands], 0.0)
        for (origin, _), minutes in self._minutes.items():
            longest[origin] = max(longest[origin], minutes)
        openings = [opens for demand in self._demands.values() for opens, _ in demand.windows()]
        service = sum(demand.service_min for demand in self._demands.values())
        return max([self.shift.start + self.shift.loading_min, *openings]) + sum(longest.values()) + service

    def _add_order(self) -> None:
        """Equation 7 alone would allow a loop among neighbours that takes no time, apart from the trip."""
        count, position = len(self._demands), dict[str, int]()
        for origin, to, arc, minutes in self._durations():
            if to in self._demands and minutes < _BRIEF_MINUTES:
                for station in origin, to:
                    if station not in position:
                        position[station] = self._model.variable(upper=count - 1)
                self._model.row([(position[origin], 1), (position[to], -1), (arc, count)], upper=count - 1)

    def _litres(self) -> Terms:
        """The room at the stations visited, less the tanker's capacity if it runs."""
        room = [(visit, self._demands[station].litres) for station, visit in self.visits.items()]
        return [*room, (self.runs, -self.shift.capacity_litres)]

    def _add_part_load(self) -> dict[str, int]:
        self._model.row(self._litres(), upper=0)
        return self.visits

    def _add_full_load(self) -> dict[str, int]:
        model, home = self._model, self.shift.terminal_id
        last = {origin: arc for (origin, to), arc in self.arcs.items() if to == home}
        # The last stop must get more than nothing, and so at least the unit in which all litres come.
        unit = EPS * math.gcd(*(round(litres / EPS) for _, litres in self._litres()))
        shortfalls: Terms = []
        for station, arc in last.items():
            least = max(unit, self._problem.stations[station].min_drop_litres)
            shortfalls.append((arc, min(0.0, least - self._demands[station].litres)))
        model.row([*self._litres(), *shortfalls], upper=0)  # (10)
        model.row(self._litres(), lower=0)  # (11)
        # The last stop is filled only if the stations' litres add up to the tanker exactly.
        exact = model.variable(upper=1, integer=True)
        most = -min((litres for _, litres in shortfalls), default=0.0)
        model.row([*self._litres(), (exact, most)], upper=most)
        required = {entry.station_id for entry in self._problem.requirements if self.shift.day in entry.days}
        fills = {station: model.variable(upper=1) for station in self.visits if station in required}
        for station, fill in fills.items():
            model.row([(fill, 1), (self.visits[station], -1)], upper=0)
            if station in last:
                model.row([(fill, 1), (self.visits[station], -1), (last[station], 1), (exact, -1)], upper=0)
        return fills
