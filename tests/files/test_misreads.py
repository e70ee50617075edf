"""Cells and rows that look like one thing and could be read as another."""

import zipfile
from pathlib import Path

import pytest

from routing_core.files.spreadsheets import SHARE, Column, CsvFile, Reading, Workbook, read_grid
from routing_core.files.spreadsheets.number_formats import number_format
from routing_core.files.tables import COLUMNS
from tests.files.sample import Saved, faults_of, read, save_book

WORKBOOKS = Path(__file__).parent / "workbooks"


def formatted(folder, table, cell, value, code):
    book = Saved().book()
    book[table][cell], book[table][cell].number_format = value, code
    return save_book(book, folder)


@pytest.mark.parametrize(
    ("value", "code", "says"),
    [
        (0.25, "0%", "'25%' is a percentage"),
        (0.125, "0.00%", "'12.5%' is a percentage"),
        (0.25, "#,##0.0 %;[Red]-0%", "'25%' is a percentage"),
        (25, '0"%"', "'25 %' is a percentage"),
        (1.5, '0.0 "m³"', "'1.5 m³' is not a number of litres"),
        (15, r"0\ \h\l", "'15 hl' is not a number of litres"),
    ],
)
def test_a_number_shown_in_another_unit_is_not_taken_for_litres(tmp_path, value, code, says):
    (fault,) = faults_of(formatted(tmp_path, "stations", "G2", value, code))
    assert (fault.row, fault.column) == (2, "min_drop_litres")
    assert says in fault.message and "litres" in fault.cure


@pytest.mark.parametrize("code", ['#,##0 "l"', "0.00", '#,##0.00\\ "zł"', "0_%", "[$-415]General"])
def test_other_formats_change_nothing(tmp_path, code):
    assert read(formatted(tmp_path, "stations", "G2", 1500, code)).stations[0].min_drop_litres == 1500


def test_hours_that_a_format_shows_are_read_as_hours(tmp_path):
    saved = Saved()
    for row, cell in zip(saved.tables["shifts"], ["max_driving_min", 9, "", ""], strict=True):
        row.append(cell)
    book = saved.book()
    book["shifts"]["L2"].number_format = '0 "h"'
    assert read(save_book(book, tmp_path)).shifts[0].max_driving_min == 540


def rewritten(source, target, old, new):
    with zipfile.ZipFile(source) as original, zipfile.ZipFile(target, "w") as copy:
        assert any(old in original.read(name) for name in original.namelist())
        for name in original.namelist():
            copy.writestr(name, original.read(name).replace(old, new, 1))
    return target


def test_a_formula_shown_as_a_percentage_is_refused_too(tmp_path):
    plain = formatted(tmp_path, "stations", "G2", 0.25, "0%")
    path = rewritten(plain, tmp_path / "formula.xlsx", b"<v>0.25</v>", b"<f>1/4</f><v>0.25</v>")
    assert "'25%'" in faults_of(path)[0].message


def test_percentages_are_seen_in_ods_and_xls_files(tmp_path):
    cell = b'office:value-type="%b" office:value="1500"'
    path = rewritten(WORKBOOKS / "sample.ods", tmp_path / "in.ods", cell % b"float", cell % b"percentage")
    assert "'150000%'" in faults_of(path)[0].message
    content = (WORKBOOKS / "sample.xls").read_bytes()
    (tmp_path / "in.xls").write_bytes(content.replace(b"\x03\x00\x00000", b"\x03\x00\x0000%"))
    assert "'700%'" in faults_of(tmp_path / "in.xls")[0].message  # the id 007, in the format 00%


def test_a_column_of_shares_takes_percentages(tmp_path):
    book = Saved({"shares": [["share"], [0.8], ["12,5 %"], [0.5]]}).book()
    book["shares"]["A2"].number_format = "0%"
    sheet = Workbook(save_book(book, tmp_path)).sheets()["shares"]
    assert read_grid(sheet, "tanks", [Column("share", SHARE)], Reading()).values("share") == [0.8, 0.125, 0.5]


def test_a_format_of_hours_and_minutes_is_no_unit():
    assert number_format('[h]"h"mm') is None


@pytest.mark.parametrize(
    ("typed", "cure"), [("80%", "Work out the litres"), ("12 m3", "Convert it to litres")]
)
def test_the_advice_does_not_invite_dropping_the_unit(tmp_path, typed, cure):
    (fault,) = faults_of(Saved().put("demands", 2, "litres", typed).folder(tmp_path))
    assert cure in fault.cure


def with_text(folder, table, text):
    (Saved().folder(folder) / f"{table}.csv").write_text(text)
    return folder


DEMANDS = "date,station_id,litres,service_min,earliest,deadline\n"


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("demands", DEMANDS + "2027-01-11,7,9000,5,20,,\n2027-01-11,S3,8000,20,,\n"),
        ("demands", DEMANDS + "2027-01-11,7,9,000,20,,\n2027-01-11,S3,8000\n"),
        ("demands", DEMANDS + "2027-01-11,7,9000,5,20,,,\n2027-01-11,S3,8000,20,,,\n"),
        ("stations", "station_id;delivery_hours;name\n7;6-22; Sa 8-14;\nS3;;\n007;;\n"),
    ],
    ids=["decimal", "thousands", "beside trailing commas", "text"],
)
def test_a_value_cut_in_two_is_refused_though_its_row_ends_in_empty_cells(tmp_path, table, text):
    (fault,) = faults_of(with_text(tmp_path, table, text))
    assert fault.row == 2 and "more cells" in fault.message


def test_a_comma_after_every_row_is_read_with_a_warning_if_it_could_be_a_decimal_one(tmp_path):
    tables = read(
        with_text(tmp_path, "demands", DEMANDS + "2027-01-11,7,9000,20,,,\n2027-01-11,S3,8000,,,,\n")
    )
    assert [(row.litres, row.service_min) for row in tables.demands] == [(9000, 20), (8000, 0)]
    assert "'9000,20' is read as two values" in tables.warnings[0]


def test_a_stray_comma_that_can_have_moved_nothing_is_harmless(tmp_path):
    text = DEMANDS + "2027-01-11,7,9000,,,,,\n2027-01-11,S3,8000,20,,\n"
    assert read(with_text(tmp_path, "demands", text)).warnings == ()


SHIFTS = "vehicle_id,terminal_id,capacity_litres,date,start,end,max_trips,max_driving_min\n"
SHIFTS += "V1,T1,30000,,06:00,18:00,2,540\n"


@pytest.mark.parametrize(
    ("cells", "dropped"),
    [
        (",12:00,,", "start, max_trips, max_driving_min"),
        ("06:00,,2,540", "end"),
        ("00:00,12:00,1,300", None),
        (",,0,", None),
    ],
)
def test_a_dated_shift_is_told_what_it_drops_of_the_undated_one(tmp_path, cells, dropped):
    warnings = read(with_text(tmp_path, "shifts", f"{SHIFTS}V1,T1,30000,2027-01-11,{cells}\n")).warnings
    assert [f"the defaults hold for {dropped}." in warning for warning in warnings] == [True] * bool(dropped)


@pytest.mark.parametrize("ruler", ["```", "-----,---", "====="])
def test_a_line_under_a_table_is_no_station(tmp_path, ruler):
    tables = read(with_text(tmp_path, "stations", f"station_id,name\n007,\n7,\nS3,\n{ruler}\n"))
    assert len(tables.stations) == 3 and "is ignored" in tables.warnings[0]


def test_a_row_of_totals_among_the_products_is_pointed_out(tmp_path):
    tables = read(with_text(tmp_path, "products", "product,kg_per_litre\ndiesel,0.84\nTotal,0.84\n"))
    assert any("row of totals" in warning for warning in tables.warnings)


def test_a_name_gets_plain_spaces(tmp_path):
    folder = Saved().put("terminals", 2, "name", "Nowa\u00a0Wieś").folder(tmp_path)
    assert read(folder).terminals[0].name == "Nowa Wieś"


def test_an_hours_weight_may_have_its_thousands_set_off(tmp_path):
    (tmp_path / "hours.csv").write_text('hour,weight\n6,1.5\n7,"1,200"\n')
    source = CsvFile(tmp_path / "hours.csv", Reading())
    assert read_grid(source, "sales_hours", COLUMNS["sales_hours"], Reading()).values("weight") == [1.5, 1200]


@pytest.mark.parametrize("typed", ["diesel.", "\uff44\uff49\uff45\uff53\uff45\uff4c"])
def test_a_misspelt_product_of_a_terminal_is_pointed_out(tmp_path, typed):
    with_text(tmp_path, "demands", "date,station_id,litres,product\n2027-01-11,7,9000,diesel\n")
    (tmp_path / "supply.csv").write_text(f"terminal_id,product\nT1,{typed}\n", encoding="utf-8")
    assert any("count as two products" in warning for warning in read(tmp_path).warnings)
