"""The .xls and .ods workbooks.

LibreOffice saved those in `workbooks` from the sample with Excel's own numbers, dates and times. In
`demands`, the id 007 is the number 7 in the format 000. The sheet `odd` is the demands with a deadline
merged down three rows, and `errors` has a deadline of =NA().
"""

import random
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

from routing_core.files.spreadsheets import Reading, Workbook, read_grid
from routing_core.files.tables import COLUMNS
from routing_core.model import InputError
from tests.files.sample import Saved, content, faults_of, read

FOLDER = Path(__file__).parent / "workbooks"
BOOKS = pytest.mark.parametrize("book", [FOLDER / "sample.xls", FOLDER / "sample.ods"], ids=["xls", "ods"])


@BOOKS
def test_it_reads_as_the_clean_sample(book, tmp_path):
    tables = read(book)
    assert (content(tables), tables.warnings) == (content(read(Saved().folder(tmp_path))), ())


@BOOKS
def test_merged_cells_and_errors_are_not_empty(book):
    reading, sheets = Reading(), Workbook(book).sheets()
    assert read_grid(sheets["odd"], "demands", COLUMNS["demands"], reading).values("deadline") == [660] * 3
    read_grid(sheets["errors"], "demands", COLUMNS["demands"], reading)
    (fault,) = reading.findings.faults
    assert (fault.row, fault.column) == (2, "deadline") and "#N/A" in fault.message


@BOOKS
def test_it_may_be_one_table_of_a_folder_and_gives_way_to_a_csv_file(book, tmp_path):
    shutil.copy(book, Saved().put("terminals", 2, "name", "New").folder(tmp_path) / f"terminals{book.suffix}")
    tables = read(tmp_path)
    assert tables.terminals[0].name == "New" and "only 'terminals.csv' is read" in tables.warnings[0]
    (tmp_path / "terminals.csv").unlink()
    assert read(tmp_path).terminals[0].name == "Płock"


def test_a_row_repeated_a_million_times_is_refused_before_the_sheet_is_built(tmp_path):
    path = tmp_path / "large.ods"
    with zipfile.ZipFile(FOLDER / "sample.ods") as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            repeated = b'<table:table-row table:number-rows-repeated="9000000" '
            new.writestr(name, old.read(name).replace(b"<table:table-row ", repeated, 1))
    assert "over the limit" in faults_of(path)[0].message


@BOOKS
def test_damage_gives_faults_or_tables(book, tmp_path):
    """Never another exception."""
    rng, path, refused = random.Random(1), tmp_path / book.name, 30
    for _ in range(30):
        data = bytearray(book.read_bytes())
        for _ in range(10):
            data[rng.randrange(len(data))] = rng.randrange(256)
        path.write_bytes(data)
        with suppress(InputError):
            refused -= bool(read(path))
    assert refused
