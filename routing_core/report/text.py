"""Users' text, made safe to show."""

import re

from markupsafe import Markup

_COMMAND = re.compile(r"`((?:fuelroute |FUELROUTE_)[^`]*)`")


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def message_html(message: str) -> Markup:
    """Return a message as HTML, in which the commands and settings between backticks are set as code.

    Any other backtick is part of a user's text, and stays.
    """
    pieces = _COMMAND.split("\n".join(map(printable, message.split("\n"))))
    return Markup().join(
        Markup("<code>{}</code>").format(piece) if index % 2 else piece for index, piece in enumerate(pieces)
    )
