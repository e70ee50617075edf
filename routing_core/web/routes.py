"""The page's addresses. They only read: none starts a server, upgrades a table or writes a row."""

import datetime as dt
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

from fastapi import Depends, FastAPI, Request, Response, status
from fastapi.responses import JSONResponse, PlainTextResponse, RedirectResponse
from starlette.exceptions import HTTPException

from fuelroute_plugin import airflow_url
from routing_core.files import write_plan
from routing_core.model import FuelrouteError
from routing_core.pipeline import Published, published, read_schedule, schedule_dates
from routing_core.runtime import existing_database_url
from routing_core.settings import settings
from routing_core.store import Connection, Database, DatabaseUnavailableError, current_plan_id, list_plans
from routing_core.web.access import may_read_the_dag
from routing_core.web.dag_state import dag_state
from routing_core.web.pages import DOWNLOADS, HEADERS, news, no_plan_page, plan_page, root, trouble_page
from routing_core.web.view import View, read_view

app = FastAPI(dependencies=[Depends(may_read_the_dag)], openapi_url=None)


@app.get("/")
def schedule_page(after: str = "") -> Response:
    """Show the schedule. `after` is the newest plan that the browser knew of before."""
    view = _view()
    return plan_page(view, follows=True, after=_number(after)) if view.current else no_plan_page(view)


@app.get("/news")
def latest_news(plan: str | None = None) -> Response:
    """Answer an open page, which asks every few seconds."""
    return JSONResponse(news(_view(plan)), headers=HEADERS)


@app.get("/schedule/report")
def schedule_report() -> Response:
    return _report(_schedule())


@app.get("/schedule/plan.{ending}")
def schedule_download(ending: str) -> Response:
    _check_ending(ending)
    return _download(_schedule(), "schedule", ending)


@app.get("/plans/{plan}")
def chosen_page(plan: str) -> Response:
    return plan_page(_view(plan), follows=False)


@app.get("/plans/{plan}/report")
def report(plan: str) -> Response:
    return _report(_published(plan))


@app.get("/plans/{plan}/plan.{ending}")
def download(plan: str, ending: str) -> Response:
    _check_ending(ending)
    found = _published(plan)
    return _download(found, f"plan-{found.plan_id}", ending)


@app.exception_handler(HTTPException)
def refused(request: Request, error: HTTPException) -> Response:
    if error.status_code == status.HTTP_401_UNAUTHORIZED and _is_browser(request):
        back = root() + request.url.path.rpartition("/fuelroute/")[2]
        login = f"{airflow_url()}/api/v2/auth/login?{urlencode({'next': back})}"
        return RedirectResponse(login, headers=HEADERS)
    title = "Not allowed" if error.status_code == status.HTTP_403_FORBIDDEN else "Not found"
    return _trouble(request, error.status_code, title, error.detail)


@app.exception_handler(FuelrouteError)
def unavailable(request: Request, error: FuelrouteError) -> Response:
    # A page may load itself again only if that replaces it, and only for a fault that `news` shares.
    # A download would leave it on the screen, to fetch the file again and again.
    name = request.url.path.rpartition("/")[2]
    is_download = name.startswith("plan.")
    retries = not is_download and (name != "report" or isinstance(error, DatabaseUnavailableError))
    title = "The file cannot be downloaded" if is_download else "The plan cannot be read"
    return _trouble(request, status.HTTP_503_SERVICE_UNAVAILABLE, title, str(error), retries=retries)


def _trouble(request: Request, code: int, title: str, text: str, *, retries: bool = False) -> Response:
    if _is_browser(request):
        return trouble_page(title, text, code, retries=retries)
    return PlainTextResponse(text, code, headers=HEADERS)


def _is_browser(request: Request) -> bool:
    return "text/html" in request.headers.get("accept", "")


def _database() -> Database:
    return Database(existing_database_url())


def _view(plan: str | None = None) -> View:
    dag = dag_state()
    with _database() as database, database.reading() as connection:
        return read_view(connection, dag, None if plan is None else _existing(connection, plan))


def _number(text: str) -> int | None:
    return int(text) if re.fullmatch("[0-9]{1,18}", text) else None


def _existing(connection: Connection, plan: str) -> int:
    plan_id = current_plan_id(connection) if plan == "current" else _number(plan)
    if plan_id is None or plan_id not in (entry.plan_id for entry in list_plans(connection, plan_id, 1)):
        missing = "No plan has been published yet." if plan == "current" else f"There is no plan {plan}."
        raise HTTPException(status.HTTP_404_NOT_FOUND, missing)
    return plan_id


def _published(plan: str) -> Published:
    with _database() as database:
        with database.reading() as connection:
            plan_id = _existing(connection, plan)
        return published(database, plan_id)


def _schedule() -> Published:
    with _database() as database, database.reading() as connection:
        if plan_ids := schedule_dates(connection, dt.datetime.now(ZoneInfo(settings().timezone))):
            return read_schedule(connection, plan_ids)
    raise HTTPException(status.HTTP_404_NOT_FOUND, "No plan covers today or a later date.")


def _check_ending(ending: str) -> None:
    if ending not in DOWNLOADS:
        raise HTTPException(status.HTTP_404_NOT_FOUND, f"A plan comes as {', '.join(DOWNLOADS)}.")


def _report(found: Published) -> Response:
    return Response(_exported(found, "html"), media_type="text/html", headers=HEADERS)


def _download(found: Published, name: str, ending: str) -> Response:
    headers = HEADERS | {"Content-Disposition": f'attachment; filename="{name}-{found.plan.start}.{ending}"'}
    return Response(_exported(found, ending), media_type=DOWNLOADS[ending].media_type, headers=headers)


def _exported(found: Published, ending: str) -> bytes:
    """Return the content of the file that `fuelroute export` would write."""
    with TemporaryDirectory() as folder:
        path = Path(folder, f"plan.{ending}")
        write_plan(path, found.plan, found.problem, found.previous)
        return path.read_bytes()
