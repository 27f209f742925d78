"""The documents that a book is bound from. Each is rendered by itself, and kept if it will not change."""

import hashlib
import os
import re
import secrets
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from io import BytesIO
from pathlib import Path

import pikepdf

from forms.stored import digest
from qa.common.site import data_folder, write_whole
from qa.printing import fonts
from qa.printing.editions import edition, style_edition
from qa.printing.overprinting import overprinted
from qa.printing.pdf import laid_out

# A comment at the end of a rendered PDF, which is ten times quicker to read than the PDF is to open.
_PAGE_COUNT = b"%%pages %06d\n"


class Unprintable(Exception):
    """This HTML is printed instead. It is not kept, as the cause may yet be mended."""

    def __init__(self, instead: str) -> None:
        self.instead = instead


@dataclass(frozen=True)
class Draft:
    """A document that can be made, and the trail of bookmarks that leads to it, its own title last."""

    trail: tuple[str, ...]
    make: Callable[[], str | bytes]  # HTML, or a finished PDF
    shows: object = None  # all that it shows, as JSON, if it is to be kept
    dated: date | None = None
    bundle: str = ""  # the documents of one bundle stay in one volume
    author: str = ""  # if it is not the contractor
    recurs: bool = False  # the same is likely to be made again

    def lay_out(self, scratch: Path) -> "RenderedPdf":
        """It is made only if it is not kept, and then rendered only if its HTML is new."""
        unkept, kept = scratch / f"{secrets.token_hex(16)}.pdf", self.kept_at
        pdf = RenderedPdf(self.trail, str(kept or unkept), self.dated, self.bundle, self.author)
        if pdf.path.exists():
            return pdf.counted()
        try:
            made = self.make()
            if isinstance(made, str) and (kept or self.recurs):
                pdf = replace(pdf, file=str(kept_path(style_edition(), made)), also_at=kept)
            elif isinstance(made, bytes) and self.recurs and not kept:
                pdf = replace(pdf, file=str(kept_path(hashlib.sha256(made).hexdigest())))
        except Unprintable as trouble:
            made, pdf = trouble.instead, replace(pdf, file=str(unkept))
        if isinstance(made, bytes):
            write_whole(pdf.path, made)
        if pdf.path.exists():
            return _linked(pdf).counted()
        assert isinstance(made, str)
        (html := unkept.with_suffix(".html")).write_text(made, encoding="utf-8")
        return replace(pdf, html=html)

    @property
    def kept_at(self) -> Path | None:
        return None if self.shows is None else kept_path(edition(), self.shows)


def kept_path(*said: object) -> Path:
    key = digest(said)
    return data_folder() / "sheets" / key[:2] / f"{key}.pdf"


def kept_files() -> set[str]:
    """Listing the folders is far quicker than asking after each file, above all on a cold disk."""
    return {it.path for folder in (data_folder() / "sheets").glob("??") for it in os.scandir(folder)}


def _linked(pdf: "RenderedPdf") -> "RenderedPdf":
    if pdf.also_at is None:
        return pdf
    pdf.also_at.parent.mkdir(exist_ok=True)
    try:
        pdf.also_at.hardlink_to(pdf.path)
    except OSError:  # it is there by now, or the file system has no links
        write_whole(pdf.also_at, pdf.path.read_bytes())
    return replace(pdf, file=str(pdf.also_at), also_at=None)


@dataclass(frozen=True, slots=True)
class RenderedPdf:
    trail: tuple[str, ...]
    file: str  # a PDF without our fonts. As a `Path`, a large archive's would cost seconds and tens of MB
    dated: date | None = None
    bundle: str = ""
    author: str = ""
    pages: int = 0
    html: Path | None = None  # until it has been rendered
    also_at: Path | None = None  # where it is then found without making its HTML

    @property
    def path(self) -> Path:
        return Path(self.file)

    def counted(self) -> "RenderedPdf":
        with self.path.open("rb") as file:
            file.seek(-len(_PAGE_COUNT % 0), os.SEEK_END)
            if noted := re.fullmatch(rb"%pages (\d+)\n", file.read()):
                return replace(self, pages=int(noted[1]))
        with pikepdf.open(self.path) as document:
            return replace(self, pages=len(document.pages))


def rendered(pdf: RenderedPdf) -> RenderedPdf:
    if pdf.html is None:
        return pdf
    html = pdf.html.read_text(encoding="utf-8")
    with overprinted(html) or laid_out(html).document as document:
        document.save(slim := BytesIO(), object_stream_mode=pikepdf.ObjectStreamMode.generate)
        # One with a box in it is not kept, as the font that it lacks may yet be installed.
        done = replace(pdf, pages=len(document.pages), html=None)
        if fonts.lacks_glyphs(document):
            done = replace(done, file=str(pdf.html.with_suffix(".pdf")), also_at=None)
    write_whole(done.path, slim.getvalue() + _PAGE_COUNT % done.pages)
    pdf.html.unlink()
    return _linked(done)
