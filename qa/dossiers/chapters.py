"""The documents that an outline asks for."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby

from sqlalchemy.orm import selectinload

from forms.declare.form import Form
from forms.declare.links import PHOTOS
from forms.declare.outlines import Content, Kept, SummaryTable, Upload
from qa.common import clock
from qa.db.database import all_of
from qa.dossiers import registers, summaries
from qa.dossiers.blockers import blockers
from qa.dossiers.handover import left_in_ground, recovered_steel
from qa.dossiers.scope import Scope, in_portions
from qa.dossiers.summaries import Listing
from qa.dossiers.table_drafts import listing_drafts
from qa.monitoring.printing import curves_drafts
from qa.monitoring.queries import coverage
from qa.owner_forms.printing import with_owners_forms
from qa.plans.printing import plan_drafts
from qa.printing.rendering import Draft
from qa.projects.items import Batch, CubeSet, Defect, Instrument, Item, Stretch
from qa.projects.subjects import Division, Subject
from qa.records.models import Act, Cover, Record
from qa.records.queries import ever_made, records_of
from qa.sheets.attachments import attachment_drafts
from qa.sheets.sheet import Sheet, ledger_of, sheets_of
from qa.signoff.paperwork import request_draft, requests
from qa.status.loading import load

# Beyond this many of a kind, the list of what is missing gives their number. `anchorqa status` has them all.
_MOST_MISSING_LISTED = 200
_SUBJECTS_AT_ONCE = 20
_REGISTERS: dict[Content, type[Item]] = {
    Kept.BATCHES: Batch,
    Kept.CUBE_SETS: CubeSet,
    Kept.INSTRUMENTS: Instrument,
    Kept.STRETCHES: Stretch,
}


def opening_drafts(scope: Scope) -> Iterator[Draft]:
    groups = blockers(scope)
    yield Draft(("封面",), partial(scope.html, "print/cover.html", made_at=clock.now(), groups=groups))
    if groups:
        yield Draft(
            ("缺项清单",), partial(scope.html, "print/missing.html", groups=groups, most=_MOST_MISSING_LISTED)
        )


def portions(scope: Scope, content: Content) -> Iterable[tuple[int, ...] | None]:
    """What can be gathered apart: the ids of a few units or items each, or else None for the whole."""
    if content is Kept.UNITS:
        return in_portions(dict.fromkeys(scope.unit_id_of.values()), _SUBJECTS_AT_ONCE)
    if isinstance(content, Kept) and content in _REGISTERS:
        return in_portions(scope.register_ids(_REGISTERS[content]), 5 * _SUBJECTS_AT_ONCE)
    return [None]


def drafts_of(scope: Scope, content: Content) -> Iterable[Draft]:
    match content:
        case SummaryTable():
            return listing_drafts(scope, summaries.of_records(scope, content))
        case Upload():
            existing = (
                record for subject in scope.rated_above for record in records_of(subject) if record.in_force
            )
            return (it for record in existing for it in _attached(record, lambda key: key == content.key))
        case Form(ledger=True):
            return _ledgers(scope, content)
        case Form():
            return _of_form(scope, content, scope.holds)
        case _ if content in _REGISTERS:
            return _register(scope, _REGISTERS[content])
        case _:
            return _KEPT[content](scope)


def under(branch: str, drafts: Iterable[Draft], *, bundled: bool = False) -> Iterator[Draft]:
    return (replace(it, trail=(branch, *it.trail), bundle=branch if bundled else it.bundle) for it in drafts)


def with_attachments(scope: Scope, sheet: Sheet, *, photos: bool = True) -> Iterator[Draft]:
    yield from (it.draft for it in sheet.companions)
    yield from with_owners_forms(sheet, scope.bound_templates)
    for record in sheet.records:
        title = f"{record.subject.number} {record.name.zh} 盖章扫描件"
        yield from attachment_drafts(record.project, title, record.head.scans, photos=False)
        yield from _attached(record, lambda key: photos or not _is_photos(key))


def _is_photos(key: str) -> bool:
    return key == PHOTOS.fields[0].key


def _attached(record: Record, wanted: Callable[[str], bool]) -> Iterator[Draft]:
    for field, files in record.head.attachments.items():
        if wanted(field.key):
            title = f"{record.subject.number} {record.name.zh} {field.label.zh}"
            drafts = attachment_drafts(
                record.project, title, files, photos=_is_photos(field.key), of=[record] * len(files)
            )
            maker = record.subject.design.get("supplier", "") if field.key == "certificates" else ""
            author, day = maker or Sheet([record]).author, record.project.local(record.head.worked_at).date()
            yield from (replace(it, author=author, dated=day) for it in drafts)


def _sheets(scope: Scope, subject: Subject, but: Collection[Form] = ()) -> Iterator[Draft]:
    return (
        it for sheet in sheets_of(subject) if sheet.form not in but for it in with_attachments(scope, sheet)
    )


def _of_form(scope: Scope, form: Form, wanted: Callable[[Subject], bool]) -> Iterator[Draft]:
    made = all_of(ever_made(scope.project).where(Record.form_key == form.key))
    for subject in filter(wanted, dict.fromkeys(it.subject for it in made)):
        is_by_row = scope.row and form.subject == "division" and form.numbered
        own = (it for it in sheets_of(subject) if it.form is form)
        for sheet in (it for it in own if not is_by_row or it.records[0].part == str(scope.row)):
            yield from with_attachments(scope, sheet, photos=Kept.PHOTOS not in scope.contents)


def _ledgers(scope: Scope, form: Form) -> Iterator[Draft]:
    for _, anchors in groupby(scope.anchors, lambda anchor: anchor.division_id):
        if sheet := ledger_of(anchors, form):
            yield from with_attachments(scope, sheet)


def _ratings(scope: Scope) -> Iterator[Draft]:
    sheets = (sheet for subject in scope.rated_above if not scope.row for sheet in sheets_of(subject))
    return (
        draft
        for it in sheets
        if it.form.slots and it.form not in scope.named_forms
        for draft in with_attachments(scope, it)
    )


def _trials(scope: Scope) -> Iterator[Draft]:
    return (it for form in scope.project.standard.trial_forms for it in _of_form(scope, form, lambda _: True))


def _plans(scope: Scope) -> Iterator[Draft]:
    return (
        it for division in scope.rated_above if isinstance(division, Division) for it in plan_drafts(division)
    )


def _curves(scope: Scope) -> Iterator[Draft]:
    for covered in coverage(scope.project):
        own = [it for it in covered.watches if scope.includes(it.anchor_id, it.anchor.division_id)]
        yield from curves_drafts(scope.project, covered.division.title, own)


def _units(scope: Scope) -> Iterator[Draft]:
    load([it.id for it in (*scope.units, *scope.anchors)])
    for unit, anchors in scope.units.items():
        own = (it for subject in (unit, *anchors) for it in _sheets(scope, subject, scope.named_forms))
        drafts = under(unit.printed_number, own, bundled=True)
        yield from under(unit.division.title, drafts) if unit.division and scope.subject is None else drafts


def _register(scope: Scope, kind: type[Item]) -> Iterator[Draft]:
    items = scope.register(kind)
    load([it.id for it in items])
    return (it for item in items for it in under(item.number, _sheets(scope, item), bundled=True))


def _defects(scope: Scope) -> Iterator[Draft]:
    yield from listing_drafts(scope, registers.defects(scope))
    yield from _register(scope, Defect)


def _requests(scope: Scope) -> Iterator[Draft]:
    acts = all_of(requests(scope.project).options(selectinload(Act.covers).joinedload(Cover.revision)))
    for act in reversed(acts):
        if not scope.subject or any(scope.holds(cover.revision.record.subject) for cover in act.covers):
            yield request_draft(act)


def _photos(scope: Scope) -> Iterator[Draft]:
    """Those of one anchor's records are set together."""
    for subject in (it for unit, anchors in scope.units.items() for it in (unit, *anchors)):
        own = [
            (record, it | {"caption": f"{record.name.zh} {it.get('caption') or it.get('name', '')}"})
            for sheet in sheets_of(subject)
            for record in sheet.records
            for field, attached in record.head.attachments.items()
            if _is_photos(field.key)
            for it in attached
        ]
        title, files = f"{subject.number} 影像资料", [it for _, it in own]
        yield from attachment_drafts(scope.project, title, files, photos=True, of=[it for it, _ in own])


def _listed(*makers: Callable[[Scope], Listing]) -> Callable[[Scope], Iterator[Draft]]:
    return lambda scope: (draft for make in makers for draft in listing_drafts(scope, make(scope)))


_KEPT: dict[Kept, Callable[[Scope], Iterator[Draft]]] = {
    Kept.RATINGS: _ratings,
    Kept.UNITS: _units,
    Kept.UNIT_GRADES: _listed(summaries.unit_grades),
    Kept.MATERIALS_SUMMARY: _listed(registers.materials),
    Kept.CUBES_SUMMARY: _listed(registers.cubes),
    Kept.CALIBRATIONS_SUMMARY: _listed(registers.calibrations),
    Kept.DEFECTS: _defects,
    Kept.LEFT_IN_GROUND: _listed(left_in_ground),
    Kept.RECOVERED_STEEL: _listed(recovered_steel),
    Kept.WAIVERS: _listed(summaries.waivers, summaries.acceptances),
    Kept.REQUESTS: _requests,
    Kept.PHOTOS: _photos,
    Kept.PLANS: _plans,
    Kept.TRIALS: _trials,
    Kept.LOAD_CURVES: _curves,
}
