"""The route-based model: choose duties so as to keep the rules that span shifts and days.

Its rows are written over tallies, which are what a duty adds up to: each visit made, each visit filled,
and for each kind of shift the shifts, the trips that count towards `min_trips`, and the minutes.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routing_core.mip import Entries, Flags, Floats, Ints, Model, ModelBuilder
from routing_core.model import Score
from routing_core.refine.cuts import Cuts
from routing_core.refine.duties import Duties
from routing_core.refine.goal import Goal, unit_of
from routing_core.refine.numbered import HOME, NumberedProblem
from routing_core.refine.peaks import CUTS_PER_CREW, PeakCuts
from routing_core.refine.visit_rules import station_rules

_SAME_PRIORITY = 1e-9
_EXCESS_PRICE = 1.0  # in fixed costs. With more, the duals make too many trips look cheap


class Prices(NamedTuple):
    """What the duals pay for each tally. Any plan's objective is at least `floor` plus its reduced costs."""

    floor: float
    cost_weight: float
    cut: Floats  # none above 0, so that pricing may leave them out and miss nothing
    peak: Floats  # none below 0, for the same reason: a trip pays for its weight
    visit: Floats
    fill: Floats
    shift: Floats
    due_trip: Floats
    busy_min: Floats
    driving_min: Floats


class Crew(NamedTuple):
    """Equal shifts whose trips are chosen one by one.

    Each that works pays its fixed cost, and has so much time.
    """

    kinds: tuple[int, ...]  # of single trips
    shifts: int
    fixed_cost: float
    trips: int
    busy_min: float
    driving_min: float


class Master:
    """Minimise one part of the objective, among plans that are no worse than `score` in those before it.

    With `groups` of crews, the columns are single trips, and `headcounts` has a variable for each group.
    """

    def __init__(
        self,
        numbered: NumberedProblem,
        goal: Goal,
        score: Score,
        groups: Sequence[tuple[Crew, ...]] = (),
    ) -> None:
        self.numbered, self.goal = numbered, goal
        self.unit = unit_of(numbered.problem, goal)
        most_unserved = score.unserved_priority * (1 + _SAME_PRIORITY)
        self.rules = station_rules(numbered, most_unserved)
        self.cuts = Cuts(self.rules)  # their rows follow those of `slack_model`
        visits, kinds = len(numbered.visits) + 1, len(numbered.kinds)
        *self._sections, self._tallies = np.cumsum([visits, visits, *[kinds] * 4]).tolist()
        self._fill, self._shift, self._due_trip, self._busy, self._driving = self._sections
        self._builder = ModelBuilder()
        self._terms: list[tuple[int, int, float]] = []  # row, tally, coefficient
        self._slack_rows: list[tuple[int, int]] = []  # with the slack that makes each hold
        self._add_station_rows(most_unserved)
        self._add_fleet_rows(score.missing_trips)
        self._crews_pay, crews = np.zeros(kinds), dict.fromkeys(crew for group in groups for crew in group)
        working = {crew: self._add_crew_rows(crew) for crew in crews}
        self.working = np.array([*working.values()], np.int64)
        self.headcounts = np.array([self._add_headcount(group, working) for group in groups], np.int64)
        self.peaks = PeakCuts(numbered, [crew.kinds for crew in crews])
        spare = self.working.repeat(CUTS_PER_CREW).tolist()
        self.peak_rows = np.array([self._builder.row([(shifts, 1.0)], 0) for shifts in spare], np.int64)
        self.slack_model = self._builder.build()
        row, tally, self._factor = np.array(self._terms, float).reshape(-1, 3).T
        self._row, self._tally = row.astype(np.int64), tally.astype(np.int64)
        self._first_row, self._rows, self._factors = Entries(self._tally, self._row, self._factor).by_row(
            self._tallies
        )

    def admits(self, duties: Duties) -> Flags:
        """Which duties keep the rules that have no row."""
        unfilled = self.rules.must_fill[duties.stops] & (duties.fills == HOME)
        breaks: Flags = np.any(self.rules.barred[duties.stops] | unfilled, axis=1)
        return ~breaks

    def costs(self, duties: Duties) -> Floats:
        return (duties.cost - self._crews_pay[duties.kind]) * (self.goal == Goal.COST)

    def fixed_cost(self, kind: int) -> float:
        """What a duty of that kind pays of it."""
        return float(self.numbered.fixed_cost[kind] - self._crews_pay[kind])

    def entries(self, duties: Duties) -> Entries:
        cuts = self.cuts.entries(duties, np.arange(len(self.cuts)))
        cuts = cuts._replace(row=cuts.row + len(self.slack_model.row_lower))
        parts = [self._tally_entries(duties), cuts]
        if self.peaks.in_use.any():
            parts.append(self.peak_entries(duties, self.peaks.in_use))
        return Entries._make(map(np.concatenate, zip(*parts, strict=True)))

    def peak_entries(self, duties: Duties, rows: Flags) -> Entries:
        row, column, weight = self.peaks.entries(duties, rows)
        return Entries(self.peak_rows[row], column, -weight)

    def _tally_entries(self, duties: Duties) -> Entries:
        columns = np.arange(duties.size)
        visiting, filling = duties.stops != HOME, duties.fills != HOME
        parts: list[tuple[Ints, Ints, Ints | Floats | int]] = [
            (duties.stops[visiting], np.nonzero(visiting)[0], 1),
            (self._fill + duties.fills[filling], np.nonzero(filling)[0], 1),
            (self._shift + duties.kind, columns, 1),
            (self._due_trip + duties.kind, columns, self._due_trips(duties)),
            (self._busy + duties.kind, columns, duties.busy_min),
            (self._driving + duties.kind, columns, duties.driving_min),
        ]
        tally, column, amount = (
            np.concatenate(part) for part in zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
        )
        counts = np.diff(self._first_row)[tally]
        places = np.repeat(self._first_row[tally] + counts - np.cumsum(counts), counts) + np.arange(
            counts.sum()
        )
        return Entries(
            self._rows[places], np.repeat(column, counts), np.repeat(amount, counts) * self._factors[places]
        )

    def mip(self, duties: Duties, incumbents: int) -> tuple[Model, Floats]:
        """The model over `duties` and then the slacks, and the solution made of its first few duties."""
        slack, entries, size = self.slack_model, self.entries(duties), duties.size
        slack_entries = slack.entries._replace(column=slack.entries.column + size)
        model = slack._replace(
            cost=np.append(self.costs(duties), slack.cost),
            lower=np.append(np.zeros(size), slack.lower),
            upper=np.append(np.ones(size), slack.upper),
            integer=np.append(np.ones(size, bool), slack.integer),
            entries=Entries._make(map(np.concatenate, zip(entries, slack_entries, strict=True))),
            row_lower=np.append(slack.row_lower, np.full(len(self.cuts), -math.inf)),
            row_upper=np.append(slack.row_upper, np.ones(len(self.cuts))),
            tight=True,
        )
        met = np.bincount(entries.row, entries.value * (entries.column < incumbents), len(model.row_lower))
        rows, slacks = np.array(self._slack_rows, np.int64).reshape(-1, 2).T
        needed = np.zeros(len(slack.cost))
        np.maximum.at(needed, slacks, np.ceil((model.row_lower - met)[rows] - 1e-9))
        return model, np.append(np.arange(size) < incumbents, needed)

    def prices(self, duals: Floats) -> Prices:
        """Price the tallies. Any duals will do, since those of the wrong sign are taken as zero."""
        slack = self.slack_model
        duals, cut = duals[: len(slack.row_lower)], np.minimum(0.0, duals[len(slack.row_lower) :])
        side = np.where(duals > 0, slack.row_lower, slack.row_upper)
        duals, side = np.where(np.isfinite(side), [duals, side], 0.0)
        paid = np.bincount(
            slack.entries.column, slack.entries.value * duals[slack.entries.row], len(slack.cost)
        )
        floor = duals @ side + (slack.cost - paid) @ np.where(slack.cost < paid, slack.upper, slack.lower)
        tallies = np.bincount(self._tally, duals[self._row] * self._factor, self._tallies).astype(np.float64)
        return Prices(
            float(floor + cut.sum()),
            float(self.goal == Goal.COST),
            cut,
            duals[self.peak_rows],
            *np.split(tallies, self._sections),
        )

    def reduced_costs(self, duties: Duties, prices: Prices) -> Floats:
        paid: Floats = prices.visit[duties.stops].sum(axis=1) + prices.fill[duties.fills].sum(axis=1)
        paid += prices.shift[duties.kind] + prices.due_trip[duties.kind] * self._due_trips(duties)
        paid += (
            prices.busy_min[duties.kind] * duties.busy_min
            + prices.driving_min[duties.kind] * duties.driving_min
        )
        if len(binding := np.flatnonzero(prices.cut)):
            row, column, value = self.cuts.entries(duties, binding)
            paid += np.bincount(column, value * prices.cut[binding][row], duties.size)
        if prices.peak.any():
            row, column, weight = self.peaks.entries(duties, prices.peak > 0)
            paid -= np.bincount(column, weight * prices.peak[row], duties.size)
        return self.costs(duties) - paid

    def _due_trips(self, duties: Duties) -> Ints:
        due: Ints = np.minimum(duties.trips, self.numbered.min_trips[duties.kind])
        return due

    def _add_station_rows(self, most_unserved: float) -> None:
        numbered, limits = self.numbered, dict(self.rules.limits)
        # Where every visit fills, a requirement can share its row with a limit on the same visits.
        full_load_days = [day for shift in numbered.kinds if shift.full_load for day in shift.days]
        may_fall_short = (np.isin(numbered.day, full_load_days) & ~self.rules.must_fill[:HOME]).tolist()
        unit, unserved = unit_of(numbered.problem, Goal.UNSERVED), []
        for window, priority in self.rules.priorities.items():
            tallies = tuple(visit + self._fill * may_fall_short[visit] for visit in window)
            slack = None
            if priority <= most_unserved:
                slack = self._slack(priority / unit * (self.goal == Goal.UNSERVED), 1)
                unserved.append((slack, priority / unit))
            self._add_row(tallies, 1, limits.pop(tallies, math.inf), slack)
        for visits, limit in limits.items():
            self._add_row(visits, -math.inf, limit)
        if unserved and self.goal != Goal.UNSERVED:
            self._builder.row(unserved, upper=most_unserved / unit)

    def _add_fleet_rows(self, missing_trips: int) -> None:
        numbered = self.numbered
        for kind, count in enumerate(numbered.shift_count):
            self._add_row((self._shift + kind,), -math.inf, count)
        due = int(numbered.min_trips @ numbered.shift_count)
        if due and self.goal != Goal.UNSERVED:
            slack = self._slack(self.goal == Goal.MISSING, missing_trips) if missing_trips else None
            self._add_row(tuple(self._due_trip + np.flatnonzero(numbered.min_trips)), due, math.inf, slack)

    def _add_crew_rows(self, crew: Crew) -> int:
        """As many shifts work as the trips fill, by their number and by their minutes."""
        self._crews_pay[list(crew.kinds)] = self.numbered.fixed_cost[list(crew.kinds)]
        working = self._slack(crew.fixed_cost, crew.shifts)
        for first, most in (
            (self._shift, crew.trips),
            (self._busy, crew.busy_min),
            (self._driving, crew.driving_min),
        ):
            if 0 < most < math.inf:
                self._add_row(tuple(first + kind for kind in crew.kinds), 0, math.inf, working, -1 / most)
        return working

    def _add_headcount(self, group: tuple[Crew, ...], working: dict[Crew, int]) -> int:
        """The number of a group's shifts that work. More may work at a price, so no limit is infeasible."""
        most, price = sum(crew.shifts for crew in group), max(crew.fixed_cost for crew in group)
        headcount, excess = self._slack(0.0, most), self._slack(_EXCESS_PRICE * price, most)
        self._builder.row(
            [*((working[crew], 1.0) for crew in group), (headcount, -1.0), (excess, -1.0)], 0, 0
        )
        return headcount

    def _slack(self, cost: float, most: int) -> int:
        return self._builder.variable(cost, upper=most, integer=True)

    def _add_row(
        self,
        tallies: tuple[int, ...],
        lower: float,
        upper: float,
        slack: int | None = None,
        factor: float = 1.0,
    ) -> None:
        row = self._builder.row([] if slack is None else [(slack, 1.0)], lower, upper)
        self._terms += [(row, tally, factor) for tally in tallies]
        if slack is not None:
            self._slack_rows.append((row, slack))
