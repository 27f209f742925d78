"""A dossier as one PDF: the cover, the contents, what is missing, and the chapters of its outline."""

import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import IO

from forms.declare.outlines import Chapter, Kept, Upload
from forms.papers import PICTURES
from qa.dossiers.papers import exemptions
from qa.dossiers.rendering import building, render_all
from qa.dossiers.scope import Scope
from qa.dossiers.volumes import ContentsEntry, entries_of, in_volumes
from qa.printing.merging import join, merge
from qa.printing.rendering import Draft, RenderedPdf, rendered
from qa.printing.signing import sign
from qa.runtime.processes import Crew, Progress, stage

# Beyond so many documents, the contents give a line to each anchor rather than to each of its sheets.
_MOST_LISTED_SINGLY = 600
_LINES_AT_ONCE, _LINES_A_PAGE = 900, 45


def write_pdf(
    scope: Scope, file: IO[bytes], progress: Progress = lambda _: None, hands: int | None = None
) -> None:
    with building(scope, hands) as (scratch, crew):
        cover, *body = render_all(scope, scratch, crew, stage(progress, 0, 0.85))
        pdfs = [cover, *_contents(scope, scratch, crew, cover, body), *body]
        total, parts, first = sum(pdf.pages for pdf in pdfs), [], 1
        for n, some in enumerate(in_volumes(pdfs)):
            parts.append(_Part(some, scratch / f"part-{n}.pdf", first, total))
            first += sum(pdf.pages for pdf in some)
        bound = list(crew.map(_merge, parts, stage(progress, 0.85, 1), many=4))
        with (whole := scratch / "whole.pdf").open("w+b") as joined:
            join(bound, joined, f"{scope.name} 验收资料", pdfs)
            joined.flush()
            sign(whole)
            joined.seek(0)
            shutil.copyfileobj(joined, file)


@dataclass(frozen=True)
class _Part:
    pdfs: Sequence[RenderedPdf]
    path: Path
    first: int
    total: int


def _merge(part: _Part) -> Path:
    """Every page but the cover is stamped with its place in the whole file."""
    numbers = range(part.first, part.first + sum(pdf.pages for pdf in part.pdfs))
    merge(part.pdfs, part.path, folios=[f"{n}/{part.total}" * (n > 1) for n in numbers])
    return part.path


def _contents(
    scope: Scope, scratch: Path, crew: Crew, cover: RenderedPdf, body: Sequence[RenderedPdf]
) -> list[RenderedPdf]:
    """Its own length moves every page that it lists, so it is set again until that length holds."""
    length = 1 + len(_lines(scope, body, 1)) // _LINES_A_PAGE
    while True:
        lines = _lines(scope, body, cover.pages + length + 1)
        drafts = [
            Draft(
                ("目录",) * (start == 0),
                partial(scope.html, "print/contents.html", lines=lines[start : start + _LINES_AT_ONCE]),
            )
            for start in range(0, len(lines), _LINES_AT_ONCE)
        ]
        pdfs = list(crew.map(rendered, [it.lay_out(scratch) for it in drafts], many=4))
        if (pages := sum(pdf.pages for pdf in pdfs)) == length:
            return pdfs
        length = pages


def _lines(scope: Scope, body: Sequence[RenderedPdf], first_page: int) -> list[ContentsEntry | str]:
    """Each chapter's heading, and then its entries."""
    entries = entries_of(body, first_page, bundled=len(body) > _MOST_LISTED_SINGLY)
    by_chapter = {title: list(own) for title, own in groupby(entries, lambda it: it.chapter)}

    def lines() -> Iterator[ContentsEntry | str]:
        yield from by_chapter.get("", ())
        for chapter in scope.outline:
            own = by_chapter.get(chapter.title, [])
            yield f"{chapter.title}（{chapter.clause}）{_why_empty(scope, chapter) if not own else ''}"
            yield from own

    return list(lines())


def _why_empty(scope: Scope, chapter: Chapter) -> str:
    keys = [
        it.key if isinstance(it, Upload) else PICTURES if it is Kept.PHOTOS else "" for it in chapter.contents
    ]
    divisions = [scope.subject.within("division")] if scope.subject else scope.rated_above
    reasons = dict.fromkeys(
        reason for it in divisions for key, reason in exemptions(it).items() if key in keys
    )
    return f"：经监理认定不适用（{'；'.join(reasons)}）" if reasons else "：无"
