"""All that can be shown of docker/ without a Docker engine."""

import os
import shutil
import stat
import subprocess
import sys
from importlib.metadata import distribution, version
from pathlib import Path

import pytest
import yaml

from routing_core.runtime import EmbeddedPostgres
from routing_core.settings import Settings
from tests.runtime.running import fuelroute, sql

ROOT = Path(__file__).resolve().parents[2]


def find_compose():
    for command in (["docker-compose"], ["docker", "compose"]):
        if (
            shutil.which(command[0])
            and not subprocess.run([*command, "version"], capture_output=True).returncode
        ):
            return command
    pytest.skip("neither docker-compose nor docker compose is installed")


@pytest.fixture
def folder(tmp_path):
    """A copy of docker/ with new secrets."""
    copy = shutil.copytree(ROOT / "docker", tmp_path / "docker", ignore=shutil.ignore_patterns(".env"))
    subprocess.run([sys.executable, copy / "make_env.py"], check=True)
    return copy


def secrets_in(folder):
    return dict(line.split("=", 1) for line in (folder / ".env").read_text().splitlines())


def compose_config(folder):
    command = [*find_compose(), "-f", "compose.yaml", "config"]
    bare = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ}
    return subprocess.run(command, cwd=folder, env=bare, capture_output=True, text=True)


def test_the_secrets_are_private_and_never_overwritten(folder):
    before = secrets_in(folder)

    assert subprocess.run([sys.executable, folder / "make_env.py"], capture_output=True).returncode == 1
    assert secrets_in(folder) == before
    assert len(set(before.values())) == len(before)
    assert stat.S_IMODE((folder / ".env").stat().st_mode) == 0o600


def test_compose_accepts_the_file_and_publishes_on_loopback_only(folder):
    result = compose_config(folder)

    assert result.returncode == 0, result.stderr
    services = yaml.safe_load(result.stdout)["services"]
    ports = [port for service in services.values() for port in service.get("ports", ())]
    assert len(ports) == 2
    assert all("127.0.0.1" in str(port) for port in ports)
    assert not {"ports", "volumes", "container_name"} & services["worker"].keys()  # so it can be scaled


def test_the_containers_get_every_setting_and_can_reach_the_host():
    services = yaml.safe_load((ROOT / "docker/compose.yaml").read_text())["services"]
    worker = services["worker"]

    settings = {f"FUELROUTE_{name.upper()}" for name in Settings.model_fields} - {"FUELROUTE_HOME"}
    assert settings - worker["environment"].keys() == set()
    assert worker["environment"]["FUELROUTE_SOLVER"] == "${FUELROUTE_SOLVER:-highs}"
    assert worker["extra_hosts"] == ["host.docker.internal:host-gateway"]
    assert worker["depends_on"] == {"api-server": {"condition": "service_healthy"}}
    assert services["api-server"]["healthcheck"]["test"][-1].endswith(":8080/api/v2/monitor/health")


def test_no_secret_has_a_default(folder):
    text = (folder / "compose.yaml").read_text()
    for name in secrets_in(folder).keys() - {"COMPOSE_PROJECT_NAME"}:
        assert text.count(f"${{{name}") == text.count(f"${{{name}:?") > 0
    (folder / ".env").unlink()

    result = compose_config(folder)

    assert result.returncode != 0
    assert "make_env.py" in result.stderr


def test_every_airflow_variable_is_an_option_of_our_airflow():
    celery = pytest.importorskip("celery", reason="the celery extra is not installed")
    core = distribution("apache-airflow-core").locate_file("airflow/config_templates/config.yml")
    options = yaml.safe_load(core.read_text())
    provider = {}
    exec(
        (Path(celery.__file__).parents[1] / "airflow/providers/celery/get_provider_info.py").read_text(),
        provider,
    )
    options |= provider["get_provider_info"]()["config"]

    services = yaml.safe_load((ROOT / "docker/compose.yaml").read_text())["services"]
    names = {name for service in services.values() for name in service["environment"] if "__" in name}
    assert names
    for _, section, option in (name.lower().split("__") for name in names):
        assert option in options[section]["options"]


def test_the_image_has_our_airflow_and_copies_only_what_is_there():
    lines = [line.split() for line in (ROOT / "docker/Dockerfile").read_text().splitlines() if line]
    let_through = (ROOT / ".dockerignore").read_text().split()

    assert ["FROM", f"apache/airflow:{version('apache-airflow')}-python3.11"] in lines
    assert lines[-1] == ["RUN", "pip", "check"]
    for source in (source for line in lines if line[0] == "COPY" for source in line[2:-1]):
        assert (ROOT / source).exists()
        assert f"!{source}" in let_through


def test_the_set_up_script_makes_an_owner_who_can_create_the_schema(folder, tmp_path):
    passwords = secrets_in(folder)
    server = EmbeddedPostgres(tmp_path / "server")
    with server.running():
        # Our embedded server's superuser has the name that the script gives to the owner.
        script = (folder / "databases.sql").read_text().replace("ROLE fuelroute", "ROLE planner")
        script = script.replace("OWNER fuelroute", "OWNER planner")
        psql = [server.programs() / "psql", server.url(), "--set=ON_ERROR_STOP=1"]
        subprocess.run(psql, input=script, text=True, env=passwords, check=True)
        address = server.url("fuelroute").rpartition("@")[2]
        url = f"postgresql://planner:{passwords['FUELROUTE_PASSWORD']}@{address}"

        fuelroute(tmp_path / "home", "db", "upgrade", FUELROUTE_DATABASE_URL=url)

        granted = "SELECT has_table_privilege('fuelroute_reader', 'fuelroute.current_routes', 'SELECT')"
        assert sql(url, granted) == [(True,)]
