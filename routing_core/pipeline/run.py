"""A run as its steps see it: its snapshot, reduced to the regions that are left to solve."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from zoneinfo import ZoneInfo

from routing_core.dispatch import Dispatched, Remainder, rest_of_horizon
from routing_core.intake import build_problem
from routing_core.model import Problem
from routing_core.planning import split_regions
from routing_core.store import Database, HorizonInput, Snapshot, StoredTrip, read_snapshot

NOTICE = dt.timedelta(minutes=5)  # a trip that loads so soon after its plan is due is as good as gone


@dataclass(frozen=True, eq=False)
class Run:
    snapshot: Snapshot
    problem: Problem
    trips: list[StoredTrip]  # those of `snapshot.dispatch`
    overtaken: frozenset[dt.date] = frozenset()  # the dates that a later run has published meanwhile
    holds_pins: bool = False  # whether every shift with a pin keeps its trips

    @property
    def today(self) -> dt.date:
        return self.snapshot.as_of.astimezone(ZoneInfo(self.problem.zone)).date()

    @property
    def replay(self) -> bool:
        """Whether the horizon is over, so that its plan is a study which nobody will drive."""
        return self.snapshot.input.last < self.today

    @property
    def cutoff(self) -> dt.datetime:
        return self.snapshot.as_of.astimezone(dt.UTC) + dt.timedelta(seconds=self.snapshot.seconds) + NOTICE

    @cached_property
    def rest(self) -> Remainder:
        snapshot, cutoff = self.snapshot, None if self.replay else self.cutoff
        by_hand = snapshot.trigger == "manual"
        dispatched = Dispatched(
            snapshot.dispatch, self.trips, cutoff, by_hand, self.overtaken, self.holds_pins
        )
        return rest_of_horizon(self.problem, snapshot.input, dispatched)

    @cached_property
    def regions(self) -> list[Problem]:
        return split_regions(self.rest.free)


@lru_cache(maxsize=1)  # a snapshot never changes, and `fuelroute plan` runs all the tasks in one process
def open_run(db: Database, run: int) -> Run:
    with db.reading() as connection:
        snapshot = read_snapshot(connection, run)
        trips = snapshot.dispatch.trips(connection)
    return Run(snapshot, problem_of(snapshot.input), trips)


def problem_of(horizon: HorizonInput) -> Problem:
    """Return the problem with its tanks empty. Their levels need the standing plans, and are in `rest`."""
    tanks = tuple(replace(row, stock_litres=0.0, measured_at=None) for row in horizon.tables.tanks)
    return build_problem(
        replace(horizon.tables, tanks=tanks, readings=()), horizon.start, horizon.days, horizon.zone
    )
