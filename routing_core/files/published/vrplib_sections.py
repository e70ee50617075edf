"""A benchmark instance as named values and sections, from the text of VRPLIB or of Solomon's format."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from vrplib.parse import parse_vrplib

from routing_core.intake import quoted
from routing_core.model import MAX_LEGS, Fault, InputError

Numbers = NDArray[np.float64]

_VRPLIB = re.compile(r"(?m)^\s*(DIMENSION\s*:|\w+_SECTION)")
_SOLOMON = re.compile(r"(?mi)^[ \t]*CUST\s*NO\b.*XCOORD")
_SOLOMON_SECTIONS: dict[str, int | slice] = {
    "node_coord": slice(1, 3),
    "demand": 3,
    "time_window": slice(4, 6),
    "service_time": 6,
}
# A triangle by columns lists the same numbers as the opposite one by rows.
_TRIANGLES = {
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (np.tril_indices, -1)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (np.tril_indices, 0)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (np.triu_indices, 1)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (np.triu_indices, 0)),
}


@dataclass
class VrplibSections:
    """`data` is as `vrplib` parses it. `lines` has what that drops: each line's label, and its number."""

    file: str
    data: dict[str, Any] = field(default_factory=dict)
    lines: dict[str, list[tuple[str, int]]] = field(default_factory=dict)

    def refuse(self, name: str, message: str, cure: str, row: int | None = None) -> InputError:
        return InputError(Fault(message, cure, self.file, row, name.upper()))

    def numbers(self, name: str, ids: list[str], default: Any = None, width: int = 1) -> Numbers:
        """A section's values for `ids`, in their order, or one value given for all."""
        value = self.data.get(name, default)
        if value is None:
            raise self.refuse(name, f"{name.upper()}_SECTION is missing", "Add it.")
        lines = self.lines.get(name) or []
        if not isinstance(value, list | np.ndarray):
            lines, value = [(label, 0) for label in ids], [value] * len(ids)
        position = {label: index for index, (label, _) in enumerate(lines)}
        if len(lines) != len(ids) or position.keys() != set(ids):
            message = (
                f"the section has {len(lines):,} lines, which are not one for each of {len(ids):,} numbers"
            )
            raise self.refuse(name, message, "Check that the file is whole, and that no number repeats.")
        values = np.empty((len(ids), width))
        for index, label in enumerate(ids):
            try:
                values[index] = np.asarray(value[position[label]], np.float64).reshape(width)
            except (ValueError, OverflowError):
                message = f"{quoted(value[position[label]])} is not {width} number{'s' * (width > 1)}"
                raise self.refuse(name, message, "Correct the line.", self.line(name, label)) from None
        return values[:, 0] if width == 1 else values

    def line(self, name: str, label: str) -> int | None:
        return dict(self.lines.get(name, ())).get(label)

    def matrix(self, size: int) -> Numbers:
        """The given weights, in any of TSPLIB's layouts."""
        layout = str(self.data.get("edge_weight_format", "FULL_MATRIX")).upper()
        if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
            cure = f"Use one of FULL_MATRIX, {', '.join(_TRIANGLES)}."
            raise self.refuse("edge_weight_format", f"{quoted(layout)} is not a layout of a matrix", cure)
        weights: Numbers = self.data.get("edge_weight", np.zeros(0))
        triangle, offset = _TRIANGLES.get(layout, (None, 0))
        needed = size * (size + 1) // 2 - size * abs(offset) if triangle else size * size
        if np.size(weights) != needed:
            message = (
                f"EDGE_WEIGHT_SECTION has {np.size(weights):,} numbers, "
                f"but a matrix of {size} by {size} as {layout} needs {needed:,}"
            )
            raise self.refuse("edge_weight", message, "Check EDGE_WEIGHT_FORMAT, and that the file is whole.")
        if triangle is None:
            return np.reshape(weights, (size, size))
        matrix = np.zeros((size, size))
        rows, columns = triangle(size, offset)
        matrix[rows, columns] = matrix[columns, rows] = weights
        return matrix


def is_vrplib_or_solomon(head: str) -> bool:
    return bool(_VRPLIB.search(head) or _SOLOMON.search(head))


def parse_sections(text: str, file: str) -> VrplibSections:
    return _solomon(text, file) if _SOLOMON.search(text, 0, 1 << 16) else _vrplib(text, file)


def _vrplib(text: str, file: str) -> VrplibSections:
    """`vrplib` wants every value before the first section, and knows two layouts of weights."""
    vrp = VrplibSections(file)
    section: list[tuple[str, int]] = []
    values, sections, weights, name = [], [], [], ""
    for number, line in enumerate(text.splitlines(), 1):
        word, rest = [*line.replace(":", " ").split(maxsplit=1), "#", ""][:2]
        if word == "EOF":
            break
        if word[0] == "#":
            continue
        if word[0].isalpha() and word.lower() not in ("nan", "inf"):
            name = word.lower().removesuffix("_section")
            section = vrp.lines[name] = []
            if name == "edge_weight":
                weights.append((rest.partition("#")[0], number))
            elif word.endswith("_SECTION"):
                sections.append(line)
            elif name not in ("name", "comment"):  # `vrplib` stops at an EOF anywhere in a line
                values.append(line)
        elif name == "edge_weight":
            weights.append((line, number))
        else:
            section.append((word, number))
            (sections if len(sections) and name not in ("name", "comment") else values).append(line)
    stated = re.search(r"DIMENSION\s*:\s*(\d{1,18})", text)
    _refuse_if_too_large(vrp, max(int(stated[1]) if stated else 0, len(vrp.lines.get("demand", ()))))
    try:
        vrp.data = parse_vrplib("\n".join(values + sections), compute_edge_weights=False)
    except (ValueError, RuntimeError, TypeError, IndexError) as error:
        cure = "It needs lines such as DIMENSION : 101, and then sections of numbers."
        raise InputError(Fault(f"this is not a VRPLIB file that can be read ({error})", cure, file)) from None
    if weights:
        vrp.data.setdefault("edge_weight_type", "EXPLICIT")
        vrp.data["edge_weight"] = np.concatenate([_numbers(vrp, *line) for line in weights])
    return vrp


def _solomon(text: str, file: str) -> VrplibSections:
    """`vrplib` reads this format too, but turns any number that is not whole into -1."""
    vrp = VrplibSections(file)
    lines = [(line, number) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    top = next((at for at, (line, _) in enumerate(lines) if _SOLOMON.match(line)), len(lines))
    head = " ".join(line for line, _ in lines[:top])
    fleet = re.search(r"(?i)NUMBER\s+CAPACITY\s+(\d{1,9})\s+(\d+\.?\d*)(?!\S)", head) or re.search(
        r"(?i)NUMBER\s+(\d{1,9})\s+CAPACITY\s+(\d+\.?\d*)(?!\S)", head
    )
    if not fleet:
        cure = "Above the customers, give the line NUMBER CAPACITY, and the two figures under it."
        raise InputError(Fault("the number of vehicles and their capacity are missing", cure, file))
    nodes = [(line, number) for line, number in lines[top + 1 :] if line.strip() != "EOF"]
    _refuse_if_too_large(vrp, len(nodes))
    rows = [_numbers(vrp, *node) for node in nodes]
    for row, (_, number) in zip(rows, nodes, strict=True):
        if len(row) != 7:
            cure = "Give its number, x, y, demand, ready time, due date and service time."
            raise InputError(Fault(f"a customer needs 7 numbers, not {len(row)}", cure, file, number))
    vrp.data = {"vehicles": int(fleet[1]), "capacity": float(fleet[2])}
    for name, part in _SOLOMON_SECTIONS.items():
        vrp.data[name] = np.reshape(rows, (-1, 7))[:, part]
        vrp.lines[name] = [(line.split()[0], number) for line, number in nodes]
    return vrp


def _numbers(vrp: VrplibSections, line: str, number: int) -> Numbers:
    try:
        return np.array(line.split(), np.float64)
    except ValueError:
        fault = Fault(f"{quoted(line.strip())} is not all numbers", "Correct the line.", vrp.file, number)
        raise InputError(fault) from None


def _refuse_if_too_large(vrp: VrplibSections, nodes: int) -> None:
    if nodes * (nodes - 1) > MAX_LEGS:
        message = f"{nodes:,} nodes have more legs than the limit of {MAX_LEGS:,}"
        raise vrp.refuse("dimension", message, "Use a smaller instance.")
