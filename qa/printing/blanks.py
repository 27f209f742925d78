"""A blank form: laid out by WeasyPrint once, with a mark on each line that is to be filled in.

Where the marks were drawn tells each line's font, size, baseline and alignment, so that `print.css` alone
decides how a sheet looks.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from io import BytesIO
from typing import Any, NamedTuple

import pikepdf

from qa.printing import fonts
from qa.printing.keeping import kept
from qa.printing.pdf import Rectangle, laid_out

MARK = "〓"


class NoBlank(Exception):
    """The document has to be laid out whole."""


class BlankLine(NamedTuple):
    """Its lengths are in CSS pixels."""

    id: str
    font: str  # its name on the page
    family: str
    size: float
    width: float
    alignment: float  # the share of the spare width that lies on the left


@dataclass(frozen=True)
class BlankPage:
    content: list[bytes | BlankLine]  # the instructions that draw it, with a line in place of each mark
    boxes: Mapping[str, Rectangle]  # by the ids in the HTML


@dataclass(frozen=True)
class Blank:
    pdf: bytes
    pages: list[BlankPage]
    lines: Mapping[str, BlankLine]


@lru_cache(maxsize=200)
def blank_of(html: str) -> Blank:
    """Each mark is alone in a block that has an id."""
    return kept(["blank", html], None, partial(_lay_out, html))


def _lay_out(html: str) -> Blank:
    document, boxes = laid_out(html)
    with document:
        if fonts.lacks_glyphs(document):  # its fonts then have codes of their own
            raise NoBlank
        pages = [
            BlankPage(list(_content(page, own)), own) for page, own in zip(document.pages, boxes, strict=True)
        ]
        for page in document.pages:
            del page["/Contents"]
        document.save(pdf := BytesIO())
    lines = {it.id: it for page in pages for it in page.content if isinstance(it, BlankLine)}
    return Blank(pdf.getvalue(), pages, lines)


def _content(page: pikepdf.Page, boxes: Mapping[str, Rectangle]) -> Iterator[bytes | BlankLine]:
    font, family, size, x, y, others = "", "", 0.0, 0.0, 0.0, list[Any]()
    for instruction in pikepdf.parse_content_stream(page):
        operator, operands = str(instruction.operator), list(instruction.operands)
        if operator == "Tf":
            font, size = str(operands[0]), float(operands[1])
            family = fonts.family_of(page.resources.Font[font])
        elif operator == "Tm":
            x, y = map(float, operands[4:])
        elif operator == "TJ" and _is_mark(operands[0], family) and (found := _box_at(x, y, boxes)):
            box = boxes[found]
            alignment = round(2 * (x - box.left) / max(box.width - size, 1)) / 2
            yield pikepdf.unparse_content_stream(others)
            yield BlankLine(found, font, family, size, box.width, alignment)
            others = []
            continue
        others.append(instruction)
    yield pikepdf.unparse_content_stream(others)


def _is_mark(shown: pikepdf.Object, family: str) -> bool:
    return family in fonts.PATHS and bytes(shown[0]).hex() == fonts.codes(family, MARK)


def _box_at(x: float, y: float, boxes: Mapping[str, Rectangle]) -> str | None:
    within = (key for key, it in boxes.items() if it.left - 1 < x < it.right and it.top < y < it.bottom)
    return next(within, None)
