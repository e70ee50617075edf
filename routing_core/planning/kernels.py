"""Make the kernels ready before any clock starts."""

import gc
import subprocess
import sys
import threading
from importlib import import_module
from typing import Any

from routing_core.model import Progress, silent
from routing_core.planning.options import Method, cores

_PACKAGES = {
    Method.AUTO: ("search", "refine"),
    Method.ANNEAL: ("search",),
    Method.PAPER: ("paper",),
    Method.ARC_MIP: (),
}


def prepare(method: str, progress: Progress = silent) -> None:
    """Load a method's kernels. If they must be compiled first, say so, and compile on a second core too."""
    from numba.core import event

    caller, packages = (
        threading.current_thread(),
        [f"routing_core.{name}" for name in _PACKAGES[Method(method)]],
    )
    helpers: dict[str, subprocess.Popen[bytes]] = {}

    class Announcer(event.Listener):
        def on_start(self, _: Any) -> None:
            if threading.current_thread() is caller:
                progress("Compiling the kernels, which takes a minute or two and is done once", None)
                for later in packages[1:] if cores() > 1 else ():
                    if later not in helpers:
                        helpers[later] = _compiling(later)

        def on_end(self, _: Any) -> None:
            pass

    collecting = gc.isenabled()
    try:
        gc.disable()  # the compiler makes millions of objects, and frees few
        with event.install_listener("numba:compile", Announcer()):
            while packages:
                if packages[0] in helpers:
                    helpers[packages[0]].wait()
                import_module(packages[0]).compile_kernels()
                packages.pop(0)
    finally:
        for helper in helpers.values():
            helper.kill()
            helper.wait()
        if collecting:
            gc.enable()


def _compiling(package: str) -> subprocess.Popen[bytes]:
    """Fills the disk cache. If it fails, the caller compiles the package itself, and so sees why."""
    code = f"import sys; sys.path[:] = sys.argv[1:]; import {package}; {package}.compile_kernels()"
    quiet = subprocess.DEVNULL
    return subprocess.Popen(
        [sys.executable, "-P", "-c", code, *sys.path], stdin=quiet, stdout=quiet, stderr=quiet
    )
