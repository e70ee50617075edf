"""Drives the product from outside, as an operator would. The benchmarks of the DAG use it too."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from urllib.parse import quote

import psutil
import psycopg2

from routing_core.runtime.services import log_in, request

COMMAND = [sys.executable, "-m", "routing_core"]


def environment(home, **variables):
    """Never the caller's own database or notifier."""
    private = ("FUELROUTE_DATABASE_URL", "FUELROUTE_NOTIFIER")
    inherited = {name: value for name, value in os.environ.items() if name not in private}
    return inherited | {"FUELROUTE_HOME": str(home), **variables}


def fuelroute(home, *arguments, status=0, **variables):
    """Run a command, which has to end with `status`."""
    command = [*COMMAND, *map(str, arguments)]
    result = subprocess.run(command, env=environment(home, **variables), capture_output=True, text=True)
    assert result.returncode == status, result.stdout + result.stderr
    return result


def sql(url, statement, *values):
    """Commit one statement, and return its rows."""
    with closing(psycopg2.connect(url)) as connection, connection, connection.cursor() as cursor:
        cursor.execute(statement, values or None)
        return None if cursor.description is None else cursor.fetchall()


def eventually(condition, seconds=240):
    """Wait until `condition` returns something true, and return that."""
    give_up = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < give_up, f"still false after {seconds} s"
        time.sleep(0.2)
    return result


def processes_under(folder):
    """The live processes that work in a folder, as Postgres and Airflow do in their home."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.cwd().startswith(str(folder)):
                found.append(process)
    return found


@contextmanager
def writes_held_up(url, table):
    """Whoever writes to the table waits in mid-transaction. Yields a test of whether anyone does."""
    with closing(psycopg2.connect(url)) as connection:
        connection.cursor().execute(f"LOCK fuelroute.{table} IN SHARE MODE")
        query = "SELECT FROM pg_locks WHERE NOT granted AND relation = %s::regclass"
        yield lambda: sql(url, query, f"fuelroute.{table}")


@contextmanager
def results_held_up(url, run_id, step):
    """Once a run is allocated, the tasks of a step cannot end: their results wait for rival rows."""
    tasks = """
        FROM fuelroute.tasks JOIN fuelroute.snapshots USING (snapshot_id) WHERE run_key = %s AND step = %s
    """
    rivals = f"""
        INSERT INTO fuelroute.results
        SELECT snapshot_id, step, (parts -> 0 -> 0)::int, (parts -> 0 -> 1)::int,
               now(), now(), '[]', '[]', '' {tasks}
    """
    eventually(lambda: sql(url, f"SELECT {tasks}", run_id, step))
    with closing(psycopg2.connect(url)) as connection:
        connection.cursor().execute(rivals, (run_id, step))
        yield


class Api:
    """The DAG, through Airflow's REST API."""

    def __init__(self, url, password):
        self._dag = f"{url}/api/v2/dags/nightly_plan"
        self._token = log_in(url, password)

    def call(self, path="", body=None, method=None):
        return request(self._dag + path, body, token=self._token, method=method)

    def pause(self, paused):
        self.call(body={"is_paused": paused}, method="PATCH")

    def trigger(self, **params):
        return self.call("/dagRuns", {"logical_date": None, "conf": params})["dag_run_id"]

    def runs(self):
        """The state of each run, oldest first."""
        listed = self.call("/dagRuns?order_by=id&limit=100")["dag_runs"]
        return {run["dag_run_id"]: run["state"] for run in listed}

    def tasks(self, run_id):
        return self.call(f"/dagRuns/{quote(run_id)}/taskInstances?limit=100")["task_instances"]

    def outcome(self, run_id, seconds=240):
        """Wait for a run to end, and return its state."""

        def ended():
            with suppress(OSError):  # the API answers with errors while Postgres is away
                return {"success", "failed"} & {self.runs()[run_id]}

        return eventually(ended, seconds).pop()

    def is_idle(self):
        return set(self.runs().values()) <= {"success", "failed"}


class Up:
    """`fuelroute up`, known only by what it prints."""

    def __init__(self, home, **variables):
        self.home = home
        self.stderr = home.parent / f"{home.name}.stderr"
        self._environment = environment(home, **variables)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self, **variables):
        with self.stderr.open("a") as stderr:
            self.process = subprocess.Popen(
                [*COMMAND, "up"],
                env=self._environment | variables,
                stdout=subprocess.PIPE,
                stderr=stderr,
                text=True,
            )
        self.printed = {}
        with self.process.stdout as lines:
            while "Plan now" not in self.printed:
                label, _, value = lines.readline().partition(":")
                assert label, self.stderr.read_text()
                self.printed[label] = value.strip()
        self.database = self.printed["Database"]
        self.api = Api(self.printed["Airflow"], self.printed["Password"])

    def stop(self, request=signal.SIGINT):
        self.process.send_signal(request)
        return self.process.wait(120)

    def plans(self):
        return sql(self.database, "SELECT count(*) FROM fuelroute.plans")[0][0]

    def settle(self):
        """Wait until every change has been planned and no run is under way."""
        eventually(lambda: not sql(self.database, "SELECT FROM fuelroute.outbox") and self.api.is_idle())


class Order:
    """A requirement that can be met on one day only, so that every plan delivers exactly its litres."""

    def __init__(self, url):
        self._url = url
        query = """
            SELECT date, station_id, demands.litres FROM fuelroute.demands
            JOIN fuelroute.current_stops USING (date, station_id)
            WHERE need = 'must' AND coalesce(due, date) = date ORDER BY 1, 2
        """
        *self._key, self.litres = sql(url, query)[0]

    def change(self, by_litres=-1):
        self.litres += by_litres
        statement = "UPDATE fuelroute.demands SET litres = %s WHERE date = %s AND station_id = %s"
        sql(self._url, statement, self.litres, *self._key)

    def is_planned(self):
        query = "SELECT litres FROM fuelroute.current_stops WHERE date = %s AND station_id = %s"
        return sql(self._url, query, *self._key) == [(self.litres,)]
