"""What the kernels' tables are made of."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from routing_core.model import EPS

Records = NDArray[Any]
Record = Any

TERMINAL = -1  # in place of a visit
SLACK = EPS / 2  # allowed on litres and minutes: less than the checker allows, more than rounding adds


def record(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


def table_of(rows: Sequence[Mapping[str, Any]], dtype: np.dtype[Any]) -> Records:
    table = np.zeros(len(rows), dtype)
    for name in rows[0] if rows else ():
        table[name] = [row[name] for row in rows]
    return table
