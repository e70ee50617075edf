"""The plan in each file format but HTML."""

import datetime as dt
import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

from routing_core.files.plans.plan_json import plan_to_json
from routing_core.files.plans.plan_tables import plan_tables
from routing_core.files.spreadsheets import Table, defused, write_csv, write_xlsx
from routing_core.model import Plan, Problem
from routing_core.roads import Line

_HOURS = "duty_min", "driving_min", "break_min", "breaks"
_FIRST_COLUMNS = (  # of a plan in CSV
    *("date", "vehicle_id", "trip", "terminal_id", "stop", "station_id", "name", "litres", "filled"),
    *("arrive", "unload", "leave", "deadline", "due", "reason", "detail", "demand_date"),
)
_NESTED = {  # by kind of feature: the table that it lists rows of, and the columns that pick them
    "terminal": ("terminal_litres", ("terminal_id",)),
    "route": ("load_plan", ("date", "vehicle_id", "trip")),
    "stop": ("deliveries", ("date", "vehicle_id", "trip", "stop")),
}
_SHORT = {"litres": "short_litres", "start": "short_from"}  # so that `litres` adds up to what is delivered
_OF_THE_OWNER = "terminal_id", "station_id", "name"


def write_plan_json(path: Path, plan: Plan, problem: Problem) -> None:
    _write_json(path, plan_to_json(plan))


def write_plan_xlsx(path: Path, plan: Plan, problem: Problem) -> None:
    figures = {name: value for name, value in plan_to_json(plan).items() if not isinstance(value, list)}
    tables, counts = plan_tables(plan, problem), {"unserved": plan.unserved, "shortfalls": plan.shortfalls}
    figures |= {name: len(entries) for name, entries in counts.items() if name in tables}
    rows = [*figures.items(), *(("note", note) for note in plan.notes)]
    write_xlsx(path, {**tables, "summary": Table({"figure": str, "value": object}, rows)})


def write_plan_csv(path: Path, plan: Plan, problem: Problem) -> None:
    """A row for each stop, and then for each unmet requirement and shortfall, which it must not leave out.

    With products or compartments, a stop has a row for each of its deliveries.
    """
    tables = plan_tables(plan, problem)
    hours = [
        {f"trip_{name}": record[name] for name in _HOURS}
        for record in _records(tables["routes"])
        for _ in range(record["stops"])
    ]
    stops = (stop | trip for stop, trip in zip(_records(tables["stops"]), hours, strict=True))
    if "deliveries" in tables:
        by_stop = {_stop_key(stop): stop for stop in stops}
        stops = (by_stop[_stop_key(part)] | part for part in _records(tables["deliveries"]))
    records = [*stops, *_records(tables["unserved"])]
    # Imports may count on the columns' positions, so those of a later release go after all the others.
    columns = [*_FIRST_COLUMNS, *(f"trip_{name}" for name in _HOURS)]
    columns += ["product", "compartment"] * ("deliveries" in tables)
    if "shortfalls" in tables:
        columns += _SHORT.values()
        records += _short(tables)
    columns += [
        name for name in {**tables["stops"].columns, **tables["unserved"].columns} if name not in columns
    ]
    rows = ([_csv_cell(record.get(column)) for column in columns] for record in records)
    write_csv(path, [columns, *rows], "utf-8-sig")  # without the mark, Excel garbles Polish letters


def _short(tables: Mapping[str, Table]) -> list[dict[str, Any]]:
    """Return the shortfalls, under names that cannot be taken for those of a delivery."""
    records = _records(tables["shortfalls"]) if "shortfalls" in tables else ()
    return [{_SHORT.get(name, name): value for name, value in record.items()} for record in records]


def _stop_key(record: dict[str, Any]) -> tuple[object, ...]:
    return record["date"], record["vehicle_id"], record["trip"], record["stop"]


def write_plan_geojson(
    path: Path, plan: Plan, problem: Problem, roads: Mapping[tuple[str, str], Line]
) -> None:
    """Write a line for each trip, and a point for each terminal, yard, stop, unmet requirement and shortfall.

    A feature with a place that has no coordinates has no geometry. A leg that `roads` lacks is straight.
    """
    points = _points(problem)
    tables = plan_tables(plan, problem)
    features = [
        _feature("terminal", "Point", points.get(place), {"terminal_id": place, "name": terminal.name})
        for place, terminal in problem.terminals.items()
    ]
    features += [
        _feature("yard", "Point", points.get(place), {"yard_id": place, "name": yard.name})
        for place, yard in problem.yards.items()
    ]
    for route, record in zip(plan.routes, _records(tables["routes"]), strict=True):
        places = route.places
        line = [points[place] for place in places] if all(place in points for place in places) else None
        if roads:
            record["on_roads"] = all(leg in roads for leg in pairwise(places))
            line = line and _along(roads, places, points)
        features.append(_feature("route", "LineString", line, record))
    for kind, table in ("stop", tables["stops"]), ("unserved", tables["unserved"]):
        features += [_feature(kind, "Point", points.get(row["station_id"]), row) for row in _records(table)]
    features += [_feature("shortfall", "Point", points.get(row["station_id"]), row) for row in _short(tables)]
    if "deliveries" in tables:
        for kind, (name, key) in _NESTED.items():
            _nest(
                [f["properties"] for f in features if f["properties"]["kind"] == kind],
                name,
                key,
                tables[name],
            )
    _write_json(path, {"type": "FeatureCollection", "features": features})


def _along(
    roads: Mapping[tuple[str, str], Line], places: Sequence[str], points: Mapping[str, list[float]]
) -> list[list[float]]:
    bends = [points[places[0]]]
    for leg in pairwise(places):
        bends += [*map(list, roads.get(leg, ())), points[leg[1]]]
    line = [point for point, _ in groupby(bends)]
    return line if len(line) > 1 else bends


def _nest(owners: list[dict[str, Any]], name: str, key: Sequence[str], table: Table) -> None:
    """Give each owner a list of the rows that share its key, less the columns that it has itself."""
    lists = {tuple(owner[column] for column in key): owner.setdefault(name, []) for owner in owners}
    for record in _records(table):
        own = {column: value for column, value in record.items() if column not in (*key, *_OF_THE_OWNER)}
        lists.get(tuple(record[column] for column in key), []).append(own)


def _points(problem: Problem) -> dict[str, list[float]]:
    return {
        place: [row.lon, row.lat]
        for place, row in problem.places.items()
        if row.lat is not None and row.lon is not None
    }


def _feature(kind: str, shape: str, coordinates: object, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates} if coordinates else None
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **properties}}


def _records(table: Table) -> Iterator[dict[str, Any]]:
    for row in table.rows:
        values = (value.isoformat() if isinstance(value, dt.date) else value for value in row)
        yield dict(zip(table.columns, values, strict=True))


def _csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return defused(value) if isinstance(value, str) else value


def _write_json(path: Path, data: object) -> None:
    path.write_text(json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False) + "\n", "utf-8")
