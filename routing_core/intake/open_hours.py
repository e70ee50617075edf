"""A week's opening hours as elapsed minutes, for stations and terminals alike."""

import datetime as dt
from functools import lru_cache

from routing_core.model import DAY, Span, Week, elapsed


@lru_cache(maxsize=4096)
def open_spans(week: Week, date: dt.date, zone: str, days: range) -> tuple[Span, ...]:
    """Return the sorted, disjoint spans that open on some days around a date, on that date's clock."""
    spans = sorted(
        (elapsed(date, max(0, opens + offset * DAY), zone), elapsed(date, closes + offset * DAY, zone))
        for offset in days
        for opens, closes in week[(date.weekday() + offset) % 7]
        if closes + offset * DAY >= 0
    )
    merged: list[Span] = []
    for opens, closes in spans:
        if merged and opens <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(closes, merged[-1][1])
        else:
            merged.append((opens, closes))
    return tuple(merged)
