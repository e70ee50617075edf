"""Make the kernels ready before any clock starts."""

import threading
from importlib import import_module
from typing import Any

from routing_core.model import Progress, silent
from routing_core.planning.options import Method

_PACKAGES = {
    Method.AUTO: ("search", "refine"),
    Method.ANNEAL: ("search",),
    Method.PAPER: ("paper",),
    Method.ARC_MIP: (),
}


def prepare(method: str, progress: Progress = silent) -> None:
    """Load a method's kernels. If they must be compiled first, say so."""
    from numba.core import event

    caller = threading.current_thread()

    class Announcer(event.Listener):
        def on_start(self, _: Any) -> None:
            if threading.current_thread() is caller:
                progress("Compiling the kernels, which takes about a minute and is done once", None)

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        for name in _PACKAGES[Method(method)]:
            import_module(f"routing_core.{name}").compile_kernels()
