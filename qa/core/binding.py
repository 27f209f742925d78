"""Binding separately rendered documents into one PDF, with bookmarks and running page numbers."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cache, cached_property
from io import BytesIO

import pikepdf
import pylopdf_fonts_zh_cn as fonts
import uharfbuzz

from qa.core.printing import render_pdf

_FOLIO_SIGNS = "0123456789/"
_FOLIO_PT = 9
_FOLIO_BASELINE_PT = 22


@dataclass(frozen=True)
class Leaf:
    """A document, and the trail of bookmarks that leads to it, its own title last."""

    trail: tuple[str, ...]
    pdf: bytes
    dated: datetime | None = None

    @cached_property
    def pages(self) -> int:
        with pikepdf.open(BytesIO(self.pdf)) as document:
            return len(document.pages)


def joined(documents: Iterable[bytes]) -> bytes:
    book, whole = pikepdf.new(), BytesIO()
    sources = [pikepdf.open(BytesIO(document)) for document in documents]
    for source in sources:
        book.pages.extend(source.pages)
    book.save(whole)
    return whole.getvalue()


def bind(leaves: Iterable[Leaf], title: str) -> bytes:
    """Every page but the cover is stamped with its place in the file."""
    book, sources = pikepdf.new(), []  # pikepdf reads the sources' streams only when it saves
    with book.open_outline() as outline:
        branches: dict[tuple[str, ...], list[pikepdf.OutlineItem]] = {(): outline.root}
        for leaf in leaves:
            first = len(book.pages)
            sources.append(pikepdf.open(BytesIO(leaf.pdf)))
            book.pages.extend(sources[-1].pages)
            for depth in range(1, len(leaf.trail) + 1):
                if leaf.trail[:depth] not in branches or depth == len(leaf.trail):
                    bookmark = pikepdf.OutlineItem(leaf.trail[depth - 1], first)
                    bookmark.is_closed = depth > 1
                    branches[leaf.trail[: depth - 1]].append(bookmark)
                    branches[leaf.trail[:depth]] = bookmark.children
    with pikepdf.open(BytesIO(_folio_sample())) as sample:
        font = next(iter(sample.pages[0].Resources.Font.as_dict().values()))
        _number_pages(book, book.copy_foreign(font))
        book.docinfo["/Title"] = title
        book.Root.PageMode = pikepdf.Name.UseOutlines
        bound = BytesIO()
        book.save(bound, object_stream_mode=pikepdf.ObjectStreamMode.generate)
    return bound.getvalue()


@cache
def _folio_sample() -> bytes:
    """A PDF made only for its embedded font. WeasyPrint's subsets keep the font's own glyph ids."""
    return render_pdf(f'<p style="font-family: Sheet Serif">{_FOLIO_SIGNS}</p>')


def _number_pages(book: pikepdf.Pdf, font: pikepdf.Object) -> None:
    face = uharfbuzz.Font(uharfbuzz.Face(uharfbuzz.Blob.from_file_path(fonts.serif_path())))
    total = len(book.pages)
    for number, page in enumerate(book.pages[1:], 2):
        glyphs = [face.get_nominal_glyph(ord(sign)) for sign in f"{number}/{total}"]
        width = sum(map(face.get_glyph_h_advance, glyphs)) * _FOLIO_PT / face.face.upem
        left = (float(page.mediabox[2]) - width) / 2
        codes = "".join(f"{glyph:04x}" for glyph in glyphs)
        page.add_resource(font, pikepdf.Name.Font, pikepdf.Name.Folio)
        page.contents_add(b"q\n", prepend=True)
        page.contents_add(
            f"\nQ BT /Folio {_FOLIO_PT} Tf {left:.1f} {_FOLIO_BASELINE_PT} Td <{codes}> Tj ET".encode()
        )
