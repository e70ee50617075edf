"""Made-up daily sales of many kinds, so that the forecast is fitted to none of them."""

from dataclasses import dataclass, replace

import numpy as np

WEEKS = np.array(
    [
        [1.03, 1.06, 1.1, 1.11, 1.08, 0.92, 0.7],  # lorries
        [0.98, 0.96, 0.98, 1.01, 1.1, 1.02, 0.95],  # commuters
        [0.93, 0.92, 0.94, 0.98, 1.08, 1.05, 1.1],  # the way to the lakes
    ]
)


@dataclass(frozen=True)
class Kind:
    """How sales stray. Figures are shares of the level, and chances are for each day."""

    noise: tuple[float, float] = (0.05, 0.22)  # the range, over the tanks, of the passing deviation
    persistence: tuple[float, float] = (0.1, 0.5)  # its correlation from one day to the next
    heavy_tails: bool = False
    wander: float = 0.0  # the daily step of a level that drifts
    shift_chance: float = 0.0
    shift: float = 0.25
    shifts_end: bool = False  # whether the level goes back after some weeks
    outlier_chance: float = 0.0
    season: float = 0.0
    shared: float = 0.0  # the part of the deviation that a station's tanks have in common
    own_week: float = 0.04  # how far a tank's weekdays lie from its product's
    week_strength: float = 1.0
    week_wander: float = 0.0
    missing_chance: float = 0.0
    customers: tuple[float, float] | None = None  # a day, for tanks that have few


MIXED = Kind(
    heavy_tails=True,
    wander=0.012,
    shift_chance=0.01,
    outlier_chance=0.015,
    season=0.1,
    shared=0.4,
    week_wander=0.006,
    missing_chance=0.02,
)
KINDS = {
    "steady": Kind(persistence=(0, 0)),
    "lasting errors": Kind(persistence=(0.4, 0.7)),
    "drifting": Kind(wander=0.03),
    "shifts": Kind(shift_chance=0.02),
    "large shifts": Kind(shift_chance=0.01, shift=0.7),
    "spells of weeks": Kind(shift_chance=0.025, shift=0.3, shifts_end=True),
    "outliers": Kind(outlier_chance=0.05, heavy_tails=True),
    "seasons": Kind(season=0.3),
    "no weekdays": Kind(week_strength=0, own_week=0, wander=0.01),
    "own weekdays": Kind(own_week=0.2, week_wander=0.015, wander=0.01),
    "gaps": Kind(missing_chance=0.15, wander=0.01),
    "few customers": Kind(customers=(4, 30), wander=0.01),
    "lumpy": Kind(customers=(0.3, 2)),
    "mixed": MIXED,
    "mixed and calm": replace(MIXED, noise=(0.04, 0.1), shift=0.12),
}


def daily_sales(kind: Kind, seed: int, days: int, stations: int = 10) -> np.ndarray:
    """Return [day, tank] from a Monday on, with three products at each station. NaN is a missing day."""
    random, tanks = np.random.default_rng(seed), 3 * stations
    shape = days, tanks

    def by_station(values):
        return np.repeat(values[..., :stations], 3, axis=-1)

    def draws():
        return random.standard_t(4, shape) / 1.3 if kind.heavy_tails else random.normal(size=shape)

    steps = np.sqrt(1 - kind.shared) * draws() + np.sqrt(kind.shared) * by_station(draws())
    persistence = random.uniform(*kind.persistence, tanks)
    deviation = _fading(steps * np.sqrt(1 - persistence**2), persistence) * random.uniform(*kind.noise, tanks)
    jumps = (random.random(shape) < kind.shift_chance) * random.normal(0, kind.shift, shape)
    if kind.shifts_end:
        for day, tank in zip(*np.nonzero(jumps.copy()), strict=True):
            if (end := day + random.integers(10, 42)) < days:
                jumps[end, tank] -= jumps[day, tank]
    level = _fading(jumps + random.normal(0, kind.wander, shape), 0.997)
    phase = by_station(random.uniform(0, 2, tanks)) + random.uniform(0, 7)
    level += kind.season * np.sin(np.arange(days)[:, None] * 2 * np.pi / 365 + phase)
    week = np.log(np.tile(WEEKS.T, stations)) * kind.week_strength * random.uniform(0.4, 1.4, tanks)
    week += (
        (random.normal(size=(7, tanks)) + by_station(random.normal(size=(7, tanks)))) * kind.own_week / 1.4
    )
    weeks = week + np.cumsum(random.normal(0, kind.week_wander, (days // 7 + 1, 7, tanks)), axis=0)
    sales = np.exp(level + deviation + weeks.reshape(-1, tanks)[:days])
    odd = random.random(shape) < kind.outlier_chance
    sales *= np.where(odd, random.choice([0.15, 0.4, 0.6, 1.8, 3.0], shape), 1)
    if kind.customers:
        customers = random.poisson(sales * random.uniform(*kind.customers, tanks))
        sales = random.gamma(3 * customers, 15)
    else:
        sales *= np.exp(random.normal(8, 0.8, tanks))
    return np.where(by_station(random.random(shape)) < kind.missing_chance, np.nan, sales)


def _fading(steps, kept):
    values = steps.copy()
    for day in range(1, len(values)):
        values[day] += kept * values[day - 1]
    return values
