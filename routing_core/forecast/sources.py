"""Put each tank's history together from the best source that each day has."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from routing_core.forecast.arrays import Flags, Floats, Numbers, sum_of_others
from routing_core.forecast.calendar import Calendar
from routing_core.forecast.evidence import DRY_LITRES, NOTHING, Evidence
from routing_core.forecast.gauges import dry_days, from_gauges
from routing_core.forecast.observed import TYPICAL_HOURS, Observed
from routing_core.forecast.tills import from_tills, selling_days
from routing_core.model import WHOLE_DAY, TankKey, TillRows

_BORROWED_DAYS = 1.5  # other tanks' hours count as much as this many of a tank's own days


class TankHistory(NamedTuple):
    """A tank's daily sales, and the best of the sources that they come from."""

    source: str
    observed: Observed


def histories(evidence: Evidence, calendar: Calendar) -> dict[TankKey, TankHistory]:
    """Return the history of each tank that has a figure for any day."""
    station_sold: dict[str, Flags] = defaultdict(lambda: np.zeros(calendar.days, bool))
    last_day, last_hour = calendar.date(calendar.days - 1).toordinal(), WHOLE_DAY
    for (station_id, _), rows in evidence.tills.items():
        station_sold[station_id] |= selling_days(rows, calendar)
        last_hour = max(last_hour, int(rows.hour[rows.day == last_day].max(initial=WHOLE_DAY)))
    found = {}
    for key in evidence.tanks():
        readings, sources = evidence.readings.get(key, NOTHING), {}
        since = 0  # the first day after those of the tills
        if key in evidence.tills:
            rows, dry = evidence.tills[key], dry_days(readings, calendar)
            sources["tills"] = from_tills(rows, calendar, station_sold[key[0]], dry, last_hour)
            since = int(rows.day.max()) + 1 - calendar.first.toordinal()
        if since < calendar.days and (readings.litres > DRY_LITRES).any():
            after = calendar.hours(readings.seconds) >= 24 * since
            readings = readings._replace(seconds=readings.seconds[after], litres=readings.litres[after])
            if gauged := from_gauges(readings, evidence.deliveries.get(key, NOTHING), calendar):
                sources["readings"] = gauged
        history = _joined(sources)
        if history is None and key in evidence.past_sales:
            history = _joined({"sales": _stated(evidence.past_sales[key], calendar)})
        if history:
            found[key] = history
    return found


def _stated(rows: TillRows, calendar: Calendar) -> Observed:
    day, litres = rows.day - calendar.first.toordinal(), np.full(calendar.days, np.nan)
    litres[day[day >= 0]] = rows.litres[day >= 0]
    return Observed(litres, ~np.isnan(litres), smoothed=True)


def _joined(sources: dict[str, Observed]) -> TankHistory | None:
    """Return the first source with any figure, in which the next fills the days that it lacks."""
    usable = [(name, seen) for name, seen in sources.items() if not np.isnan(seen.litres).all()]
    if not usable:
        return None
    name, best = usable[0]
    for _, other in usable[1:]:
        filled = np.isnan(best.litres) & ~np.isnan(other.litres)
        litres, whole = np.where(filled, other.litres, best.litres), np.where(filled, other.whole, best.whole)
        best = replace(best, litres=litres, whole=whole, idle_days=0)
    return TankHistory(name, best)


def hourly_shares(observed: Sequence[Observed], station: Numbers, product: Numbers) -> Floats:
    """Return [hour, tank]. A tank with few days borrows from its station, its product and the network."""
    own = np.array([TYPICAL_HOURS if seen.hourly is None else seen.hourly for seen in observed]).T
    days = np.array([seen.hourly_days for seen in observed])
    trust = days / (days + _BORROWED_DAYS)
    borrowed = np.broadcast_to(TYPICAL_HOURS[:, None], own.shape)
    for group in np.zeros_like(product), product, station:
        borrowed = (sum_of_others(trust * own, group) + 0.3 * borrowed) / (sum_of_others(trust, group) + 0.3)
    # An hour in which a well-known tank never sells is one in which its station is shut.
    shares = np.maximum(trust * own + (1 - trust) * borrowed * ((own > 0) | (days < 14)), 0.0)
    result: Floats = shares / shares.sum(axis=0)
    return result
