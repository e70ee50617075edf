"""The page's addresses. They only read: none starts a server, upgrades a table or writes a row."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode

from fastapi import Depends, FastAPI, Request, Response, status
from fastapi.responses import JSONResponse, PlainTextResponse, RedirectResponse
from starlette.exceptions import HTTPException

from fuelroute_plugin import airflow_url
from routing_core.files import write_plan
from routing_core.model import FuelrouteError
from routing_core.pipeline import published
from routing_core.runtime import DAG_ID, existing_database_url
from routing_core.store import Connection, Database, current_plan_id, last_runs, list_plans
from routing_core.web.access import may_read_the_dag
from routing_core.web.pages import DOWNLOADS, HEADERS, message_page, plan_page, root, run_news

app = FastAPI(dependencies=[Depends(may_read_the_dag)], openapi_url=None)

_CHOICES = 40  # how many of the newest plans are offered, and as many around the one that is shown


@app.get("/")
def current_page(after: str = "") -> Response:
    """`after` is the plan that the browser showed until this one came."""
    with _database() as database, database.reading() as connection:
        current, news = current_plan_id(connection), _news(connection)
        if current is None:
            advice = f"Load your input with `fuelroute load`, and see that the DAG {DAG_ID} is not paused."
            return message_page("No plan yet", f"{advice} The plan will appear here by itself.", news=news)
        plans = list_plans(connection, current, _CHOICES)
    return plan_page(plans, current, news, follows=True, replaced=_number(after))


@app.get("/news")
def latest_news() -> Response:
    """What an open page asks for every few seconds."""
    with _database() as database, database.reading() as connection:
        found = {"current": current_plan_id(connection), "news": _news(connection)}
    return JSONResponse(found, headers=HEADERS)


@app.get("/plans/{plan}")
def chosen_page(plan: str) -> Response:
    with _database() as database, database.reading() as connection:
        plan_id = _existing(connection, plan)
        return plan_page(list_plans(connection, plan_id, _CHOICES), plan_id, _news(connection))


@app.get("/plans/{plan}/report")
def report(plan: str) -> Response:
    return Response(_export(plan, "html")[1], media_type="text/html", headers=HEADERS)


@app.get("/plans/{plan}/plan.{ending}")
def download(plan: str, ending: str) -> Response:
    if ending not in DOWNLOADS:
        raise HTTPException(status.HTTP_404_NOT_FOUND, f"A plan comes as {', '.join(DOWNLOADS)}.")
    name, content = _export(plan, ending)
    headers = HEADERS | {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type=DOWNLOADS[ending].media_type, headers=headers)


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
    return _trouble(request, status.HTTP_503_SERVICE_UNAVAILABLE, "The plan cannot be read", str(error))


def _trouble(request: Request, code: int, title: str, text: str) -> Response:
    if _is_browser(request):
        return message_page(title, text, code)
    return PlainTextResponse(text, code, headers=HEADERS)


def _is_browser(request: Request) -> bool:
    return "text/html" in request.headers.get("accept", "")


def _database() -> Database:
    return Database(existing_database_url())


def _news(connection: Connection) -> str:
    return "".join(map(run_news, last_runs(connection, 1)))


def _number(text: str) -> int | None:
    return int(text) if re.fullmatch("[0-9]{1,18}", text) else None


def _existing(connection: Connection, plan: str) -> int:
    plan_id = current_plan_id(connection) if plan == "current" else _number(plan)
    if plan_id is None or plan_id not in (entry.plan_id for entry in list_plans(connection, plan_id, 1)):
        missing = "No plan has been published yet." if plan == "current" else f"There is no plan {plan}."
        raise HTTPException(status.HTTP_404_NOT_FOUND, missing)
    return plan_id


def _export(plan: str, ending: str) -> tuple[str, bytes]:
    """A name for the file that `fuelroute export` would write, and its content."""
    with _database() as database:
        with database.reading() as connection:
            plan_id = _existing(connection, plan)
        found = published(database, plan_id)
    with TemporaryDirectory() as folder:
        path = Path(folder, f"plan-{plan_id}-{found.plan.start}.{ending}")
        write_plan(path, found.plan, found.problem, found.previous)
        return path.name, path.read_bytes()
