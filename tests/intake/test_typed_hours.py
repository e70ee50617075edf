"""Delivery hours as people type them."""

import random

import pytest

from routing_core.model import parse_hours

# Each plain form, with others that mean the same.
ALIKE = {
    "6-22": [
        *("od 6:00 do 22:00", "OD 6 DO 22", "from 6 to 22", "od godz. 6.00 do godz. 22.00", "6 do 22"),
        *("od 6-22", "od 6 - do 22", "0600-2200", "600 - 2200", "6,00-22,00", "6h-22h", "6.00-22.00."),
        *("6am-10pm", "6:00 a.m. to 10:00 p.m.", "w godzinach 6-22", "między 6 a 22", "between 6 and 22"),
        *("codziennie 6-22", "6-22 codziennie", "6-22, 7 dni w tygodniu", "pon-nie 6-22", "6-22 pn-nd"),
    ],
    "0-24": ["24h", "24 H", "24h/7", "24/24", "24", "calodobowo", "Całodobowa", "non stop", "pn-nd 24h"],
    "6-24": ["od 6:00", "po godz. 6", "after 6am"],
    "0-14": ["do 14", "przed 14:00", "until 2 pm"],
    "22-6": ["od 22 do 6", "10pm-6am", "tylko 22:00-6:00"],
    "6-9 13-20": ["6-9 / 13-20", "6-9,13-20", "od 6 do 9 oraz od 13 do 20", "6-9; 13-20", "6-9\n13-20"],
    "Mo-Fr 6-22": [
        *("6-22 pn-pt", "6-22, pon.-pt.", "6:00-22:00 (pn – pt)", "6-22; pn-pt", "pn-pt - 6-22", "pn-pt6-22"),
        *("od poniedziałku do piątku w godz. 6-22", "poniedzialek-piatek 6-22", "6-22 w dni robocze"),
        *("from 6 to 22 Monday to Friday", "6-22 oprócz sobót i niedziel", "6-22 except weekends"),
        *("6-22 pn-pt, weekend nieczynne", "pn-pt 6-22, sob, nd brak dostaw", "6-22 pn, wt, śr, czw, pt"),
    ],
    "Mo-Fr 6-9 13-20": ["6-9, 13-20 pn-pt", "6-9 i 13-20 pn-pt", "pn-pt 6-9; 13-20"],
    "Mo-Fr 6-22; Sa 8-14": [
        *("6-22 pn-pt; 8-14 sob", "6-22 pn-pt 8-14 sob", "6-22 pn-pt, 8-14 sob.", "6-22 pn-pt; sob 8-14"),
        *("6-22 pn-pt, sob 8-14", "pn-pt 6-22, 8-14 sob", "pn-pt 6-22\nsob 8-14", "8-14 sob, pn-pt 6-22"),
        *("6-22 (pn-pt), sob 8-14", "pn-pt 6-22 / sob 8-14", "6-22 pn-pt sob 8-14"),
    ],
    "Mo-Fr 6-22; Sa 8-14; Su 9-13": ["pn-pt 6-22; 8-14 sob; nd 9-13", "pn-pt 6-22, 8-14 sob, nd 9-13"],
    "Mo-Fr 6-22; Sa-Su 8-14": [
        *("6-22 sob, nd 8-14", "6-22, sob, nd 8-14", "6-22; 8-14 sob-nd", "6-22 (weekendy 8-14)"),
        *("6-22 pn-pt, sob i nd 8-14", "weekend 8-14; pozostałe dni 6-22", "weekend 8-14; codziennie 6-22"),
    ],
    "Mo-Sa 6-22; Su 8-20": ["pon.-sob. 6.00-22.00; niedz. 8-20", "pn-sb 6-22, niedziele i święta 8-20"],
    "Mo-Sa 0-24": ["24h pn-sob", "całodobowo bez niedziel i świąt", "24/7; nd nieczynne"],
    "Mo 6-9 13-20; Tu-We 8-12": ["Mo 6-9, 13-20 Tu, We 8-12"],
}


def week(text):
    return parse_hours(text) or parse_hours("0-24")


@pytest.mark.parametrize("plain", ALIKE)
def test_forms_that_mean_the_same(plain):
    assert {text: week(text) for text in ALIKE[plain]} == dict.fromkeys(ALIKE[plain], week(plain))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("6-22 po awizacji", "'po'"),
        ("6-22 przerwa 12-13", "'przerwa'"),
        ("24h oprócz 7-9", "only be followed by weekdays"),
        ("6-22 oprócz niedziel 8-14", "not clear"),
        ("6-22 oprócz", "nothing follows"),
        ("6-22 pn-pt, sob, nd 8-14", "not clear"),
        ("6-9; 13-20 pn-pt", "not clear"),
        ("pn-śr-pt 6-22", "joins no range"),
        ("6-22 pn-pt, 8-14", "not clear"),
        ("6-22, nd nie", "'nie'"),
        ("2-5pm", "am or pm"),
        ("6-22 " * 300, "too many"),
    ],
    ids=lambda text: text[:25],
)
def test_what_could_be_misread_is_refused(text, says):
    with pytest.raises(ValueError, match=says):
        parse_hours(text)


def test_rules_in_either_order_and_with_any_punctuation():
    """A random week comes back from how it is typed."""
    rng, names = random.Random(1), ["pon", "wt", "śr", "czw", "pt", "sob", "niedz"]
    for _ in range(500):
        starts = sorted(rng.sample(range(7), rng.randint(1, 4)))
        mark, hours_first = rng.choice(["; ", "\n", ", ", " "]), rng.random() < 0.5
        expected, rules = [()] * 7, []
        for first, stop in zip(starts, [*starts[1:], 7], strict=True):
            opens, closes = rng.randint(0, 11), rng.randint(12, 24)
            expected[first:stop] = [((60 * opens, 60 * closes),)] * (stop - first)
            days = names[first] + f"-{names[stop - 1]}" * (stop - first > 1)
            hours = rng.choice(["{}-{}", "od {}:00 do {}:00", "{}.00 – {}.00"]).format(opens, closes)
            hours_first = rng.random() < 0.5 if mark in ("; ", "\n") else hours_first
            rules.append(f"{hours} {days}" if hours_first else f"{days} {hours}")
        assert parse_hours(mark.join(rules)) == tuple(expected), rules
