"""Make the kernels ready before any clock starts."""

import threading
from importlib import import_module
from typing import Any

from numba.core import event

from routing_core.model._progress import Progress

_MODULES = {
    "auto": ("search._anneal", "refine._refine"),
    "anneal": ("search._anneal",),
    "paper": ("search.paper._method",),
    "arc-mip": (),
}


def prepare(method: str, progress: Progress) -> None:
    """Load a method's kernels. If they must be compiled first, say so."""
    caller = threading.current_thread()

    class Announcer(event.Listener):
        def on_start(self, _: Any) -> None:
            if threading.current_thread() is caller:
                progress("Compiling the kernels, which takes about a minute and is done once", None)

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        for name in _MODULES[method]:
            import_module(f"routing_core.{name}").compile_kernels()
