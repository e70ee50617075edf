"""The same DAG on CeleryExecutor."""

import shutil

import pytest

from tests.runtime.cluster import cluster
from tests.runtime.running import eventually, fuelroute, processes_under, sql, zone_at

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed"),
]


def test_two_workers_share_the_solving_steps_and_publish_a_valid_plan(tmp_path, database_url, monkeypatch):
    pytest.importorskip("celery", reason="the celery extra is not installed")
    monkeypatch.setenv("FUELROUTE_DATABASE_URL", database_url)
    monkeypatch.setenv("FUELROUTE_TIMEZONE", zone_at(12))  # or a nightly run might come first
    homes = [tmp_path / "first", tmp_path / "second"]
    fuelroute(
        tmp_path,
        "generate",
        tmp_path / "input",
        "--no-limits",
        "--stations",
        120,
        "--terminals",
        4,
        "--days",
        3,
    )
    fuelroute(tmp_path, "load", tmp_path / "input", FUELROUTE_DATABASE_URL=database_url)

    with cluster(tmp_path, dict.fromkeys(homes, ())) as api:
        api.trigger(days=3, seconds=30)
        api.pause(False)
        eventually(lambda: sql(database_url, "SELECT FROM fuelroute.plans"), 900)

    for home in homes:
        for step in "allocate", "solve_day", "refine":
            assert list(home.glob(f"airflow/logs/dag_id=nightly_plan/*/task_id={step}/map_index=*"))
        assert not (home / "fuelroute").exists()
    fuelroute(tmp_path, "export", "--out", tmp_path / "plan.json", FUELROUTE_DATABASE_URL=database_url)
    fuelroute(tmp_path, "check", tmp_path / "input", tmp_path / "plan.json")
    assert sql(database_url, "SELECT count(*) FROM fuelroute.current_unserved") == [(0,)]
    assert processes_under(tmp_path) == []
