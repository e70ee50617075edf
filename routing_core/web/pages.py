"""The bar around a plan's report, and the pages that say why there is none to show."""

import secrets
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from fastapi import status
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from fuelroute_plugin import page_url
from routing_core.report import message_html
from routing_core.runtime import DAG_ID
from routing_core.web.notices import new_plan_notices
from routing_core.web.view import View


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

_TEMPLATES = Environment(
    loader=PackageLoader(__package__, "page"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["message_html"] = message_html
_TEMPLATES.globals.update(view=None, fresh=())


def root() -> str:
    """Return the page's path. It names no host, so links hold under any name of the server."""
    return urlsplit(page_url()).path


def plan_page(view: View, *, follows: bool, after: int | None = None) -> HTMLResponse:
    """Return the page around a report. One that `follows` turns to each new schedule by itself.

    `after` is the newest plan that there was when the reader last loaded the page.
    """
    return _page(
        "plan.html",
        status.HTTP_200_OK,
        title=f"Plan {view.plan_id}" if view.plan_id else "Schedule",
        path=f"plans/{view.plan_id}" if view.plan_id else "schedule",
        view=view,
        fresh=[] if after is None else list(new_plan_notices(view.schedule, after)),
        downloads=DOWNLOADS,
        mode="follow" if follows else "stay",
    )


def no_plan_page(view: View) -> HTMLResponse:
    text = "Load your input with `fuelroute load`. The plan will appear here by itself."
    return _page("message.html", status.HTTP_200_OK, title="No plan yet", text=text, view=view, mode="follow")


def trouble_page(title: str, text: str, code: int, *, retries: bool = False) -> HTMLResponse:
    """Return a page that says what is wrong. One that `retries` reloads once the database answers."""
    may_pass = code == status.HTTP_503_SERVICE_UNAVAILABLE
    return _page(
        "message.html", code, title=title, text=text, mode="retry" if retries else "", may_pass=may_pass
    )


def news(view: View) -> dict[str, object]:
    """Return what an open page renews itself with."""
    parts: Any = _TEMPLATES.get_template("parts.html").module
    return {
        "current": view.current,
        "news": " ".join(notice.text for notice in view.notices),
        "version": view.version,
        "notices_html": parts.notices(view.notices, root()),
        "choices_html": parts.choices(view.choices),
    }


def _page(template: str, code: int, **values: object) -> HTMLResponse:
    nonce = secrets.token_urlsafe()
    policy = (
        f"default-src 'none'; script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; img-src data:; "
        "connect-src 'self'; frame-src 'self'; frame-ancestors 'self'; base-uri 'none'; form-action 'none'"
    )
    html = _TEMPLATES.get_template(template).render(root=root(), dag_id=DAG_ID, nonce=nonce, **values)
    return HTMLResponse(html, code, headers=HEADERS | {"Content-Security-Policy": policy})
