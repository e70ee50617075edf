"""Lines and tables for any terminal or pipe, with users' text shown as typed."""

import textwrap
import unicodedata
from collections.abc import Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from routing_core.report._text import printable

_STROKED = {"ł": "l", "Ł": "L", "ø": "o", "Ø": "O", "–": "-", "—": "-"}  # Unicode does not decompose these


class Terminal:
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
        self._print(wrapper.fill(text) if self._console.is_terminal else " " * indent + text, style)

    def series(self, items: Sequence[str], *, indent: int) -> None:
        """Print items in their order, breaking lines only between them."""
        lines: list[str] = []
        for item in map(self._encodable, items):
            if lines and cell_len(f"{lines[-1]} > {item}") <= self._console.width:
                lines[-1] += f" > {item}"
            else:
                lines.append(f"{' ' * indent}> {item}")
        self._print("\n".join(lines))

    def table(self, header: list[str], rows: list[list[str]], footer: list[str]) -> None:
        """Print figures in columns, after a column of labels. No figure is ever cut to fit."""
        widths = [max(map(len, column)) for column in zip(header, *rows, footer, strict=True)]
        for row in header, *rows, footer:
            figures = (figure.rjust(width) for figure, width in zip(row[1:], widths[1:], strict=True))
            style = "bold" if row is header or row is footer else ""
            self._print("   ".join([row[0].ljust(widths[0]), *figures]), style)

    def _print(self, text: str, style: str = "") -> None:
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
