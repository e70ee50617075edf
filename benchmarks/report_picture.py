"""Remake docs/report.png from a generated network: `python -m benchmarks.report_picture`."""

from pathlib import Path

from benchmarks.report import generated, opened
from routing_core.planning import Options, solve
from routing_core.report import render_html

PICTURE = Path(__file__).parents[1] / "docs" / "report.png"
TIMELINE_ROWS = 4


def main() -> None:
    problem = generated(stations=120, terminals=4, days=5, hours=True, products=True, tank_share=0.5)
    plan = solve(problem, Options(solver="highs", seconds=20))
    with opened(render_html(plan, problem)) as page:
        page.select_option("#day", index=1)
        rows = page.locator("#timeline .shift").all()[:TIMELINE_ROWS]
        bottom = rows[-1].evaluate("row => row.getBoundingClientRect().bottom")
        width = page.evaluate("innerWidth")
        page.screenshot(path=PICTURE, full_page=True, clip={"x": 0, "y": 0, "width": width, "height": bottom})
    print(f"Wrote {PICTURE}")


if __name__ == "__main__":
    main()
