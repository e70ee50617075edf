"""The days of a history: their weekdays, midnights and public holidays."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from importlib import resources

import numpy as np

from routing_core.forecast.arrays import Flags, Floats, Numbers
from routing_core.model import Fault, InputError, moment

NO_COUNTRY = "none"


@dataclass(frozen=True)
class Calendar:
    """The days that are numbered from 0, of which the first `days` are history."""

    first: dt.date
    days: int
    zone: str
    country: str | None  # None is that of the time zone

    def date(self, day: int) -> dt.date:
        """Return the date of a day."""
        return self.first + dt.timedelta(int(day))

    @cached_property
    def weekday(self) -> Numbers:
        """Each day's weekday. Monday is 0."""
        return (self.first.weekday() + np.arange(self.days)) % 7

    @cached_property
    def is_holiday(self) -> Flags:
        """Whether each day is a public holiday."""
        return self.holidays(self.days) >= 0

    @cached_property
    def _midnights(self) -> Floats:
        days = range(-1, self.days + 2)
        return np.array([moment(self.date(day), 0, self.zone).timestamp() for day in days])

    def hours(self, seconds: Floats) -> Floats:
        """Return moments as hours since the first midnight, with 24 to every day."""
        hours: Floats = np.interp(seconds, self._midnights, 24.0 * np.arange(-1, self.days + 2))
        return hours

    def holidays(self, days: int) -> Numbers:
        """Return a number for the name of each day's public holiday, and -1 for the other days."""
        numbers = np.full(days, -1)
        named = public_holidays(self.country, self.zone, range(self.first.year, self.date(days).year + 1))
        names = sorted(set(named.values()))
        for date, name in named.items():
            if 0 <= (day := (date - self.first).days) < days:
                numbers[day] = names.index(name)
        return numbers


def public_holidays(country: str | None, zone: str, years: range) -> dict[dt.date, str]:
    """Return the holidays of a country such as `PL` or `DE-BY`, or else of the time zone's country."""
    code, _, region = (country or _country_of(zone)).upper().partition("-")
    if code == NO_COUNTRY.upper():
        return {}
    import holidays  # it takes a moment, which a plan with no forecast is spared

    try:
        return dict(holidays.country_holidays(code, subdiv=region or None, years=years))
    except NotImplementedError:
        if not country:
            return {}
        cure = f"Give a code such as PL or DE-BY, or {NO_COUNTRY} for no holidays."
        raise InputError(Fault(f"no holidays are known for {country!r}", cure, "FUELROUTE_COUNTRY")) from None


def _country_of(zone: str) -> str:
    lines = resources.files("tzdata").joinpath("zoneinfo/zone.tab").read_text(encoding="utf-8").splitlines()
    return next((line[:2] for line in lines if line.split("\t")[2:3] == [zone]), NO_COUNTRY)
