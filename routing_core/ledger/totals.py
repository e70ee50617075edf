"""Share out one tank's rows of `deliveries`, each a total for a date, among its planned deliveries."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from routing_core.ledger.entries import (
    CLOCKS_DIFFER,
    ENOUGH,
    FAR_OFF,
    OFF_SCHEDULE,
    DemandKey,
    Planned,
    Status,
    Unloading,
)
from routing_core.ledger.sales import local_date
from routing_core.ledger.tickets import could_be
from routing_core.model import DAY, elapsed, moment

_DAY = dt.timedelta(days=1)


class Total(NamedTuple):
    key: DemandKey
    litres: float
    at: dt.datetime | None  # when the last of it was unloaded, or was to be


def placed(totals: Sequence[Total], planned: Sequence[Planned], now: dt.datetime, zone: str) -> list[Total]:
    """Return the totals under the dates of the demands that they are for.

    Around midnight, a row may bear the date of the shift or of the calendar, and a time of day alone may have
    been put on the wrong side of it.
    """
    stay, moved = dict[DemandKey, Total](), dict[DemandKey, Total]()
    for total in totals:
        meant = _meant(total, planned, now, zone)
        (stay if meant.key == total.key else moved)[meant.key] = meant
        # A row under the shift's date may add up the deliveries on both sides of midnight.
        own = sum(delivery.litres for delivery in planned if delivery.key == total.key)
        next_door = sum(delivery.litres for delivery in planned if delivery.key == meant.key)
        if meant.key != total.key and own and total.litres > next_door + own / 2:
            stay[total.key] = Total(total.key, total.litres - next_door, None)
            moved[meant.key] = meant._replace(litres=next_door)
    return list((moved | stay).values())


def _meant(total: Total, planned: Sequence[Planned], now: dt.datetime, zone: str) -> Total:
    date = total.key[0]
    related = [
        delivery
        for delivery in planned
        if date in (delivery.key[0], delivery.route.date, local_date(delivery.stop.unload, zone))
    ]
    left = [delivery for delivery in related if delivery.route.load < now]
    if total.at is None:
        has_own = any(delivery.key == total.key for delivery in related)
        return total if has_own or not left else total._replace(key=left[-1].key)
    times = [total.at]
    if local_date(total.at, zone) == date:
        times += [at for at in (total.at + _DAY, total.at - _DAY) if at <= now + CLOCKS_DIFFER]
    for at in times:  # the time as stated comes first
        gaps = {
            abs(delivery.stop.unload - at): delivery for delivery in (related if at == total.at else left)
        }
        nearest = min(gaps, default=FAR_OFF)
        if nearest <= (2 if at == total.at else 1) * OFF_SCHEDULE:
            return Total(gaps[nearest].key, total.litres, at)
    return total


def shared_out(
    total: Total, planned: Sequence[Planned], ticketed: Sequence[Unloading], now: dt.datetime, zone: str
) -> Iterator[Unloading]:
    """Yield what a total adds to the tickets. All of these are for its date, in order of time."""
    count = max((count for count, one in enumerate(planned, 1) if _includes(total, one, now)), default=0)
    reported = planned[:count]
    tickets = [one for one in ticketed if one.planned is None or one.planned in reported]
    waiting = [delivery for delivery in reported if all(one.planned != delivery for one in tickets)]
    rest = total.litres - sum(one.litres for one in tickets)
    if tickets and rest <= (1 - ENOUGH) * total.litres:
        return  # the tickets say as much, and more exactly
    if not waiting:
        yield _unplanned(total, rest, now, zone)
        return
    sooner = sum(one.litres for one in tickets if one.at < waiting[0].route.load)
    if (extra := min(rest, (waiting[0].known_litres or 0.0) - sooner)) > 0:
        yield _unplanned(total._replace(at=None), extra, waiting[0].route.load, zone)
        rest -= extra
    for delivery, following in zip(waiting, [*waiting[1:], None], strict=True):
        litres = rest if following is None else min(rest, delivery.litres)
        if following and following.known_litres is not None:
            litres = min(rest, max(0.0, following.known_litres - (delivery.known_litres or 0.0)))
        rest -= litres
        yield _confirmed(delivery, litres, None if following else total.at, now)


def _includes(total: Total, delivery: Planned, now: dt.datetime) -> bool:
    """Return whether a total speaks of a delivery. If not, that is still to come, or counts as planned."""
    if total.at and total.at >= delivery.route.load:
        return True
    left = delivery.route.load < now
    if delivery.known_litres is not None:  # it makes up for what was reported then
        return left and total.litres != delivery.known_litres
    if total.at and total.litres:  # another tanker has come first, unless the total holds this load too
        return left and total.litres >= delivery.litres / 2
    return True


def _confirmed(delivery: Planned, litres: float, at: dt.datetime | None, now: dt.datetime) -> Unloading:
    """Too early a time is not believed: an upsert of the litres alone leaves that of an earlier report."""
    if at and delivery.known_litres is None and could_be(delivery, at, litres):
        return Unloading.timed(delivery.key, at, litres, delivery)
    if at and at >= delivery.route.load:
        return Unloading.timed(delivery.key, at, litres, delivery)
    assumed = Unloading.assumed(delivery)
    return replace(
        assumed,
        at=min(assumed.at, now),
        litres=litres,
        status=Status.CONFIRMED,
        earliest=min(assumed.earliest, at or now, now),
        latest=assumed.at + FAR_OFF,
    )


def _unplanned(total: Total, litres: float, before: dt.datetime, zone: str) -> Unloading:
    """With no time it came at noon, or by `before` if that is earlier on its date."""
    if total.at:
        return Unloading.timed(total.key, total.at, litres, None)
    date = total.key[0]
    opens, noon, closes = (moment(date, share * elapsed(date, DAY, zone), zone) for share in (0, 0.5, 1))
    at = before if opens < before < noon else noon
    return Unloading(total.key, at, litres, Status.CONFIRMED, opens, closes)
