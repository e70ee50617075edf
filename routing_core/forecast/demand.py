"""What customers asked for on past days, hour by hour, for a replay of those days."""

import datetime as dt

import numpy as np

from routing_core.forecast.arrays import Floats, divided
from routing_core.forecast.evidence import Evidence
from routing_core.forecast.learning import calendar_of
from routing_core.forecast.observed import TYPICAL_HOURS
from routing_core.forecast.result import ForecastOptions
from routing_core.forecast.sources import histories
from routing_core.model import WHOLE_DAY, TankKey


def hourly_demand(
    evidence: Evidence, start: dt.date, days: int, options: ForecastOptions
) -> dict[TankKey, Floats]:
    """Return [day, hour] for each tank with tills, with NaN on the days that are unknown.

    What a dry tank missed, and a day that has only a total, are spread over the hours with no sale.
    """
    evidence = evidence.before(start + dt.timedelta(days), options.zone)
    if (calendar := calendar_of(evidence, options)) is None:
        return {}
    wanted = np.arange(days) + (start - calendar.first).days
    inside, demand = (wanted >= 0) & (wanted < calendar.days), {}
    for key, (source, seen) in histories(evidence, calendar).items():
        if source != "tills":
            continue
        rows, hours, totals = evidence.tills[key], np.zeros((days, 24)), np.full(days, np.nan)
        own = (rows.day >= start.toordinal()) & (rows.hour != WHOLE_DAY)
        hours[rows.day[own] - start.toordinal(), rows.hour[own]] = rows.litres[own]
        totals[inside] = seen.litres[wanted[inside]]
        gaps = (hours == 0) * (TYPICAL_HOURS if seen.hourly is None else seen.hourly)
        missed = np.maximum(totals - hours.sum(axis=1), 0.0)
        demand[key] = hours + gaps * (missed * divided(np.ones(days), gaps.sum(axis=1)))[:, None]
    return demand
