"""Hold one tank's deliveries against its readings, from each reading to the next.

Between two readings the level changes by the sales, which are only roughly known, and by some of the
deliveries that are due about then. Those that come by the clock are tried first. If the level says otherwise,
the reading wins: a delivery has come early, is late, is halfway in, fell short, or has not come at all.
"""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

from routing_core.ledger.account import Account, Inflow
from routing_core.ledger.doubts import Doubts
from routing_core.ledger.entries import CLOCKS_DIFFER, FAR_OFF, UNLOADING, Doubt, Reading, Status, Unloading
from routing_core.ledger.levels import follow
from routing_core.ledger.sales import Sales

GAUGE_ERROR = 0.02  # of the capacity, by which two readings may differ for no reason

_JUMP = 0.05  # of the capacity: a level that is only so much further off is not worth an alert
_OFTEN = dt.timedelta(minutes=90)  # a gauge that is read so often will soon show the rest of an unloading
_MOST_AT_ONCE = 6  # deliveries whose every combination is tried


@dataclass(eq=False, slots=True)
class _Awaited:
    """A delivery whose litres no reading holds yet, or not all of them."""

    unloading: Unloading
    due: dt.datetime
    latest: dt.datetime
    litres: float
    given_up: Reading | None = None  # the reading by which it should have come. It may still turn up
    late_at: Reading | None = None
    was_seen: bool = False
    parts: list[Inflow] = field(default_factory=list)  # those that readings hold

    @property
    def confirmed(self) -> bool:
        return self.unloading.status == Status.CONFIRMED

    def is_due_by(self, at: dt.datetime) -> bool:
        return self.given_up is None and self.due < at

    def is_open_at(self, at: dt.datetime) -> bool:
        return self.unloading.earliest <= at <= self.latest

    def is_flowing_at(self, at: dt.datetime) -> bool:
        start, planned = self.unloading.at, self.unloading.planned
        length = (
            planned.stop.leave - planned.stop.unload
            if planned and not self.unloading.has_ticket
            else CLOCKS_DIFFER
        )
        return start <= at <= start + max(length, CLOCKS_DIFFER)

    def has_left_by(self, at: dt.datetime) -> bool:
        return self.confirmed or self.unloading.planned is None or self.unloading.planned.route.load <= at


class _Step:
    """The stretch from one reading to the next. Before the first, any level is possible."""

    def __init__(self, before: Reading | None, reading: Reading, sales: Sales, capacity: float) -> None:
        self.before, self.reading, self._sales, self._capacity = before, reading, sales, capacity
        self.sold = sales.between(before.at, reading.at) if before else 0.0
        self.is_short = before is not None and reading.at - before.at <= _OFTEN
        noise = GAUGE_ERROR * capacity
        # It may have sold nothing. In a few busy hours it may sell thrice the forecast, but not all day long.
        day = sales.between(reading.at - 2 * FAR_OFF, reading.at) if before else 0.0
        self.above, self.below = noise + self.sold, noise + min(2 * self.sold, max(self.sold, day) / 2)

    def start_of(self, awaited: _Awaited) -> dt.datetime:
        return min(max(awaited.due, self.before.at if self.before else awaited.due), self.reading.at)

    def gap(self, came: Sequence[_Awaited], near: Sequence[_Awaited]) -> float:
        """Return by how much the reading is above what it would be if just these of the `near` ones came."""
        at, litres = self.reading
        if self.before is None:
            most = self._capacity - sum(one.litres for one in near if one not in came and one.has_left_by(at))
            least = sum(one.litres - 2 * self._sales.between(one.unloading.earliest, at) for one in came)
            return litres - min(max(litres, least), max(least, most))
        deliveries = sorted(
            (self._sales.between(self.before.at, self.start_of(one)), one.litres) for one in came
        )
        return litres - follow(self.before.litres, deliveries, self.sold).closing

    def strain(self, gap: float) -> float:
        """Return a gap as a share of what the sales and the gauge can explain."""
        return gap / self.above if gap > 0 else -gap / self.below


class Reconciliation:
    """The account of one tank, what became of each of its deliveries, and the doubts."""

    def __init__(
        self,
        capacity: float,
        sales: Sales,
        readings: Sequence[Reading],
        unloadings: Sequence[Unloading],
        say: Doubts,
    ) -> None:
        """There is at least one reading, and they are in order of time."""
        self._capacity, self._say = capacity, say
        self.doubts: list[Doubt] = []
        everything = [_Awaited(one, one.at, one.latest, one.litres) for one in unloadings]
        self._awaited = [one for one in everything if one.litres]
        for before, reading in zip([None, *readings], readings, strict=False):
            self._take(_Step(before, reading, sales, capacity))
        self.unloadings = [self._settled(one) for one in everything]
        pairs = list(zip(everything, self.unloadings, strict=True))
        held = [part._replace(unloading=settled) for one, settled in pairs for part in one.parts]
        since = [
            Inflow(one.due, one.litres, settled) for one, settled in pairs if one.litres and not one.given_up
        ]
        held, since = (sorted(inflows, key=lambda inflow: inflow.at) for inflows in (held, since))
        self.account = Account(capacity, sales, readings[-1], held, since)

    def _take(self, step: _Step) -> None:
        at, near = step.reading.at, self._near(step)
        usual = [one for one in near if one.is_due_by(at)]
        came, gap = usual, step.gap(usual, near)
        if near and step.strain(gap) > 0.5:
            came = self._likeliest(step, near, usual)
            gap = step.gap(came, near)
        partly = None
        # While a delivery is due to be flowing, that explains a level in between better than odd sales do.
        suspects = near if step.strain(gap) > 1 else [one for one in near if one.is_flowing_at(at)]
        if step.before and abs(gap) > GAUGE_ERROR * self._capacity:
            partly, came, gap = self._partly(step, suspects, usual) or (None, came, gap)
        for one in near:
            if one in came:
                others = [other for other in came if other is not one]
                one.was_seen |= step.strain(step.gap(others, near)) > 1 and step.before is not None
                one.was_seen |= one not in usual
                self._hold(one, one.litres, step)
            elif one is partly:
                self._halfway(one, gap, step)
            elif one in usual and at <= one.latest:
                one.due, one.late_at = at, step.reading
            elif one in usual:
                one.given_up = step.reading
        jump = _JUMP * self._capacity
        if (
            step.before
            and not partly
            and (gap > step.above + jump or (step.sold and -gap > step.below + step.sold + jump))
        ):
            self.doubts.append(self._say.jump(step.reading, gap))

    def _near(self, step: _Step) -> list[_Awaited]:
        """Return the deliveries that this reading may be the first to hold."""
        at, since, near = step.reading.at, step.before.at if step.before else step.reading.at, []
        for one in self._awaited:
            if step.before is None and one.latest < at and one.litres:
                self._hold(one, one.litres, step)  # nothing can be said of what came long before the first
            elif one.litres and since <= one.latest + FAR_OFF:
                may_be_misdated = one.confirmed and step.before is not None and one.due <= at + FAR_OFF
                near += [one] if one.unloading.earliest <= at or may_be_misdated else []
        return sorted(near, key=lambda one: abs(one.due - at))

    def _likeliest(self, step: _Step, near: list[_Awaited], usual: list[_Awaited]) -> list[_Awaited]:
        """Return the deliveries that explain the reading with the least departure from the clock.

        If none do, return those that come nearest.
        """
        at = step.reading.at

        def rank(came: list[_Awaited]) -> tuple[bool, float]:
            strain = step.strain(step.gap(came, near))
            changed = [one for one in near if (one in came) != (one in usual)]
            departure = sum(1 if one.is_open_at(at) else 3 if one.confirmed else 2 for one in changed)
            return (True, strain) if strain > 1 else (False, departure + 2 * strain**2)

        def is_possible(came: list[_Awaited]) -> bool:
            """A delivery is ahead of the clock only if the level holds all of it."""
            ahead = [one for one in came if one not in usual]
            if step.before is None and not all(one.has_left_by(at) for one in ahead):
                return False
            return not ahead or step.gap(came, near) >= -step.below

        return min(filter(is_possible, _choices(near, usual)), key=rank)

    def _partly(
        self, step: _Step, near: list[_Awaited], usual: list[_Awaited]
    ) -> tuple[_Awaited, list[_Awaited], float] | None:
        """Return a delivery of which only a part has come, the others that came, and that part's litres."""
        at = step.reading.at
        for one in near:
            is_near = one.due - at <= UNLOADING or step.is_short
            if one in usual or (is_near and one.is_open_at(at) and one.has_left_by(at)):
                others = [other for other in usual if other is not one]
                if 0 < (litres := step.gap(others, near)) < one.litres:
                    return one, others, litres
        return None

    def _halfway(self, one: _Awaited, litres: float, step: _Step) -> None:
        """The rest is on its way if the unloading can still be going on, and has otherwise stayed away."""
        at, planned = step.reading.at, one.unloading.planned
        on_time = planned is not None and at <= planned.stop.leave + UNLOADING
        goes_on = at <= one.latest and (one.confirmed or on_time or step.is_short)
        self._hold(one, litres, step)
        one.was_seen, one.due, one.late_at = True, at, None
        one.latest, one.given_up = at + UNLOADING / 2, None if goes_on else step.reading

    def _hold(self, one: _Awaited, litres: float, step: _Step) -> None:
        if one.confirmed and (one.given_up or step.reading.at < one.unloading.earliest):
            self.doubts.append(self._say.contradicted(step.reading, one.unloading))
        one.parts.append(Inflow(step.start_of(one), litres, one.unloading))
        one.litres, one.given_up, one.late_at = one.litres - litres, None, None

    def _settled(self, one: _Awaited) -> Unloading:
        """Return what the readings have made of a delivery."""
        unloading, seen = one.unloading, sum(part.litres for part in one.parts)
        if one.given_up and one.confirmed:
            self.doubts.append(self._say.contradicted(one.given_up, unloading))
        elif one.given_up:
            self.doubts.append(self._say.missed(one.given_up, unloading, seen))
            return replace(unloading, litres=round(seen), status=Status.SEEN if seen else Status.MISSED)
        elif one.late_at and not one.confirmed and one.late_at.at > unloading.at + UNLOADING:
            self.doubts.append(self._say.overdue(one.late_at, unloading))
        if one.was_seen and not one.confirmed:
            return replace(unloading, at=one.parts[0].at, status=Status.SEEN)
        return unloading


def _choices(near: list[_Awaited], usual: list[_Awaited]) -> Iterator[list[_Awaited]]:
    """Yield every combination of the nearest deliveries, with the others as the clock has them."""
    nearest, others = near[:_MOST_AT_ONCE], [one for one in near[_MOST_AT_ONCE:] if one in usual]
    for count in range(len(nearest) + 1):
        yield from ([*some, *others] for some in combinations(nearest, count))
