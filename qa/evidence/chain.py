"""What an operation appends joins its project's chain as the transaction commits: none can forget to."""

import json
import logging
from collections import defaultdict
from datetime import datetime
from pathlib import Path

from sqlalchemy import event, select
from sqlalchemy.orm import Session

from qa.core import clock
from qa.core.canonical import digest
from qa.core.database import Json, first_of
from qa.core.seal import seal
from qa.core.site import data_folder, write_whole
from qa.evidence.models import ChainEntry
from qa.evidence.statements import KINDS, Kind
from qa.records.models import Act

_KIND_OF = {kind.model: kind for kind in KINDS}
_HASHED = ("number", "kind", "row", "label", "author", "made_at", "digest")


def hash_of(said: Json, previous: str) -> str:
    return digest({key: said[key] for key in _HASHED} | {"previous": previous})


def head_of(project_id: int) -> ChainEntry | None:
    return first_of(select(ChainEntry).filter_by(project_id=project_id).order_by(ChainEntry.number.desc()))


def head_path(project_id: int) -> Path:
    """A copy outside the database, without which the newest entries could be cut off unseen."""
    return data_folder() / "heads" / f"{project_id}.json"


@event.listens_for(Session, "after_attach")
def enchain(session: Session, row: object) -> None:
    if kind := _KIND_OF.get(type(row)):  # type: ignore[arg-type]
        session.info.setdefault("unchained", []).append((kind, row, clock.now()))


@event.listens_for(Session, "before_commit")
def _extend(session: Session) -> None:
    session.flush()
    by_project: dict[int, list[tuple[Kind, object, datetime]]] = defaultdict(list)
    for kind, row, at in session.info.pop("unchained", ()):
        by_project[kind.project_id(row)].append((kind, row, at))
    for project_id, rows in by_project.items():
        head = head_of(project_id)
        number, previous = (head.number, head.hash) if head else (0, "")
        entries = []
        for place, (kind, row, at) in enumerate(rows, 1):
            entry = ChainEntry(
                project_id=project_id, number=number + place, kind=kind.name, row=kind.key(row), made_at=at
            )
            entry.label, entry.author, entry.digest = (
                kind.label(row),
                kind.author(row),
                digest(kind.statement(row)),
            )
            entry.hash = previous = hash_of(entry.said, previous)
            # A seal vouches for all that precedes it, so each transaction's last entry needs one too.
            entry.seal = seal(entry.hash.encode()) if isinstance(row, Act) or place == len(rows) else ""
            entries.append(entry)
        session.add_all(entries)
        session.info.setdefault("heads", {})[project_id] = entries[-1].said


@event.listens_for(Session, "after_commit")
def _copy_heads(session: Session) -> None:
    for project_id, said in session.info.pop("heads", {}).items():
        try:
            write_whole(head_path(project_id), json.dumps(said).encode())
        except OSError:  # the work is stored, and the next write brings the copy up to date
            logging.getLogger(__name__).exception("The chain's head could not be copied")
