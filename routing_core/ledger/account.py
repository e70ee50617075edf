"""One tank's level at any moment: its latest reading, less the sales and plus the deliveries since."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from routing_core.ledger.entries import Reading, Unloading
from routing_core.ledger.levels import Course, follow
from routing_core.ledger.sales import Sales


class Inflow(NamedTuple):
    """All of an unloading, or the part of it on one side of a reading."""

    at: dt.datetime
    litres: float
    unloading: Unloading


@dataclass(frozen=True, slots=True)
class Account:
    capacity_litres: float
    sales: Sales
    reading: Reading  # the latest that counts
    held: Sequence[Inflow] = ()  # the deliveries that this reading holds already
    since: Sequence[Inflow] = ()  # the others, in order of time

    def level(self, at: dt.datetime, share: float = 1.0) -> float:
        """Return the level at a moment, before any delivery of that moment, if a share of the sales is made.

        Before the reading, the level is traced back by the sales alone, and so holds what came since.
        """
        if at < self.reading.at:
            return self.reading.litres + share * self.sales.between(at, self.reading.at)
        return self.course([inflow for inflow in self.since if inflow.at < at], at, share).closing

    def course(self, inflows: Sequence[Inflow], until: dt.datetime, share: float = 1.0) -> Course:
        """Follow the level from the reading. What does not fit stays in the tanker."""
        since = self.reading.at
        deliveries = [(share * self.sales.between(since, inflow.at), inflow.litres) for inflow in inflows]
        sold = share * self.sales.between(since, until)
        return follow(self.reading.litres, deliveries, sold, self.capacity_litres)

    def only(self, counts: Callable[[Unloading], bool]) -> "Account":
        """Return the account without the deliveries that do not count, such as those to be planned anew."""
        held, since = (
            [one for one in inflows if counts(one.unloading)] for inflows in (self.held, self.since)
        )
        return replace(self, held=held, since=since)

    def after(self, count: int, share: float = 1.0) -> "Account":
        """Return the account as if the tank had been read just after so many of the deliveries since."""
        over = self.since[:count]
        if not over:
            return self
        reading = Reading(over[-1].at, self.course(over, over[-1].at, share).closing)
        return replace(self, reading=reading, held=[*self.held, *over], since=self.since[count:])
