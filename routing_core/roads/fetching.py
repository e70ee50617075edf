"""Fetch the legs that are wanted, and save them along the way."""

import time
from collections.abc import Callable, Sequence

import numpy as np

from routing_core.intake import quoted
from routing_core.model import Progress, listed, silent
from routing_core.roads.asking import answers
from routing_core.roads.engine import NEAR_ROAD_METRES, Engine, EngineError, Table
from routing_core.roads.stamps import Leg
from routing_core.roads.wanted_legs import Block, WantedLegs

# Takes legs to write and pairs to remove. It must spare any leg that has become the user's meanwhile.
Save = Callable[[Sequence[Leg], Sequence[tuple[str, str]]], None]

_SAVE_SECONDS = 2.0
_MANY_SINGLE_ROUTES = 1000
_NAMED = 20  # a warning lists no more places than this


class Fetch:
    """One run. Its counts and warnings hold for what was saved, even if it was cut short."""

    def __init__(self, engine: Engine, wanted_legs: WantedLegs, save: Save) -> None:
        self._engine, self._wanted_legs, self._save = engine, wanted_legs, save
        self._found = np.full((*wanted_legs.pairs.shape, 2), np.nan)
        self._saved = np.zeros_like(wanted_legs.pairs)
        self._off_road: list[int] = []
        self._to_remove: list[tuple[str, str]] = []
        self._next_save = time.monotonic() + _SAVE_SECONDS

    @property
    def saved(self) -> int:
        return int(self._saved.sum())

    @property
    def closed(self) -> int:
        return int(np.isinf(self._found[self._saved, 0]).sum())

    @property
    def left(self) -> int:
        return int(self._wanted_legs.pairs.sum()) - self.saved

    def run(
        self, progress: Progress = silent, *, advise: Callable[[str], None], seconds: float | None = None
    ) -> None:
        """Raises EngineError if the engine fails or the time runs out. What it had answered is saved."""
        deadline = None if seconds is None else time.monotonic() + seconds
        try:
            self._find_roads(progress, deadline)
            if self._wanted_legs.expired:
                self._save(self._wanted_legs.expired, [])
            self._ask_tables(progress, deadline)
            if self._engine.advice and len(self._unanswered()) >= _MANY_SINGLE_ROUTES:
                advise(self._engine.advice)
            self._ask_singly(progress, deadline)
        finally:
            self._save_found()

    def _find_roads(self, progress: Progress, deadline: float | None) -> None:
        """Give up the pairs of places with no road near. Those that lack most go first, and may be all."""
        wanted_legs, off_road = self._wanted_legs, []
        wanted, lacking = wanted_legs.pairs.copy(), wanted_legs.lacking()
        order = np.argsort(-lacking, kind="stable")[: np.count_nonzero(lacking)].tolist()

        def ask(place: int) -> bool:
            return self._engine.near_road(wanted_legs.points[place])

        for first in range(0, len(order), self._engine.block):
            if not wanted.any():
                break
            progress("Finding the nearest roads", first / len(order))
            for place, near in answers(ask, order[first : first + self._engine.block], deadline):
                if not near:
                    off_road.append(place)
                    wanted[place] = wanted[:, place] = False
        if len(off_road) == len(wanted_legs.ids) > 0:
            raise EngineError(
                "None of the places is near a road on the engine's map. "
                "Check that the map covers them, and that lat and lon are not swapped."
            )
        wanted_legs.pairs, self._off_road = wanted, sorted(off_road)
        moved_away = np.argwhere(wanted_legs.outdated & ~wanted).tolist()
        self._to_remove = [(wanted_legs.ids[origin], wanted_legs.ids[to]) for origin, to in moved_away]

    def _ask_tables(self, progress: Progress, deadline: float | None) -> None:
        wanted_legs = self._wanted_legs
        blocks = list(wanted_legs.blocks(self._engine.block))

        def ask(block: Block) -> Table:
            origins, destinations = ([wanted_legs.points[place] for place in side] for side in block)
            return self._engine.table(origins, destinations)

        step = f"Fetching {self.left:,} legs"
        if blocks:
            progress(step, 0.0)
        for done, (block, table) in enumerate(answers(ask, blocks, deadline), 1):
            self._found[np.ix_(*block)] = table
            progress(step, done / len(blocks))
            self._save_if_due()

    def _unanswered(self) -> list[list[int]]:
        """The pairs that the tables have left open, each next to its reverse."""
        return sorted(
            np.argwhere(self._wanted_legs.pairs & np.isnan(self._found[..., 0])).tolist(), key=sorted
        )

    def _ask_singly(self, progress: Progress, deadline: float | None) -> None:
        wanted_legs, pairs = self._wanted_legs, self._unanswered()

        def ask(pair: list[int]) -> tuple[float, float]:
            way = self._engine.way(wanted_legs.points[pair[0]], wanted_legs.points[pair[1]])
            return (way.km, way.minutes) if way else (np.inf, np.inf)

        for done, (pair, figures) in enumerate(answers(ask, pairs, deadline), 1):
            self._found[pair[0], pair[1]] = figures
            progress(f"Routing {len(pairs):,} of them one by one", done / len(pairs))
            self._save_if_due()

    def _save_if_due(self) -> None:
        if (began := time.monotonic()) >= self._next_save:
            self._save_found()
            ended = time.monotonic()
            self._next_save = ended + max(_SAVE_SECONDS, 10 * (ended - began))  # a file is written whole

    def _save_found(self) -> None:
        """A leg waits for its reverse, since alone it would be used for both directions."""
        wanted_legs, known = self._wanted_legs, ~np.isnan(self._found[..., 0])
        ready = wanted_legs.pairs & known & ~self._saved & (known | ~wanted_legs.pairs).T
        legs = []
        for (origin, to), (km, minutes) in zip(
            np.argwhere(ready).tolist(), self._found[ready].tolist(), strict=True
        ):
            figures = (0.0, 0.0, True) if km == np.inf else (round(km, 3), round(minutes, 2), False)
            leg = Leg(wanted_legs.ids[origin], wanted_legs.ids[to], *figures)
            legs.append(leg.stamped(self._engine.profile, wanted_legs.ends(origin, to)))
        if legs or self._to_remove:
            self._save(legs, self._to_remove)
        self._saved |= ready
        self._to_remove = []

    def warnings(self) -> list[str]:
        wanted_legs = self._wanted_legs
        closed = self._saved & np.isinf(self._found[..., 0])
        most = (len(wanted_legs.ids) - len(self._off_road) - 1) / 2
        cut_off = np.flatnonzero(np.maximum(closed.sum(axis=0), closed.sum(axis=1)) > most).tolist()
        findings = (
            (list(wanted_legs.unlocated), "No legs are fetched for {}: lat or lon is missing. Fill them in."),
            (
                [wanted_legs.ids[place] for place in self._off_road],
                f"No legs are fetched for {{}}: the engine's map has no road within {NEAR_ROAD_METRES:,} m. "
                "Correct the coordinates, or write the legs yourself.",
            ),
            (
                [wanted_legs.ids[place] for place in cut_off if closed.any()],
                "Most legs to or from {} are closed: the engine finds no way. Unless that is an island, move "
                "the coordinates to a road that a tanker may use.",
            ),
        )
        lines = [text.format(listed([*map(quoted, places)], _NAMED)) for places, text in findings if places]
        if former := sorted(wanted_legs.former_profiles):
            lines.append(
                f"Legs that were fetched as {listed(former)} are fetched again as {self._engine.profile}, "
                "since the truck's settings have changed."
            )
        return lines

    def unfinished(self) -> list[str]:
        """The places that most of the legs still wanted start or end at."""
        left = self._wanted_legs.pairs & ~self._saved
        counts = left.sum(axis=0) + left.sum(axis=1)
        most = np.flatnonzero(counts > counts.max(initial=0) / 2)
        return [self._wanted_legs.ids[place] for place in most]
