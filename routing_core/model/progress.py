"""How long steps say where they are."""

from collections.abc import Callable

Progress = Callable[[str, float | None], None]  # the step's name, and the share of it done if that is known


def silent(step: str, share_done: float | None = None) -> None:
    """Progress that nobody sees."""
