"""A real API server with the plan's page, which is reached under a path, as behind a proxy."""

import datetime as dt
import secrets
from contextlib import suppress

import jwt

from routing_core.model import tomorrow
from routing_core.pipeline import run_all
from routing_core.runtime import Airflow, EmbeddedPostgres
from routing_core.runtime.services import log_in
from tests.web.visitor import AS_A_BROWSER, visitor

START = tomorrow("Europe/Warsaw")
PATIENCE_MS = 60_000


def day(number):
    """A date, counted from START."""
    return START + dt.timedelta(number)


def span(first, last):
    """Some dates as the page words them."""
    return f"{day(first):%a %F}" + (f" to {day(last):%a %F}" if last > first else "")


def poll(tab):
    """Spare an open page the wait for its next look at the news."""
    tab.clock.fast_forward(4_000)


class Site:
    def __init__(self, home):
        self.airflow, self.postgres = Airflow(home), EmbeddedPostgres(home)
        self.url = f"{self.airflow.url}/air"
        self.page = f"{self.url}/fuelroute/"
        self.secret = secrets.token_hex(64)
        self.airflow.environment |= {
            "AIRFLOW__API__BASE_URL": self.url,
            "AIRFLOW__API_AUTH__JWT_SECRET": self.secret,
            "FUELROUTE_DATABASE_URL": "",
        }
        self.first_days = {}  # what the page said at each stage of setting up

    def log_in(self):
        with suppress(OSError):
            self.token = log_in(self.url, self.airflow.password)
            return self.token

    def token_with(self, secret=None, **claims):
        """As this server would issue to another user, or at another time."""
        issued = jwt.decode(self.token, options={"verify_signature": False})
        return jwt.encode(issued | claims, secret or self.secret, "HS512")

    def get(self, path=""):
        return visitor(self.page, self.token).get(path, headers=AS_A_BROWSER)

    def plan(self, first=0, days=3):
        return run_all(self.db, start=day(first), days=days, seconds=0.05)
