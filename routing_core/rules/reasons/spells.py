"""The spells for which tanks are short."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from routing_core.model import Requirement, TankKey
from routing_core.rules.outcome import Outcome
from routing_core.rules.tanks import TankDay


class Spell(NamedTuple):
    """Days on which one tank is short, without getting back above its minimum in between."""

    tank: TankKey
    days: range
    since: int  # the first day after the spell before

    @property
    def chances(self) -> Requirement:
        """The days on which a further delivery might make it less short."""
        return Requirement(self.tank[0], self.since, self.days[-1], self.tank[1])


def short_spells(outcome: Outcome) -> list[Spell]:
    """Return the spells of all tanks, each tank's in order of time."""
    return [spell for tank, levels in outcome.levels.items() for spell in _spells(tank, levels)]


def _spells(tank: TankKey, levels: Sequence[TankDay]) -> Iterator[Spell]:
    since = first = 0
    for day, level in enumerate(levels):
        goes_on = day + 1 < len(levels) and levels[day + 1].short and levels[day + 1].short_from == 0
        if not level.short:
            first = day + 1
        elif not goes_on:
            yield Spell(tank, range(first, day + 1), since)
            since = first = day + 1
