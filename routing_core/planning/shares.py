"""Share allowances among parts that are solved side by side, so that their results are valid together."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from routing_core.model import Allowance

Key = TypeVar("Key", bound=Hashable)


def shared_allowances(
    allowances: Sequence[Allowance], used: Mapping[Key, Sequence[float]], wants: Mapping[Key, Sequence[float]]
) -> dict[Key, tuple[Allowance, ...]]:
    """Return each part's allowances: what it uses now, and of the rest a share in proportion to its want.

    `used` and `wants` have a figure for each part and allowance. The reserve is shared out likewise.
    """
    shares: dict[Key, list[Allowance]] = {key: [] for key in used}
    for number, allowance in enumerate(allowances):
        all_used, all_wants = (sum(part[number] for part in figures.values()) for figures in (used, wants))
        spare = max(0.0, allowance.litres - all_used)
        before_reserve = allowance.litres - allowance.reserve_litres - all_used
        for key, own in shares.items():
            own_used, share = used[key][number], wants[key][number] / all_wants if all_wants else 0.0
            litres = own_used + math.floor(spare * share)
            free = own_used + before_reserve * (share if before_reserve >= 0 else own_used / all_used)
            reserve = min(litres, max(0.0, litres - free)) if allowance.reserve_litres else 0.0
            own.append(replace(allowance, litres=litres, reserve_litres=reserve))
    return {key: tuple(own) for key, own in shares.items()}
