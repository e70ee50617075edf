"""Lines and tables for any terminal or pipe, with users' text shown as typed."""

import textwrap
import unicodedata
from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from routing_core.report.text import printable

_LEAST_ROOM = 24  # for the items of a series, on a narrow terminal
_STROKED = {"ł": "l", "Ł": "L", "ø": "o", "Ø": "O", "–": "-", "—": "-"}  # Unicode does not decompose these


class Screen:
    """Writes to a console without markup, whatever its settings, and in characters that it can encode."""

    def __init__(self, console: Console) -> None:
        self._console = console

    def blank(self) -> None:
        self._console.line()

    def heading(self, text: str, style: str = "bold") -> None:
        self.blank()
        self.line(text, style)

    def line(self, text: str, style: str = "", *, indent: int = 0, hanging: int = 0) -> None:
        """Print a sentence: wrapped on a terminal, but whole in a pipe, where `grep` looks for it."""
        wrapper = textwrap.TextWrapper(
            self._console.width,
            initial_indent=" " * indent,
            subsequent_indent=" " * (indent + hanging),
            break_on_hyphens=False,
        )
        text = self._encodable(text)
        self.verbatim(wrapper.fill(text) if self._console.is_terminal else " " * indent + text, style)

    def columns(self, rows: Sequence[Sequence[str]]) -> list[str]:
        """Lay rows out as lines: a label on the left, then figures on the right. None is cut to fit."""
        cells = [[self._encodable(cell) for cell in row] for row in rows]
        widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
        lines = []
        for label, *figures in cells:
            padded = (figure.rjust(width) for figure, width in zip(figures, widths[1:], strict=True))
            lines.append("  ".join([set_cell_size(label, widths[0]), *padded]))
        return lines

    def series(self, lead: str, items: Sequence[str]) -> None:
        """Print items in their order after a line of `columns`, breaking only between them."""
        first, *others = map(self._encodable, items or [""])
        indent = " " * min(cell_len(lead), max(4, self._console.width - _LEAST_ROOM))
        lines = [lead + first]
        for item in others:
            if cell_len(f"{lines[-1]} > {item}") <= self._console.width or not self._console.is_terminal:
                lines[-1] += f" > {item}"
            else:
                lines.append(f"{indent}> {item}")
        self.verbatim("\n".join(lines))

    def verbatim(self, text: str, style: str = "") -> None:
        """Print text that is already laid out, such as lines of `columns`."""
        self._console.print(Text(text, style), soft_wrap=True)

    def _encodable(self, text: str) -> str:
        return "".join(_nearest(character, self._console.encoding) for character in printable(text))


def _nearest(character: str, encoding: str) -> str:
    """The character, else its bare letter, else its escape."""
    bare = _STROKED.get(character) or unicodedata.normalize("NFKD", character)[0]
    for candidate in character, bare:
        if candidate.encode(encoding, "ignore"):
            return candidate
    return ascii(character)[1:-1]
