"""Archive volumes (案卷): a cover, the contents, the documents with running numbers, and a closing sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import groupby
from pathlib import Path

import pikepdf

from forms.stored import digest
from forms.text import Text
from qa.common import clock
from qa.common.site import data_folder
from qa.dossiers.filing import filing_of
from qa.dossiers.scope import Scope, ScopeId
from qa.dossiers.states import state_of_project
from qa.dossiers.summaries import Listing
from qa.dossiers.table_drafts import table_drafts
from qa.printing.merging import merge
from qa.printing.rendering import Draft, RenderedPdf, rendered
from qa.printing.ruled import RuledTable
from qa.printing.signing import sign, signatory
from qa.projects.models import Project
from qa.tables.writing import Value

PAGES_A_VOLUME = 180


@dataclass(frozen=True)
class ContentsEntry:
    """A line of the contents."""

    number: int
    chapter: str
    about: str
    title: str
    dated: date | None
    page: int
    pages: int
    authors: tuple[str, ...]  # blank for the contractor


def _bundles(pdfs: Sequence[RenderedPdf]) -> Iterator[list[RenderedPdf]]:
    for (_, bundle), group in groupby(pdfs, lambda pdf: (pdf.trail[:1], pdf.bundle)):
        own = list(group)
        yield from [own] if bundle else ([pdf] for pdf in own)


def in_volumes(pdfs: Sequence[RenderedPdf]) -> list[list[RenderedPdf]]:
    """A bundle is never split, even if it is thicker than a volume should be.

    A chapter of several volumes begins a new one, so that a page more before it does not move them all.
    """
    volumes: list[list[RenderedPdf]] = []
    room = 0
    for _, chapter in groupby(_bundles(pdfs), lambda bundle: bundle[0].trail[:1]):
        bundles = [(it, sum(pdf.pages for pdf in it)) for it in chapter]
        if sum(pages for _, pages in bundles) > 2 * PAGES_A_VOLUME:
            room = 0
        for bundle, pages in bundles:
            if pages > room:
                volumes.append([])
                room = PAGES_A_VOLUME
            volumes[-1] += bundle
            room -= pages
    return volumes


def entries_of(pdfs: Sequence[RenderedPdf], page: int, *, bundled: bool) -> list[ContentsEntry]:
    entries: list[ContentsEntry] = []
    for own in _bundles(pdfs) if bundled else ([pdf] for pdf in pdfs):
        first, dates = own[0], [pdf.dated for pdf in own if pdf.dated]
        title = first.trail[-1] + f" 等 {len(own)} 份" * (len(own) > 1)
        chapter = first.trail[0] if first.trail[1:] else ""
        pages, authors = sum(pdf.pages for pdf in own), tuple(dict.fromkeys(pdf.author for pdf in own))
        entries.append(
            ContentsEntry(
                len(entries) + 1, chapter, first.bundle, title, max(dates, default=None), page, pages, authors
            )
        )
        page += pages
    return entries


@dataclass(frozen=True)
class Volume:
    scope: ScopeId
    number: int
    of: int
    pdfs: Sequence[RenderedPdf]
    path: Path
    reference: str

    @property
    def name(self) -> str:
        return f"{self.number:03}.pdf"

    @property
    def pages(self) -> int:
        return sum(pdf.pages for pdf in self.pdfs)

    @property
    def title(self) -> str:
        chapters = list(dict.fromkeys(pdf.trail[0] for pdf in self.pdfs if pdf.trail[1:]))
        bundles = [pdf.bundle for pdf in self.pdfs if pdf.bundle]
        span = (
            f"（{' ～ '.join(dict.fromkeys((bundles[0], bundles[-1])))}）"
            if bundles and len(chapters) == 1
            else ""
        )
        return "、".join(chapters[:4]) + "等" * (len(chapters) > 4) + span

    @property
    def period(self) -> tuple[date | None, date | None]:
        dates = [pdf.dated for pdf in self.pdfs if pdf.dated]
        return min(dates, default=None), max(dates, default=None)


def contents_of(project: Project, volume: Volume) -> list[list[Value]]:
    contractor, by_document = project.companies.get("contractor") or "施工单位", _is_by_document(project)
    return [
        [
            it.number,
            it.about,
            "、".join(dict.fromkeys(who or contractor for who in it.authors)),
            it.title,
            it.dated,
            it.pages if by_document else it.page,
        ]
        for it in entries_of(volume.pdfs, 1, bundled=True)
    ]


def contents_headings(project: Project) -> list[Text]:
    last = Text("页数", "Pages") if _is_by_document(project) else Text("页号", "Page")
    return [
        Text("序号", "No."),
        Text("文件编号", "Number"),
        Text("责任者", "Author"),
        Text("题名", "Title"),
        Text("日期", "Date"),
        last,
    ]


def _is_by_document(project: Project) -> bool:
    return filing_of(project).get("numbering") == "document"


def kept_folder(scope: ScopeId) -> Path:
    """The volumes of the last archive of this scope."""
    return data_folder() / "sheets" / "volumes" / digest(scope)[:16]


def shared_state(scope: Scope) -> str:
    """What every signed PDF of an archive depends on."""
    return digest([state_of_project(scope.project), scope.name, signatory().pem.hex()])


def kept_paths(scope: Scope, volumes: Sequence[Volume]) -> list[Path]:
    """A kept sheet's name stands for all that it shows. Any other has a new name each time."""
    shared = shared_state(scope)
    return [
        kept_folder(scope.id)
        / (
            digest(
                [
                    shared,
                    it.number,
                    it.of,
                    it.reference,
                    [[pdf.file, pdf.trail, str(pdf.dated), pdf.author] for pdf in it.pdfs],
                ]
            )
            + ".pdf"
        )
        for it in volumes
    ]


def merge_volume(volume: Volume, kept: Path) -> None:
    """Its cover and its closing sheet are rendered as one document."""
    scope, scratch = Scope.of(volume.scope), volume.path.parent
    project, entries = scope.project, entries_of(volume.pdfs, 1, bundled=True)
    said = {"volume": volume, "filing": filing_of(project), "documents": len(entries), "made_at": clock.now()}
    own = Draft(("案卷封面",), partial(scope.html, "print/volume.html", **said))
    cover, back = _split_last(rendered(own.lay_out(scratch)), volume.path)
    front = [cover, *(rendered(it.lay_out(scratch)) for it in _contents_drafts(scope, volume))]
    runs = [it.pages for it in entries] if _is_by_document(project) else [volume.pages]
    numbers = (str(n + 1) for pages in runs for n in range(pages))
    folios = [*[""] * sum(it.pages for it in front), *numbers, ""]
    merge([*front, *volume.pdfs, back], volume.path, f"{scope.name} 第 {volume.number} 卷", folios)
    sign(volume.path)
    kept.parent.mkdir(parents=True, exist_ok=True)
    volume.path.replace(kept)


def _contents_drafts(scope: Scope, volume: Volume) -> Iterator[Draft]:
    headings, title = contents_headings(scope.project), Text("卷内目录", "Contents")
    table = RuledTable(
        title.zh,
        ("", f"档号：{volume.reference}" * bool(volume.reference)),
        [it.zh for it in headings],
        [[str(cell or "") for cell in row] for row in contents_of(scope.project, volume)],
        set_left=3,
    )
    drafts = table_drafts(scope, table, Listing(title, headings[1:], ()), signed=False)
    return (replace(it, shows=None, recurs=False) for it in drafts)  # the whole volume is kept


def _split_last(pdf: RenderedPdf, beside: Path) -> tuple[RenderedPdf, RenderedPdf]:
    front, back = (beside.with_suffix(f".{it}.pdf") for it in ("front", "back"))
    for path, dropped in ((front, slice(-1, None)), (back, slice(None, -1))):
        with pikepdf.open(pdf.path) as document:
            del document.pages[dropped]
            document.save(path)
    return replace(pdf, file=str(front), pages=pdf.pages - 1), RenderedPdf(
        ("卷内备考表",), str(back), pages=1
    )


def index_of(volumes: Sequence[Volume]) -> Listing:
    headings = [
        Text("文件", "File"),
        Text("档号", "Reference"),
        Text("案卷题名", "Title"),
        Text("起始日期", "From"),
        Text("终止日期", "To"),
        Text("页数", "Pages"),
    ]
    return Listing(
        Text("案卷目录", "Index of volumes"),
        headings,
        [[it.name, it.reference, it.title, *it.period, it.pages] for it in volumes],
    )
