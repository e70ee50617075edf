"""Delivery hours: `6-22`, `22:00-06:00`, `6-9 13-20`, `Mo-Fr 6-22; Sa 8-14`."""

import re
from functools import lru_cache

from routing_core.model.clock import DAY

Span = tuple[float, float]
Week = tuple[tuple[Span, ...], ...]

_WEEKDAYS = (
    "mo mon monday pn pon poniedziałek",
    "tu tue tues tuesday wt wtorek",
    "we wed wednesday śr sr środa",
    "th thu thur thurs thursday cz czw czwartek",
    "fr fri friday pt piątek",
    "sa sat saturday sb so sob sobota",
    "su sun sunday nd ndz niedz niedziela",
)
WEEKDAY = {name: number for number, names in enumerate(_WEEKDAYS) for name in names.split()}
_TIME = r"\d{1,2}(?:[:.]\d\d){0,2}"
_WORD = r"[^\W\d_]+"
_ALWAYS = r"always|24/7|24 ?h|całodobowo|całą dobę"
_TOKEN = re.compile(
    rf"(?P<opens>{_TIME})\s*-\s*(?P<closes>{_TIME})(?![\d:.])"
    rf"|(?P<always>{_ALWAYS})\b"
    r"|(?P<closed>off|closed|nieczynn[ea]|zamknięt[ea])\b"
    r"|(?:and|i)\b"
    rf"|(?P<first>{_WORD})\.?(?:\s*-\s*(?P<last>{_WORD})\.?)?:?"
    r"|[\s,;]+"
)


@lru_cache(maxsize=4096)
def parse_hours(text: str | None) -> Week | None:
    """The spans, in clock minutes, that open on each weekday from Monday; None if always open.

    A span that passes midnight belongs to the day on which it opens. A later rule replaces an earlier
    one on the weekdays that it names, but adds to one that names just the same. Raises ValueError, with the
    cause, for anything else.
    """
    text = re.sub("[\u2010-\u2015\u2212]", "-", (text or "").strip().lower())
    if not text or re.fullmatch(_ALWAYS, text):
        return None
    week: list[tuple[Span, ...]] = [()] * 7
    named: list[set[int]] = []
    for weekdays, spans in _rules(text):
        adds = spans and set(weekdays) in named
        for weekday in weekdays or range(7):
            week[weekday] = tuple(sorted({*spans, *(week[weekday] if adds else ())}))
        named.append(set(weekdays))
    return tuple(week)


def _rules(text: str) -> list[tuple[list[int], list[Span]]]:
    rules: list[tuple[list[int], list[Span]]] = []
    weekdays: list[int] = []
    spans: list[Span] | None = None  # None until the rule has hours, or is said to have none
    position = 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None:
            raise ValueError(f"{text[position:]!r} is not a span such as 6-22")
        position = token.end()
        if token["first"]:
            if spans is not None:
                weekdays, spans = [], None
            weekdays += _weekdays(token["first"], token["last"])
        elif token["opens"] or token["always"] or token["closed"]:
            if spans is None:
                spans = []
                rules.append((weekdays, spans))
            elif token["closed"] or not spans:
                raise ValueError(
                    f"{token[0]!r} needs weekdays of its own, or the same days are open and closed"
                )
            if not token["closed"]:
                spans.append(_span(token["opens"] or "0", token["closes"] or "24"))
    if spans is None:
        raise ValueError("no hours are given" + (" after the weekdays" if weekdays else ""))
    return rules


def _weekdays(first: str, last: str | None) -> list[int]:
    for name in first, last or first:
        if name not in WEEKDAY:
            raise ValueError(f"{name!r} is not one of the weekdays Mo, Tu, We, Th, Fr, Sa and Su")
    count = (WEEKDAY[last or first] - WEEKDAY[first]) % 7 + 1
    return [(WEEKDAY[first] + offset) % 7 for offset in range(count)]


def _span(opens: str, closes: str) -> Span:
    begin, end = _minutes(opens, DAY), _minutes(closes, 2 * DAY)
    return begin, end + DAY * (end <= begin)


def _minutes(text: str, latest: int) -> float:
    hours, minutes, seconds = [*map(int, re.split("[:.]", text)), 0, 0][:3]
    total = 60 * hours + minutes + seconds / 60
    if minutes > 59 or seconds > 59 or total > latest:
        raise ValueError(f"{text!r} is not a time of day")
    return total
