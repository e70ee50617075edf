"""The input tables, as files and Postgres hold them.

Fields are named as the columns. Times are clock minutes after the midnight that begins the row's date,
so `26:30` is 1590.
"""

import datetime as dt
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from routing_core.model.forecast import ForecastRow, LearntRow, SalesHistory
from routing_core.model.supply_tables import AllowanceRow, OutageRow, SupplyRow


@dataclass(frozen=True, slots=True)
class Terminal:
    terminal_id: str
    name: str | None = None
    lat: float | None = None
    lon: float | None = None
    loading_min: float = 0.0
    loading_hours: str | None = None


@dataclass(frozen=True, slots=True)
class Yard:
    """A place where tankers are parked, and nothing is loaded."""

    yard_id: str
    name: str | None = None
    lat: float | None = None
    lon: float | None = None


@dataclass(frozen=True, slots=True)
class Station:
    station_id: str
    name: str | None = None
    lat: float | None = None
    lon: float | None = None
    delivery_hours: str | None = None
    max_vehicle_litres: float | None = None
    min_drop_litres: float = 0.0
    max_visits: int | None = None
    priority: float = 1.0
    stops_per_day: int = 1
    service_min: float = 0.0  # of a stop at its tanks
    supplied_from: str | None = None  # None is any terminal
    needs: str | None = None  # equipment


@dataclass(frozen=True, slots=True)
class ShiftRow:
    vehicle_id: str
    terminal_id: str
    capacity_litres: float
    date: dt.date | None = None
    start: float = 0.0
    end: float | None = None
    full_load: bool = False
    min_trips: int = 0
    max_trips: int = 1
    cost_per_km: float = 1.0
    fixed_cost: float = 0.0
    tanker_id: str | None = None  # None is its vehicle_id
    max_shift_min: float | None = None
    max_driving_min: float | None = None
    break_after_min: float | None = None
    break_min: float = 45.0
    cost_per_hour: float = 0.0
    compartments: str | None = None
    metered: bool = True
    max_load_kg: float | None = None
    break_after_work_min: float | None = None
    notice_min: float = 0.0
    equipment: str | None = None
    yard_id: str | None = None  # None is its terminal_id
    load_at: str | None = None


@dataclass(frozen=True, slots=True)
class DemandRow:
    date: dt.date
    station_id: str
    litres: float
    service_min: float = 0.0
    earliest: float | None = None
    deadline: float | None = None
    need: Literal["must", "may"] = "must"
    due: dt.date | None = None
    product: str | None = None
    split: bool | None = None  # None is only if no tanker can bring it whole


@dataclass(frozen=True, slots=True)
class Product:
    product: str
    kg_per_litre: float


@dataclass(frozen=True, slots=True)
class TankRow:
    station_id: str
    capacity_litres: float
    stock_litres: float | None = None  # None if it has readings
    product: str | None = None
    min_litres: float = 0.0
    measured_at: dt.datetime | None = None  # with its zone. None is the horizon's first midnight
    daily_sales: float = 0.0
    holding_cost: float = 0.0
    end_value: float | None = None  # None is estimated
    sure_share: float | None = None  # None is 0, or learnt
    min_drop_litres: float | None = None  # None allows any litres, but keeps token amounts away
    safety_litres: float | None = None  # None is estimated, or learnt
    step_litres: float = 1.0


@dataclass(frozen=True, slots=True)
class SalesHourRow:
    """The weight of one clock hour in a day's sales. With no station or product, it stands for every one."""

    hour: int
    weight: float
    station_id: str | None = None
    product: str | None = None


@dataclass(frozen=True, slots=True)
class SalesRow:
    date: dt.date
    station_id: str
    litres: float
    product: str | None = None


@dataclass(frozen=True, slots=True)
class DeliveryRow:
    """What a station really got for its demand of a date."""

    date: dt.date
    station_id: str
    litres: float
    product: str = ""
    delivered_at: dt.datetime | None = None


@dataclass(frozen=True, slots=True)
class ReadingRow:
    """What a tank held at a moment, which has its zone."""

    station_id: str
    measured_at: dt.datetime
    litres: float
    product: str | None = None


@dataclass(frozen=True, slots=True)
class TicketRow:
    """One unloading that took place, or with 0 litres one that failed."""

    station_id: str
    delivered_at: dt.datetime
    litres: float
    product: str | None = None
    delivery_id: str | None = None  # None is the planned delivery that is nearest in time, if any


@dataclass(frozen=True, eq=False)
class Legs:
    """The legs table by column, since it has millions of rows. `origin` and `destination` index `ids`.

    The km and minutes of a closed leg mean nothing, and are 0 where a file leaves them empty.
    """

    ids: tuple[str, ...]
    origin: NDArray[np.int32]
    destination: NDArray[np.int32]
    km: NDArray[np.float64]
    minutes: NDArray[np.float64]
    closed: NDArray[np.bool_]

    @classmethod
    def of(
        cls, rows: list[tuple[str, str, float, float]], closed: Collection[tuple[str, str]] = ()
    ) -> "Legs":
        """Build from `(from_id, to_id, km, minutes)` rows, of which those between some pairs are `closed`."""
        ids = tuple(sorted({place for row in rows for place in row[:2]}))
        index = {place: number for number, place in enumerate(ids)}
        return cls(
            ids,
            np.array([index[row[0]] for row in rows], np.int32),
            np.array([index[row[1]] for row in rows], np.int32),
            np.array([row[2] for row in rows], np.float64),
            np.array([row[3] for row in rows], np.float64),
            np.array([row[:2] in closed for row in rows], np.bool_),
        )

    def __len__(self) -> int:
        return len(self.km)


@dataclass(frozen=True, eq=False)
class Tables:
    terminals: tuple[Terminal, ...]
    stations: tuple[Station, ...]
    legs: Legs
    shifts: tuple[ShiftRow, ...]
    demands: tuple[DemandRow, ...]
    products: tuple[Product, ...] = ()
    tanks: tuple[TankRow, ...] = ()
    sales: tuple[SalesRow, ...] = ()
    tank_deliveries: tuple[DeliveryRow, ...] = ()  # those known so far, which count towards the levels
    zone: str | None = None  # overrides the setting, for formats whose times are not clock times
    warnings: tuple[str, ...] = ()
    exhaustive: bool = False  # the format has a cell for every place and day, so a missing row means none
    sales_hours: tuple[SalesHourRow, ...] = ()
    yards: tuple[Yard, ...] = ()
    supply: tuple[SupplyRow, ...] = ()
    outages: tuple[OutageRow, ...] = ()
    allowances: tuple[AllowanceRow, ...] = ()
    readings: tuple[ReadingRow, ...] = ()
    tickets: tuple[TicketRow, ...] = ()
    sales_history: SalesHistory = field(default_factory=dict)  # only from files. No snapshot holds it
    forecast: tuple[ForecastRow, ...] = ()  # for the tanks and dates whose sales are learnt
    learnt: tuple[LearntRow, ...] = ()

    def places(self) -> dict[str, Terminal | Yard | Station]:
        """Return every place that legs may join, by its id."""
        return {
            **{row.terminal_id: row for row in self.terminals},
            **{row.yard_id: row for row in self.yards},
            **{row.station_id: row for row in self.stations},
        }

    def dates(self) -> list[dt.date]:
        """Every date that the input speaks of, in order."""
        dates = {row.date for row in self.demands}
        dates |= {row.due for row in self.demands if row.due and row.need == "must"}
        dates |= {row.date for row in self.shifts if row.date} | {row.date for row in self.sales}
        return sorted(dates)
