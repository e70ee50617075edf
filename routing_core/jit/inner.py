"""Compile functions that only kernels call, several times faster than numba does by itself.

numba optimises each function together with all that it calls, generates machine code for it, and does so
again for every constant or integer width that it is called with. Deep call trees of small functions then
take minutes. Here an inner function is translated once, and optimised only as part of its kernel.
This leans on numba's internals, which is why its minor version is pinned.
"""

from collections.abc import Callable
from graphlib import TopologicalSorter
from types import SimpleNamespace
from typing import Any

import numba
from numba.core import compiler, types


def inner(function: Callable[..., Any], *, inline: bool) -> Any:
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    dispatcher: Any = numba.njit(
        pipeline_class=_LinkOnly, forceinline=inline, error_model="numpy", **options
    )(function)
    if not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        specialise = dispatcher.get_call_template
        dispatcher.get_call_template = lambda args, kws: specialise(tuple(map(_widened, args)), kws)
    return dispatcher


def _widened(argument: Any) -> Any:
    argument = types.unliteral(argument)
    return types.int64 if argument in (types.int8, types.int16, types.int32) else argument


def _callers_first(library: Any) -> list[Any]:
    """Return a function's library and those of all that it calls. The linker drops what is not yet called."""
    callees: dict[Any, list[Any]] = {}
    waiting = [library]
    while waiting:
        if (one := waiting.pop()) not in callees:
            callees[one] = one._linking_libraries if hasattr(one, "is_inner") else []
            waiting += callees[one]
    return list(TopologicalSorter(callees).static_order())[::-1]


class _LinkOnly(compiler.Compiler):
    def define_pipelines(self) -> Any:
        state: Any = self.state
        codegen = state.targetctx.codegen()

        class Library(codegen._library_class):  # type: ignore[name-defined, misc]
            @property
            def codegen(self) -> Any:
                return SimpleNamespace(set_env=lambda name, env: None) if self._finalized else self._codegen

            is_inner = True

            def finalize(self) -> None:
                """Leave linking and optimising to the kernel."""
                self._finalize_dynamic_globals()
                self._finalized = True

            def _get_module_for_linking(self) -> Any:
                """Return the function with all that it calls. Only a kernel asks for that."""
                own = codegen._library_class._get_module_for_linking
                module = own(self).clone()
                for library in _callers_first(self)[1:]:
                    module.link_in(own(library), preserve=True)
                return module

            def get_pointer_to_function(self, name: str) -> int:
                self._ensure_finalized()
                return 0

        state.library = Library(codegen, "inner")
        return super().define_pipelines()  # type: ignore[no-untyped-call]
