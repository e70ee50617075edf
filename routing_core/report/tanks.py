"""The tanks of a plan, with those in trouble first."""

import datetime as dt
import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from routing_core.model import (
    DAY,
    Level,
    Plan,
    Problem,
    Shortfall,
    TankKey,
    elapsed,
    horizon,
    minutes_since_midnight,
)
from routing_core.report import wording
from routing_core.report.text import printable


@dataclass(slots=True)
class Spell:
    """Days on end through which one tank is under its minimum. The first gives the reason."""

    days: list[Shortfall]
    levels: list[Level]  # of those days. A plan from another tool may have none

    def start(self, zone: str) -> str:
        first = self.days[0]
        return f"{wording.day_text(first.date)} {wording.clock(first.start, first.date, zone)}"

    def when(self, zone: str) -> str:
        until = f" into {wording.day_text(self.days[-1].date)}" if len(self.days) > 1 else ""
        return f"from {self.start(zone)}{until}"

    @property
    def depth(self) -> str:
        """Return how bad it gets: the sales lost over all its days, or else how low the tank falls."""
        if (lost := sum(map(lost_litres, self.levels))) >= 1:
            return f"runs dry and loses {lost:,.0f} l of sales"
        if any(level.lowest_litres <= 0 for level in self.levels):
            return "runs dry"
        return f"up to {max(1.0, *(day.litres for day in self.days)):,.0f} l under its minimum"


def lost_litres(level: Level) -> float:
    """Return the part of a day's forecast sales that a tank cannot make, because it is dry."""
    sold = level.opening_litres + level.delivered_litres - level.closing_litres
    return max(0.0, level.sales_litres - sold) if level.lowest_litres <= 0 else 0.0


def spells_of(plan: Plan) -> list[Spell]:
    """Return the spells of all tanks, the soonest first."""
    levels = {(_key(level), level.date): level for level in plan.levels}
    spells: list[Spell] = []
    reaching: dict[tuple[TankKey, dt.date], Spell] = {}
    for entry in sorted(plan.shortfalls, key=lambda entry: entry.start):
        at_midnight = entry.start.astimezone(ZoneInfo(plan.zone)).time() == dt.time()
        spell = reaching.get((_key(entry), entry.date)) if at_midnight else None
        if spell is None:
            spells.append(spell := Spell([], []))
        spell.days.append(entry)
        if level := levels.get((_key(entry), entry.date)):
            spell.levels.append(level)
        reaching[_key(entry), entry.date + dt.timedelta(1)] = spell
    return spells


def tank_charts(plan: Plan, problem: Problem) -> dict[str, Any]:
    """Return the data of the charts: first the tanks that run short, then those that come closest to it."""
    levels: dict[TankKey, list[Level]] = defaultdict(list)
    for level in sorted(plan.levels, key=lambda level: level.date):
        levels[_key(level)].append(level)
    spells: dict[TankKey, Spell] = {}
    for spell in spells_of(plan):
        spells.setdefault(_key(spell.days[0]), spell)
    closest_first = sorted(levels, key=lambda key: _days_in_hand(levels[key]))
    return {
        "days": [wording.day_text(date) for date in horizon(plan)],
        "tanks": [
            {
                "station": key[0],
                "product": printable(key[1]),
                "name": printable(wording.tank_label(problem, levels[key][0])),
                "capacity": levels[key][0].capacity_litres,
                "minimum": levels[key][0].min_litres,
                "short": spells[key].start(plan.zone) if key in spells else None,
                "days": [_day(level, plan) for level in levels[key]],
            }
            for key in dict.fromkeys([*spells, *closest_first])
            if key in levels
        ],
    }


def _key(entry: Level | Shortfall) -> TankKey:
    return entry.station_id, entry.product or ""


def _days_in_hand(levels: list[Level]) -> float:
    """Return how many days of its mean sales a tank has above its minimum, at its lowest."""
    sales = sum(level.sales_litres for level in levels) / len(levels)
    return min(level.lowest_litres - level.min_litres for level in levels) / sales if sales else math.inf


def _day(level: Level, plan: Plan) -> list[object]:
    """Return a day's figures as a list, which is short: a large plan has ten thousand.

    A delivery adds its litres, the share of the day that has passed, and its time.
    """
    litres = level.opening_litres, level.sales_litres, lost_litres(level), level.lowest_litres
    figures: list[object] = [(level.date - plan.start).days, *map(round, litres), round(level.closing_litres)]
    if at := level.delivered_at:
        share = minutes_since_midnight(level.date, at, plan.zone) / elapsed(level.date, DAY, plan.zone)
        figures += [round(level.delivered_litres), round(share, 4), wording.clock(at, level.date, plan.zone)]
    return figures
