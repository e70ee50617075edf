"""A small clean input that uses most columns, and the means to save it in other forms."""

import csv
import datetime as dt
import io
from dataclasses import dataclass, field

import openpyxl
import pytest

from routing_core.files import read_tables
from routing_core.model import InputError

START = dt.date(2027, 1, 11)

CLEAN = {
    "terminals": """\
terminal_id,name,lat,lon,loading_min
T1,Płock,52.5463,19.7065,45
""",
    "stations": """\
station_id,name,lat,lon,delivery_hours,max_vehicle_litres,min_drop_litres,max_visits,priority
007,"Łódź, ul. Długa",51.7592,19.456,6-22,,1500,2,2.5
7,Żyrardów; Śródmieście,52.0488,20.4459,22:00-06:00,20000,,,
S3,"Sierpc ""Pod Lipą"" 2",52.8568,19.6691,6-9 13-20,,,,
""",
    "legs": """\
from_id,to_id,km,minutes
T1,007,104.048,95.5
007,T1,106.2,97
T1,7,88,80
7,T1,1203.5,1100
T1,S3,37.125,41
S3,T1,37.5,40
007,7,2.345,6
7,007,2.5,6
""",
    "shifts": """\
date,vehicle_id,terminal_id,capacity_litres,start,end,full_load,min_trips,max_trips,cost_per_km,fixed_cost
,01,T1,32000,05:00,18:30,no,0,2,1.25,1200
2027-01-13,01,T1,32000,22:00,06:00,yes,1,1,1.5,0
,V2,T1,18000,,,,,,,
""",
    "demands": """\
date,station_id,litres,service_min,earliest,deadline,need,due
2027-01-11,007,12500,42.5,06:30,11:00,must,2027-01-13
2027-01-12,7,4200.5,30,,26:30,may,
2027-01-13,S3,9000,,,,,
""",
}

SAMAT = """\
ID;Popyt1;Popyt2;Service_time1;Service_time2;MAX_L_ODW;Mozna1;Mozna2;Musi1;Musi2;Musi1_2;\
Max_godz1;Max_godz2;Szer.geogr;Dl.geogr.
100;-30000;-30000;1;1;0;1;2;0;0;0;0;20;54.35;18.72
101;7300;11800;1,04;1,5;1;1;1;0;1;0;0;7,5;52.46;19.19
102;12800;14400;1,25;1,56;2;0;1;0;0;1;0;0;52.66;19.05
103;22000;900;0,5;0,57;1;1;0;0;0;0;0;0;52.99;18.46
"""
SAMAT_LEGS = """\
id_od;Id_do;km;czas
100;101;98,350;1,64
101;100;99,125;1,65
100;102;1,250;0,02
102;100;115,972;1,93
100;103;81,841;1,36
103;100;80,5;1,3
999;100;10;0,2
"""


def rows_of(text, delimiter=","):
    return list(csv.reader(io.StringIO(text), delimiter=delimiter))


@dataclass
class Saved:
    """Tables as rows of cells, with the way in which they are to be saved."""

    tables: dict = field(default_factory=lambda: {name: rows_of(text) for name, text in CLEAN.items()})
    delimiter: str = ","
    encoding: str = "utf-8"
    line_end: str = "\n"
    quoting: int = csv.QUOTE_MINIMAL
    rename: object = str
    layouts: list = field(default_factory=list)  # applied last, since they move the header

    def change(self, columns, change):
        """Rewrite the cells that are not empty in some columns."""
        for header, *rows in self.tables.values():
            for row in rows:
                for position, title in enumerate(header):
                    if title in columns and row[position] != "":
                        row[position] = change(row[position])
        return self

    def put(self, table, row_number, column, value):
        rows = self.tables[table]
        rows[row_number - 1][rows[0].index(column)] = value
        return self

    def drop(self, table, column):
        position = self.tables[table][0].index(column)
        for row in self.tables[table]:
            del row[position]
        return self

    def laid_out(self):
        for name, rows in self.tables.items():
            for layout in self.layouts:
                rows = layout(rows)
            yield name, rows

    def folder(self, path):
        path.mkdir(exist_ok=True)
        for name, rows in self.laid_out():
            with (path / self.rename(f"{name}.csv")).open("w", encoding=self.encoding, newline="") as file:
                dialect = {
                    "delimiter": self.delimiter,
                    "lineterminator": self.line_end,
                    "quoting": self.quoting,
                }
                csv.writer(file, **dialect).writerows(rows)
        return path

    def book(self):
        book = openpyxl.Workbook()
        book.active.title = "Notes"
        for name, rows in self.laid_out():
            sheet = book.create_sheet(self.rename(name))
            for row in rows:
                sheet.append([None if cell == "" else cell for cell in row])
        return book

    def workbook(self, folder):
        return save_book(self.book(), folder)


def save_book(book, folder):
    book.save(folder / "input.xlsx")
    return folder / "input.xlsx"


def read(path, **options):
    return read_tables(path, start=START, **options)


def faults_of(path, **options):
    with pytest.raises(InputError) as raised:
        read(path, **options)
    return raised.value.faults


def content(tables):
    """Tables in a form that compares by value."""
    legs = tables.legs
    columns = zip(legs.origin, legs.destination, legs.km, legs.minutes, strict=True)
    rows = sorted((legs.ids[a], legs.ids[b], float(km), float(minutes)) for a, b, km, minutes in columns)
    return tables.terminals, tables.stations, rows, tables.shifts, tables.demands
