"""Put a problem's tables together, and give each thread its own copy of those that change."""

import math

import numpy as np

from routing_core import evaluator
from routing_core.evaluator import FIRST_GAP, NONE, Access, Closures, Duty, Instance, Stop, Traits, Visit
from routing_core.jit import Floats, as_record, new_record, new_table, table_from
from routing_core.model import EPS, Problem
from routing_core.search import state
from routing_core.search.encoding.fleet import Fleet
from routing_core.search.encoding.neighbours import hops_from_terminals, near_visits
from routing_core.search.encoding.stations import Stations
from routing_core.search.encoding.tanks import new_ledger
from routing_core.search.parameters import Parameters
from routing_core.search.state import Features, Network, Search, Solution

_OVERLOAD_STOPS = 4  # space in a duty's row beyond what a tanker can serve
_POOL_ENTRIES = 1 << 13
_POOL_STOPS = 1 << 22


class Encoding:
    """A problem as arrays, with the ids that their numbers stand for. It has arrays only if it `has_work`."""

    def __init__(self, problem: Problem, parameters: Parameters | None = None) -> None:
        self.problem, self._parameters = problem, as_record(parameters or Parameters())
        self.stations = Stations(problem)
        self.fleet = Fleet(problem, self.stations.visits_on)
        self.has_work = bool(self.fleet.keys)
        if self.has_work:
            self.instance = self._instance()
            self._ledger = new_ledger(problem, self.stations.tank_keys, len(self.instance.deliveries))
            self._network = self._new_network()
            self.width = self._width()

    def new_solution(self) -> Solution:
        """Return a solution in which every shift stays at home."""
        shifts, allowances = len(self.fleet.keys), len(self.instance.supply.allowances)
        stops, duties = new_table(Stop, shifts, self.width), new_table(Duty, shifts)
        stops["visit"][:, :FIRST_GAP], duties["length"] = NONE, FIRST_GAP
        loaded = np.zeros((shifts, allowances))
        return Solution(stops, duties, self.instance.deliveries.copy(), loaded, new_record(state.Totals))

    def new_search(self, seed: int) -> Search:
        """Return the state for one thread."""
        instance, network, ledger, draft = self.instance, self._network, self._ledger, self.new_solution()
        shifts, visits, counts = len(self.fleet.keys), len(self.stations.slots), new_record(state.Counts)
        counts.random, queue = np.uint64(seed), 2 * visits + 64
        entries = min(_POOL_ENTRIES, 1 << int(math.log2(_POOL_STOPS / self.width)))
        station_visits = int((network.stations["end_visit"] - network.stations["first_visit"]).max())
        return Search(
            instance=instance._replace(
                visits=instance.visits.copy(),
                deliveries=draft.deliveries,
                supply=instance.supply._replace(allowances=instance.supply.allowances.copy()),
                loader=self.fleet.layouts.loader(),
                clocks=evaluator.new_clocks(),
                trial_stops=new_table(Stop, self.width + 2),
                trial_duty=new_record(Duty),
            ),
            network=network._replace(
                stations=network.stations.copy(), coverage=network.coverage.copy(), types=network.types.copy()
            ),
            ledger=ledger._replace(tanks=ledger.tanks.copy(), entries=ledger.entries.copy()),
            draft=draft,
            current=self.new_solution(),
            best=self.new_solution(),
            shift_of=np.zeros(visits, np.int32),
            queue=np.zeros(queue, np.int32),
            seeds=np.zeros(visits, np.int32),
            parameters=self._parameters,
            acceptance=new_record(state.Acceptance),
            policy=new_record(state.Policy),
            counts=counts,
            journal=state.new_journal(shifts, visits, len(ledger.tanks)),
            workspace=state.new_workspace(shifts, queue, self.width, station_visits),
            pool=state.Pool(new_table(state.PoolEntry, entries), np.zeros((entries, self.width), np.int64)),
        )

    def _instance(self) -> Instance:
        fleet, closures, access = self.fleet, Closures(), Access(self.problem, self.fleet.types)
        first_station = len(fleet.place_ids)
        station_rows, deliveries = self.stations.tables(closures, access, first_station)
        blank = dict.fromkeys(station_rows[0], 0)
        visits = table_from(
            Visit, station_rows + [blank | dict(row) for row in fleet.visit_rows(closures, access)]
        )
        km, minutes = self.problem.roads.matrices(fleet.place_ids + self.stations.ids)
        if any(slot.turn for slot in self.stations.slots) or any(shift.overnight for shift in fleet.types):
            np.fill_diagonal(
                km[first_station:, first_station:], np.inf
            )  # no leg leads from a station to itself
        km_to = km if np.array_equal(km, km.T) else np.ascontiguousarray(km.T)
        minutes = km if np.array_equal(km, minutes) else minutes
        round_trips = km[:, : fleet.terminals] + km_to[:, : fleet.terminals]
        visits["terminal_km"] = np.minimum(round_trips.min(axis=1), 1e9)[visits["place"]]
        visits["hops"] = hops_from_terminals(km, fleet.terminals)[visits["place"]]
        shifts, supply, traits = (
            fleet.shifts(len(station_rows)),
            fleet.supply(self.stations.ids),
            new_record(Traits),
        )
        deadlines = (
            deliveries["deadline"][np.isfinite(deliveries["least_litres"])],
            visits["closes"],
            shifts["end"],
        )
        traits.timed = bool(np.isfinite(np.concatenate(deadlines)).any() or shifts["has_hours"].any())
        if deliveries["to_tank"].any() and self._takes_no_time(minutes):
            traits.timed = False
            deliveries["deadline"] = np.where(
                deliveries["to_tank"], deliveries["earliest"], deliveries["deadline"]
            )
        traits.symmetric = km_to is km if minutes is km else np.array_equal(minutes, minutes.T)
        traits.supply = bool(supply.premiums.any() or len(supply.allowances) or not supply.supplies.all())
        space = fleet.layouts.loader(), evaluator.new_clocks(), new_table(Stop, 0), new_record(Duty)
        return Instance(
            km,
            km_to,
            minutes,
            closures.table(),
            visits,
            deliveries,
            shifts,
            access.table(),
            supply,
            traits,
            *space,
        )

    def _takes_no_time(self, minutes: Floats) -> bool:
        """Return whether all is delivered at the midnight that begins its day, as in the textbook's model."""
        problem = self.problem
        return not (
            np.any(minutes, where=np.isfinite(minutes))
            or any(problem.stop_minutes.values())
            or problem.tank_orders
            or problem.supply.offers
            or any(terminal.loading_min for terminal in problem.terminals.values())
            or any(tank.sure_share for tank in problem.tanks.values())
            or any(
                shift.start or shift.overnight or evaluator.needs_timetable(shift)
                for shift in self.fleet.types
            )
            or any(
                row.service_min or row.earliest or row.hours is not None for row in problem.demands.values()
            )
        )

    def _new_network(self) -> Network:
        instance, slots, types = self.instance, self.stations.slots, self.fleet.types
        visits, deliveries, shifts = instance.visits[: len(slots)], instance.deliveries, instance.shifts
        stations, coverage = self.stations.stations_and_coverage()
        near, turns = near_visits(instance.km, instance.km_to, slots, visits["place"])
        first_turns = np.array([not (slot.turn or slot.settled) for slot in slots])
        orders = (
            first_turns[deliveries["visit"]] & ~deliveries["to_tank"] & (deliveries["ordered_litres"] > 0)
        )
        features = new_record(Features)
        features.mixed_fleet = len(types) > len({shift.day for shift in types})
        features.reloads = bool((shifts["max_trips"] > 1).any())
        features.several_days = len(self.stations.visits_on) > 1
        features.several_loadings = bool((shifts["end_loading"] - shifts["first_loading"] > 1).any())
        features.optional_visits = orders.sum() > len(self.stations.requirements)
        features.sparse_roads = bool((visits["hops"] > 1).any())
        features.varying_visits = len(self.problem.products) > 1 or bool(
            (deliveries["to_tank"] | deliveries["split"]).any()
        )
        features.sure_sales = bool(self._ledger.tanks["sure_share"].any())
        features.mean_litres = float(visits["litres"][first_turns].mean())
        features.largest_tanker, features.cost_per_km = (
            shifts["capacity_litres"].max(),
            shifts["cost_per_km"].mean(),
        )
        bases = len(self.fleet.terminal_ids)
        near_terminals = np.argsort(
            instance.km[:, :bases] + instance.km_to[:, :bases], axis=1, kind="stable"
        ).astype(np.int32)
        fleet = self.fleet.type_ranges(), self.fleet.types_at()
        return Network(
            stations, coverage, self.stations.requirements, near, turns, near_terminals, *fleet, features
        )

    def _width(self) -> int:
        """Return the most stops that a duty can have, unless it is made of tiny deliveries."""
        deliveries, visits = self.instance.deliveries, self.instance.visits[: len(self.stations.slots)]
        litres = deliveries["ordered_litres"] / np.where(deliveries["split"], 8, 1)
        if len(self._ledger.tanks):
            litres = np.where(
                deliveries["to_tank"], self._ledger.days["sales"].max(axis=1)[deliveries["tank"]] / 4, litres
            )
        litres = np.where(
            np.isfinite(deliveries["least_litres"]), np.maximum(litres, deliveries["least_litres"]), np.inf
        )
        least_litres, widths = np.minimum.reduceat(litres, visits["first_delivery"]), []
        for days in {shift.days for shift in self.fleet.types}:
            smallest_loads = np.cumsum(np.sort(least_litres[np.isin(visits["day"], days)]))
            for shift in (shift for shift in self.fleet.types if shift.days == days):
                trip_stops = int(np.searchsorted(smallest_loads, shift.capacity_litres + EPS, "right")) + 1
                stops = min(len(smallest_loads), shift.max_trips * trip_stops + _OVERLOAD_STOPS)
                widths.append(stops + min(stops, shift.max_trips) + FIRST_GAP)
        return max(widths)
