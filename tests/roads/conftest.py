"""Each engine is started once, by the first test that needs it."""

import signal
from typing import NamedTuple

import pytest

from routing_core.cli import main
from tests.report.conftest import browser  # noqa: F401
from tests.roads import engines


class Running(NamedTuple):
    kind: str
    url: str

    @property
    def flag(self):
        return f"--{self.kind} {self.url}"


def _started(kind, tmp_path_factory):
    if not (engines.ENVIRONMENT / ".installed").exists():
        pytest.skip("the road engines are not installed: `make engines` needs Python 3.12 or later")
    with getattr(engines, kind)(tmp_path_factory.mktemp(kind)) as url:
        yield Running(kind, url)


@pytest.fixture(scope="session")
def osrm(tmp_path_factory):
    yield from _started("osrm", tmp_path_factory)


@pytest.fixture(scope="session")
def valhalla(tmp_path_factory):
    yield from _started("valhalla", tmp_path_factory)


@pytest.fixture(params=["osrm", "valhalla"])
def engine(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def gated():
    """Put a gate before an engine."""
    gates = []

    def gate(engine):
        gates.append(engines.Gate(engine.url))
        gates[-1].flag = f"--{engine.kind} {gates[-1].url}"
        return gates[-1]

    yield gate
    for opened in gates:
        opened.shutdown()
        opened.server_close()


@pytest.fixture(autouse=True)
def _no_pauses(monkeypatch):
    monkeypatch.setattr("routing_core.roads.client.FIRST_PAUSE_SECONDS", 0)


@pytest.fixture
def fuelroute(monkeypatch, capsys, tmp_path):
    """Run a command in this process. Return its exit status, standard output and standard error."""
    monkeypatch.chdir(tmp_path)
    usual = signal.getsignal(signal.SIGTERM)

    def command(line):
        monkeypatch.setattr("sys.argv", ["fuelroute", *line.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    yield command
    signal.signal(signal.SIGTERM, usual)
