"""The phrases of delivery hours, in Polish and English: each names some weekdays, or a span."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

from routing_core.model.clock import DAY

_WEEKDAYS = (
    "mo mon monday mondays pn pon poniedz poniedziałek poniedziałku poniedziałki poniedziałków",
    "tu tue tues tuesday tuesdays wt wto wtorek wtorku wtorki wtorków",
    "we wed wednesday wednesdays śr sr śro środa środy środę śród",
    "th thu thur thurs thursday thursdays cz czw czwartek czwartku czwartki czwartków",
    "fr fri friday fridays pt pią piąt piątek piątku piątki piątków",
    "sa sat saturday saturdays sb so sob sobota soboty sobotę sobót",
    "su sun sunday sundays nd ndz ni niedz niedziela niedzieli niedziele niedzielę niedziel",
)
WEEKDAY = {name: number for number, names in enumerate(_WEEKDAYS) for name in names.split()}
EVERY_DAY = frozenset(range(7))

# People leave accents out, so text is matched without them, letter for letter.
_PLAIN = str.maketrans("ąćęłńóśźż\u2010\u2011\u2012\u2013\u2014\u2015\u2212÷~", "acelnoszz---------")
_PLAIN_WEEKDAY = {name.translate(_PLAIN): number for name, number in WEEKDAY.items()}
_END = r"(?![a-z])"
_DAY = rf"(?:{'|'.join(_PLAIN_WEEKDAY)}){_END}"
_HOUR_WORD = rf"(?:godz(?:in(?:ach|ami|y|a|)|)|hours|hrs?|[gh]){_END}\.?"
_TIME = rf"(?:\d{{3,4}}|\d\d?(?:[:.]\d\d){{0,2}})(?![:.]?\d)(?: ?[ap]\.?m{_END}\.?| ?{_HOUR_WORD})?"
_FROM = rf"(?:od|from){_END} ?(?:{_HOUR_WORD} ?)?"
_UNTIL = rf"(?:do|to|until|till|through|thru){_END} ?(?:{_HOUR_WORD} ?)?"
_BETWEEN = rf"(?:(?:po)?miedzy|between) (?:{_HOUR_WORD} ?)?"
ALWAYS = (
    rf"24 ?(?:{_HOUR_WORD})? ?/ ?(?:7|24|dobe|doba)(?![\d:.]?\d| ?- ?\d)|24 ?{_HOUR_WORD}(?: na dobe| a day)?"
    r"|calodob(?:ow[oaey]|\.)|cal[ay] (?:dob[ea]|czas)|non[ -]?stop|zawsze|dowoln(?:ie|[ea])"
    r"|b(?:ez|rak) ograniczen|always|any ?time|all day|no (?:limits?|restrictions?)"
)
_HOLIDAYS = rf"(?:dni )?swi(?:eta?|at|ateczne){_END}|(?:public |bank )?holidays?{_END}|ph{_END}"
_PHRASE = re.compile(
    rf"(?P<always>{ALWAYS}){_END}"
    r"|(?P<daily>codz(?:iennie|ien)?|7 dni(?: w tyg(?:odniu)?)?|7/7|caly tydzien|wszystkie dni|daily"
    rf"|every ?day|7 days(?: a week)?){_END}"
    rf"|(?:{_FROM}|(?P<between>{_BETWEEN}))?(?P<opens>{_TIME})"
    rf" ?(?:-+ ?(?:{_UNTIL})?|{_UNTIL}|(?(between)(?:a|i|and) |(?!)))(?P<closes>{_TIME})"
    rf"|(?:{_FROM}|(?:po|after) (?:{_HOUR_WORD} ?)?)(?P<only_opens>{_TIME})"
    rf"|(?:{_UNTIL}|(?:przed|before) (?:{_HOUR_WORD} ?)?)(?P<only_closes>{_TIME})"
    r"|(?P<closed>off|closed|nieczynn[eay]|zamkniet[eay]|(?:brak|bez) dostaw|no deliver(?:y|ies)"
    rf"|(?<=.)brak){_END}"
    # On its own `nie` is no, and it is Sunday only at the end of a range.
    rf"|(?:{_FROM})?(?P<first>{_DAY})\.? ?(?:- ?|{_UNTIL})(?P<last>{_DAY}|nie{_END})|(?P<day>{_DAY})"
    rf"|(?P<working>(?:dni )?(?:robocze|powszednie)|weekdays|work(?:ing )?days){_END}"
    rf"|(?P<weekend>weekend(?:y|s|u|ow)?){_END}"
    rf"|(?P<others>pozostale(?: dni)?|other days){_END}"
    rf"|(?P<holidays>{_HOLIDAYS})"
    rf"|(?P<but>oprocz|procz|bez|poza|z wyjatkiem|except(?: for| on)?){_END}"
    r"|(?P<semicolon>[;|\n])|(?P<comma>[,/])|(?P<dash>-)|[ .:()\[\]&+]"
    rf"|(?:and|i|oraz|lub|or|w|on|tylko|only|czynn[ea]|otwart[ea]|open|dostaw[ay]){_END}|{_HOUR_WORD}"
)
_GROUPS = {"daily": EVERY_DAY, "working": range(5), "weekend": (5, 6), "holidays": ()}


class Pause(IntEnum):
    """What sets a phrase off from the one before."""

    NONE = 0
    COMMA = 1
    SEMICOLON = 2


@dataclass(frozen=True)
class Phrase:
    """Weekdays, a span, or with neither a word for closed."""

    text: str
    pause: Pause
    weekdays: frozenset[int] | None = None
    span: tuple[float, float] | None = None
    excepted: bool = False

    @property
    def is_days(self) -> bool:
        return self.weekdays is not None


def tidied(text: str) -> str:
    """In lower case, with single spaces, and with 6,00-22,00 as times."""
    text = re.sub(r"[^\S\n]+", " ", unicodedata.normalize("NFC", text).strip().lower())
    return re.sub(r"(?<![\d:.-])(\d\d?),([03]0 ?[-\u2013] ?\d\d?),([03]0)(?![\d:.-])", r"\1:\2:\3", text)


def is_always(text: str) -> bool:
    return bool(re.fullmatch(f"(?:{ALWAYS}|24|)", tidied(text).translate(_PLAIN)))


def names_holidays(text: str) -> bool:
    return bool(re.search(rf"(?<![a-z])(?:{_HOLIDAYS})", tidied(text).translate(_PLAIN)))


def phrases_of(typed: str) -> Iterator[Phrase]:
    """Raises ValueError at the first word that is not understood, since it may change the meaning."""
    text = tidied(typed)
    plain, position = text.translate(_PLAIN), 0
    pause, dashed, named = Pause.NONE, False, set[int]()
    but: str | None = None  # a word such as `except`, while its weekdays last
    last: Phrase | None = None
    while position < len(text):
        match = _PHRASE.match(plain, position)
        if match is None:
            raise _not_understood(text[position:])
        words, position, kind = text[position : match.end()].strip(), match.end(), match.lastgroup
        if kind in ("comma", "semicolon"):
            pause = max(pause, Pause[kind.upper()])
        elif kind == "dash":
            dashed = True
        elif kind == "but":
            but, last = words, None
        elif kind:
            weekdays = _weekdays(match, named)
            if but and last and (weekdays is None or pause is Pause.SEMICOLON):
                but = None
            if but and weekdays is None:
                raise ValueError(f"{but!r} can only be followed by weekdays")
            if dashed and (last is None or last.is_days == (weekdays is not None)):
                raise ValueError(f"the dash before {words!r} joins no range")
            last = Phrase(words, pause, weekdays, _span(match), excepted=bool(but))
            yield last
            pause, dashed, named = Pause.NONE, False, named | (weekdays or set())
    if dashed or (but and not last):
        raise ValueError(f"nothing follows {but or '-'!r}")


def _not_understood(rest: str) -> ValueError:
    if word := re.match(r"[^\W\d_]+", rest):
        return ValueError(f"{word[0]!r} is not one of the weekdays, nor another word that is understood")
    return ValueError(f"{rest!r} is not a span such as 6-22")


def _weekdays(match: re.Match[str], named: set[int]) -> frozenset[int] | None:
    if name := match["first"] or match["day"]:
        first, last = _PLAIN_WEEKDAY[name], _PLAIN_WEEKDAY.get(match["last"] or name, 6)
        return frozenset((first + offset) % 7 for offset in range((last - first) % 7 + 1))
    if match["others"]:
        return EVERY_DAY - named
    return frozenset(_GROUPS[match.lastgroup]) if match.lastgroup in _GROUPS else None


def _span(match: re.Match[str]) -> tuple[float, float] | None:
    opens, closes = match["opens"] or match["only_opens"], match["closes"] or match["only_closes"]
    if not (opens or closes or match["always"]):
        return None
    begin, end = _minutes(opens or "0", DAY), _minutes(closes or "24", 2 * DAY)
    if opens and closes and "m" in closes and "m" not in opens and 0 < begin < end - DAY / 2:
        raise ValueError(f"{opens!r} may be in the morning or the afternoon, so it needs am or pm too")
    return begin, end + DAY * (end <= begin)


def _minutes(text: str, latest: int) -> float:
    parts = re.findall(r"\d+", text)
    if len(parts[0]) > 2:  # 0630
        parts = [parts[0][:-2], parts[0][-2:]]
    hours, minutes, seconds = [*map(int, parts), 0, 0][:3]
    half_day = re.search(r"([ap])\.?m", text)
    total = 60 * (hours % 12 + 12 * (half_day[1] == "p") if half_day else hours) + minutes + seconds / 60
    if minutes > 59 or seconds > 59 or total > latest or (half_day and not 1 <= hours <= 12):
        raise ValueError(f"{text!r} is not a time of day")
    return total
