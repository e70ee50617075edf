"""The kinds of station in a generated network with tanks: what they hold, and when they sell it."""

from typing import NamedTuple


class TankKind(NamedTuple):
    product: str | None
    sizes: tuple[int, ...]  # in thousands of litres, each as likely as the others
    days: tuple[float, float]  # the least and the most that a full tank lasts
    most_sales: float  # in a day, so that the station's stops more than keep up with its tanks together
    min_drop_litres: float


class Forecourt(NamedTuple):
    only_tank: TankKind
    three_tanks: tuple[TankKind, ...]
    hourly: tuple[int, ...]  # the weights of the hours from 0 to 23
    sure_share: float | None
    step_litres: float


MOTORWAY = Forecourt(
    TankKind(None, (50, 60), (1.1, 1.4), 44_000, 5_000),
    (
        TankKind("diesel", (40, 50), (1.2, 1.5), 32_000, 5_000),
        TankKind("pb95", (25, 30), (1.8, 2.4), 13_000, 3_000),
        TankKind("pb98", (10, 15), (4, 6), 2_500, 2_000),
    ),
    (5, 3, 2, 2, 2, 3, 6, 9, 11, 12, 13, 13, 14, 14, 14, 15, 16, 17, 16, 14, 12, 10, 8, 6),
    sure_share=0.6,
    step_litres=500,
)
TOWN = Forecourt(
    TankKind(None, (15, 15, 20, 20, 25, 30, 40, 50), (3, 7), 9_000, 3_000),
    (
        TankKind("diesel", (15, 20, 20, 25, 30, 40, 50), (3, 8), 8_000, 3_000),
        TankKind("pb95", (10, 15, 15, 20, 30), (4, 9), 4_000, 2_000),
        TankKind("pb98", (10,), (8, 10), 1_500, 2_000),
    ),
    (2, 1, 1, 1, 1, 3, 8, 14, 14, 11, 10, 10, 11, 11, 13, 17, 19, 18, 14, 11, 8, 6, 4, 3),
    sure_share=0.5,
    step_litres=100,
)
VILLAGE = Forecourt(
    TankKind(None, (10, 10, 12, 15), (6, 10), 2_500, 2_000),
    (
        TankKind("diesel", (10, 12, 15), (6, 10), 2_000, 2_000),
        TankKind("pb95", (8, 10), (7, 11), 1_200, 1_500),
        TankKind("pb98", (5,), (12, 16), 400, 1_000),
    ),
    (0, 0, 0, 0, 0, 0, 6, 10, 10, 9, 8, 8, 8, 8, 9, 12, 13, 12, 9, 6, 4, 2, 0, 0),  # closed at night
    sure_share=None,
    step_litres=100,
)
