"""The bar around a plan's report, and the pages that say why there is none to show."""

import datetime as dt
import secrets
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from fastapi import status
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from fuelroute_plugin import page_url
from routing_core.runtime import DAG_ID
from routing_core.store import ListedPlan, LoggedRun


class Download(NamedTuple):
    label: str
    media_type: str


DOWNLOADS = {
    "xlsx": Download("Excel", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "csv": Download("CSV", "text/csv"),
    "json": Download("JSON", "application/json"),
    "geojson": Download("GeoJSON", "application/geo+json"),
    "html": Download("HTML", "text/html"),
}
# No proxy or browser may keep a plan for someone who is not logged in.
HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}

_TRIGGERS = {"schedule": "nightly", "change": "after a change", "manual": "by hand"}
_TEMPLATES = Environment(
    loader=PackageLoader(__package__, "page"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def root() -> str:
    """The page's path. It names no host, so links hold under whatever name the server was reached by."""
    return urlsplit(page_url()).path


def plan_page(
    plans: Sequence[ListedPlan], shown: int, news: str, *, follows: bool = False, replaced: int | None = None
) -> HTMLResponse:
    """`plans` are the choices, newest first. A page that `follows` turns to each new plan by itself."""
    return _page(
        "plan.html",
        status.HTTP_200_OK,
        title=f"Plan {shown}",
        choices={plan.plan_id: _choice(plan) for plan in plans},
        downloads=DOWNLOADS,
        shown=shown,
        current=plans[0].plan_id,
        replaced=replaced,
        mode="follow" if follows else "stay",
        news=news,
    )


def message_page(title: str, text: str, code: int = status.HTTP_200_OK, news: str = "") -> HTMLResponse:
    mode = {status.HTTP_200_OK: "follow", status.HTTP_503_SERVICE_UNAVAILABLE: "retry"}.get(code, "")
    return _page("message.html", code, title=title, text=text, shown="", mode=mode, news=news)


def run_news(run: LoggedRun) -> str:
    """What the latest run means for someone who looks at the plan."""
    if run.outcome == "failed":
        return f"The last run failed, so there is no plan for the latest input. {run.detail}"
    if run.outcome == "waiting":
        return "Most of the input is gone. Planning waits a few minutes, in case it is being loaded again."
    if run.outcome is None and run.due_by < dt.datetime.now(dt.UTC):
        return "The last run never ended. The logs of its tasks give the cause."
    return "" if run.outcome else "A new plan is being made."


def _choice(plan: ListedPlan) -> str:
    made = f"{plan.published_at.astimezone(ZoneInfo(plan.zone)):%a %d %b %Y, %H:%M}"
    return f"Plan {plan.plan_id} · {made} · {_TRIGGERS[plan.trigger]} · {plan.distance_km:,.0f} km"


def _page(template: str, code: int, **values: object) -> HTMLResponse:
    nonce = secrets.token_urlsafe()
    policy = (
        f"default-src 'none'; script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; img-src data:; "
        "connect-src 'self'; frame-src 'self'; frame-ancestors 'self'; base-uri 'none'; form-action 'none'"
    )
    html = _TEMPLATES.get_template(template).render(root=root(), dag_id=DAG_ID, nonce=nonce, **values)
    return HTMLResponse(html, code, headers=HEADERS | {"Content-Security-Policy": policy})
