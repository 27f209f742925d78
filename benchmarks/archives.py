"""The archive of the whole project, against WeasyPrint alone."""

import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO
from itertools import cycle
from pathlib import Path
from unittest.mock import patch

import pikepdf
from flask_babel import force_locale
from sqlalchemy import select

from benchmarks.measuring import CODE, Cost, Line, opened, project, run, timed
from benchmarks.sites import MODEL_ANCHORS, grow
from forms.status.history import Stage
from qa.db.database import count_of, first_of
from qa.db.settings import store_setting
from qa.db.transactions import snapshot
from qa.dossiers.chapters import drafts_of, portions
from qa.dossiers.scope import Scope
from qa.entry.operations import save_revision
from qa.jobs.operations import note_edition
from qa.jobs.worker import print_signed_sheets
from qa.printing import rendering
from qa.printing.pdf import render_pdf
from qa.printing.rendering import Draft
from qa.projects.actors import Actor
from qa.records.models import Record
from qa.sheets.sheet import Sheet
from qa.status.composing import Entry

_PLAIN_EVERY = 3


def _signed_sheets() -> Iterator[Draft]:
    whole = Scope(project())
    for content in whole.contents:
        for portion in list(portions(whole, content)):
            with snapshot(), force_locale("zh"):
                drafts = drafts_of(replace(Scope.of(whole.id), portion=portion), content)
                yield from (draft for draft in drafts if draft.kept_at and "汇总" not in draft.trail[-1])


def _pages(pdf: bytes) -> int:
    with pikepdf.open(BytesIO(pdf)) as document:
        return len(document.pages)


def plain_seconds_a_page(model: Path) -> float:
    """From ready HTML, one sheet at a time: WeasyPrint is slower still on one long document."""
    with opened(model):
        made = [draft.make() for draft in _signed_sheets()]
        sample, pdfs = [it for it in made if isinstance(it, str)][::_PLAIN_EVERY], list[bytes]()
        render_pdf(sample[0])
        return timed(lambda: pdfs.extend(map(render_pdf, sample))) / sum(map(_pages, pdfs))


def _build(folder: Path) -> tuple[Cost, int, int]:
    """And how many pages its volumes have, and how many bytes."""
    cost = run(folder, "dossier", "--project", CODE, "-o", path := folder.with_suffix(".zip"))
    with zipfile.ZipFile(path) as archive:
        volumes = [it for it in archive.infolist() if it.filename.startswith("volumes/")]
        pages = sum(_pages(archive.read(it)) for it in volumes)
    return cost, pages, sum(it.file_size for it in volumes)


def with_nothing_kept(model: Path, plain: float) -> Iterator[Line]:
    cost, pages, _ = _build(model)
    ratio = plain * pages / cost.seconds
    measured = f"{pages:,} pages in {cost.seconds:.0f} s; plain is {plain:.3f} s a page: {ratio:.1f} ×"
    yield Line("Archive with nothing kept", measured, "≥ 3 ×", ratio >= 3)


def _keep_sheets(folder: Path) -> int:
    """A copy's sheet is a link to a rendered one of the same title. Rendering them all would take hours."""
    with opened(folder):
        kept, missing = defaultdict(list), defaultdict(list)
        for draft in _signed_sheets():
            if path := draft.kept_at:
                (kept if path.exists() else missing)[re.sub(r"[\dA-Z-]+", "", draft.trail[-1])].append(path)
    for title, paths in missing.items():
        for path, original in zip(dict.fromkeys(paths), cycle(kept[title])):  # none, if none is signed
            path.parent.mkdir(exist_ok=True)
            path.hardlink_to(original)
    return sum(map(len, (*kept.values(), *missing.values())))


def from_kept_sheets(folder: Path, anchors: int, plain: float) -> Iterator[Line]:
    sheets = _keep_sheets(folder)
    cost, pages, size = _build(folder)
    ratio, work = plain * pages / cost.seconds, f"Archive from kept sheets, {anchors:,} anchors"
    yield Line(work, f"{pages:,} pages in {cost.seconds:.0f} s: {ratio:.1f} ×", "≥ 60 ×", ratio >= 60)
    yield Line("its memory", f"{cost.megabytes:.0f} MB", "< 1 GB", cost.megabytes < 1000)
    each = size / sheets / 1000
    yield Line("its volumes", f"{each:.1f} KB for each of {sheets:,} sheets", "≤ 20 KB", each <= 20)
    checked = run(folder, "verify", folder.with_suffix(".zip")).seconds / cost.seconds
    yield Line("`verify` of it", f"{checked:.2f} of the build's time", "≤ 0.5", checked <= 0.5)
    folder.with_suffix(".zip").unlink()  # deleting it is no part of the next build
    _correct_one_record(folder)
    again = _build(folder)[0].seconds / cost.seconds
    yield Line("again, after one correction", f"{again:.2f} of that time", "≤ 0.1", again <= 0.1)
    folder.with_suffix(".zip").unlink()


def after_an_upgrade(model: Path) -> Iterator[Line]:
    """One that changes the layout of F-4 alone. The model's sheets are kept."""
    html, form = Sheet.html, "sl212-f4"

    def changed(sheet: Sheet) -> str:
        return html(sheet).replace("</body>", "<p>New</p>" * (sheet.form.key == form) + "</body>")

    with opened(model):
        _upgrade()  # so that those which no dossier binds are kept too
    with (
        opened(model),
        patch.object(Sheet, "html", changed),
        patch.object(rendering, "edition", lambda: "next"),
        patch.object(rendering, "overprinted", wraps=rendering.overprinted) as render,
    ):
        seconds = _upgrade()
        due = count_of(select(Record).filter_by(form_key=form, stage=Stage.SIGNED))
    measured = f"{render.call_count} sheets are rendered again, in {seconds:.0f} s in the background"
    yield Line("After an upgrade of F-4's layout", measured, f"its {due} alone", render.call_count == due)


def _upgrade() -> float:
    store_setting("edition", "earlier")
    note_edition()
    return _render_in_the_background()


def _render_in_the_background() -> float:
    return timed(lambda: list(iter(print_signed_sheets, False)))


def with_photos(model: Path, anchors: int) -> Iterator[Line]:
    """The worker renders first, as it would while the work is signed."""
    with opened(model):
        each = _render_in_the_background() / MODEL_ANCHORS
    grow(model, folder := model.with_name(f"{model.name}-{anchors}"), anchors)
    _keep_sheets(folder)
    cost, pages, size = _build(folder)
    folder.with_suffix(".zip").unlink()
    measured = f"{pages:,} pages and {size / 1e9:.1f} GB in {cost.seconds:.0f} s, in {cost.megabytes:.0f} MB"
    measured += f"; before that, {each:.1f} s an anchor in the background"
    yield Line(f"Two photos a process, {anchors:,} anchors", measured, "< 1 GB", cost.megabytes < 1000)


def _correct_one_record(folder: Path) -> None:
    with opened(folder):
        head = first_of(select(Record).filter_by(form_key="sl212-head", in_force=True)).head  # type: ignore[union-attr]
        entry = replace(Entry.again(head), values=head.typed | {"left_mm": 66.6})
        save_revision(Actor.at_console(CODE, "recorder"), entry, base=head.uuid, reason="Measured again")
