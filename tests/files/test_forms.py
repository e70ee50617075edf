"""A file as people really save it gives the same tables as a clean one."""

import csv
import datetime as dt
import random
import re
from dataclasses import replace

import pytest

from routing_core.model import DemandRow, ShiftRow, Station, Terminal, parse_hours
from tests.files.sample import SAMAT, SAMAT_LEGS, Saved, content, faults_of, read, rows_of, save_book

NUMBERS = {
    *("lat", "lon", "loading_min", "max_vehicle_litres", "min_drop_litres", "max_visits", "priority", "km"),
    *("minutes", "capacity_litres", "min_trips", "max_trips", "cost_per_km", "fixed_cost", "litres"),
    "service_min",
}
DATES = {"date", "due"}
TIMES = {"start", "end", "earliest", "deadline"}


def setting(**fields):
    return lambda saved: vars(saved).update(fields)


def changing(columns, change):
    return lambda saved: saved.change(columns, change)


def laying_out(layout):
    return lambda saved: saved.layouts.append(layout)


def titled(spell):
    return laying_out(lambda rows: [list(map(spell, rows[0])), *rows[1:]])


def numbers(thousands, decimal):
    marks = str.maketrans({",": thousands, ".": decimal})
    return changing(NUMBERS, lambda text: f"{float(text):,}".removesuffix(".0").translate(marks))


def dates(pattern):
    return changing(DATES, lambda text: dt.date.fromisoformat(text).strftime(pattern))


def words(yes, no):
    return changing({"full_load"}, {"yes": yes, "no": no}.get)


def half_days(text):
    return text if text >= "24" else dt.time.fromisoformat(text).strftime("%I:%M %p")


def spaced_hours(text):
    return re.sub(r"(\d+)(?::00)?", r"\1.00", text).replace("-", " – ")


# One form from each group may be mixed with one from every other. Layouts apply in this order.
FORMS = {
    "encoding": {
        name: setting(encoding=name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250")
    },
    "delimiter": {"semicolons": setting(delimiter=";"), "tabs": setting(delimiter="\t")},
    "line end": {repr(end): setting(line_end=end) for end in ("\r\n", "\r", "\r\r\n")},
    "quoting": {"all quoted": setting(quoting=csv.QUOTE_ALL)},
    "names": {"upper case": setting(rename=str.upper), "capitalised": setting(rename=str.capitalize)},
    "numbers": {
        "decimal commas": numbers("", ","),
        "spaces": numbers(" ", ","),
        "no-break spaces": numbers("\u00a0", ","),
        "narrow spaces": numbers("\u202f", "."),
        "two decimals or more": changing(NUMBERS, lambda text: text if "." in text else f"{text}.00"),
        "scientific": changing(NUMBERS, lambda text: f"{float(text):E}"),
    },
    "dates": {
        pattern: dates(pattern)
        for pattern in ("%d.%m.%Y", "%d.%m.%y", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%y", "%F 00:00:00")
    }
    | {"serial": changing(DATES, lambda text: str(46398 + int(text[-2:]) - 11))},
    "times": {
        "6:30": changing(TIMES, lambda text: text.removeprefix("0")),
        "06:30:00": changing(TIMES, lambda text: f"{text}:00"),
        "6.30": changing(TIMES, lambda text: text.removeprefix("0").replace(":", ".")),
        "bare hours": changing(TIMES, lambda text: text.removesuffix(":00")),
        "am and pm": changing(TIMES, half_days),
    },
    "hours": {"6.00 – 22.00": changing({"delivery_hours"}, spaced_hours)},
    "flags": {
        f"{yes} and {no}": words(yes, no)
        for yes, no in (("TAK", "NIE"), ("true", "FALSE"), ("1", "0"), ("PRAWDA", "FAŁSZ"), ("Y", "n"))
    },
    "need": {"MUST": changing({"need"}, str.upper)},
    "header": {
        "Station ID": titled(lambda title: title.replace("_", " ").title().replace(" Id", " ID")),
        "capacity litres": titled(lambda title: title.replace("_", " ")),
        "StationId": titled(lambda title: title.title().replace("_", "")),
        "liters": titled(lambda title: title.replace("litres", "liters").upper()),
    },
    "order": {"columns reversed": laying_out(lambda rows: [row[::-1] for row in rows])},
    "repeats": {"rows twice": laying_out(lambda rows: rows + rows[1:])},
    "spaces": {"stray spaces": laying_out(lambda rows: [[f" {c}\u00a0 " for c in row] for row in rows])},
    "columns": {
        "extra column": laying_out(lambda rows: [[*rows[0], "Uwagi"], *([*r, "a\r\nb"] for r in rows[1:])]),
        "empty columns": laying_out(lambda rows: [["", row[0], "", *row[1:], "", ""] for row in rows]),
    },
    "rows": {
        "empty lines": laying_out(lambda rows: [line for row in rows for line in ([], row)]),
        "empty cells": laying_out(lambda rows: [*rows, *[[""] * len(rows[0])] * 3]),
    },
    "title": {
        "title": laying_out(lambda rows: [["Prognoza; styczeń, 2027"], [], *rows]),
        "title with a date": laying_out(lambda rows: [["Date", "2027-01-10"], *rows]),
    },
}
EACH_FORM = [
    pytest.param(form, id=f"{group}: {name}") for group in FORMS for name, form in FORMS[group].items()
]


def meaning(tables):
    stations = tuple(replace(row, delivery_hours=parse_hours(row.delivery_hours)) for row in tables.stations)
    return content(replace(tables, stations=stations))


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return read(Saved().folder(tmp_path_factory.mktemp("clean")))


def test_the_clean_sample_means_what_it_says(clean):
    """Anchors the comparisons below: values, defaults, and ids that stay text."""
    assert clean.terminals == (Terminal("T1", "Płock", 52.5463, 19.7065, 45),)
    assert clean.stations[0] == Station("007", "Łódź, ul. Długa", 51.7592, 19.456, "6-22", None, 1500, 2, 2.5)
    assert [row.station_id for row in clean.stations] == ["007", "7", "S3"]
    assert clean.shifts[1:] == (
        ShiftRow("01", "T1", 32000, dt.date(2027, 1, 13), 1320, 360, True, 1, 1, 1.5, 0),
        ShiftRow("V2", "T1", 18000),
    )
    assert clean.demands == (
        DemandRow(dt.date(2027, 1, 11), "007", 12500, 42.5, 390, 660, "must", dt.date(2027, 1, 13)),
        DemandRow(dt.date(2027, 1, 12), "7", 4200.5, 30, None, 1590, "may"),
        DemandRow(dt.date(2027, 1, 13), "S3", 9000),
    )
    assert {("T1", "007", 104.048, 95.5), ("007", "7", 2.345, 6)} < set(content(clean)[2])
    assert clean.warnings == ()


@pytest.mark.parametrize("form", EACH_FORM)
def test_each_form_reads_as_the_clean_one(form, clean, tmp_path):
    """In a folder and in a workbook, and with no warning unless something is left out."""
    says = {FORMS["repeats"]["rows twice"]: " once", FORMS["columns"]["extra column"]: "'Uwagi'"}.get(form)
    saved = Saved()
    form(saved)
    for tables in read(saved.folder(tmp_path)), read(saved.workbook(tmp_path)):
        assert meaning(tables) == meaning(clean)
        assert [says in warning for warning in tables.warnings] == [True] * 5 if says else not tables.warnings


@pytest.mark.parametrize("seed", range(80))
def test_mixed_forms_read_as_the_clean_one(seed, clean, tmp_path):
    """Forms do not get in each other's way."""
    rng, saved = random.Random(seed), Saved()
    chosen = {group: rng.choice(list(forms)) for group, forms in FORMS.items() if rng.random() < 0.6}
    if chosen.get("numbers") == "narrow spaces":
        chosen.pop("encoding", None)  # Windows-1250 has no such character
    for group, name in chosen.items():
        FORMS[group][name](saved)
    path = saved.workbook(tmp_path) if seed % 4 == 0 else saved.folder(tmp_path)
    assert meaning(read(path)) == meaning(clean), chosen


@pytest.mark.parametrize("seed", range(25))
def test_samat_files_get_the_same_tolerance(seed, tmp_path):
    """Mixed forms of text and layout, decimal points, thousands, and TAK and NIE."""

    def read_samat(groups):
        saved = Saved({"s": rows_of(SAMAT, ";"), "odl": rows_of(SAMAT_LEGS, ";")}, delimiter=";")
        for group in groups:
            rng.choice(list(FORMS[group].values()))(saved)
        if groups:
            saved.change({"km", "czas", "Service_time1"}, lambda text: text.replace(",", "."))
            saved.change({"Popyt2"}, lambda text: f"{int(text):,}".replace(",", "\u00a0"))
            saved.change({"Musi1", "Musi2", "Musi1_2"}, {"1": "TAK", "0": "nie"}.get)
        saved.folder(tmp_path)
        return content(read(tmp_path / "s.csv", legs=tmp_path / "odl.csv"))

    rng = random.Random(seed)
    groups = ("encoding", "delimiter", "line end", "quoting", "order", "spaces", "columns", "rows", "title")
    assert read_samat([group for group in groups if rng.random() < 0.6]) == read_samat([])


def excel_time(text):
    hours, minutes = map(int, text.split(":"))
    return dt.time(hours, minutes) if hours < 24 else dt.timedelta(hours=hours, minutes=minutes)


def typed():
    saved = Saved().change(NUMBERS, float).change(DATES, dt.datetime.fromisoformat).change(TIMES, excel_time)
    return saved.change({"full_load"}, "yes".__eq__).change(
        {"station_id"}, lambda id_: 7 if id_ == "7" else id_
    )


@pytest.mark.parametrize("layout", [FORMS["title"]["title"], FORMS["columns"]["empty columns"]])
def test_excels_own_numbers_dates_and_times(layout, clean, tmp_path):
    """Typed cells, wherever on the sheet the table begins."""
    saved = typed().put("terminals", 2, "loading_min", dt.time(0, 45))
    layout(saved)
    assert content(read(saved.workbook(tmp_path))) == content(clean)


def test_cells_whose_format_hides_their_value(clean, tmp_path):
    """26:30 shown as 02:30, a time and a date with no format, and the number 7 shown as the id 007."""
    book = typed().book()
    book["demands"]["F3"].number_format = "hh:mm"
    book["demands"]["E2"].number_format = book["demands"]["A2"].number_format = "General"
    book["demands"]["B2"] = 7
    book["demands"]["B2"].number_format = "000"
    assert content(read(save_book(book, tmp_path))) == content(clean)


def test_a_merged_cell_holds_for_all_its_rows(tmp_path):
    """Excel keeps the value in the first only."""
    book = typed().book()
    book["demands"].merge_cells("F2:F4")
    assert [row.deadline for row in read(save_book(book, tmp_path)).demands] == [660] * 3


@pytest.mark.parametrize("cell", ["#N/A", "=E2+1"])
def test_errors_and_uncalculated_formulas_are_not_empty_cells(cell, tmp_path):
    """A deadline that Excel failed to look up must not become no deadline."""
    saved = typed().put("demands", 2, "deadline", cell)
    saved.layouts.append(lambda rows: [[], *(["", *row] for row in rows)])
    (fault,) = faults_of(saved.workbook(tmp_path))
    assert (fault.row, fault.column) == (3, "deadline")
    assert fault.file.endswith("sheet demands") and cell in fault.message


def test_ids_may_differ_in_letter_case(clean, tmp_path):
    """With a warning, since ids are otherwise taken as typed."""
    saved = Saved().put("demands", 4, "station_id", "s3").put("legs", 2, "from_id", "t1")
    tables = read(saved.folder(tmp_path))
    assert content(tables) == content(clean)
    assert len(tables.warnings) == 1 and "letter case" in tables.warnings[0]


def test_typed_by_hand(clean, tmp_path):
    """Rows without their last empty cells, Excel's `sep=` line, and its way to keep leading zeros."""
    folder = Saved().folder(tmp_path)
    text = (folder / "demands.csv").read_text().replace(",007,", ',="007",')
    (folder / "demands.csv").write_text("sep=,\n" + re.sub(",+\n", "\n", text).rstrip())
    assert content(read(folder)) == content(clean)


def test_legs_may_come_from_a_file_of_their_own(clean, tmp_path):
    """--legs takes the place of the table in a folder or a workbook."""
    legs = (Saved().folder(tmp_path) / "legs.csv").rename(tmp_path / "matrix.csv")
    saved = Saved().put("legs", 2, "km", "1")
    assert content(read(saved.workbook(tmp_path), legs=legs)) == content(clean)


def test_a_value_may_carry_its_own_unit_but_no_other(clean, tmp_path):
    saved = Saved().change({"litres", "capacity_litres"}, "{} L".format).change({"km"}, "{}km".format)
    assert content(read(saved.change({"service_min"}, "{} min".format).folder(tmp_path))) == content(clean)
    faults = faults_of(
        saved.put("legs", 2, "km", "104 m").put("demands", 2, "litres", "5 hl").folder(tmp_path)
    )
    assert [fault.message for fault in faults] == [
        "'104 m' is not a number of km",
        "'5 hl' is not a number of litres",
    ]


def test_a_row_of_totals_is_left_out_with_a_warning(clean, tmp_path):
    saved = Saved()
    saved.tables["demands"].append(["Razem:", "", "25700.5", "", "", "", "", ""])
    saved.tables["legs"].append(["Total", "", "1661"])
    for path in saved.folder(tmp_path / "input"), saved.workbook(tmp_path):
        tables = read(path)
        assert content(tables) == content(clean)
        assert ["row of totals" in warning for warning in tables.warnings] == [True, True]


def test_a_station_may_be_called_total(tmp_path):
    saved = Saved().change({"station_id", "from_id", "to_id"}, lambda text: text.replace("S3", "Total"))
    tables = read(saved.folder(tmp_path))
    assert (tables.demands[-1].station_id, len(tables.legs), tables.warnings) == ("Total", 8, ())


def test_excels_long_dates_and_currency(clean, tmp_path):
    """As a Polish Excel saves cells in those formats. A weekday that contradicts its date is refused."""
    saved = Saved().change({"cost_per_km", "fixed_cost"}, "{}\u00a0zł".format)
    saved.put("demands", 2, "date", "poniedziałek, 11 stycznia 2027").put(
        "demands", 3, "date", "wt. 12.01.2027"
    )
    saved.put("demands", 2, "due", "Wednesday, January 13, 2027")
    assert content(read(saved.folder(tmp_path))) == content(clean)
    (fault,) = faults_of(saved.put("demands", 3, "date", "śr. 12.01.2027").folder(tmp_path))
    assert "2027-01-12 is a Tuesday" in fault.message
