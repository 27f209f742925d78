"""Merging pdfs into one PDF, with shared fonts, bookmarks and running page numbers."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import IO

import pikepdf

from qa.printing import archival, fonts
from qa.printing.rendering import Draft, RenderedPdf, rendered

_FOLIO_SIGNS = "0123456789/"
_FOLIO_PT = 9
_FOLIO_BASELINE_PT = 22


def merge(
    pdfs: Sequence[RenderedPdf], file: Path | IO[bytes], title: str = "", folios: Sequence[str] = ()
) -> None:
    """`folios` gives each page's number, or "" for none. With a title, the book gets bookmarks."""
    with _book_of(pdf.path for pdf in pdfs) as book:
        used = [font for page in book.pages for font in _fonts_of(page)]
        if any(folios):
            used.append(fonts.bare_font(book, fonts.SERIF, _FOLIO_SIGNS))
            _number_pages(book, used[-1], folios)
        fonts.put_back(book, used)
        _save(book, file, title, pdfs)


def try_merging(pdf: BytesIO) -> None:
    """Raises whatever merging another program's PDF into a book would."""
    with _book_of([pdf]) as book:
        _number_pages(book, fonts.bare_font(book, fonts.SERIF, "1"), ["1"] * len(book.pages))
        fonts.put_back(book, [font for page in book.pages for font in _fonts_of(page)])
        book.save(BytesIO())


@contextmanager
def _book_of(files: Iterable[Path | BytesIO]) -> Iterator[pikepdf.Pdf]:
    with pikepdf.new() as book:
        for file in files:
            with pikepdf.open(file) as source:
                book.pages.extend(source.pages)
        yield book


def _fonts_of(page: pikepdf.Page) -> Iterable[pikepdf.Object]:
    named = page.resources.get("/Font")
    return named.as_dict().values() if isinstance(named, pikepdf.Dictionary) else ()


def join(parts: Iterable[Path], file: IO[bytes], title: str, pdfs: Sequence[RenderedPdf]) -> None:
    """Parts that have each been bound, of these pdfs."""
    with _book_of(parts) as book:
        _save(book, file, title, pdfs)


def as_pdf(*drafts: Draft) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        merge([rendered(draft.lay_out(Path(scratch))) for draft in drafts], file := BytesIO())
    return file.getvalue()


def html_as_pdf(html: str) -> bytes:
    return as_pdf(Draft((), lambda: html))


def _save(book: pikepdf.Pdf, file: Path | IO[bytes], title: str, pdfs: Sequence[RenderedPdf]) -> None:
    if title:
        _add_bookmarks(book, pdfs)
        book.docinfo["/Title"] = title
        book.Root.PageMode = pikepdf.Name.UseOutlines
    archival.declare(book, title)
    book.save(file, object_stream_mode=pikepdf.ObjectStreamMode.generate, fix_metadata_version=False)  # type: ignore[arg-type]


def _add_bookmarks(book: pikepdf.Pdf, pdfs: Iterable[RenderedPdf]) -> None:
    first, pages = 0, list(book.pages)
    with book.open_outline() as outline:
        branches: dict[tuple[str, ...], list[pikepdf.OutlineItem]] = {(): outline.root}
        for pdf in pdfs:
            for depth in range(1, len(pdf.trail) + 1):
                if pdf.trail[:depth] not in branches or depth == len(pdf.trail):
                    bookmark = pikepdf.OutlineItem(
                        pdf.trail[depth - 1], pikepdf.Array([pages[first].obj, pikepdf.Name.Fit])
                    )
                    bookmark.is_closed = depth > 1
                    branches[pdf.trail[: depth - 1]].append(bookmark)
                    branches[pdf.trail[:depth]] = bookmark.children
            first += pdf.pages


def _number_pages(book: pikepdf.Pdf, font: pikepdf.Object, folios: Sequence[str]) -> None:
    save_state = book.make_stream(b"q\n")
    for page, folio in zip(book.pages, folios, strict=True):
        if folio:
            width = sum(fonts.advance(fonts.SERIF, it) for it in folio) * _FOLIO_PT / 1000
            left, codes = (float(page.mediabox[2]) - width) / 2, fonts.codes(fonts.SERIF, folio)
            page.add_resource(font, pikepdf.Name.Font, pikepdf.Name.Folio)
            page.contents_add(save_state, prepend=True)
            page.contents_add(
                f"\nQ BT /Folio {_FOLIO_PT} Tf {left:.1f} {_FOLIO_BASELINE_PT} Td <{codes}> Tj ET".encode()
            )
