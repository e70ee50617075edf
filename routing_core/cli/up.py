"""`fuelroute up`: the running system on one machine."""

import shlex
import sys
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING

from routing_core.cli.console import progress, say, warn

if TYPE_CHECKING:
    from routing_core.runtime import Airflow


def up() -> None:
    """Run Postgres and Airflow until Ctrl-C.

    A plan is made every night at 21:00, and whenever the input tables change. It is shown on a page in
    Airflow, whose address is printed.
    """
    from routing_core.runtime import Airflow, EmbeddedPostgres, interruptible, service
    from routing_core.settings import settings

    home = settings().home
    with suppress(KeyboardInterrupt), interruptible(), ExitStack() as stack:
        airflow = Airflow(home)
        with progress() as show:
            running = stack.enter_context(service(airflow, EmbeddedPostgres(home), show))
        print(_addresses(airflow), flush=True)
        say("Ready. Ctrl-C stops it.")
        for event in running.keep_running():
            warn(event)
    say("Stopped.")


def _addresses(airflow: "Airflow") -> str:
    from routing_core.runtime import DAG_ID, USER, database_url
    from routing_core.settings import settings

    by_hand = [sys.executable, "-m", "airflow", "dags", "trigger", DAG_ID]
    lines = {
        "Plan": airflow.plan_page,
        "Airflow": airflow.url,
        "User": USER,
        "Password": airflow.password,
        "Database": "as in FUELROUTE_DATABASE_URL" if settings().database_url else database_url(),
        "Logs": airflow.logs,
        "Plan now": f"AIRFLOW_HOME={shlex.quote(str(airflow.folder))} {shlex.join(by_hand)}",
    }
    return "\n".join(f"{label + ':':<10} {value}" for label, value in lines.items())
