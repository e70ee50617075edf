"""How quick the report is at 500 stations and 7 days, beside a network a tenth of the size.

Run `python -m benchmarks.report`. It needs `chromium` on PATH.
"""

import datetime as dt
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, sync_playwright

from routing_core.examples import generate
from routing_core.intake import build_problem
from routing_core.model import Problem
from routing_core.planning import Options, solve
from routing_core.report import render_html

START = dt.date(2027, 1, 11)
REPEATS = 5
UNTIL_PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def generated(stations: int, terminals: int, days: int, **options: Any) -> Problem:
    tables = generate(stations=stations, terminals=terminals, days=days, seed=1, start=START, **options)
    return build_problem(tables)


@contextmanager
def opened(html: str) -> Iterator[Page]:
    """A report, open in headless Chromium."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "plan.html")
        path.write_text(html, encoding="utf-8")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 860})
        page.goto(path.as_uri())
        yield page


def measure(problem: Problem) -> dict[str, float]:
    plan = solve(problem, Options(method="anneal", seconds=3))
    html = render_html(plan, problem)
    figures = {
        "trips": len(plan.routes),
        "size, kB": len(html.encode()) / 1000,
        "write, ms": _median_ms(lambda: render_html(plan, problem)),
    }
    with opened(html) as page:

        def reopen() -> None:
            page.reload()
            page.evaluate(UNTIL_PAINTED)

        def show_day(index: int) -> None:
            page.select_option("#day", index=index)
            page.evaluate(UNTIL_PAINTED)

        figures["open, ms"] = _median_ms(reopen)
        figures["next day, ms"] = _median_ms(lambda: show_day(2), before=lambda: show_day(1))
        figures["all days, ms"] = _median_ms(lambda: show_day(0), before=lambda: show_day(1))
    return figures


def _median_ms(action: Callable[[], object], before: Callable[[], object] = lambda: None) -> float:
    times = []
    for _ in range(REPEATS):
        before()
        began = time.perf_counter()
        action()
        times.append(1000 * (time.perf_counter() - began))
    return statistics.median(times)


def main() -> None:
    small, large = measure(generated(50, 2, 7)), measure(generated(500, 16, 7))
    print("| | 50 stations | 500 stations | Ratio |\n|---|---:|---:|---:|")
    for name in small:
        print(f"| {name} | {small[name]:.0f} | {large[name]:.0f} | {large[name] / small[name]:.1f} |")


if __name__ == "__main__":
    main()
