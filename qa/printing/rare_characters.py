"""Warning, as it is entered, of a character that no font on the server can print."""

import json
from functools import lru_cache
from html import escape

from qa.common.errors import Refusal
from qa.common.language import _
from qa.printing import fonts
from qa.printing.pdf import STAND_INS, laid_out

_MOST_TRIED = 20  # each takes a rendering


def warning_for(typed: object) -> str:
    """Of a text, or of lists and mappings of texts. Empty if all of it prints."""
    characters = dict.fromkeys(json.dumps(typed, ensure_ascii=False, default=str).translate(STAND_INS))
    rare = [
        it for it in characters if not it.isascii() and not it.isspace() and ord(it) not in fonts.in_both()
    ]
    if not (boxed := [it for it in rare[:_MOST_TRIED] if not _prints(it)]):
        return ""
    return _(
        "No font on the server has %(characters)s, so it will print as a box. Use another character, "
        "or ask the administrator to install a font that has it.",
        characters=", ".join(f"{it} (U+{ord(it):04X})" for it in boxed),
    )


@lru_cache(maxsize=1000)
def _prints(character: str) -> bool:
    """Pango looks through the system's fonts, so only a rendering can tell."""
    try:
        document = laid_out(f"<p>{escape(character)}</p>").document
    except (Refusal, UnicodeError):
        return False
    with document:
        return not fonts.lacks_glyphs(document)
