"""Finding what was altered, removed or reordered behind the application's back."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import joinedload, selectinload

from qa.core.canonical import digest
from qa.core.database import Json, all_of, db, each_of, snapshot
from qa.core.language import _
from qa.core.seal import is_sealed, public_key
from qa.evidence.chain import hash_of, head_path
from qa.evidence.models import ChainEntry
from qa.evidence.statements import KINDS
from qa.files.models import path_of
from qa.projects.models import Project
from qa.projects.subjects import Subject
from qa.records.loads import LoadDeed, LoadLog, Reading, Watch
from qa.records.models import Record, Revision
from qa.records.state import stage_of
from qa.records.watching import load_if_known

# What reading a row may raise once it is no longer as the application wrote it.
UNREADABLE = (ValueError, LookupError, TypeError, AttributeError, AssertionError, ArithmeticError)


def named(entry: Json) -> str:
    return _(
        "entry %(number)s (%(kind)s: %(label)s)", **{key: entry[key] for key in ("number", "kind", "label")}
    )


def broken_links(entries: Iterable[Json], key: str) -> Iterator[str]:
    """The chain by itself. After a break it goes on from the stated hash, to name each fault once."""
    last: Json = {"number": 0, "hash": "", "seal": "none is due"}
    for entry in entries:
        if entry["number"] != last["number"] + 1:
            yield _(
                "Entry %(number)s was removed, before %(entry)s.",
                number=last["number"] + 1,
                entry=named(entry),
            )
        elif hash_of(entry, last["hash"]) != entry["hash"]:
            yield _("The chain was altered or reordered at %(entry)s.", entry=named(entry))
        if (entry["seal"] or entry["kind"] == "act") and not is_sealed(
            entry["hash"].encode(), entry["seal"], key
        ):
            yield _("The seal is false on %(entry)s.", entry=named(entry))
        last = entry
    if not last["seal"]:
        yield _("The seal is false on %(entry)s.", entry=named(last))


def entries_of(project: Project) -> Iterator[Json]:
    query = select(ChainEntry).filter_by(project_id=project.id).order_by(ChainEntry.number)
    return (entry.said for entry in each_of(query))


def faults_in(project: Project) -> list[str]:
    """On one snapshot, so that others may go on writing."""
    noted = _noted_head(project)
    with snapshot():
        entries = list(entries_of(project))
        checks = (
            broken_links(entries, public_key()),
            _cut_off(noted, entries),
            _rows(project, entries),
            _files(entries),
            _states(project),
            _readings(project),
        )
        return [fault for check in checks for fault in _as_far_as_readable(check)]


def _as_far_as_readable(faults: Iterator[str]) -> Iterator[str]:
    try:
        yield from faults
    except UNREADABLE as error:
        yield _("Some data cannot be read any more: %(why)s", why=error)


def _noted_head(project: Project) -> Json | None:
    with suppress(OSError, ValueError):
        return dict(json.loads(head_path(project.id).read_bytes()))
    return None


def _cut_off(noted: Json | None, entries: list[Json]) -> Iterator[str]:
    if noted is None and entries:
        yield _("The copy of the chain's head is missing, so the newest entries may have been removed.")
    elif noted and not any(entry["hash"] == noted["hash"] for entry in reversed(entries)):
        yield _("The chain no longer reaches %(entry)s.", entry=named(noted))


def _rows(project: Project, entries: list[Json]) -> Iterator[str]:
    for kind in KINDS:
        due = {entry["row"]: entry for entry in entries if entry["kind"] == kind.name}
        for row in each_of(kind.rows(project.id)):
            if not (entry := due.pop(kind.key(row), None)):
                yield _(
                    "This %(kind)s is not in the chain: %(label)s.", kind=kind.name, label=kind.label(row)
                )
            elif _digest(kind.statement, row) != entry["digest"]:
                yield _("Altered: %(entry)s.", entry=named(entry))
        yield from (_("Removed: %(entry)s.", entry=named(entry)) for entry in due.values())


def _digest(statement: Any, row: object) -> str:
    with suppress(*UNREADABLE):
        return digest(statement(row))
    return ""


def _files(entries: list[Json]) -> Iterator[str]:
    for entry in (it for it in entries if it["kind"] == "file"):
        try:
            with path_of(entry["row"]).open("rb") as file:
                if hashlib.file_digest(file, "sha256").hexdigest() != entry["row"]:
                    yield _(
                        "The file was altered: %(entry)s, %(path)s.", entry=named(entry), path=entry["row"]
                    )
        except OSError:
            yield _("The file is missing: %(entry)s, %(path)s.", entry=named(entry), path=entry["row"])


def _states(project: Project) -> Iterator[str]:
    """The columns that lists and sheets read must agree with the rows that they were made from."""
    whole = (joinedload(Record.subject), selectinload(Record.revisions).selectinload(Revision.covers))
    records = select(Record).filter_by(project_id=project.id).options(*whole)
    for record in each_of(records):
        if record.chain and not _agrees(record):
            yield _astray(f"{record.subject.number} {record.form_key}")
    subjects = select(Subject).filter_by(project_id=project.id).options(selectinload(Subject.versions))
    for subject in all_of(subjects.where(Subject.version > 0)):
        said = subject.versions[-1].content if subject.versions else {}
        now = {"number": subject.number, "design": subject.design, "cancelled": subject.cancelled}
        if any(said.get(key, value) != value for key, value in now.items()):
            yield _astray(subject.number)


def _readings(project: Project) -> Iterator[str]:
    """The table of readings must hold what the log says, and no more."""
    logged: dict[tuple[str, str], list[Json]] = defaultdict(list)
    logs = select(LoadLog.deed, LoadLog.content).filter_by(project_id=project.id).order_by(LoadLog.id)
    for deed, content in db.session.execute(logs):
        for code, at, raw in content.get("readings", ()):
            (logged[code, at].append if deed is LoadDeed.READ else logged[code, at].remove)(raw)
    for watch in all_of(select(Watch).filter_by(project_id=project.id)):
        own = select(Reading.at, Reading.raw, Reading.load_kn).filter_by(
            anchor_id=watch.anchor_id, void_id=None
        )
        held = {
            at.isoformat(): ([raw], kn == load_if_known(watch, at, raw))
            for at, raw, kn in db.session.execute(own)
        }
        due = {at: (raws, True) for (code, at), raws in logged.items() if code == watch.anchor.code and raws}
        for at in sorted(it for it in held.keys() | due.keys() if held.get(it) != due.get(it)):
            yield _astray(f"{watch.anchor.number} {at}")


def _astray(name: str) -> str:
    return _("The state of %(name)s does not follow from its history.", name=name)


def _agrees(record: Record) -> bool:
    head = record.chain[-1]
    return record.head_id == head.id and (record.stage, record.result, record.grade) == (
        stage_of(record),
        head.verdict.result,
        head.grade,
    )
