"""The dossier as an archive: its volumes and tables, the original attachments, the data and a manifest."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from operator import call
from pathlib import Path
from typing import IO

from flask_babel import force_locale
from sqlalchemy import select
from sqlalchemy.orm import selectinload

from qa.common.site import scratch_folder
from qa.db.database import all_of
from qa.dossiers.assembly import write_pdf
from qa.dossiers.filing import reference_of
from qa.dossiers.rendering import building, render_all
from qa.dossiers.scope import Scope, ScopeId, in_portions
from qa.dossiers.states import state_of, states_in
from qa.dossiers.summaries import Listing
from qa.dossiers.table_drafts import listing_drafts
from qa.dossiers.tables import tables_of
from qa.dossiers.volumes import (
    Volume,
    contents_headings,
    contents_of,
    in_volumes,
    index_of,
    kept_folder,
    kept_paths,
    merge_volume,
    shared_state,
)
from qa.evidence.archives import Archive, Packed, packed, packed_file, project_files, subject_file
from qa.files.operations import find_file
from qa.owner_forms.filling import each_filled
from qa.owner_forms.models import DIVISION
from qa.owner_forms.queries import templates_of
from qa.printing.keeping import is_kept, kept
from qa.printing.merging import as_pdf
from qa.printing.rendering import RenderedPdf
from qa.printing.signing import sign, signatory
from qa.projects.subjects import Subject
from qa.records.queries import load_covered, records_of
from qa.runtime.processes import Crew, Progress, reported, stage
from qa.tables.writing import Value, as_file
from qa.web.media_types import suffix_for

_SUBJECTS_AT_ONCE, _MANY_TASKS = 100, 30


@dataclass(frozen=True)
class _Part:
    """What one task adds to the archive."""

    packed: Sequence[Packed] = ()
    attached: Sequence[str] = ()  # the hashes of stored files


_Task = Callable[[], _Part]


def write_archive(
    scope: Scope, file: IO[bytes], progress: Progress = lambda _: None, hands: int | None = None
) -> None:
    with building(scope, hands) as (scratch, crew), force_locale("zh"):
        archive = Archive(file, scope.project)
        volumes = _volumes(scope, render_all(scope, scratch, crew, stage(progress, 0, 0.6)), scratch)
        outdated, attached = set(kept_folder(scope.id).glob("*.pdf")), set[str]()
        for part in _parts(scope, volumes, scratch, crew, stage(progress, 0.6, 1)):
            for it in part.packed:
                archive.add_packed(it)
            outdated -= {it.content for it in part.packed if isinstance(it.content, Path)}
            attached.update(part.attached)
        _add_attachments(archive, scope, sorted(attached))
        _add_owners_forms(archive, scope, crew)
        archive.add("volumes-certificate.pem", signatory().pem)
        archive.close(scope.name)
    for path in outdated:
        path.unlink(missing_ok=True)


def _volumes(scope: Scope, pdfs: Sequence[RenderedPdf], scratch: Path) -> list[Volume]:
    split, division = in_volumes(pdfs), scope.subject.within("division").number if scope.subject else ""
    return [
        Volume(
            scope.id, n, len(split), it, scratch / f"volume-{n}.pdf", reference_of(scope.project, division, n)
        )
        for n, it in enumerate(split, 1)
    ]


def _parts(
    scope: Scope, volumes: Sequence[Volume], scratch: Path, crew: Crew, progress: Progress
) -> Iterator[_Part]:
    whole, at_hand, due = list(_tasks_of_the_whole(scope, volumes, scratch)), list[_Task](), list[_Task]()
    for volume, path in zip(volumes, kept_paths(scope, volumes), strict=True):
        if path.exists():
            at_hand.append(partial(_packed_volume, volume.name, path))
        else:
            due.append(partial(_volume, volume, path))
    for ids in in_portions(states_in(scope), _SUBJECTS_AT_ONCE):
        name, state = ["data", ids[0], len(ids)], state_of(scope, ids)
        (at_hand if is_kept(name, state) else due).append(partial(kept, name, state, partial(_data, ids)))
    return reported(_done(crew, at_hand, whole, due), len(at_hand) + len(whole) + len(due), progress)


def _done(crew: Crew, at_hand: list[_Task], whole: list[_Task], due: list[_Task]) -> Iterator[_Part]:
    """This process copies what is kept, while the crew makes the rest."""
    is_long = len(due) >= _MANY_TASKS
    made = crew.map(call, whole if is_long else whole + due)
    yield from map(call, at_hand)
    yield from made
    if is_long:
        crew.stop()  # a volume of photos needs the memory that layout and the tables have left behind
        yield from crew.map(call, due, many=_MANY_TASKS)


def _tasks_of_the_whole(scope: Scope, volumes: Sequence[Volume], scratch: Path) -> Iterator[_Task]:
    project = scope.project
    rows = [[it.name, it.reference, *row] for it in volumes for row in contents_of(project, it)]
    headings = ["文件", "档号", *(it.zh for it in contents_headings(project))]
    yield partial(_project_files, scope.id, scratch)
    yield from (
        partial(_table, scope.id, key) for key, it in tables_of(project.standard).items() if it.is_summary
    )
    yield partial(_workbook, scope.id, "contents", headings, rows)
    yield partial(_index, scope.id, index_of(volumes))


def _volume(volume: Volume, path: Path) -> _Part:
    with force_locale("zh"):
        merge_volume(volume, path)
    return _packed_volume(volume.name, path)


def _packed_volume(name: str, path: Path) -> _Part:
    """Its sums are kept, since working them out takes longer than copying it."""
    found = path.stat()
    state = [path.name, found.st_size, found.st_mtime_ns]
    return _Part([kept([str(path.parent), name], state, partial(packed_file, f"volumes/{name}", path))])


def _index(known_as: ScopeId, index: Listing) -> _Part:
    def make() -> Packed:
        with scratch_folder() as scratch:
            (path := scratch / "index.pdf").write_bytes(as_pdf(*listing_drafts(scope, index)))
            sign(path)
            return packed("volumes/index.pdf", path.read_bytes())

    with force_locale("zh"):
        scope = Scope.of(known_as)
        printed = kept(["index", known_as], [shared_state(scope), index.fingerprint], make)
        return _Part([printed, *_workbook(known_as, "volumes", *index.sheet).packed])


def _project_files(scope: ScopeId, scratch: Path) -> _Part:
    return _Part(project_files(Scope.of(scope).project, scratch))


def _add_owners_forms(archive: Archive, scope: Scope, crew: Crew) -> None:
    for template in templates_of(scope.project):
        divisions = [it.id for it in scope.rated_above if it.kind == DIVISION]
        ids = divisions if template.kind == DIVISION else list(scope.unit_id_of)
        for name, content in each_filled(template, ids, crew, lambda _: None):
            archive.add(f"owner-forms/{template.id}/{name}", content)


def _table(known_as: ScopeId, key: str) -> _Part:
    with force_locale("zh"):
        scope = Scope.of(known_as)
        return _workbook(known_as, key, *tables_of(scope.project.standard)[key].make(scope).sheet)


def _workbook(scope: ScopeId, name: str, headings: Sequence[str], rows: Sequence[Sequence[Value]]) -> _Part:
    def make() -> _Part:
        return _Part([packed(f"tables/{name}.xlsx", as_file(".xlsx", headings, rows))])

    return kept(["workbook", scope, name], repr([headings, rows]), make)


def _data(ids: Sequence[int]) -> _Part:
    query = select(Subject).where(Subject.id.in_(ids)).options(selectinload(Subject.versions))
    subjects = all_of(query.order_by(Subject.id))
    covers = (
        it for record in records_of(*subjects) for revision in record.revisions for it in revision.covers
    )
    load_covered({it.act_id for it in covers})
    return _Part(list(map(subject_file, subjects)), [sha256 for it in subjects for sha256 in _attached(it)])


def _attached(subject: Subject) -> Iterator[str]:
    """By any revision, so that every hash in the data has its file."""
    for revision in (it for record in records_of(subject) for it in record.revisions):
        yield from (
            file["sha256"] for files in (*revision.attachments.values(), revision.scans) for file in files
        )
        yield from (it.act.details["drawing"] for it in revision.covers if "drawing" in it.act.details)


def _add_attachments(archive: Archive, scope: Scope, hashes: Sequence[str]) -> None:
    for sha256 in hashes:
        stored = find_file(scope.project, sha256)
        name = f"attachments/{sha256}{suffix_for(stored.media_type)}"
        if (content := stored.content) is None:
            archive.note_lost(name, sha256)
        else:
            archive.add(name, content)


WRITERS = {".pdf": write_pdf, ".zip": write_archive}
