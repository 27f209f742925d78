"""Making the documents that an outline asks for."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from forms.form import Form
from forms.links import PHOTOS
from forms.outlines import Content, Kept, Summary, Upload
from qa.core.binding import Leaf
from qa.core.database import all_of
from qa.dossiers import registers, summaries
from qa.dossiers.scope import Scope
from qa.dossiers.summaries import Listing
from qa.monitoring.printing import curves_pdf
from qa.monitoring.queries import coverage
from qa.projects.items import Batch, CubeSet, Defect, Instrument, Item
from qa.projects.subjects import Subject
from qa.records.defects import source_of
from qa.records.models import Record
from qa.records.queries import records, records_of
from qa.sheets.attachments import attachment_pages
from qa.sheets.sheet import Sheet, ledger_of, sheets_of
from qa.signoff.paperwork import request_pdf, requests


def leaves_of(scope: Scope, content: Content) -> Iterable[Leaf]:
    match content:
        case Summary():
            return _listing(scope, summaries.of_records(scope, content))
        case Upload():
            held = (
                record for subject in scope.rated_above for record in records_of(subject) if record.in_force
            )
            return (leaf for record in held for leaf in _attached(record, lambda key: key == content.key))
        case Form(ledger=True):
            return _ledgers(scope, content)
        case Form():
            about = scope.rated_above if content.subject == "division" else _unit_subjects(scope)
            sheets = (it for subject in about for it in sheets_of(subject) if it.form is content)
            return (
                leaf for sheet in sheets for leaf in _sheet(sheet, photos=Kept.PHOTOS not in scope.contents)
            )
        case _:
            return _KEPT[content](scope)


def under(branch: str, leaves: Iterable[Leaf]) -> Iterator[Leaf]:
    return (replace(leaf, trail=(branch, *leaf.trail)) for leaf in leaves)


def _listing(scope: Scope, listing: Listing) -> Iterator[Leaf]:
    if listing.rows:
        yield Leaf((listing.title.zh,), listing.pdf(scope))


def _sheet(sheet: Sheet, *, photos: bool = True) -> Iterator[Leaf]:
    for printed in (*sheet.companions, sheet):
        yield Leaf((printed.name,), printed.pdf(), sheet.rated_at)
    for record in sheet.records:
        title = f"{record.subject.number} {record.name.zh} 盖章扫描件"
        yield from (
            Leaf((name,), pdf)
            for name, pdf in attachment_pages(record.project, title, record.head.scans, photos=False)
        )
        yield from _attached(record, lambda key: photos or not _is_photos(key))


def _is_photos(key: str) -> bool:
    return key == PHOTOS.fields[0].key


def _attached(record: Record, wanted: Callable[[str], bool]) -> Iterator[Leaf]:
    for field, files in record.head.attachments.items():
        if wanted(field.key):
            title = f"{record.subject.number} {record.name.zh} {field.label.zh}"
            pages = attachment_pages(record.project, title, files, photos=_is_photos(field.key))
            yield from (Leaf((name,), pdf) for name, pdf in pages)


def _sheets(subject: Subject, but: Collection[Form] = ()) -> Iterator[Leaf]:
    return (leaf for sheet in sheets_of(subject) if sheet.form not in but for leaf in _sheet(sheet))


def _ledgers(scope: Scope, form: Form) -> Iterator[Leaf]:
    for _, anchors in groupby(scope.anchors, lambda anchor: anchor.division_id):
        if sheet := ledger_of(anchors, form):
            yield from _sheet(sheet)


def _unit_subjects(scope: Scope) -> Iterator[Subject]:
    return (subject for unit, anchors in scope.units.items() for subject in (unit, *anchors))


def _ratings(scope: Scope) -> Iterator[Leaf]:
    sheets = (sheet for subject in scope.rated_above for sheet in sheets_of(subject))
    return (
        leaf for it in sheets if it.form.slots and it.form not in scope.named_forms for leaf in _sheet(it)
    )


def _trials(scope: Scope) -> Iterator[Leaf]:
    forms = scope.project.standard.trial_forms
    made = all_of(records(scope.project).where(Record.form_key.in_([it.key for it in forms])))
    sheets = (it for record in made for it in sheets_of(record.subject) if it.form is record.form)
    return (leaf for it in sheets for leaf in _sheet(it))


def _curves(scope: Scope) -> Iterator[Leaf]:
    for covered in coverage(scope.project):
        if own := [it for it in covered.watches if scope.includes(it.anchor_id, it.anchor.division_id)]:
            title = f"{covered.division.number} 荷载—时间过程线"
            yield Leaf((title,), curves_pdf(scope.project, covered.division.title, own))


def _units(scope: Scope) -> Iterator[Leaf]:
    for unit, anchors in scope.units.items():
        leaves = under(
            unit.number,
            (leaf for subject in (unit, *anchors) for leaf in _sheets(subject, scope.named_forms)),
        )
        yield from under(unit.division.title, leaves) if unit.division and scope.subject is None else leaves


def _register(kind: type[Item]) -> Callable[[Scope], Iterator[Leaf]]:
    return lambda scope: (leaf for item in scope.register(kind) for leaf in under(item.number, _sheets(item)))


def _defects(scope: Scope) -> Iterator[Leaf]:
    """A replaced anchor is cancelled and has no place among the units, so its failed record stands here."""
    yield from _listing(scope, registers.defects(scope))
    for defect in scope.register(Defect):
        if (source := source_of(defect)) and source.subject.cancelled:
            yield from under(defect.number, _sheet(Sheet.showing(source)))
        yield from under(defect.number, _sheets(defect))


def _requests(scope: Scope) -> Iterator[Leaf]:
    for act in reversed(all_of(requests(scope.project))):
        subjects = (cover.revision.record.subject for cover in act.covers)
        if any(scope.includes(it.id, it.division_id) for it in subjects):
            yield Leaf((f"{act.details['number']} 报验单",), request_pdf(act), act.made_at)


def _photos(scope: Scope) -> Iterator[Leaf]:
    held = (
        record
        for subject in _unit_subjects(scope)
        for sheet in sheets_of(subject)
        for record in sheet.records
    )
    return (leaf for record in held for leaf in _attached(record, _is_photos))


def _listed(make: Callable[[Scope], Listing]) -> Callable[[Scope], Iterator[Leaf]]:
    return lambda scope: _listing(scope, make(scope))


_KEPT: dict[Kept, Callable[[Scope], Iterator[Leaf]]] = {
    Kept.RATINGS: _ratings,
    Kept.UNITS: _units,
    Kept.UNIT_GRADES: _listed(summaries.unit_grades),
    Kept.MATERIALS_SUMMARY: _listed(registers.materials),
    Kept.CUBES_SUMMARY: _listed(registers.cubes),
    Kept.CALIBRATIONS_SUMMARY: _listed(registers.calibrations),
    Kept.BATCHES: _register(Batch),
    Kept.CUBE_SETS: _register(CubeSet),
    Kept.INSTRUMENTS: _register(Instrument),
    Kept.DEFECTS: _defects,
    Kept.WAIVERS: _listed(summaries.waivers),
    Kept.REQUESTS: _requests,
    Kept.PHOTOS: _photos,
    Kept.TRIALS: _trials,
    Kept.LOAD_CURVES: _curves,
}
