"""Input on the small map."""

import csv
from pathlib import Path

from tests.roads.small_map import GATE, mid_block

DATE = "2127-01-13"


def town(count):
    return {f"S{number}": mid_block(number * 97 % 552) for number in range(1, count + 1)}


def write_places(stations, folder="in", terminal=GATE):
    """A terminal T and the stations, and nothing else. A point may be None."""
    Path(folder).mkdir(exist_ok=True)
    for kind, places in ("terminal", {"T": terminal}), ("station", stations):
        rows = ([place, *(point or ("", ""))] for place, point in places.items())
        with Path(folder, f"{kind}s.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([[f"{kind}_id", "lat", "lon"], *rows])
    return {"T": terminal, **stations}


def write_work(stations, folder="in"):
    Path(folder, "shifts.csv").write_text("vehicle_id,terminal_id,capacity_litres,max_trips\nV,T,30000,3\n")
    demands = "".join(f"{DATE},{station},9000\n" for station in stations)
    Path(folder, "demands.csv").write_text(f"date,station_id,litres\n{demands}")


def read_legs(path="in/legs.csv"):
    with Path(path).open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    legs = {(row["from_id"], row["to_id"]): row for row in rows}
    assert len(legs) == len(rows)
    return legs


def write_legs(rows, path="in/legs.csv"):
    with Path(path).open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
