"""A dossier as one PDF: cover, contents, summaries and sheets."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from flask import render_template

from forms.links import PHOTOS
from qa.core import clock
from qa.core.binding import Leaf, bind
from qa.core.printing import render_pdf
from qa.dossiers import registers, summaries
from qa.dossiers.scope import Scope
from qa.projects.subjects import Subject
from qa.sheets.attachments import attachment_pages
from qa.sheets.sheet import sheets_of


def build_dossier(scope: Scope) -> bytes:
    body = list(_documents(scope))
    cover = Leaf(("封面",), _rendered("print/cover.html", scope, made_at=clock.now()))
    return bind([cover, _contents(scope, cover, body), *body], f"{scope.name} 验收资料")


def _documents(scope: Scope) -> Iterator[Leaf]:
    standard = scope.project.standard
    for subject in scope.rated_above:
        yield from _sheets(subject, ("质量评定",))
    listings = [summaries.unit_grades(scope)] if standard.ratings else []
    listings += [summaries.of_records(scope, it) for it in standard.summaries]
    for listing in (*listings, *registers.listings(scope)):
        yield Leaf(("汇总表", listing.title.zh), listing.pdf(scope))
    for unit, anchors in scope.units.items():
        division = (unit.division.title,) if unit.division and scope.subject is None else ()
        for subject in (unit, *anchors):
            yield from _sheets(subject, (*division, unit.number))
    for key, title in registers.CHAPTERS.items():
        for item in scope.register(key):
            yield from _sheets(item, (title, item.number))


def _sheets(subject: Subject, trail: tuple[str, ...]) -> Iterator[Leaf]:
    for sheet in sheets_of(subject):
        yield Leaf((*trail, f"{subject.number} {sheet.title}"), sheet.pdf(), sheet.rated_at)
        for record in sheet.records:
            for field, files in record.head.attachments.items():
                title = f"{subject.number} {record.name.zh} {field.label.zh}"
                for name, pdf in attachment_pages(
                    subject.project, title, files, photos=field in PHOTOS.fields
                ):
                    yield Leaf((*trail, name), pdf)


def _contents(scope: Scope, cover: Leaf, body: Sequence[Leaf]) -> Leaf:
    """Its own length moves every page that it lists, so it is set again until that length holds."""
    length = 1
    while True:
        firsts = accumulate((leaf.pages for leaf in body), initial=cover.pages + length + 1)
        entries = list(zip(body, firsts, strict=False))
        contents = Leaf(("目录",), _rendered("print/contents.html", scope, entries=entries))
        if contents.pages == length:
            return contents
        length = contents.pages


def _rendered(template: str, scope: Scope, **context: object) -> bytes:
    return render_pdf(render_template(template, scope=scope, project=scope.project, **context))
