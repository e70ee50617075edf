"""`fuelroute up`, with its real scheduler, under edits and failures.

The tests share one start-up, and each leaves it idle, with a plan for the input as it then is.
"""

import datetime as dt
import json
import os
import random
import signal
import stat
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import psutil
import psycopg2
import pytest

from routing_core.examples import generate
from routing_core.store import Database, load, lock
from tests.problems import date, demand, shift, tiny_tables
from tests.runtime.mailbox import mailbox
from tests.runtime.running import (
    Order,
    Up,
    eventually,
    fuelroute,
    processes_under,
    results_held_up,
    sql,
    writes_held_up,
)

pytestmark = pytest.mark.slow

START = dt.date.today() + dt.timedelta(days=3)
BY_HAND = {"start": str(START), "days": 2, "seconds": 2}
# Where it is just past 21:00. A new Airflow runs a tick that it has missed by two hours or less.
ZONE = f"Etc/GMT{(dt.datetime.now(dt.UTC).hour - 21 + 12) % 24 - 12:+}"
NOTIFIER = {
    "class": "airflow.providers.smtp.notifications.smtp.SmtpNotifier",
    "from_email": "fuelroute@example.com",
    "to": "dispatch@example.com",
    "subject": "fuelroute needs attention",
    "html_content": "<pre>{{ alert | e }}</pre>",
}


@pytest.fixture(scope="module")
def mail():
    with mailbox() as (port, bodies):
        yield port, bodies


@pytest.fixture(scope="module")
def empty(tmp_path_factory, mail):
    variables = {
        "FUELROUTE_DAYS": "2",
        "FUELROUTE_TIMEZONE": ZONE,
        "FUELROUTE_NOTIFIER": json.dumps(NOTIFIER),
        "AIRFLOW_CONN_SMTP_DEFAULT": f"smtp://127.0.0.1:{mail[0]}?disable_tls=true&disable_ssl=true",
    }
    with Up(tmp_path_factory.mktemp("up") / "my home", **variables) as up:
        eventually(up.api.runs)
        up.settle()
        yield up


@pytest.fixture(scope="module")
def up(empty):
    with Database(empty.database) as database:
        load(database, generate(stations=15, terminals=1, days=2, seed=1, start=START))
    empty.settle()
    assert empty.plans() == 1
    return empty


@pytest.fixture
def watched(up):
    """Meanwhile a BI tool polls the views as the read-only role. It would fail rather than wait."""
    url, done, seen = fuelroute(up.home, "db", "reader").stdout.strip(), threading.Event(), set()
    query = """
        SET lock_timeout = '1ms';
        SELECT plan_id, distance_km, (SELECT sum(km) FROM fuelroute.current_routes),
               (SELECT sum(stops) FROM fuelroute.daily_kpis) = (SELECT count(*) FROM fuelroute.current_stops)
        FROM fuelroute.current_plan
    """

    def poll():
        while not done.wait(0.1):
            ((plan_id, km, km_of_trips, stops_agree),) = sql(url, query)
            assert km > 0 and km == pytest.approx(km_of_trips) and stops_agree
            seen.add(plan_id)

    with ThreadPoolExecutor(1) as threads:
        reader = threads.submit(poll)
        yield
        done.set()
        reader.result()
    assert seen


def kill(up, run_id, task_id, attempt=1):
    """Wait until a task runs, and kill its process, which has to descend from the `up` that we started."""

    def pids():
        wanted = (task_id, "running", attempt)
        tasks = up.api.tasks(run_id)
        return [
            task["pid"] for task in tasks if (task["task_id"], task["state"], task["try_number"]) == wanted
        ]

    pid = eventually(pids)[0]
    (process,) = [one for one in psutil.Process(up.process.pid).children(recursive=True) if one.pid == pid]
    process.kill()


def tries(up, run_id):
    return {task["task_id"]: task["try_number"] for task in up.api.tasks(run_id)}


def test_the_nightly_run_on_an_empty_database_is_no_failure(empty):
    ((run_id, state),) = empty.api.runs().items()
    assert run_id.startswith("scheduled") and state == "success"
    assert empty.plans() == 0


def test_nothing_listens_beyond_loopback(up):
    family = {*processes_under(up.home), *psutil.Process(up.process.pid).children(recursive=True)}

    links = [link for one in family if one.is_running() for link in one.net_connections()]

    ports = [urlsplit(up.printed[name]).port for name in ("Airflow", "Database")]
    assert {tuple(link.laddr) for link in links if link.status == "LISTEN"} == {
        ("127.0.0.1", port) for port in ports
    }


def test_the_read_only_role_cannot_write(up):
    url = fuelroute(up.home, "db", "reader").stdout.strip()

    assert sql(url, "SELECT FROM fuelroute.current_stops")
    for statement in "DELETE FROM fuelroute.demands", "DELETE FROM fuelroute.current_unserved":
        with pytest.raises(psycopg2.errors.InsufficientPrivilege):
            sql(url, statement)


def test_a_second_up_in_the_same_home_is_refused(up):
    assert "Another fuelroute" in fuelroute(up.home, "up", status=1).stderr
    assert up.plans() >= 1


def test_an_update_leads_to_a_plan_and_one_during_its_run_to_another(up, watched):
    order, plans = Order(up.database), up.plans()

    with writes_held_up(up.database, "results") as is_waited_for:
        order.change()
        eventually(is_waited_for)
        order.change()
    eventually(order.is_planned)
    up.settle()

    assert up.plans() == plans + 2
    assert sql(up.database, "SELECT trigger FROM fuelroute.current_plan") == [("change",)]


def test_a_burst_that_ends_where_it_began_makes_one_or_two_runs_and_no_plan(up):
    order, runs, plans = Order(up.database), len(up.api.runs()), up.plans()

    for by_litres in 15 * [-1, 1]:
        order.change(by_litres)
        time.sleep(0.1)
    up.settle()

    assert len(up.api.runs()) - runs in (1, 2)
    assert up.plans() == plans


def test_a_change_while_paused_is_planned_afterwards(up):
    order, runs = Order(up.database), up.api.runs()

    up.api.pause(True)
    order.change()
    time.sleep(8)  # long enough for the watcher to have spent an event on it
    assert up.api.runs() == runs
    up.api.pause(False)

    eventually(order.is_planned)
    up.settle()


def test_a_run_ends_with_one_plan_though_its_tasks_are_killed(up, watched):
    """A day task and `publish` are killed once each, and `refine` on every try."""
    plans = up.plans()
    with writes_held_up(up.database, "stops") as publish_is_halfway:
        run_id = up.api.trigger(**BY_HAND)
        with results_held_up(up.database, run_id, "refine"):
            with results_held_up(up.database, run_id, "solve_day"):
                kill(up, run_id, "solve_day")
            for attempt in (1, 2, 3):
                kill(up, run_id, "refine", attempt)
        eventually(publish_is_halfway)
        kill(up, run_id, "publish")
        assert up.plans() == plans

    assert up.api.outcome(run_id) == "success"
    assert up.plans() == plans + 1
    assert tries(up, run_id)["publish"] == 2
    assert sorted(task["try_number"] for task in up.api.tasks(run_id) if task["task_id"] == "solve_day") == [
        1,
        2,
    ]
    ((winner, notes),) = sql(up.database, "SELECT winner, notes FROM fuelroute.current_plan")
    assert winner == "anneal"
    assert any("did not finish" in note for note in notes)
    assert Order(up.database).is_planned()


def test_a_run_ends_with_one_plan_though_postgres_is_restarted(up):
    """The run is started with the command that `up` prints."""
    plans, runs = up.plans(), up.api.runs()
    with writes_held_up(up.database, "results") as is_waited_for:
        subprocess.run(f"{up.printed['Plan now']} --conf '{json.dumps(BY_HAND)}'", shell=True, check=True)
        (run_id,) = up.api.runs().keys() - runs
        eventually(is_waited_for)
        fuelroute(up.home, "db", "stop")
    eventually(lambda: "Postgres had stopped" in up.stderr.read_text() or fuelroute(up.home, "db", "url"))

    assert up.api.outcome(run_id) == "success"
    assert tries(up, run_id)["allocate"] > 1
    assert up.plans() == plans + 1


def test_of_two_runs_that_publish_at_once_the_newer_is_current(up, watched):
    """The DAG's run is held halfway through publishing until `fuelroute plan` wants to publish too."""
    order = Order(up.database)
    options = [f"--{name}={value}" for name, value in BY_HAND.items()]
    with ThreadPoolExecutor(1) as threads, writes_held_up(up.database, "stops") as publish_is_halfway:
        run_id = up.api.trigger(**BY_HAND)
        eventually(publish_is_halfway)
        order.change()
        by_command = threads.submit(fuelroute, up.home, "plan", *options, FUELROUTE_TIMEZONE=ZONE)
        eventually(
            lambda: sql(up.database, "SELECT FROM pg_locks WHERE locktype = 'advisory' AND NOT granted")
        )
    by_command.result()

    assert up.api.outcome(run_id) == "success"
    up.settle()
    assert order.is_planned()


def test_bad_input_fails_at_once_and_its_cause_is_mailed(up, mail):
    plans, runs = up.plans(), up.api.runs()

    sql(up.database, "UPDATE fuelroute.stations SET delivery_hours = delivery_hours || ' <soon>'")
    (run_id,) = eventually(lambda: up.api.runs().keys() - runs)

    assert up.api.outcome(run_id) == "failed"
    assert tries(up, run_id)["snapshot"] == 1
    eventually(lambda: any(run_id in body and "&lt;soon&gt;" in body for body in mail[1]))
    eventually(lambda: "<soon>" in up.stderr.read_text())
    sql(up.database, "UPDATE fuelroute.stations SET delivery_hours = replace(delivery_hours, ' <soon>', '')")
    up.settle()
    assert up.plans() == plans


def test_seven_nights_serve_no_requirement_twice_and_forget_none(up, watched):
    """Each run starts a day later, on a new forecast. D is required daily, the others once in three days."""
    draw, first = random.Random(7), (START - date(0)).days + 10
    windows = [(f"S{n}", day, day + 2) for n in range(6) for day in range(first + n % 3, first + 9, 3)]
    windows += [("D", day, day) for day in range(first, first + 9)]
    fleet = [shift("V1", min_trips=1), shift("V2")]
    standing = """
        SELECT date, vehicle_id, station_id FROM fuelroute.stops
        WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans WHERE date - start BETWEEN 0 AND days - 1)
        AND date = %s ORDER BY vehicle_id, trip, stop
    """
    promised = {}
    with Database(up.database) as database:
        for night in range(first, first + 7):
            forecast = [demand(name, draw.randint(20, 40) * 100, *days) for name, *days in windows]
            load(database, tiny_tables(forecast, fleet), replace=True)
            assert up.api.outcome(up.api.trigger(start=str(date(night)), days=2, seconds=0.5)) == "success"
            if night % 2:
                lock(database, date(night + 1))
                promised[night + 1] = sql(up.database, standing, date(night + 1))
    up.settle()

    driven = {day: sql(up.database, standing, date(day)) for day in range(first, first + 8)}
    assert all(stops and driven[day] == stops for day, stops in promised.items())
    for name, begin, due in windows:
        fills = sum(stop[2] == name for day in range(begin, due + 1) for stop in driven.get(day, ()))
        assert fills == 1 if due in driven else fills <= 1, (name, begin)


def test_a_change_while_airflow_is_down_is_planned_and_lateness_is_mailed(up, mail):
    order = Order(up.database)
    assert up.stop(signal.SIGTERM) == 0
    assert processes_under(up.home) == []

    assert fuelroute(up.home, "db", "url").stdout.strip() == up.database
    order.change()
    up.start(FUELROUTE_LATE_MINUTES="0.05")

    eventually(order.is_planned)
    eventually(lambda: any("is late" in body for body in mail[1]))


def test_ctrl_c_ends_airflow_and_no_secret_is_left_in_the_open(up):
    assert up.stop() == 0
    fuelroute(up.home, "db", "stop")  # `up` leaves a server that it did not start
    assert processes_under(up.home) == []

    airflow = up.home / "airflow"
    secrets = [
        value
        for value in json.loads((airflow / "secrets.json").read_text()).values()
        if isinstance(value, str)
    ]
    secrets.append(urlsplit(up.database).password)
    for path in [up.stderr, up.home / "postgres/postgres.log", *filter(os.path.isfile, airflow.rglob("*"))]:
        if any(secret.encode() in path.read_bytes() for secret in secrets):
            assert path.parent == airflow, f"{path} shows a secret"
            assert stat.S_IMODE(path.stat().st_mode) == 0o600
