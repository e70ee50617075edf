"""What may be read in two ways is settled by the file, or by an option that the message names."""

import datetime as dt

import pytest

from tests.files.sample import Saved, faults_of, read


def with_litres(*litres, delimiter=","):
    saved = Saved(delimiter=delimiter).drop("demands", "service_min")
    for row, text in enumerate(litres, 2):
        saved.put("demands", row, "litres", text)
    return saved


@pytest.mark.parametrize("delimiter", ",;")
@pytest.mark.parametrize(
    ("text", "decimal", "thousands"), [("1.234", "point", "comma"), ("1,234", "comma", "point")]
)
def test_litres_with_three_decimals_need_an_option(text, decimal, thousands, delimiter, tmp_path):
    """Nothing in the file shows whether they are thousands."""
    folder = with_litres(text, "500", delimiter=delimiter).folder(tmp_path)
    (fault,) = faults_of(folder)
    assert (fault.row, fault.column) == (
        2,
        "litres",
    ) and f"--decimal {thousands} if it means 1234" in fault.cure
    assert read(folder, decimal=thousands).demands[0].litres == 1234
    assert read(folder, decimal=decimal).demands[0].litres == 1.234


@pytest.mark.parametrize(
    ("litres", "meant"),
    [
        (("1.234", "4.200,5"), 1234),
        (("1,234", "4,200.5"), 1234),
        (("1,234", "4200,5"), 1.234),
        (("1.234", "0.125"), 1.234),
        (("1.234", "333.333"), 1.234),  # no tank takes 333,333 litres
        (("1.234", "1.000.000"), 1234),
    ],
)
def test_other_values_in_the_column_settle_it(litres, meant, tmp_path):
    """Whatever the option says, since it is for the files that leave the matter open."""
    folder = with_litres(*litres, delimiter=";").folder(tmp_path)
    assert {read(folder, decimal=decimal).demands[0].litres for decimal in (None, "point", "comma")} == {
        meant
    }


def test_other_columns_settle_it_but_coordinates_do_not(tmp_path):
    """Coordinates are pasted from maps, and keep their points in a file with decimal commas."""
    saved = (
        Saved(delimiter=";")
        .put("stations", 2, "min_drop_litres", "1.500")
        .put("stations", 2, "priority", "2,5")
    )
    assert read(saved.folder(tmp_path)).stations[0].min_drop_litres == 1500
    (fault,) = faults_of(saved.put("stations", 2, "priority", "2").folder(tmp_path))
    assert "--decimal" in fault.cure


def test_other_columns_never_make_litres_a_thousand_times_smaller(tmp_path):
    """Exports mix habits, and nobody orders 12.500 litres to three decimals."""
    saved = Saved().put("demands", 2, "litres", "12.500").put("demands", 3, "litres", "4200")
    (fault,) = faults_of(saved.folder(tmp_path))
    assert "--decimal comma if it means 12500" in fault.cure
    assert read(tmp_path, decimal="point").demands[0].litres == 12.5


@pytest.mark.parametrize(("delimiter", "km"), [(",", "1.234"), (";", "1,234")])
def test_km_follow_the_habit_of_the_delimiter(delimiter, km, tmp_path):
    """A clean file of short legs needs no option."""
    saved = Saved(delimiter=delimiter).change({"km"}, lambda _: km).change({"minutes"}, lambda _: "5")
    assert set(read(saved.folder(tmp_path)).legs.km) == {1.234}


def test_a_mark_far_down_the_file_settles_values_above_it(tmp_path):
    """The file is read in batches, but judged as a whole."""
    saved = with_litres("1.234", "500", delimiter=";")
    saved.tables["demands"] += [[]] * 2000 + [["2027-01-12", "S3", "4200,5"]]
    assert read(saved.folder(tmp_path)).demands[0].litres == 1234


def test_a_date_with_slashes_needs_an_option(tmp_path):
    """Unless another date in the file has a day above 12."""
    saved = Saved().put("demands", 3, "date", "01/02/2027")
    (fault,) = faults_of(saved.folder(tmp_path))
    assert (fault.row, fault.column) == (3, "date") and "--date-order" in fault.cure
    assert read(tmp_path, date_order="dmy").demands[1].date == dt.date(2027, 2, 1)
    assert read(tmp_path, date_order="mdy").demands[1].date == dt.date(2027, 1, 2)
    saved.put("demands", 2, "due", "01/13/2027")
    assert read(saved.folder(tmp_path)).demands[1].date == dt.date(2027, 1, 2)


def named(name, encoding, tmp_path):
    folder = Saved().folder(tmp_path)
    (folder / "terminals.csv").write_text(f"terminal_id,name\nT1,{name}\n", encoding)
    return folder


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "cp1250") for name in ("Łódź", "Płock", "Śrem", "Żary", "Elbląg", "Kraków", "Łomża")),
        *((name, "cp1252") for name in ("Malmö", "Görlitz Straße", "Åre", "Città")),
    ],
)
def test_the_words_show_the_code_page(name, encoding, tmp_path):
    """In the other one they would hold signs that no word has, or be the same."""
    tables = read(named(name, encoding, tmp_path))
    assert (tables.terminals[0].name, tables.warnings) == (name, ())


@pytest.mark.parametrize(
    ("name", "encoding", "other"), [("Gdańsk", "cp1250", "cp1252"), ("Tromsø", "cp1252", "cp1250")]
)
def test_a_doubtful_code_page_is_warned_of(name, encoding, other, tmp_path):
    """The likelier is taken, and the option overrules it."""
    tables = read(named(name, encoding, tmp_path))
    assert tables.terminals[0].name == name and f"--encoding {other}" in tables.warnings[0]
    tables = read(tmp_path, encoding=other)
    assert (tables.terminals[0].name, tables.warnings) == (name.encode(encoding).decode(other), ())


@pytest.mark.parametrize(("name", "encoding"), [("Elbląg", "iso-8859-2"), ("Калининград", "cp1251")])
def test_other_code_pages_need_the_option(name, encoding, tmp_path):
    """And it leaves the folder's UTF-8 files alone."""
    (fault,) = faults_of(named(name, encoding, tmp_path))
    assert fault.row == 2 and "--encoding" in fault.cure
    tables = read(tmp_path, encoding=encoding)
    assert (tables.terminals[0].name, tables.stations[0].name) == (name, "Łódź, ul. Długa")


def test_a_file_in_two_encodings_is_refused(tmp_path):
    """Either reading would garble some of it."""
    folder = named("Łódź", "utf-8", tmp_path)
    with (folder / "terminals.csv").open("a", encoding="cp1250") as file:
        file.write("T2,Kraków\n")
    (fault,) = faults_of(folder)
    assert fault.row == 3 and "mixes" in fault.message


@pytest.mark.parametrize("option", ["encoding", "decimal", "date_order", "rounding"])
def test_a_wrong_option_is_refused_by_name(option, tmp_path):
    """Even where no file needs it."""
    (fault,) = faults_of(Saved().folder(tmp_path), **{option: "hex"})
    assert f"--{option.replace('_', '-')}" in fault.message
