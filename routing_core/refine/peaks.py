"""Cuts on a crew's busy hours. Deadlines crowd trips into the morning, which a sum of minutes does not see.

A cut spreads a weight of 1 over the minutes of a shift. A trip weighs as much as the lightest stretch in
which it could be driven. One shift's trips do not overlap, so a crew needs as many shifts as they weigh.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from routing_core.jit import inlined, kernel
from routing_core.mip import Effort, Entries, Flags, Floats, GrowingLp, Ints, Model
from routing_core.refine.duties import Duties
from routing_core.refine.numbered import HOME, NumberedProblem

CUTS_PER_CREW = 12

_PIECES = 30  # of a shift, within each of which the minutes weigh the same
_LEAST_EXCESS = 0.02  # in shifts
_LEEWAY_MIN = 1e-3  # more than the rules' tolerances add up to


class PeakCuts:
    """Each crew has a few rows, counted from 0. A new cut takes the place of one that is not needed."""

    def __init__(self, numbered: NumberedProblem, crews: Sequence[tuple[int, ...]]) -> None:
        """`crews` has the kinds of single trips of each."""
        self._numbered, self._crew_of = numbered, np.full(len(numbered.kinds), -1)
        for crew, kinds in enumerate(crews):
            if 0 < numbered.hours["end"][kinds[0]] - numbered.hours["start"][kinds[0]] < math.inf:
                self._crew_of[list(kinds)] = crew
        self._profiles = np.zeros((len(crews) * CUTS_PER_CREW, _PIECES + 1))  # the weight up to each piece
        self._needed_in = np.zeros((len(crews), CUTS_PER_CREW), np.int64)  # the last round, if it is in use
        self._round = 0

    @property
    def in_use(self) -> Flags:
        return self._needed_in.ravel() > 0

    def entries(self, duties: Duties, rows: Flags) -> Entries:
        """The trips' weights in the chosen rows."""
        crew = self._crew_of[duties.kind]
        column, place = np.nonzero(rows.reshape(-1, CUTS_PER_CREW)[crew] & (crew >= 0)[:, None])
        row, weights = crew[column] * CUTS_PER_CREW + place, np.empty(len(column))
        weigh(self._profiles, row, self._stretches(duties), column, weights)
        return Entries(row[weights > 0], column[weights > 0], weights[weights > 0])

    def separate(
        self, duties: Duties, values: Floats, working: Floats, duals: Floats, effort: Effort
    ) -> Flags:
        """Give each crew the cut that a solution with so many shifts breaks most. Return the changed rows."""
        self._round += 1
        self._needed_in[duals.reshape(-1, CUTS_PER_CREW) > 0] = self._round
        changed = np.zeros(self._needed_in.shape, bool)
        for crew, stretches, amounts in self._work(duties.take(values > 1e-6), values[values > 1e-6]):
            place = int(self._needed_in[crew].argmin())
            if self._needed_in[crew, place] == self._round:
                continue
            optimum = GrowingLp(_heaviest_profile(stretches, amounts)).solve(effort)
            if optimum and -optimum.objective > working[crew] + _LEAST_EXCESS:
                pieces = np.maximum(0.0, np.diff(optimum.own_values[: _PIECES + 1]))
                pieces -= pieces.min()  # the crew's row of minutes holds the even part
                if pieces.sum() > 1e-6:
                    self._profiles[crew * CUTS_PER_CREW + place, 1:] = np.cumsum(pieces) / pieces.sum()
                    self._needed_in[crew, place], changed[crew, place] = self._round, True
        return changed.ravel()

    def _work(self, duties: Duties, values: Floats) -> Iterator[tuple[int, Floats, Floats]]:
        crews, stretches = self._crew_of[duties.kind], self._stretches(duties)
        for crew in np.unique(crews[crews >= 0]).tolist():
            yield crew, stretches[crews == crew], values[crews == crew]

    def _stretches(self, duties: Duties) -> Floats:
        """For each trip, its earliest start, its latest start and its length, in pieces of its shift."""
        numbered, stops, hours = self._numbered, duties.stops, self._numbered.hours[duties.kind]
        places = np.where(stops == HOME, numbered.terminal[duties.kind, None], numbered.place[stops])
        service_min = numbered.service_min[stops]
        until_stop = np.cumsum(numbered.minutes[np.roll(places, 1, axis=1), places] + service_min, axis=1)
        until_stop += (hours["start"] + hours["loading_min"])[:, None] - service_min
        span = np.clip(hours["end"] - hours["start"], _LEEWAY_MIN, 1e9)
        length = np.clip(duties.busy_min - _LEEWAY_MIN, 0.0, span)
        until_stop = np.nan_to_num(until_stop, posinf=1e9)
        latest = np.clip(
            (numbered.closes.max(axis=1)[stops] - until_stop).min(axis=1) + _LEEWAY_MIN, 0, span - length
        )
        opens = np.where(stops == HOME, -np.inf, numbered.opens[stops, 0])
        earliest = np.clip((opens - until_stop).max(axis=1), 0, latest)
        stretches: Floats = np.column_stack([earliest, latest, length]) * (_PIECES / span)[:, None]
        return stretches


def _heaviest_profile(stretches: Floats, amounts: Floats) -> Model:
    """The columns are the weight up to each piece, and then each trip's weight."""
    earliest, latest, length = stretches.T[:, :, None]
    bends = np.broadcast_to(np.arange(_PIECES + 1.0), (len(amounts), _PIECES + 1))
    starts = np.hstack([earliest, latest, bends, bends - length])
    trip, which = np.nonzero((earliest <= starts) & (starts <= latest))
    rows, start = np.arange(len(trip)), starts[trip, which]
    terms = [(rows, _PIECES + 1 + trip, np.full(len(trip), -1.0))]
    for moment, sign in (start + length[trip, 0], 1.0), (start, -1.0):
        piece = np.minimum(moment.astype(np.int64), _PIECES - 1)
        terms += [(rows, piece, sign * (piece + 1 - moment)), (rows, piece + 1, sign * (moment - piece))]
    pieces = np.arange(_PIECES)
    terms += [(len(rows) + pieces, pieces + later, np.full(_PIECES, 2.0 * later - 1)) for later in (0, 1)]
    columns, height = _PIECES + 1 + len(amounts), len(rows) + _PIECES
    return Model(
        cost=np.append(np.zeros(_PIECES + 1), -amounts),
        lower=np.zeros(columns),
        upper=np.ones(columns),
        integer=np.zeros(columns, bool),
        row_lower=np.zeros(height),
        row_upper=np.full(height, np.inf),
        entries=Entries._make(map(np.concatenate, zip(*terms, strict=True))),
    )


@kernel
def weigh(profiles: Floats, rows: Ints, stretches: Floats, trips: Ints, weights: Floats) -> None:
    """The lightest stretch has an end at a bend of the profile, or starts as early or as late as it may."""
    for entry in range(len(weights)):
        profile, stretch = profiles[rows[entry]], stretches[trips[entry]]
        earliest, latest, length = stretch[0], stretch[1], stretch[2]
        least = min(_between(profile, earliest, length), _between(profile, latest, length))
        for bend in range(math.ceil(earliest), int(latest) + 1):
            least = min(least, _between(profile, float(bend), length))
        for bend in range(math.ceil(earliest + length), int(latest + length) + 1):
            least = min(least, _between(profile, bend - length, length))
        weights[entry] = least if least > 1e-6 else 0.0


@inlined
def _between(profile: Floats, start: float, length: float) -> float:
    return _up_to(profile, start + length) - _up_to(profile, start)


@inlined
def _up_to(profile: Floats, moment: float) -> float:
    piece = min(int(moment), len(profile) - 2)
    return float(profile[piece] + (moment - piece) * (profile[piece + 1] - profile[piece]))
