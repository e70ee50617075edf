"""Faults as lines of text, where the same fault in many rows is one line that lists them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from routing_core.model import Fault, listed

_QUOTED = re.compile(r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")""")
_FIGURE = re.compile(r"(?<![\w'])-?\d[\d.,:-]*(?<![.,:])")
_WORDINGS_APART = 2  # with more values than this, one stands for all
_ROWS_SPELT_OUT = 30  # more than this are listed as ranges


def kind_of(fault: Fault) -> tuple[object, ...]:
    """Equal for faults that differ only in their rows and values. A cure that names a value is its own."""
    message = _FIGURE.sub("", _QUOTED.sub("", fault.message))
    return fault.file, fault.column, message, _FIGURE.sub("", fault.cure)


def lines_of(faults: Iterable[Fault], most_rows: int = 100) -> list[str]:
    kinds: dict[object, dict[tuple[str, str], list[Fault]]] = {}
    for number, fault in enumerate(faults):
        kind = kinds.setdefault(number if fault.row is None else kind_of(fault), {})
        kind.setdefault((fault.message, fault.cure), []).append(fault)
    lines = []
    for kind in kinds.values():
        groups = list(kind.values())
        if len(groups) > _WORDINGS_APART:
            groups = [[fault for group in groups for fault in group]]
        lines += [_line(group, most_rows) for group in groups]
    return lines


def _line(faults: Sequence[Fault], most_rows: int) -> str:
    first, rows = faults[0], list(dict.fromkeys(fault.row for fault in faults))
    message = first.message
    if len({fault.message for fault in faults}) > 1:
        values = [match[0] for fault in faults if (match := _QUOTED.search(fault.message))]
        others = list(dict.fromkeys(values))[1:]
        message += f", and likewise {f'for {listed(others)}' if others else 'in the other rows'}"
    if len(rows) == 1:
        return str(replace(first, message=message))
    place = ", ".join(filter(None, (first.file, f"rows {rows_text(rows, most_rows)}")))
    return str(Fault(message, first.cure, place, None, first.column))


def rows_text(rows: Sequence[int | str | None], most: int = 20) -> str:
    numbers = sorted(row for row in rows if isinstance(row, int))
    if len(numbers) < len(rows):
        return listed(list(map(str, rows)), min(most, _ROWS_SPELT_OUT))
    runs = [[number] for number in numbers]
    if len(numbers) > min(most, _ROWS_SPELT_OUT):
        runs = [[row for _, row in run] for _, run in groupby(enumerate(numbers), lambda at: at[1] - at[0])]
    text = ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs[:most])
    return text + (f" and {sum(map(len, runs[most:])):,} more" if runs[most:] else "")
