"""Pass a named tuple of arrays between kernels as one pointer.

numba otherwise spreads it over hundreds of arguments at every call, which is slow to run and far slower
to compile. A named tuple inside it is reached by reference too.
"""

from typing import Any, TypeVar

from numba import extending
from numba.core import cgutils, imputils, types
from numba.core.typing import templates

Bundle = TypeVar("Bundle")
_numba: Any = extending


def by_reference(bundle: Bundle) -> Bundle:
    """Return a stand-in with the same attributes, which is valid until the calling kernel returns."""
    return bundle


class _Reference(types.Type):
    def __init__(self, bundle: Any) -> None:
        self.bundle = bundle
        super().__init__(f"Reference({bundle})")

    @property
    def mangling_args(self) -> Any:
        return "Reference", (self.bundle.instance_class.__name__,)


@_numba.register_model(_Reference)
class _Model(_numba.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.bundle).get_value_type().as_pointer())


@_numba.type_callable(by_reference)  # type: ignore[untyped-decorator]
def _type_call(context: Any) -> Any:
    return lambda bundle: _Reference(bundle)


@_numba.lower_builtin(by_reference, types.BaseNamedTuple)  # type: ignore[untyped-decorator]
def _lower_call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return cgutils.alloca_once_value(builder, arguments[0])


@_numba.infer_getattr
class _Attributes(templates.AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        if name not in reference.bundle.fields:
            return None
        field = reference.bundle[reference.bundle.fields.index(name)]
        return _Reference(field) if isinstance(field, types.BaseNamedTuple) else field


@_numba.lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _lower_attribute(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    for argument in builder.function.args:
        # Nothing writes to a bundle, so its fields need not be read again after each store into an array.
        if getattr(argument.type, "pointee", None) == pointer.type.pointee:
            argument.add_attribute("noalias")
    index = reference.bundle.fields.index(name)
    field, address = reference.bundle[index], cgutils.gep_inbounds(builder, pointer, 0, index)
    if isinstance(field, types.BaseNamedTuple):
        return address
    return imputils.impl_ret_borrowed(context, builder, field, builder.load(address))
