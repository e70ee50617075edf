"""Find the encoding of a text file."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from routing_core.files.spreadsheets.reading import Reading, first_bytes
from routing_core.intake import quoted
from routing_core.model import MAX_FILE_BYTES, MAX_LEGS, Fault, InputError

_BLOCK_BYTES = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's mark, with which it begins
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_POLISH = set("ąćęłńóśźżĄĆĘŁŃÓŚŹŻ")
# Signs that no word holds, and bytes that the code page lacks, show a word decoded in the wrong one.
_SIGN = r"[¹³£¿¯¥¼¾±¶¡¦¬ˇ˘˛˝˙¤¨¸Ÿ]"
_GARBLED = re.compile(rf"[^\W\d_]{_SIGN}[^\W\d_]|^{_SIGN}[^\W\d_]|[^\W\d_]{{2}}{_SIGN}|^Œ[a-tw]|[ŕĺŔĹ\ufffd]")
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")
_SAVE_AS_UTF8 = "Save it as CSV UTF-8, or name its encoding with --encoding, such as cp1250 or iso-8859-2."


def find_encoding(path: Path, reading: Reading) -> str:
    """The encoding in which all of a file decodes. Refuses a file past the limits, without holding it."""
    marked = _marked_encoding(first_bytes(path, MAX_FILE_BYTES))
    bad_line = _first_bad_line(path, marked or "utf-8")
    if bad_line is None:
        return marked or "utf-8"
    encoding = marked or reading.encoding or _code_page(path, bad_line, reading)
    if bad_line := _first_bad_line(path, encoding):
        raise InputError(Fault(f"the text is not valid {encoding}", _SAVE_AS_UTF8, str(path), bad_line))
    return encoding


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:  # Latin text in UTF-16 has a zero in every other byte
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while block := file.read(_BLOCK_BYTES):
            yield block


def _first_bad_line(path: Path, encoding: str) -> int | None:
    decoder, lines = codecs.getincrementaldecoder(encoding)(), 1
    try:
        for block in _blocks(path):
            text = decoder.decode(block)
            line_ends = text.count("\n") or text.count("\r")
            lines += line_ends
            if len(block) == _BLOCK_BYTES and not line_ends:
                message = "a line is longer than the limit of 1 MB"
                raise InputError(Fault(message, "Check that this is the right file.", str(path), lines))
            if lines > MAX_LEGS + 1000:
                message = f"the file has more rows than the limit of {MAX_LEGS:,}"
                raise InputError(Fault(message, "Give legs to near places only.", str(path)))
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return lines + error.object.count(b"\n", 0, error.start)
    except UnicodeError:
        return lines
    return None


def _code_page(path: Path, line: int, reading: Reading) -> str:
    """Windows-1250 or 1252, whichever makes words of the bytes beyond ASCII."""
    words = _foreign_words(path)
    if any(_UTF8_LETTER.search(word) for word in words):
        raise InputError(Fault("the file mixes UTF-8 with another encoding", _SAVE_AS_UTF8, str(path), line))
    central, western = ([word.decode(page, "replace") for word in words] for page in ("cp1250", "cp1252"))
    garbled_central, garbled_western = (sum(map(_is_garbled, text)) for text in (central, western))
    if garbled_central and garbled_western:
        message = "the text is not in UTF-8, UTF-16, Windows-1250 or Windows-1252"
        raise InputError(Fault(message, _SAVE_AS_UTF8, str(path), line))
    if garbled_central or garbled_western or central == western:
        return "cp1252" if garbled_central else "cp1250"
    differing = [(one, other) for one, other in zip(central, western, strict=True) if one != other]
    letters = {a for one, other in differing for a, b in zip(one, other, strict=True) if a != b}
    page, other_page = ("cp1250", "cp1252") if letters <= _POLISH else ("cp1252", "cp1250")
    chosen, other = differing[0] if page == "cp1250" else reversed(differing[0])
    # Only the spelling of names hangs on this, so it is worth a warning and not a refusal.
    message = f"the file does not show its code page, and is read as {page}, giving {quoted(chosen)}"
    reading.warn(Fault(message, f"If {quoted(other)} is meant, add --encoding {other_page}.", str(path)))
    return page


def _foreign_words(path: Path) -> list[bytes]:
    words: dict[bytes, None] = {}
    for block in _blocks(path):
        if not block.isascii() and len(words) < 10_000:
            found = re.findall(rb"[A-Za-z\x80-\x9f\xa1-\xff]+", block)
            words |= dict.fromkeys(word for word in found if not word.isascii())
    return list(words)


def _is_garbled(word: str) -> bool:
    of_another_script = re.search(r"[^\x00-\x7f]{5}", word)
    return bool(of_another_script or _GARBLED.search(word))
