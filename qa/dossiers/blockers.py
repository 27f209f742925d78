"""Everything that stands in the way of acceptance (SL/T 212 10.2.3), in groups that can be paged."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from flask import g, url_for
from sqlalchemy import ColumnElement, Select, false, or_, select

from forms.declare.standard import Step
from forms.judge.judging import read_facts
from forms.papers import PICTURES, REPORTS
from forms.status.history import Stage
from forms.status.summary import Progress
from qa.common.language import _, say
from qa.db.database import all_of, db, first_ids
from qa.dossiers import blocker_lines
from qa.dossiers.blocker_lines import Blocker
from qa.dossiers.papers import exempt_from, is_used_outside, missing_uploads, summary_says
from qa.dossiers.scope import Scope
from qa.dossiers.signed_summaries import summaries_record, unsigned_summaries
from qa.dossiers.stages import is_due_at_this_stage, lacking_building, recovery_gaps
from qa.loadtests.labels import sample_in_words, trials_in_words
from qa.monitoring.labels import alarm_in_words, gap_in_words, share_in_words
from qa.monitoring.queries import coverage
from qa.projects.anchors import Anchor
from qa.projects.items import Batch, CubeSet, Defect, Item
from qa.projects.queries import subjects
from qa.projects.subjects import Division, Subject
from qa.records.addresses import form_address
from qa.records.models import Record, Revision
from qa.records.queries import in_force, opened_for, records_of, unsettled
from qa.registers.labels import rejection_in_words, shortfall_in_words
from qa.registers.sampling import open_shortfalls
from qa.signoff.conflicts import open_conflicts
from qa.status.loading import ANY_SUBJECT, with_surroundings
from qa.status.models import Watch
from qa.status.queries import rejected_in, users_of
from qa.status.samples import samples_of, trials_of
from qa.status.watches import watches

SHOWN = 5  # of each group, on the page that sums them up


@dataclass(frozen=True)
class Group:
    key: str
    title: str
    total: int
    lines: Callable[[int, int], Sequence[Blocker]]  # from, and how many


def blockers(scope: Scope) -> list[Group]:
    """The groups that have anything in them, the gravest first."""
    found = [group for group in _groups(scope) if group.total]
    return found or list(_changed_summaries(scope))


def _groups(scope: Scope) -> Iterator[Group]:
    project, used = (
        scope.project,
        subjects(scope.project, Item).where(~Item.cancelled, scope.relies_on_item(live=True)),
    )
    records_of(*scope.works_and_divisions)
    kinds = _queried_kinds(scope, used)
    whether = {
        "anchors": scope.anchors_query.order_by(None),
        "unfit": (unfit := used.where(Item.kind != Defect.KIND, Item.progress == Progress.ATTENTION)),
        "stale": select(Subject).filter_by(project_id=project.id, stale=True),
    }
    found = first_ids({key: it.query for key, it in kinds.items()} | whether, SHOWN)
    if not found["anchors"][0]:
        blocker = Blocker(scope.name, _("There are no anchors."), lambda: url_for("overview.project"))
        yield _listed("empty", _("Nothing to accept"), [blocker])
        return
    if found["stale"][0]:
        message = _("Records are still being judged again after a change. Try again in a moment.")
        yield _listed(
            "stale",
            _("Not yet up to date"),
            [Blocker(project.code, message, lambda: url_for("dossiers.index"))],
        )
        return

    first = _first_rows(kinds, found)
    queried = [
        Group(key, it.title, found[key][0], partial(_lines, it, first[key])) for key, it in kinds.items()
    ]
    yield from queried[:2]
    yield from _of_the_recovery(scope)
    if scope.stage == "recovery":
        yield from (it for it in queried[2:] if it.key not in ("untested", REPORTS, PICTURES))
        yield _listed(
            "ratings", _("Ratings and documents"), [*_ratings_and_papers(scope), *_documents(scope)]
        )
        return
    yield _listed(
        "rejected",
        _("Anchors with a rejected batch or void cubes"),
        list(_rejected(scope, all_of(unfit) if found["unfit"][0] else [])),
    )
    yield from queried[2:]
    yield _listed("sampling", _("Sampling falls short"), list(_shortfalls(scope)))
    yield _listed("tests", _("Load tests"), list(_tests(scope)))
    yield _listed("monitoring", _("Load monitoring"), list(_monitoring(scope)))
    yield _listed("ratings", _("Ratings and documents"), [*_ratings_and_papers(scope), *_documents(scope)])


class _Queried(NamedTuple):
    title: str
    query: Select[Any]
    line: Callable[[Any], Blocker]


def _queried_kinds(scope: Scope, used: Select[Item]) -> dict[str, _Queried]:
    project = scope.project
    open_records = unsettled(project).where(scope.in_stage)
    own = open_records.where(_is_own(scope))
    unrecorded = scope.anchors_query.where(~Anchor.recorded)
    if scope.stage == "construction":
        unrecorded = unrecorded.where(Anchor.id.in_(lacking_building(scope)))
    defects = subjects(project, Defect).where(~Defect.cancelled, Defect.progress != Progress.COMPLETE)
    if scope.subject:
        defects = defects.where(scope.relies_on_item())
    theirs = or_(_is_own(scope), scope.relies_on_item(Subject, live=True))
    unsigned = own.where(
        or_(Record.stage != Stage.SIGNED, Record.pending),
        Record.awaiting.is_(None),
        ~Record.held,
        ~Record.failing,
    )
    waiting = used.where(Item.progress.in_((Progress.NOT_STARTED, Progress.IN_PROGRESS, Progress.WAITING)))
    return {
        "failed": _Queried(_("Failed records"), own.where(Record.failing), blocker_lines.failed),
        "defects": _Queried(_("Open defects"), defects, blocker_lines.open_defect),
        "held": _Queried(_("Work past a hold point"), own.where(Record.held), blocker_lines.held),
        "conflicts": _Queried(
            _("Conflicts"), open_conflicts(project).where(theirs, scope.in_stage), blocker_lines.conflict
        ),
        "unrecorded": _Queried(_("Work not yet recorded"), unrecorded, blocker_lines.unrecorded),
        "unfinished": _Queried(
            _("Records not finished"), unsigned.where(~Record.pending), blocker_lines.unfinished
        ),
        "pending": _Queried(
            _("Records that await test results"), unsigned.where(Record.pending), blocker_lines.unfinished
        ),
        "unsigned": _Queried(
            _("Signatures missing"),
            open_records.where(theirs, Record.awaiting.is_not(None)),
            blocker_lines.unsigned,
        ),
        "outdated": _Queried(
            _("Signed records that would fare worse today"),
            open_records.where(theirs, Record.outdated),
            blocker_lines.outdated,
        ),
        "untested": _Queried(
            _("Batches and cube sets without results"),
            waiting.where(Item.kind.in_((Batch.KIND, CubeSet.KIND))),
            blocker_lines.untested,
        ),
        REPORTS: _Queried(
            _("The laboratory's reports are not attached"),
            used.where(
                Item.kind.in_((Batch.KIND, CubeSet.KIND)),
                summary_says(Item, "lacks_report"),
                is_used_outside(exempt_from(scope, REPORTS)),
            ),
            blocker_lines.unreported,
        ),
        PICTURES: _Queried(
            _("Anchors without a picture"),
            scope.anchors_query.where(
                Anchor.recorded if project.standard.outlines.needs_pictures else false(),
                ~summary_says(Anchor, "pictures"),
                Anchor.division_id.not_in(exempt_from(scope, PICTURES)),
            ),
            blocker_lines.unpictured,
        ),
    }


def _first_rows(
    kinds: Mapping[str, _Queried], found: Mapping[str, tuple[int, list[int]]]
) -> dict[str, list[Any]]:
    """The rows of each group's first lines, with all that the lines say of them, loaded together."""
    models = {key: it.query.column_descriptions[0]["entity"] for key, it in kinds.items()}

    def ids_of(model: type) -> list[int]:
        return [it for key in kinds if issubclass(models[key], model) for it in found[key][1]]

    holding = or_(
        Record.id.in_(ids_of(Record)),
        Record.id.in_(select(Revision.record_id).where(Revision.id.in_(ids_of(Revision)))),
    )
    owners = (
        select(Record.subject_id)
        .where(holding)
        .union(select(Subject.id).where(Subject.id.in_(ids_of(Subject))))
    )
    loaded = db.session.scalars(with_surroundings().where(ANY_SUBJECT.id.in_(owners))).unique().all()
    opened_for(*loaded)
    return {key: [db.session.get_one(models[key], it) for it in found[key][1]] for key in kinds}


def _lines(kind: _Queried, first: Sequence[Any], start: int, count: int) -> list[Blocker]:
    rows = (
        first[start : start + count]
        if start + count <= SHOWN
        else all_of(kind.query.offset(start).limit(count))
    )
    return [kind.line(it) for it in rows]


def _is_own(scope: Scope) -> ColumnElement[bool]:
    """A condition on `Subject`: the scope's anchors, and whatever they lie in as far as it reaches."""
    if isinstance(scope.subject, Anchor):
        return Subject.id.in_((scope.subject.id, scope.subject.parent_id))
    if scope.subject:
        return or_(Subject.division_id == scope.subject.id, Subject.id == scope.subject.id) & scope.in_row(
            Subject
        )
    return Subject.item_kind_key == ""


def _listed(key: str, title: str, lines: list[Blocker]) -> Group:
    return Group(key, title, len(lines), lambda start, n: lines[start : start + n])


def _rejected(scope: Scope, unfit: Sequence[Item]) -> Iterator[Blocker]:
    for batch in unfit:
        message = rejection_in_words(batch)
        for anchor in users_of(batch):
            if scope.includes(anchor.id, anchor.division_id) and batch in rejected_in(anchor):
                yield Blocker(anchor.number, message, _address_of(batch))


def _address_of(subject: Subject) -> Callable[[], str]:
    return lambda: subject.address


def _shortfalls(scope: Scope) -> Iterator[Blocker]:
    for gap in open_shortfalls(scope.project):
        if any(scope.includes(hole.id, hole.division_id) for hole in gap.holes):
            yield Blocker(
                gap.numbers,
                shortfall_in_words(gap),
                lambda: url_for("registers.listing", register=CubeSet.KIND),
            )


def _tests(scope: Scope) -> Iterator[Blocker]:
    divisions, page = (
        [it for it in scope.rated_above if it.kind == "division"],
        partial(url_for, "loadtests.index"),
    )
    made, due = trials_of(scope.project, divisions)
    if made < due:
        yield Blocker(scope.project.code, trials_in_words(scope.project, made, due), page)
    for sample in () if scope.row else samples_of(*divisions):  # a sample is drawn from the whole lot
        if sample.is_short:
            yield Blocker(sample.division.number, sample_in_words(sample), page)


def _monitoring(scope: Scope) -> Iterator[Blocker]:
    plan, page = scope.project.standard.monitoring, partial(url_for, "monitoring.index")
    troubled = all_of(watches(scope.project).where(or_(Watch.alarmed, Watch.gap != ""))) if plan else []
    for covered in coverage(
        scope.project, [it for it in scope.works_and_divisions if isinstance(it, Division)]
    ):
        division = covered.division
        for watch in (
            it
            for it in troubled
            if it.anchor.division_id == division.id and scope.includes(it.anchor_id, division.id)
        ):
            said = [say(alarm_in_words(it)) for it in watch.alarms[-1:]] + [gap_in_words(watch)] * bool(
                watch.gap
            )
            fix = partial(url_for, "monitoring.watch", anchor_id=watch.anchor_id)
            yield from (Blocker(watch.anchor.number, message, fix) for message in said)
        if scope.subject in (None, division) and not scope.row:
            if covered.is_short and plan and plan.share.binding:
                yield Blocker(division.number, share_in_words(covered), page)
            if covered.fitted and not covered.is_concluded:
                yield Blocker(division.number, _("No conclusion covers the monitored loads."), page)


def _of_the_recovery(scope: Scope) -> Iterator[Group]:
    is_built = scope.stage == "construction"
    page = partial(url_for, "dossiers.index" if is_built else "recovery.index")
    yield _listed(
        "stage",
        _("Acceptance as built") if is_built else _("Recovery"),
        [Blocker(*it, page) for it in recovery_gaps(scope)],
    )


def _ratings_and_papers(scope: Scope) -> Iterator[Blocker]:
    """Once a rating or the papers have a record, that is listed like any other."""
    for subject in scope.rated_above:
        existing = records_of(subject)
        for step in (it for it in subject.steps if is_due_at_this_stage(scope, it)):
            if not in_force(existing, subject, step):
                blank = replace(read_facts(step.form, {}, {}), full_checklist=scope.project.full_checklist)
                due = [say(it.label) for it in step.form.fields.values() if it.required(blank)]
                if step == subject.rating:
                    yield Blocker(
                        subject.number,
                        _("%(name)s: %(what)s", name=say(step.name), what=_("Not rated")),
                        _address_of(subject),
                    )
                elif due:
                    yield Blocker(
                        subject.number,
                        _("Not uploaded: %(names)s", names=", ".join(due)),
                        partial(_upload_page, subject, step),
                    )


def _documents(scope: Scope) -> Iterator[Blocker]:
    for division in (it for it in scope.rated_above if isinstance(it, Division) and not scope.row):
        for step, field in missing_uploads(division):
            message = _("Not uploaded: %(names)s", names=say(field.label))
            yield Blocker(division.number, message, partial(_upload_page, division, step))
        is_rated = division.rating and in_force(records_of(division), division, division.rating)
        if is_rated and scope.stage != "construction" and not summaries_record(division):
            page = partial(url_for, "dossiers.index", division=division.id)
            yield Blocker(division.number, _("The summaries are not signed."), page)


def _changed_summaries(scope: Scope) -> Iterator[Group]:
    """Asked last of all: any other blocker may yet change them, and making them takes long."""
    if isinstance(scope.subject, Anchor) or scope.stage == "construction":
        return
    about = scope.subject.number if scope.subject else scope.project.code
    page = partial(url_for, "dossiers.index", division=scope.id.subject)
    if titles := unsigned_summaries(scope):
        said = (_("Not signed as it now stands: %(name)s", name=say(it)) for it in titles)
        yield _listed("ratings", _("Ratings and documents"), [Blocker(about, it, page) for it in said])


def _upload_page(subject: Subject, step: Step) -> str:
    return form_address(subject, step) if g.actor.holds(*step.form.writers) else subject.address
