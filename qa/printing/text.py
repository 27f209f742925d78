"""Measuring and wrapping the text that we set ourselves, in the two fonts that ship with the program."""

import re
import unicodedata
from functools import cache, lru_cache

from qa.printing import fonts
from qa.printing.pdf import STAND_INS

# A line may end after any Chinese character, but may not begin with a closing mark.
# Latin and Greek letters stay together, with their digits and signs.
_WORD = re.compile(r"[（“《]?(?:[!-~¡-ω]+|.)[、，。；：！？）”》 ]*")
_SLACK = 0.1  # for rounding


def can_set(text: str) -> bool:
    """Not if a character needs a font of the system's, or has to be combined with its neighbours."""
    return all(map(_stands_alone, set(text.translate(STAND_INS)) - {"\n"}))


@cache
def _stands_alone(character: str) -> bool:
    return ord(character) in fonts.in_both() and unicodedata.category(character)[0] not in "CM"


@cache
def _advance(character: str, family: str) -> int:
    return fonts.advance(family, character.translate(STAND_INS))


@lru_cache(maxsize=20_000)
def width_of(text: str, size: float, family: str = fonts.SERIF) -> float:
    return sum(_advance(it, family) for it in text) * size / 1000


def words_of(text: str) -> list[str]:
    """The pieces between which a line may end."""
    return _WORD.findall(text)


@lru_cache(maxsize=20_000)
def wrapped(text: str, room: float, size: float, family: str = fonts.SERIF) -> tuple[str, ...]:
    """A word that is wider than the room is broken anywhere."""

    def fits(*pieces: str) -> bool:
        return sum(width_of(it, size, family) for it in pieces) <= room + _SLACK

    lines = []
    for paragraph in text.split("\n"):
        lines.append("")
        for word in [paragraph] if fits(paragraph) else words_of(paragraph):
            for piece in [word] if fits(word.rstrip(" ")) else word:
                if lines[-1] and not fits(lines[-1], piece.rstrip(" ")):
                    lines.append("")
                lines[-1] += piece
    return tuple(it.rstrip(" ") for it in lines)
