"""Gurobi's environments, which are kept and used again: a cloud licence counts each one that is opened."""

import atexit
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import gurobipy

_idle: list["gurobipy.Env"] = []
_inherited: list["gurobipy.Env"] = []


@contextmanager
def empty_model() -> Iterator["gurobipy.Model"]:
    """A silent model. Environments are not thread-safe, so no other model has this one's meanwhile."""
    import gurobipy

    try:
        environment = _idle.pop()
    except IndexError:
        environment = gurobipy.Env(params={"OutputFlag": 0})
    try:
        with gurobipy.Model(env=environment) as model:
            yield model
    except BaseException as error:
        if getattr(error, "errno", None) == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
            _idle.append(environment)
        else:
            environment.dispose()  # its licence may have lapsed, and a new one may get another
        raise
    _idle.append(environment)


@atexit.register
def close_idle() -> None:
    """Give their licences back."""
    with suppress(IndexError):
        while True:
            _idle.pop().dispose()


def _leave_to_parent() -> None:
    """A forked process must neither use its parent's environments nor, by dropping them, close them."""
    _inherited.extend(_idle)
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_to_parent)
