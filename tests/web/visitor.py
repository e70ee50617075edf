"""Someone who asks for the plan's page. The tests of each auth manager use it."""

import httpx

ENDINGS = ("xlsx", "csv", "json", "geojson", "html")
AS_A_BROWSER = {"Accept": "text/html"}


def visitor(page_url, token=None, **options):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    return httpx.Client(base_url=page_url, headers=headers, trust_env=False, timeout=120, **options)


def answers(client, plan_id=1):
    """The status codes that all the page's addresses give."""
    parts = ["", "/report", *(f"/plan.{ending}" for ending in ENDINGS)]
    paths = ["", "news", f"news?plan={plan_id}", *(f"schedule{part}" for part in parts[1:])]
    paths += [f"plans/{plan}{part}" for plan in (plan_id, "current") for part in parts]
    return {client.get(path).status_code for path in paths}
