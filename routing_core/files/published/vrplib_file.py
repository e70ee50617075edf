"""VRPLIB instances, with time windows, mixed fleets, depots and limits, as one day of the five tables."""

import datetime as dt
from collections.abc import Callable
from itertools import cycle

import numpy as np

from routing_core.files.published.vrplib_sections import Numbers, VrplibSections, parse_sections
from routing_core.intake import Origin, quoted
from routing_core.model import (
    MAX_MINUTES,
    MAX_ROWS,
    DemandRow,
    Fault,
    InputError,
    Legs,
    ShiftRow,
    Station,
    Tables,
    Terminal,
    natural_order,
)

ROUNDINGS: dict[str, Callable[[Numbers], Numbers]] = {
    "round": lambda distance: np.floor(distance + 0.5),
    "dimacs": lambda distance: np.floor(10 * distance) / 10,
    "exact": lambda distance: distance,
}
_TYPES = (
    "CVRP",
    "ACVRP",
    "VRP",
    "VRPTW",
    "CVRPTW",
    "HFVRP",
    "HVRP",
    "HFVRPTW",
    "MDVRP",
    "MDVRPTW",
    "DCVRP",
    "DVRP",
)
_UNDERSTOOD = {
    *("name", "comment", "type", "dimension", "depot", "vehicles", "capacity"),
    *("node_coord", "node_coord_type", "display_data", "display_data_type"),
    *("edge_weight", "edge_weight_type", "edge_weight_format"),
    *("demand", "service_time", "time_window", "vehicles_fixed_cost", "vehicles_unit_distance_cost"),
    *("vehicles_depot", "vehicles_max_duration", "distance"),
}
_SECTIONS = {  # where a column of the five tables comes from
    "litres": "demand",
    "service_min": "service_time",
    **dict.fromkeys(("earliest", "deadline", "start", "end"), "time_window"),
    "capacity_litres": "capacity",
    "terminal_id": "vehicles_depot",
    "fixed_cost": "vehicles_fixed_cost",
    "cost_per_km": "vehicles_unit_distance_cost",
    **dict.fromkeys(("km", "minutes"), "edge_weight"),
}


def read_vrplib(text: str, file: str, rounding: str, date: dt.date) -> tuple[Tables, dict[str, Origin]]:
    vrp = parse_sections(text, file)
    _refuse_other_problems(vrp)
    nodes = [label for label, _ in vrp.lines.get("demand", ())]
    litres = vrp.numbers("demand", nodes).tolist()
    if vrp.data.get("dimension", len(nodes)) != len(nodes):
        message = f"DIMENSION is {vrp.data['dimension']}, but DEMAND_SECTION has {len(nodes)} nodes"
        raise vrp.refuse("dimension", message, "Check that the file is whole.")
    depots = _depots(vrp, nodes)
    service = vrp.numbers("service_time", nodes, 0).tolist()
    windows = vrp.numbers("time_window", nodes, (0, np.inf), width=2).tolist()
    demands = tuple(
        DemandRow(date, node, amount, minutes, opens or None, None if closes == np.inf else closes)
        for node, amount, minutes, (opens, closes) in zip(nodes, litres, service, windows, strict=True)
        if node not in depots
    )
    if idle := next((row.station_id for row in demands if row.litres == 0), None):
        message = f"customer {idle} has no demand, and a stop must deliver something"
        raise vrp.refuse("demand", message, "Give it some, or remove it.", vrp.line("demand", idle))
    tables = Tables(
        tuple(map(Terminal, depots)),
        tuple(Station(row.station_id, max_visits=1) for row in demands),
        _legs(vrp, nodes, rounding),
        _shifts(vrp, {depot: windows[nodes.index(depot)] for depot in depots}, demands, date),
        demands,
        zone="UTC",
    )
    return tables, _origins(vrp, demands)


def _refuse_other_problems(vrp: VrplibSections) -> None:
    cure = (
        "Only capacities, time windows, mixed fleets, depots and limits on routes can be planned from VRPLIB."
    )
    faults = [
        Fault(f"{name.upper()} is a rule that cannot be expressed", cure, vrp.file)
        for name in vrp.data
        if name not in _UNDERSTOOD
    ]
    if (kind := str(vrp.data.get("type", "CVRP")).upper()) not in _TYPES:
        faults.append(Fault(f"TYPE {quoted(kind)} is not supported", cure, vrp.file))
    if (weights := str(vrp.data.get("edge_weight_type", "EUC_2D"))) not in ("EUC_2D", "EXPLICIT"):
        message = f"EDGE_WEIGHT_TYPE {quoted(weights)} is not supported"
        faults.append(Fault(message, "Use EUC_2D, or EXPLICIT with a matrix.", vrp.file))
    if faults:
        raise InputError(*faults)


def _depots(vrp: VrplibSections, nodes: list[str]) -> list[str]:
    depots = [label for label, _ in vrp.lines.get("depot", ()) if label != "-1"] or nodes[:1]
    if not depots or len(set(depots) & set(nodes)) < max(len(depots), np.size(vrp.data.get("depot", 0))):
        message = "DEPOT_SECTION must name nodes of the instance, each once"
        raise vrp.refuse("depot", message, "Give one node on each line.")
    return depots


def _legs(vrp: VrplibSections, nodes: list[str], rounding: str) -> Legs:
    if vrp.data.get("edge_weight_type") == "EXPLICIT":
        # The matrix is in the order of the nodes' numbers, whatever that of the other sections.
        rank = np.argsort(sorted(range(len(nodes)), key=lambda at: natural_order(nodes[at])))
        km = vrp.matrix(len(nodes))[np.ix_(rank, rank)]
    else:
        points = vrp.numbers("node_coord", nodes, width=2)
        for index in np.flatnonzero(~(np.abs(points) < 1e12).all(axis=1)):
            line = vrp.line("node_coord", nodes[index])
            raise vrp.refuse("node_coord", "the coordinates are not finite", "Correct them.", line)
        x, y = points.T
        km = ROUNDINGS[rounding](np.sqrt(np.subtract.outer(x, x) ** 2 + np.subtract.outer(y, y) ** 2))
    between = ~np.eye(len(nodes), dtype=bool)
    origin, destination = np.indices(between.shape, np.int32)
    km = km[between]
    return Legs(tuple(nodes), origin[between], destination[between], km, km, np.zeros(len(km), bool))


def _shifts(
    vrp: VrplibSections, windows: dict[str, list[float]], demands: tuple[DemandRow, ...], date: dt.date
) -> tuple[ShiftRow, ...]:
    """`windows` are those of the depots."""
    for depot, (opens, closes) in windows.items():
        if closes <= opens:  # which as a shift would end on the next day
            message = "the depot's window closes before it opens"
            raise vrp.refuse("time_window", message, "Correct it.", vrp.line("time_window", depot))
    homes = _homes(vrp, list(windows), len(demands))
    vehicles = list(homes)
    unlimited = sum(row.litres for row in demands if row.litres > 0)
    capacities = vrp.numbers("capacity", vehicles, unlimited).tolist()
    per_km = vrp.numbers("vehicles_unit_distance_cost", vehicles, 1).tolist()
    fixed = vrp.numbers("vehicles_fixed_cost", vehicles, 0).tolist()
    longest, driving = (limits.tolist() for limits in _limits(vrp, vehicles, demands))
    return tuple(
        ShiftRow(
            vehicle,
            depot,
            capacities[index],
            date,
            windows[depot][0],
            _finite(windows[depot][1]),
            cost_per_km=per_km[index],
            fixed_cost=fixed[index],
            max_shift_min=_finite(longest[index]),
            max_driving_min=_finite(driving[index]),
        )
        for index, (vehicle, depot) in enumerate(homes.items())
    )


def _homes(vrp: VrplibSections, depots: list[str], customers: int) -> dict[str, str]:
    """Each vehicle's depot. A fleet of no stated size has a vehicle at each depot for each customer."""
    sections = (lines for name, lines in vrp.lines.items() if name.startswith(("vehicles_", "capacity")))
    stated = vrp.data.get("vehicles", max(map(len, sections), default=0) or None)
    count = customers * len(depots) if stated is None else stated
    if not isinstance(count, int) or not 0 <= count <= MAX_ROWS["shifts"]:
        message = f"{quoted(count)} is not a number of vehicles up to the limit of {MAX_ROWS['shifts']:,}"
        raise vrp.refuse("vehicles", message, "Correct it.")
    vehicles = [str(number) for number in range(1, count + 1)]
    if "vehicles_depot" not in vrp.data and (stated is None or len(depots) == 1):
        return dict(zip(vehicles, cycle(depots)))
    homes = [f"{node:.15g}" for node in vrp.numbers("vehicles_depot", vehicles)]
    for vehicle, home in zip(vehicles, homes, strict=True):
        if home not in depots:
            message, line = f"node {home} is not a depot", vrp.line("vehicles_depot", vehicle)
            raise vrp.refuse("vehicles_depot", message, "Name a node of DEPOT_SECTION.", line)
    return dict(zip(vehicles, homes, strict=True))


def _limits(
    vrp: VrplibSections, vehicles: list[str], demands: tuple[DemandRow, ...]
) -> tuple[Numbers, Numbers]:
    """Each vehicle's longest shift and most driving. By custom DISTANCE limits travel plus service time."""
    limits = []
    for name in "vehicles_max_duration", "distance":
        limits.append(vrp.numbers(name, vehicles, np.inf))
        if not (limits[-1] > 0).all():
            raise vrp.refuse(name, "the limit is not above zero", "Correct it, or leave it out for none.")
        limits[-1][limits[-1] > MAX_MINUTES] = np.inf  # a huge number is how files say that there is none
    duration, distance = limits
    if any(row.service_min for row in demands):
        return np.minimum(duration, distance), np.full(len(vehicles), np.inf)
    return duration, distance


def _finite(minutes: float) -> float | None:
    return None if minutes == np.inf else minutes


def _origins(vrp: VrplibSections, demands: tuple[DemandRow, ...]) -> dict[str, Origin]:
    def origin(row: Callable[[int], str | None]) -> Origin:
        return Origin(vrp.file, row, lambda _, column: _SECTIONS.get(column, column).upper())

    return {
        **dict.fromkeys(("terminals", "legs"), origin(lambda _: None)),
        **dict.fromkeys(
            ("stations", "demands"), origin(lambda index: f"of node {demands[index].station_id}")
        ),
        "shifts": origin(lambda index: f"of vehicle {index + 1}"),
    }
