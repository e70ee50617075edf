"""The tables of supply in files: read back whole, and refused clearly."""

from dataclasses import replace

import pytest

import routing_core
from routing_core.files import read_tables, write_tables
from routing_core.intake import build_problem
from routing_core.model import (
    AllowanceRow,
    InputError,
    Legs,
    OutageRow,
    Station,
    SupplyRow,
    Terminal,
    parse_terminals,
)
from routing_core.rules import assemble
from tests.problems import MONDAY, date, shift, supply_tables, tank
from tests.rules.test_supply import BOTH, LEGS, PRICES, network, problem_of


def read(tables, path):
    write_tables(tables, path)
    return read_tables(path, start=MONDAY)


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
@pytest.mark.parametrize("seed", range(4))
def test_what_is_written_is_read_back(seed, name, tmp_path):
    again = read(tables := supply_tables(seed), tmp_path / name)
    for table in "terminals", "yards", "stations", "shifts", "supply", "outages", "allowances":
        assert getattr(again, table) == getattr(tables, table)


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("T1 t2", ["T1", "T2"]),
        ("Old Port", ["Old Port"]),
        ("old port, T1;T9", ["Old Port", "T1", "T9"]),
        (" ANY ", ["T1", "T2", "Old Port"]),
    ],
)
def test_lists_of_terminals(text, ids):
    assert parse_terminals(text, ["T1", "T2", "Old Port"]) == ids


NO_YARD_LEGS = Legs.of([(*pair.split(), km, km) for pair, km in LEGS.items() if "Y" not in pair])


@pytest.mark.parametrize(
    ("tables", "file", "column", "says"),
    [
        (network(shifts=[shift(load_at="U V")]), "shifts", "load_at", "unknown terminal 'V'"),
        (
            network(stations=[Station("A", supplied_from="Y")]),
            "stations",
            "supplied_from",
            "unknown terminal",
        ),
        (network(shifts=[shift(yard_id="Y2")]), "shifts", "yard_id", "Did you mean 'Y'"),
        (replace(network(), legs=NO_YARD_LEGS), "shifts", "yard_id", "the yard 'Y' has no leg"),
        (network(supply=(PRICES[0], SupplyRow("U"))), "supply", "price", "the price is missing"),
        (network(supply=PRICES[:1]), "terminals", "terminal_id", "'U' has no row in supply"),
        (
            network(supply=(PRICES[0], SupplyRow("U", price=501))),
            "supply",
            "price",
            "501 is far from the others",
        ),
        (network(supply=(*PRICES, SupplyRow("T", price=5.03))), "supply", "terminal_id", "differs in price"),
        (network(supply=(SupplyRow("T", "diesel"),)), "supply", "product", "though no station does"),
        (network(outages=(OutageRow("X", date(0)),)), "outages", "terminal_id", "unknown terminal 'X'"),
        (
            network(allowances=(AllowanceRow("T", date(1), date(0), 9),)),
            "allowances",
            "last_date",
            "is before",
        ),
        (network(hours="at night"), "terminals", "loading_hours", "are not loading hours"),
    ],
)
def test_a_fault_names_its_cell(tables, file, column, says, tmp_path):
    with pytest.raises(InputError) as error:
        read(tables, tmp_path)
    (fault,) = error.value.faults
    assert (fault.file.endswith(f"{file}.csv"), fault.column, bool(fault.row)) == (True, column, True)
    assert says in str(fault)


@pytest.mark.parametrize(
    ("tables", "says"),
    [
        (network(supply=(PRICES[0], SupplyRow("U", price=50.1))), "50.1 is far from the others"),
        (network(outages=(OutageRow("T", date(0), product="pb89"),)), "no station takes 'pb89'"),
        (network(stations=[Station("A", needs="pomp")]), "no shift has 'pomp'"),
        (network(shifts=[shift(break_after_work_min=6)]), "write 360"),
    ],
)
def test_a_likely_slip_is_warned_of(tables, says, tmp_path):
    (warning,) = read(tables, tmp_path).warnings
    assert says in warning


@pytest.mark.parametrize("litres", ['"900,000"', "900.000", "900 000"])
def test_an_allowance_in_hundreds_of_thousands_is_not_taken_for_hundreds(litres, tmp_path):
    write_tables(network(), tmp_path)
    rows = f"terminal_id,first_date,last_date,max_litres\nT,2027-01-01,2027-01-31,{litres}\n"
    (tmp_path / "allowances.csv").write_text(rows)
    try:
        assert read_tables(tmp_path, start=MONDAY).allowances[0].max_litres == 900_000
    except InputError as error:  # it may ask, where nothing else in the input tells
        assert "--decimal" in str(error)


def test_the_frames_have_the_ends_of_trips_and_the_purchases():
    problem = problem_of(supply=PRICES)
    frames = routing_core.frames(problem, assemble(problem, BOTH))
    assert frames["routes"]["to_id"].tolist() == ["U", "Y"]
    assert frames["routes"]["approach_km"].fillna(0).tolist() == [20, 0]
    assert frames["purchases"]["fuel_cost"].tolist() == [50_200, 100_000]


def stocked(**tables):
    return network([], tanks=[tank(place, 9_000, 1_000, end_value=None) for place in "AB"], **tables)


def premium_values(tables):
    """Each tank's end value, less what every litre costs more for the lowest price being what it is."""
    problem = build_problem(tables, MONDAY, 3)
    offset = problem.premium(problem.loading_on("T", 0), "")
    return [entry.lookahead.end_value - offset for entry in problem.tanks.values()]


def test_a_cheap_terminal_that_no_shift_can_use_changes_no_tanks_worth():
    tables = stocked(supply=PRICES)
    unused = replace(
        tables, terminals=(*tables.terminals, Terminal("V")), supply=(*PRICES, SupplyRow("V", price=4))
    )
    assert premium_values(unused) == pytest.approx(premium_values(tables))


def test_an_allowance_keeps_back_what_tanks_with_no_other_source_will_need():
    allowance = AllowanceRow("U", date(0), date(12), 20_000)
    tables = stocked(supply=PRICES, allowances=(allowance,), stations=[Station("B", supplied_from="U")])
    (kept,) = build_problem(tables, MONDAY, 3).allowances
    assert kept.reserve_litres == (10 + 2) * 1_000
    assert kept.reserve_cost > 0.05  # more than any litre can gain by coming from there
    (kept,) = build_problem(
        replace(tables, allowances=(replace(allowance, last_date=date(2)),)), MONDAY, 3
    ).allowances
    assert kept.reserve_litres == 0
