"""How many litres a further delivery can bring to a tank, and what they would change."""

import math
from collections.abc import Sequence

from routing_core.ledger import follow_tank
from routing_core.model import Drop, Problem, TankKey
from routing_core.rules.tanks import TankDay, excesses, planned_drops


class PlannedTank:
    """One tank with the deliveries that a plan brings it, but for any that another tanker takes over."""

    def __init__(
        self,
        problem: Problem,
        key: TankKey,
        levels: Sequence[TankDay],
        without: tuple[int, Drop] | None = None,
    ) -> None:
        self._problem, self._key = problem, key
        self._drops = [planned_drops(problem, key, day, level) for day, level in enumerate(levels)]
        if without:
            day, taken = without
            nearest = min(self._drops[day], key=lambda drop: abs(drop.minute - taken.minute))
            self._drops[day].remove(nearest)

    def room(self, day: int, minute: float) -> float:
        """Return the litres that fit at that moment."""
        probe = Drop(minute, 0.0)
        level = follow_tank(self._problem, self._key, self._with(day, probe))[day]
        return self.in_steps(level.rooms[level.drops.index(probe)])

    def spare_room(self, day: int, minute: float) -> float:
        """Return the litres that fit at that moment, and leave room for all later deliveries."""
        litres = self.room(day, minute)
        while litres > 0:
            levels = follow_tank(self._problem, self._key, self._with(day, Drop(minute, litres)))
            too_many = [excess for _, _, excess in excesses(self._problem, self._key, levels)]
            if not too_many:
                break
            litres = self.in_steps(litres - too_many[0])
        return litres

    def levels_with(self, day: int, extra: Drop) -> list[TankDay] | None:
        """Return its days with that delivery, and later ones cut to fit. None if those are settled."""
        drops = self._with(day, extra)
        while True:
            levels = follow_tank(self._problem, self._key, drops)
            if (first := next(excesses(self._problem, self._key, levels), None)) is None:
                return levels
            later, drop, excess = first
            if drop not in drops[later]:
                return None
            drops[later].remove(drop)
            if (litres := self.in_steps(drop.litres - excess)) > 0:
                drops[later].append(drop._replace(litres=litres))

    def in_steps(self, litres: float) -> float:
        """Return the most, up to so many litres, that is a multiple of the tank's step."""
        step = self._problem.tanks[self._key].step_litres
        return max(0.0, step * math.floor(litres / step + 1e-9))

    def _with(self, day: int, extra: Drop) -> list[list[Drop]]:
        return [[*drops, extra] if at == day else [*drops] for at, drops in enumerate(self._drops)]
