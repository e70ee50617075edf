"""What is refused and warned of in products and compartments, wherever the rows come from."""

from dataclasses import replace
from itertools import permutations

import pytest

from routing_core.intake import build_problem, validate
from routing_core.model import InputError, Product, parse_compartments
from tests.problems import demand, shift, tiny_tables

TANK = {"capacity_litres": 16_000, "compartments": "9000 7000"}


def tables(*names, densities=None, **columns):
    demands = [demand("A", 1_000 + at, product=name) for at, name in enumerate(names)]
    products = tuple(Product(*item) for item in (densities or {}).items())
    tanker = replace(shift(), **TANK | columns)
    return replace(tiny_tables(demands, [tanker], legs={"T A": 10}), products=products)


@pytest.mark.parametrize(
    "text",
    [
        *("9000 7000", "9000/7000", "9000 + 7000", "9000;7000", "9000, 7000", "9000,7000", "9000,0/7000.0"),
        *("9 000/7 000", "9 000 7 000", "9\u00a0000 7\u00a0000", "9000 l 7000L", " 9000\n7000/"),
    ],
)
def test_compartments_as_people_type_them(text):
    assert parse_compartments(text) == ((9000, ""), (7000, ""))


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("50 100", [(50, ""), (100, "")]),
        ("9 500/7 500", [(9500, ""), (7500, "")]),
        ("9000 diesel: 5000,5", [(9000, ""), (5000.5, "diesel")]),
        ("9000 Pb 95:4 000/Pb 98 : 3000", [(9000, ""), (4000, "Pb 95"), (3000, "Pb 98")]),
        ("diesel:90 petrol:100", [(90, "diesel"), (100, "petrol")]),
        ("9000 95:4000+ON+:3000", [(9000, ""), (4000, "95"), (3000, "ON+")]),
        ('9000 "95 E10":4000', [(9000, ""), (4000, "95 E10")]),
    ],
)
def test_named_and_small_compartments(text, parts):
    assert list(parse_compartments(text)) == parts


@pytest.mark.parametrize(
    "text",
    [
        *("9.000 7.000", "9,000", "9000 0", "-9000", "9000-7000", "diesel", "diesel:", "3x5000", "nan"),
        *("9000 95 E10:4000", "diesel 5000 petrol:4000", "9000 -7000 diesel:5000", "3x5000 diesel:4000"),
    ],
)
def test_doubtful_compartments_are_refused(text):
    with pytest.raises(InputError, match=r"column compartments: .* are not compartments"):
        validate(tables("diesel", compartments=text))


def test_one_spelling_wins_whatever_the_order():
    rows = [
        demand(station, 1_000, product=name) for station, name in zip("ABC", ("ON", "On", "On"), strict=True)
    ]
    tanker = replace(shift(), compartments="on:9000")
    for order in permutations(rows):
        found = tiny_tables(list(order), [tanker], legs={"T A": 1, "T B": 1, "T C": 1})
        problem = build_problem(replace(found, products=(Product("oN", 0.84),)))
        assert (problem.products, problem.densities) == (["On"], {"On": 0.84})
        assert problem.shifts[0, "V1"].compartments == ((9000, "On"),)


@pytest.mark.parametrize(
    ("found", "message"),
    [
        (tables("diesel", "Diesel"), "is a duplicate of row"),
        (tables("diesel", None), "the product is missing, though 'A' takes 'diesel'"),
        (tables("diesl", densities={"diesel": 0.84}, max_load_kg=9e3), "no density.*Did you mean 'diesel'"),
        (tables(None, max_load_kg=9e3), "needs its density"),
        (tables("diesel", densities={"diesel": 840}), "kg per cubic metre.*0.84"),
        (tables("diesel", densities={"diesel": 0.84, "Diesel": 0.83}), "differs in kg_per_litre"),
        (tables("diesel", compartments="9 500 6 500"), "add up to 1,?015 litres"),
        (tables("diesel", compartments="1000 " * 16), "limit of 12"),
        (tables(*(f"p{number}" for number in range(13))), "more products than the limit of 12"),
    ],
)
def test_faults(found, message):
    with pytest.raises(InputError, match=message):
        validate(found)


def test_a_station_must_allow_a_stop():
    found = tables("diesel")
    with pytest.raises(InputError, match="would let no tanker call"):
        validate(replace(found, stations=(replace(found.stations[0], stops_per_day=0),)))


@pytest.mark.parametrize(
    ("found", "message"),
    [
        (tables("diesel", "diesl"), "count as two products"),
        (tables("Pb 95", "pb95"), "count as two products"),
        (tables("diesel", compartments="9000 deisel:7000"), "'deisel' and 'diesel'"),
        (tables("diesel", compartments="9000 5000"), "add up to 14"),
        (tables("diesel", "pb95", compartments=None), "no compartments"),
        (tables("diesel", compartments="9000 lpg:7000", full_load=True), "of no one product"),
        (tables("diesel", densities={"diesel": 0.84}, max_load_kg=9e3, full_load=True), "13,440 kg"),
        (tables("diesel", densities={"diesel": 0.84}, max_load_kg=26), "tonnes"),
    ],
)
def test_warnings(found, message):
    (warning,) = validate(found)
    assert message in warning


def test_a_row_of_no_litres_and_no_product_is_warned_of():
    found = tables("diesel")
    (warning,) = validate(replace(found, demands=(*found.demands, demand("A", 0))))
    assert "has no effect" in warning


def test_grades_and_listed_products_pass_in_silence():
    assert validate(tables("pb95", "pb98", "diesel", "ON", "LPG")) == ()
    assert validate(tables("diesel", "diesel+", densities={"diesel": 0.84, "diesel+": 0.84})) == ()
