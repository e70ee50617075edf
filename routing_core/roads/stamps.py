"""The column `fetched`, which tells an engine's leg from the user's.

A stamp reads `osrm x1 80km/h 1a2b3c4d5e6f7a8b`: who routed what, a check of the leg's figures, and a
check of its ends' coordinates. Once the figures fail theirs, the leg is the user's. Once the ends do, one has
moved. The row carries all this itself, so it may be sorted, copied and loaded.
"""

import re
import struct
from typing import NamedTuple
from zlib import crc32

from routing_core.roads.engine import Point

COPIED = "copy"  # in place of an engine's profile: the user's leg, taken over from another table
NOWHERE = 0  # in place of the check of the ends: the leg is due to be fetched again

_STAMP = re.compile(r"(.+) ([0-9a-f]{8})([0-9a-f]{8})")


class Leg(NamedTuple):
    """A row of the legs table. The km and minutes of a closed leg are 0 where they are left empty."""

    from_id: str
    to_id: str
    km: float
    minutes: float
    closed: bool
    fetched: str | None = None

    def stamped(self, profile: str, ends: int) -> "Leg":
        return Leg(*self[:5], f"{profile} {self._figures():08x}{ends:08x}")

    def source(self) -> tuple[str, int] | None:
        """The profile and the check of the ends, or None if the user wrote or changed the leg."""
        stamp = _STAMP.fullmatch((self.fetched or "").strip())
        return (stamp[1], int(stamp[3], 16)) if stamp and int(stamp[2], 16) == self._figures() else None

    def _figures(self) -> int:
        return crc32(struct.pack("<dd?", self.km + 0.0, self.minutes + 0.0, self.closed))  # -0.0 is 0.0


def spot(point: Point) -> bytes:
    """Where a place is, to about a metre, so that a spreadsheet's rounding does not move it."""
    return struct.pack("<ii", round(point[0] * 1e5), round(point[1] * 1e5))


def ends_check(origin: bytes, destination: bytes) -> int:
    return crc32(origin + destination) or 1
