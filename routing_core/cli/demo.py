"""`fuelroute demo`: the main job, with nothing to set up."""

import typer

from routing_core.cli.console import Status, console, progress
from routing_core.report import printable


def demo() -> None:
    """Plan a generated network with the embedded Postgres and the real DAG.

    It works in its own folder below FUELROUTE_HOME, and touches none of your data.
    """
    from routing_core.files import write_plan
    from routing_core.report import print_summary
    from routing_core.runtime import interruptible, run_demo
    from routing_core.settings import settings

    home = settings().home / "demo"
    with interruptible(), progress() as show:
        result = run_demo(home, show)
    for name in ("plan.json", "plan.html"):
        write_plan(home / name, result.plan, result.problem)
    print_summary(console(), result.plan, result.problem)
    print()
    for label, name in (("Input: ", "input"), ("Plan:  ", "plan.json"), ("Report:", "plan.html")):
        print(printable(f"{label} {home / name}"))
    raise typer.Exit(Status.DONE if result.plan.complete else Status.INCOMPLETE)
