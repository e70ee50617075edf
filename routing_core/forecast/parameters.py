"""The constants of the forecast, and what each does."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Parameters:
    """Half-lives are in days. A noise is a tank's mean absolute change from what was expected."""

    # Levels
    level_half_lives: tuple[float, ...] = (1.5, 5.0, 15.0, 50.0)  # of the moving means that are combined
    noise_half_life: float = 20.0
    median_days: int = 5  # a change that lasts for most of these is a shift, and a shorter one an outlier
    outlier_noises: float = 2.5  # a day counts as no further than this from the median
    shift_noises: float = 2.5  # no moving mean lags further than this behind the median
    kept_at_a_shift: float = 0.5  # of the weight of its past days, on each day that it would lag further
    usual_error: float = 0.13  # as a share of sales, for a tank that has no errors of its own yet

    # Weekdays
    weekday_half_life: float = 150.0
    recent_weekday_half_life: float = 21.0
    usual_weekday_spread: float = 0.07  # how far a tank's factors lie from those of tanks like it

    # The weights of the combination
    weights_half_life: float = 240.0
    refit_days: int = 14
    network_leeway: float = 0.17  # how far the network's weights are expected to lie from the usual ones
    tank_leeway: float = 0.07  # and a tank's from the network's
    independent_tanks: int = 25  # more tanks than these share their weather, and add no evidence

    # Errors
    error_days: int = 140
    error_half_lives: tuple[float, float] = (7.0, 45.0)


PARAMETERS = Parameters()
