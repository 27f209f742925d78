"""Printing a sheet's values onto its blank form (套打), since laying out a page takes twenty times as long.

Sheets of one form differ in little but the text of their cells and their pictures. Those are taken out of
the HTML, each leaving a gap of its size. What is left is the blank, which many sheets share.
"""

import re
from base64 import b64decode
from collections import defaultdict
from collections.abc import Iterator, Mapping
from io import BytesIO
from typing import Any

import lxml.html
import pikepdf
from lxml.etree import SubElement, XPath
from PIL import Image

from qa.printing import fonts
from qa.printing.blanks import MARK, Blank, BlankLine, BlankPage, NoBlank, blank_of
from qa.printing.pdf import STAND_INS
from qa.printing.pictures import image_object
from qa.printing.text import can_set, width_of, wrapped

_ASKS_FOR_IT = "<body data-overprinted>"
_PT_A_PIXEL = 0.75
_CLASS = "contains(concat(' ', @class, ' '), ' {} ')".format
# Plain text in a block whose width does not depend on it. Only a cell keeps its height when it is empty.
_TEXTS = XPath(
    f"//td[not(*)] | (//p | //h2 | //figcaption | //*[{_CLASS('field')}])[not(*)][normalize-space()]"
)
_KEEPS_SPACES = XPath(f"boolean(ancestor-or-self::*[{_CLASS('typed')}])")
# A sheet of one page has no running head.
_LINE_IDS = XPath(f"//*[not({_CLASS('continued')})]/span[@class='line']/@id")
_PICTURES = XPath(f"//figure/img | //*[{_CLASS('check-code')}]/img")
_NO_PICTURE = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='{}' height='{}'/>"

Element = Any


def overprinted(html: str) -> pikepdf.Pdf | None:
    """As `laid_out` would give it. None if it has to be laid out whole."""
    if _ASKS_FOR_IT not in html or "<svg" in html:  # no two plots are alike
        return None
    try:
        return _overprinted(html.translate(STAND_INS))
    except NoBlank:
        return None


def _overprinted(html: str) -> pikepdf.Pdf:
    tree = lxml.html.document_fromstring(html, lxml.html.HTMLParser(huge_tree=True))
    tree.find("head/title").text = ""
    pictures = dict(_take_picture(it, f"picture-{n}") for n, it in enumerate(_PICTURES(tree)))
    texts = {it: text for it in _TEXTS(tree) if can_set(text := _text_of(it))}
    # A blank with one line for each text tells the widths, and those tell how many lines each one takes.
    _leave_lines({it: (text,) for it, text in texts.items()})
    first = _blank(tree).lines
    lines = _leave_lines({it: _wrapped(text, first.get(it[0].get("id"))) for it, text in texts.items()})
    return _filled(_blank(tree), lines, pictures)


def _take_picture(element: Element, key: str) -> tuple[str, bytes]:
    picture = b64decode(element.get("src").partition(",")[2])
    element.attrib.update({"id": key, "src": _NO_PICTURE.format(*Image.open(BytesIO(picture)).size)})
    return key, picture


def _text_of(element: Element) -> str:
    text: str = element.text or ""
    if _KEEPS_SPACES(element):
        return text.replace("\r\n", "\n").removesuffix("\n")
    return re.sub(r"[ \t\r\n]+", " ", text).strip(" ")


def _wrapped(text: str, line: BlankLine | None) -> tuple[str, ...]:
    return wrapped(text, line.width, line.size, line.family) if line else (text,)


def _leave_lines(texts: Mapping[Element, tuple[str, ...]]) -> dict[str, str]:
    """Puts a mark in the place of each. Gives the lines by the ids of their marks."""
    found = {}
    for n, (element, lines) in enumerate(texts.items()):
        element.text, element[:] = None, []
        for row, line in enumerate(lines):
            found[key := f"line-{n}-{row}"] = line
            SubElement(element, "span", {"class": "line", "id": key}).text = MARK
    return found


def _blank(tree: Element) -> Blank:
    """Only one that has a place for everything that was taken out, so that nothing can be lost."""
    blank = blank_of(lxml.html.tostring(tree, encoding="unicode", doctype="<!doctype html>"))
    boxes = {key for page in blank.pages for key in page.boxes}
    if set(_LINE_IDS(tree)) - blank.lines.keys() or {it.get("id") for it in _PICTURES(tree)} - boxes:
        raise NoBlank
    return blank


def _filled(blank: Blank, texts: Mapping[str, str], pictures: Mapping[str, bytes]) -> pikepdf.Pdf:
    document = pikepdf.open(BytesIO(blank.pdf))
    resources, characters = (
        document.pages[0].resources,
        defaultdict[str, set[str]](set),
    )  # all its pages share them
    for line in blank.lines.values():
        characters[line.font].update(texts[line.id])
    for font, own in characters.items():
        fonts.add_characters(resources.Font[font], own)
    for key, picture in pictures.items():
        resources.XObject[f"/{key}"] = image_object(document, picture)
    for page, own_blank in zip(document.pages, blank.pages, strict=True):
        text = (_shown(it, texts[it.id]) if isinstance(it, BlankLine) else it for it in own_blank.content)
        placed = _placed(own_blank, pictures, float(page.mediabox[3]))
        page.obj.Contents = document.make_stream(b"\n".join((b"q", *text, b"Q", *placed)))
    return document


def _shown(line: BlankLine, text: str) -> bytes:
    """From where the mark began."""
    shift = line.alignment * (width_of(text, 1000, line.family) - 1000)
    return f"[{shift:.0f}<{fonts.codes(line.family, text)}>] TJ".encode() if text else b""


def _placed(page: BlankPage, pictures: Mapping[str, bytes], height_pt: float) -> Iterator[bytes]:
    for key in pictures:
        if box := page.boxes.get(key):
            left, top, right, bottom = (it * _PT_A_PIXEL for it in box)
            place = f"{right - left:.2f} 0 0 {bottom - top:.2f} {left:.2f} {height_pt - bottom:.2f}"
            yield f"q {place} cm /{key} Do Q".encode()
