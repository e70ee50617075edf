"""The Airflow plugin that adds the plan's page. Airflow finds it by the package's entry point.

Every process of an Airflow loads this, each task of every other DAG too. So it stands outside
`routing_core`, and imports none of it until the page is first asked for.
"""

import asyncio
from importlib import import_module
from typing import TYPE_CHECKING

from airflow.sdk import conf
from airflow.sdk.plugins_manager import AirflowPlugin

if TYPE_CHECKING:
    from starlette.types import ASGIApp, Receive, Scope, Send

_PREFIX = "/fuelroute"


def airflow_url() -> str:
    """With no slash at its end. Empty unless Airflow has been told its own address."""
    return str(conf.get("api", "base_url", fallback="") or "").rstrip("/")


def page_url(plan_id: int | None = None) -> str:
    """The address of a plan's page, or of the page that follows the current plan."""
    return f"{airflow_url()}{_PREFIX}/{'' if plan_id is None else f'plans/{plan_id}'}"


class _OnFirstRequest:
    _app: "ASGIApp | None" = None

    async def __call__(self, scope: "Scope", receive: "Receive", send: "Send") -> None:
        if self._app is None:
            # On a thread, since this server also takes the heartbeats of running tasks.
            self._app = (await asyncio.to_thread(import_module, "routing_core.web")).app
        await self._app(scope, receive, send)


class Plugin(AirflowPlugin):
    name = "fuelroute"

    def __init__(self) -> None:
        self.fastapi_apps = [{"name": "fuelroute", "url_prefix": _PREFIX, "app": _OnFirstRequest()}]
        # With no `url_route` it opens in a tab of its own. Airflow's frame would forbid printing the sheets.
        # It goes in a menu, because at the top level Airflow 3.3 makes such a link a button that does
        # nothing.
        self.external_views = [
            {"name": "Fuel plan", "href": page_url(), "destination": "nav", "category": "Browse"}
        ]
