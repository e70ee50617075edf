"""The real OSRM and Valhalla on 127.0.0.1, at their default limits, and a gate to put in front of either."""

import json
import os
import signal
import socket
import subprocess
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx

from tests.roads import small_map

ENVIRONMENT = Path(__file__).resolve().parents[2] / ".venv" / "engines"
_BIN = ENVIRONMENT / "bin"
_PROGRAMS = os.environ | {"PATH": f"{_BIN}{os.pathsep}{os.environ['PATH']}", "PYTHONPATH": ""}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def _run(folder, *command):
    done = subprocess.run(command, cwd=folder, env=_PROGRAMS, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@contextmanager
def _serving(folder, port, *command):
    log = folder / "server.log"
    with log.open("w") as output:
        server = subprocess.Popen(
            command, cwd=folder, env=_PROGRAMS, stdout=output, stderr=output, start_new_session=True
        )
    try:
        deadline = time.monotonic() + 120
        while True:
            with suppress(httpx.TransportError):
                httpx.get(f"http://127.0.0.1:{port}/status", trust_env=False)
                break
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.05)
        yield f"http://127.0.0.1:{port}"
    finally:
        with suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGKILL)  # the command is a wrapper, and the server its child
        server.wait()


def osrm(folder):
    small_map.write(folder / "map.osm")
    program, port = ("python", "-m", "osrm"), free_port()
    _run(folder, *program, "extract", "-p", next(ENVIRONMENT.glob("lib/**/profiles/car.lua")), "map.osm")
    _run(folder, *program, "partition", "map.osrm")
    _run(folder, *program, "customize", "map.osrm")
    address = "--ip", "127.0.0.1", "--port", str(port)
    return _serving(folder, port, *program, "routed", "--algorithm", "mld", *address, "map.osrm")


@contextmanager
def valhalla(folder):
    small_map.write(folder / "map.osm")
    port = free_port()
    options = "--mjolnir-tile-dir", folder / "tiles", "--httpd-service-listen", f"tcp://127.0.0.1:{port}"
    config = _run(folder, "valhalla_build_config", *options)
    with tempfile.TemporaryDirectory() as sockets:  # its own, and with a path short enough for a socket
        (folder / "valhalla.json").write_text(config.replace("ipc:///tmp/", f"ipc://{sockets}/"))
        _run(folder, "valhalla_build_tiles", "-c", "valhalla.json", "map.osm")
        with _serving(folder, port, "valhalla_service", "valhalla.json", "2") as url:
            yield url


def single_route(kind, url, origin, destination):
    """The km and minutes of the engine's own route, asked with none of the product's code."""
    if kind == "osrm":
        path = f"/route/v1/driving/{origin[1]},{origin[0]};{destination[1]},{destination[0]}"
        route = httpx.get(url + path, trust_env=False).json()["routes"][0]
        km = route["distance"] / 1000
        return km, max(route["duration"] / 60, km / 80 * 60)
    body = {
        "locations": [{"lat": lat, "lon": lon} for lat, lon in (origin, destination)],
        "costing": "truck",
        "costing_options": {"truck": {"hazmat": True, "weight": 40, "height": 4, "top_speed": 80}},
    }
    summary = httpx.post(f"{url}/route", json=body, trust_env=False).json()["trip"]["summary"]
    return summary["length"], summary["time"] / 60


class Gate(ThreadingHTTPServer):
    """Passes requests on to an engine, and counts the pairs that they ask for.

    `before(path)` is called first, and may return a status to answer with instead.
    """

    def __init__(self, engine_url):
        super().__init__(("127.0.0.1", 0), _Passing)
        self.url, self.engine = f"http://127.0.0.1:{self.server_port}", engine_url
        self.requests, self.pairs, self.before = [], [], lambda path: None
        self.client = httpx.Client(trust_env=False, timeout=None)
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def handle_error(self, request, client_address):
        """A client that was stopped hangs up."""


class _Passing(BaseHTTPRequestHandler):
    def do_GET(self):
        gate, body = self.server, self.rfile.read(int(self.headers.get("Content-Length", 0)))
        gate.requests.append(self.path)
        status, content = gate.before(self.path), b""
        if not status:
            answer = gate.client.request(self.command, gate.engine + self.path, content=body)
            status, content = answer.status_code, answer.content
            found = json.loads(content)
            if isinstance(found, dict):
                table = found.get("sources_to_targets", found).get("distances", [])
                gate.pairs.append(sum(map(len, table)) + ("routes" in found or "trip" in found))
        self.send_response(status)
        self.end_headers()
        self.wfile.write(content)

    do_POST = do_GET

    def log_message(self, *_):
        pass
