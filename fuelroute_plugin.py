"""The Airflow plugin that adds the plan's page. Airflow finds it by the package's entry point.

Every process of an Airflow loads this, each task of every other DAG too. So it stands outside
`routing_core`, and imports none of it until the page is first asked for, or a run of the DAG is stopped.
"""

import asyncio
from importlib import import_module
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from airflow.listeners import hookimpl
from airflow.sdk import conf
from airflow.sdk.plugins_manager import AirflowPlugin

if TYPE_CHECKING:
    from starlette.types import ASGIApp, Receive, Scope, Send

_PREFIX = "/fuelroute"
_DAG_ID = "nightly_plan"


def airflow_url() -> str:
    """Return Airflow's address with no slash at its end. It is empty unless Airflow has been told it."""
    return str(conf.get("api", "base_url", fallback="") or "").rstrip("/")


def page_url(plan_id: int | None = None) -> str:
    """Return the address of a plan's page, or by default that of the schedule."""
    return f"{airflow_url()}{_PREFIX}/{'' if plan_id is None else f'plans/{plan_id}'}"


class _OnFirstRequest:
    _app: "ASGIApp | None" = None

    async def __call__(self, scope: "Scope", receive: "Receive", send: "Send") -> None:
        if self._app is None:
            # On a thread, since this server also takes the heartbeats of running tasks.
            self._app = (await asyncio.to_thread(import_module, "routing_core.web")).app
        await self._app(scope, receive, send)


class _AddSlash:
    """Leads from `/fuelroute` to the page. Airflow hands a plugin only the addresses below its prefix."""

    def __init__(self, app: "ASGIApp") -> None:
        self._app = app

    async def __call__(self, scope: "Scope", receive: "Receive", send: "Send") -> None:
        answer = self._app
        if scope["type"] == "http" and scope["path"] in (_PREFIX, scope.get("root_path", "") + _PREFIX):
            from starlette.responses import RedirectResponse

            answer = RedirectResponse(urlsplit(page_url()).path)
        await answer(scope, receive, send)


class _StoppedRuns:
    """Logs a run whose state someone sets by hand, for which Airflow calls none of the DAG's callbacks."""

    @hookimpl
    def on_dag_run_failed(self, dag_run: Any, msg: str) -> None:
        # The scheduler calls this too, for runs that do get a callback. It must not wait for our database.
        if dag_run.dag_id == _DAG_ID and "manually" in msg:
            import_module("routing_core.nightly.run_log").log_end(dag_run, "It was stopped in Airflow.")

    @hookimpl
    def on_dag_run_success(self, dag_run: Any, msg: str) -> None:
        self.on_dag_run_failed(dag_run, msg)  # a run that has published keeps that outcome


class Plugin(AirflowPlugin):
    name = "fuelroute"

    def __init__(self) -> None:
        self.fastapi_apps = [{"name": "fuelroute", "url_prefix": _PREFIX, "app": _OnFirstRequest()}]
        self.fastapi_root_middlewares = [{"name": "fuelroute", "middleware": _AddSlash}]
        self.listeners = [_StoppedRuns()]
        # With no `url_route` it opens in a tab of its own. Airflow's frame would forbid printing the sheets.
        # It goes in a menu, because at the top level Airflow 3.3 makes such a link a button that does
        # nothing.
        self.external_views = [
            {"name": "Fuel plan", "href": page_url(), "destination": "nav", "category": "Browse"}
        ]
