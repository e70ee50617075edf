"""Delivery hours: `6-22`, `6-9 13-20`, `Mo-Fr 6-22; Sa 8-14`, `od 6:00 do 22:00 pn-pt`."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import dropwhile

from routing_core.model.hours_phrases import EVERY_DAY, Pause, Phrase, is_always, phrases_of

Span = tuple[float, float]
Week = tuple[tuple[Span, ...], ...]
Rule = Sequence[Phrase]  # hours, with the weekdays before or after them

_MOST_PHRASES = 200
_WORKING_WEEK = 5


@lru_cache(maxsize=4096)
def parse_hours(text: str | None) -> Week | None:
    """The spans, in clock minutes, that open on each weekday from Monday; None if always open.

    A span that passes midnight belongs to the day on which it opens. A later rule replaces an earlier
    one on the weekdays that it names, but adds to one that names just the same. Raises ValueError, with the
    cause, for anything else.
    """
    if not text or is_always(text):
        return None
    phrases = list(phrases_of(text))
    week: list[tuple[Span, ...]] = [()] * 7
    named = []
    rules = _rules([phrase for phrase in phrases if not phrase.excepted])
    for rule in sorted(rules, key=lambda rule: _weekdays(rule) != EVERY_DAY):  # the others are exceptions
        weekdays, spans = _weekdays(rule), _spans(rule)
        adds = spans and weekdays in named
        for weekday in weekdays:
            week[weekday] = tuple(sorted({*spans, *(week[weekday] if adds else ())}))
        named.append(weekdays)
    for weekday in {day for phrase in phrases if phrase.excepted for day in phrase.weekdays or ()}:
        _check_exception(weekday, phrases, rules)
        week[weekday] = ()
    return tuple(week)


def _weekdays(rule: Rule) -> frozenset[int]:
    named = [phrase.weekdays for phrase in rule if phrase.weekdays is not None]
    return frozenset().union(*named) if named else EVERY_DAY


def _spans(rule: Rule) -> list[Span]:
    hours = [phrase for phrase in rule if not phrase.is_days]
    for phrase in hours[1:]:
        if not (phrase.span and hours[0].span):
            raise ValueError(
                f"{phrase.text!r} needs weekdays of its own, or the same days are open and closed"
            )
    return [phrase.span for phrase in hours if phrase.span]


def _check_exception(weekday: int, phrases: Rule, rules: Sequence[Rule]) -> None:
    """`6-22 except Su 8-14` does not close Sundays, and nor may an exception to one rule undo another."""
    rest = list(dropwhile(lambda phrase: phrase.excepted, dropwhile(lambda p: not p.excepted, phrases)))
    has_hours_before = not all(phrase.is_days for phrase in phrases[: len(phrases) - len(rest)])
    own_hours = rest and not rest[0].is_days and has_hours_before
    if own_hours or sum(weekday in _weekdays(rule) for rule in rules) > 1:
        raise ValueError("it is not clear whether the excepted days are closed, so give them a rule instead")


def _rules(phrases: Rule) -> list[Rule]:
    """Pair hours with weekdays. Where that can be done in several ways, the punctuation decides."""
    if len(phrases) > _MOST_PHRASES:
        raise ValueError("there are too many of them")
    if all(phrase.is_days for phrase in phrases):
        raise ValueError("no hours are given" + " with the weekdays" * bool(phrases))

    @cache
    def rules_from(start: int) -> list[Rule] | None:
        if start == len(phrases):
            return []
        for end, is_clear in _ends(phrases, start):
            if (rest := rules_from(end)) is not None:
                if not is_clear:
                    raise ValueError("it is not clear which hours go with which days, so put ; between rules")
                return [phrases[start:end], *rest]
        return None

    if (rules := rules_from(0)) is None:
        lacking = "no hours are given for" if phrases[-1].is_days else "no weekdays are given for"
        raise ValueError(f"{lacking} {phrases[-1].text!r}")
    return rules


def _ends(phrases: Rule, start: int) -> Iterator[tuple[int, bool]]:
    """Where a rule may end, the likeliest first, and whether no other end is just as likely.

    A rule is a run of weekdays and a run of hours, in either order. The first may be hours alone.
    """
    middle = _end_of_run(phrases, start)
    may_stand_alone = start == 0 and not phrases[0].is_days
    if middle == len(phrases):
        yield from [(middle, True)] * may_stand_alone
        return
    end = _end_of_run(phrases, middle)
    breaks = {at: _break(phrases, at) for at in range(middle + 1, end)}
    strongest = max(breaks.values(), default=0)
    inner = [at for at in breaks if breaks[at] == strongest]
    cuts = [(at, len(inner) == 1) for at in inner]
    before, after = phrases[middle].pause, phrases[end].pause if end < len(phrases) else Pause.NONE
    # 6-22 pn-pt, sob 8-14 has two rules with weekdays, but 6-22 sob, nd 8-14 has a rule and its exception.
    is_no_exception = may_stand_alone and len(_weekdays(phrases[middle:end])) >= _WORKING_WEEK
    cuts_first = end < len(phrases) and (
        strongest >= Pause.SEMICOLON > after or (is_no_exception and not after)
    )
    if may_stand_alone:
        for at in range(1, middle):  # 6-22; 8-14 sob
            if _break(phrases, at) >= Pause.SEMICOLON:
                yield at, _clashes(phrases[at - 1], phrases[at])
        if before >= after and (before or not cuts_first):
            yield middle, True
    yield from [*cuts, (end, True)] if cuts_first else [(end, True), *cuts]
    if may_stand_alone:
        yield middle, not (is_no_exception and after > before)


def _end_of_run(phrases: Rule, start: int) -> int:
    others = (at for at in range(start, len(phrases)) if phrases[at].is_days != phrases[start].is_days)
    return next(others, len(phrases))


def _break(phrases: Rule, at: int) -> int:
    """How strongly a phrase is set off from the one before, which is of its kind."""
    return phrases[at].pause + Pause.SEMICOLON * _clashes(phrases[at - 1], phrases[at])


def _clashes(one: Phrase, other: Phrase) -> bool:
    """Whether two phrases are hours that nobody would give for the same day."""
    if one.span and other.span:
        return one.span[0] < other.span[1] and other.span[0] < one.span[1]
    return not one.is_days
