"""The moment from which a ledger looks back."""

import datetime as dt
from collections.abc import Collection
from dataclasses import dataclass

from routing_core.ledger.sales import local_date
from routing_core.model import (
    moment,
)

_DAY = dt.timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Viewpoint:
    zone: str
    now: dt.datetime  # later readings and tickets are from the future. In a trial it is itself to come
    opening: dt.datetime  # the first midnight of the horizon, for which a stock may be stated ahead
    planned_dates: Collection[dt.date] = ()  # on other dates, fuel may well have come that no plan had
    stated_after: dt.datetime | None = None  # a stock for a midnight after this was stated, not measured

    @property
    def recent(self) -> dt.datetime:
        """The moment before which a doubt is stale, unless it bears on a tank's latest reading."""
        return min(self.now, self.opening) - _DAY

    def is_stated_ahead(self, at: dt.datetime) -> bool:
        is_ahead = self.stated_after is not None and self.stated_after < at <= self.opening
        return is_ahead and at == moment(local_date(at, self.zone), 0, self.zone)
