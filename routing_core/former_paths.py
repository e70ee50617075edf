"""Module paths of release 0.1.0 that live on outside our code, and still have to import.

Users' copies of that release's DAG file name them, and so do Airflow's database and the installed command.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED_TO = {
    "routing_core._settings": "routing_core.settings",
    "routing_core.cli._app": "routing_core.cli",
    "routing_core.model._limits": "routing_core.model",
    "routing_core.runtime._alerts": "routing_core.nightly",
    "routing_core.runtime._dag": "routing_core.nightly",
    "routing_core.runtime._tasks": "routing_core.nightly",
    "routing_core.runtime._watcher": "routing_core.nightly",
}


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _MOVED_TO else None

    def exec_module(self, module: ModuleType) -> None:
        successor = import_module(_MOVED_TO[module.__name__])
        vars(module).update({name: value for name, value in vars(successor).items() if name[0] != "_"})


def keep_importable() -> None:
    sys.meta_path.append(_Forwarder())
