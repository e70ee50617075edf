"""Number a problem's shifts, and the places where they load and park."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from routing_core import evaluator
from routing_core.evaluator import NO_LAYOUT, NONE, Access, Allowance, Closures, Layouts, Supply
from routing_core.jit import Table, new_table, table_from
from routing_core.model import Loading, Problem, Shift, ShiftKey
from routing_core.search.state import Ints, ShiftType


class Fleet:
    """The shifts that can be of use, by terminal, day and type. `visits_on` counts each day's visits."""

    def __init__(self, problem: Problem, visits_on: Counter[int]) -> None:
        self._problem = problem
        within_reach = {shift: sum(visits_on[day] for day in shift.days) for shift in problem.fleet}
        self._loadings = {shift: problem.loadings(shift) for shift in problem.fleet}
        useful = (
            shift
            for shift in problem.fleet
            if within_reach[shift] and self._loadings[shift] and shift.start <= shift.end
        )
        # A day's night shifts come last, next to the shifts of the other day that they serve.
        self.types = sorted(useful, key=lambda shift: (shift.terminal_id, shift.day, shift.overnight))
        self.keys_by_type = [problem.fleet[shift][: within_reach[shift]] for shift in self.types]
        self.keys: list[ShiftKey] = [key for keys in self.keys_by_type for key in keys]
        self.first_shifts = np.cumsum([0, *map(len, self.keys_by_type)]).tolist()
        self.layouts = Layouts(problem, self.types)
        self.terminal_ids = sorted({shift.terminal_id for shift in self.types})
        self.loadings = sorted({loading for shift in self.types for loading in self._loadings[shift]})
        self._home_ids = sorted({place for shift in self.types for place in (shift.origin_id, shift.home_id)})
        loads_at = dict.fromkeys([*self.terminal_ids, *(loading.terminal_id for loading in self.loadings)])
        self.place_ids, self.terminals = list(dict.fromkeys([*loads_at, *self._home_ids])), len(loads_at)
        ends: list[Loading | str] = [*self.loadings, *self._home_ids]
        self.visit_of = {key: ~row for row, key in enumerate(ends)}

    def visit_rows(self, closures: Closures, access: Access) -> list[Mapping[str, float]]:
        """Return the visits that load or park, in the order in which they end the table of visits."""
        problem, own = self._problem, [set(self._loadings[shift]) for shift in self.types]
        rows = [
            {
                **closures.window(
                    problem.loading_windows(loading), 0.0, problem.terminals[loading.terminal_id].loading_min
                ),
                "place": self.place_ids.index(loading.terminal_id),
                "access": access.row([loading in loadings for loadings in own]),
            }
            for loading in self.loadings
        ]
        always = closures.window([(0.0, math.inf)], 0.0, 0.0)
        rows += [{**always, "place": self.place_ids.index(home), "access": 0} for home in self._home_ids]
        return list(reversed(rows))

    def shifts(self, most_trips: int) -> Table[evaluator.Shift]:
        """Return a row for each shift."""
        first_loadings = np.cumsum([0, *(len(self._loadings[shift]) for shift in self.types)])
        rows = [
            {
                "capacity_litres": shift.capacity_litres,
                "cost_per_km": shift.cost_per_km,
                "fixed_cost": shift.fixed_cost,
                "max_trips": min(shift.max_trips, most_trips),
                "min_trips": min(shift.min_trips, most_trips),
                "type": number,
                "layout": layout,
                "full_load": shift.full_load,
                "may_overload": shift.max_trips == 1 and not shift.full_load and layout == NO_LAYOUT,
                "has_hours": evaluator.needs_timetable(shift),
                "day": shift.day,
                "last_day": shift.days[-1],
                "terminal": self.terminal_ids.index(shift.terminal_id),
                "only_place": self.place_ids.index(shift.home_id) if self._has_one_base(shift) else NONE,
                "origin": self.visit_of[shift.origin_id],
                "home": self.visit_of[shift.home_id],
                "first_loading": first_loadings[number],
                "end_loading": first_loadings[number + 1],
            }
            for number, (shift, layout) in enumerate(zip(self.types, self.layouts.numbers, strict=True))
        ]
        table, hours = table_from(evaluator.Shift, rows), evaluator.hours_of(self._problem, self.types)
        for name in evaluator.Hours.dtype.names or ():
            table[name] = hours[name]
        return table[np.repeat(np.arange(len(rows)), np.diff(self.first_shifts))]

    def _has_one_base(self, shift: Shift) -> bool:
        return (
            len({shift.origin_id, shift.home_id, *(loading.terminal_id for loading in self._loadings[shift])})
            == 1
        )

    def type_ranges(self) -> Table[ShiftType]:
        """Return each type's range of shifts."""
        types: Table[ShiftType] = new_table(ShiftType, len(self.types))
        types["first_shift"], types["end_shift"] = self.first_shifts[:-1], self.first_shifts[1:]
        return types

    def types_at(self) -> Ints:
        """Return, by day and terminal, the range of the types that may serve that day."""
        days = self._problem.days + 1
        first_days = [self.terminal_ids.index(shift.terminal_id) * days + shift.day for shift in self.types]
        last_days = np.add(first_days, [shift.overnight for shift in self.types])
        wanted = np.arange(len(self.terminal_ids)) * days + np.arange(days)[:, None]
        ranges = np.searchsorted(last_days, wanted), np.searchsorted(first_days, wanted, "right")
        return np.stack(ranges, axis=2).astype(np.int32)

    def supply(self, station_ids: Sequence[str]) -> Supply:
        """Return what each loading offers to these stations."""
        problem, loadings = self._problem, self.loadings
        allowances = sorted(problem.allowances, key=lambda allowance: allowance.terminal_id)
        at, terminals = (
            [allowance.terminal_id for allowance in allowances],
            [loading.terminal_id for loading in loadings],
        )
        sources = {
            terminal: [problem.supplies(terminal, station) for station in station_ids]
            for terminal in set(terminals)
        }
        covers = [
            [[one.covers(loading, product) for product in problem.products] for one in allowances]
            for loading in loadings
        ]
        names = "litres", "reserve_litres", "reserve_cost"
        return Supply(
            np.array(
                [self.visit_of[loading] for shift in self.types for loading in self._loadings[shift]],
                np.int64,
            ),
            np.array(
                [[problem.premium(loading, product) for product in problem.products] for loading in loadings],
                np.float64,
            ),
            np.array([sources[terminal] for terminal in terminals], np.bool_),
            np.array(
                [(bisect_left(at, terminal), bisect_right(at, terminal)) for terminal in terminals], np.int64
            ),
            np.array(covers, np.bool_).reshape(len(loadings), len(allowances), len(problem.products)),
            table_from(Allowance, [{name: getattr(one, name) for name in names} for one in allowances]),
        )
