"""The data of an archive, and its signed manifest."""

import hashlib
import json
import os
import shutil
import time
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from typing import IO, Any, NamedTuple

from sqlalchemy import Select, select
from sqlalchemy.orm import undefer

from qa.common import clock
from qa.common.seal import public_key, seal
from qa.db.database import Json, db, each_of
from qa.evidence.verifying import entries_of
from qa.printing.keeping import kept
from qa.projects.chain import hash_of_last, newest_entry
from qa.projects.facts import ChainEntry, LogEntry
from qa.projects.models import Project
from qa.projects.subjects import Subject
from qa.readings.models import LoadLog
from qa.records.queries import records_of

FORMAT = 1
MANIFEST, SEAL, CHAIN = "manifest.json", "manifest.sig", "data/chain.jsonl"
LOADS, LOG = "data/loads.json", "data/log.json"
_DEFLATE_LEVEL, _ENTRIES_AT_ONCE, _BYTES_AT_ONCE = 3, 5000, 2**18
_LAST_BLOCK = zlib.compress(b"", wbits=-zlib.MAX_WBITS)
_ENCODER = json.JSONEncoder(ensure_ascii=False)


class Packed(NamedTuple):
    """A file that is ready for the zip. Any process can make one, and it can be kept."""

    name: str
    sha256: str
    crc: int
    size: int
    content: bytes | Path
    is_deflated: bool = True


def packed(name: str, content: bytes) -> Packed:
    return Packed(name, *_sums([content]), _deflated(content) + _LAST_BLOCK)


def packed_file(name: str, path: Path) -> Packed:
    with path.open("rb") as file:
        return Packed(name, *_sums(iter(partial(file.read, _BYTES_AT_ONCE), b"")), path, is_deflated=False)


def _copy(path: Path, file: IO[bytes]) -> None:
    """Within the kernel where that can be done, which takes half the time."""
    with path.open("rb", buffering=0) as source:
        file.flush()
        with suppress(AttributeError, OSError):
            while os.copy_file_range(source.fileno(), file.fileno(), 2**30):
                pass
            # Or gigabytes of volumes would fill the disk cache, which is slow and pushes the database out.
            for it in (source, file):
                os.posix_fadvise(it.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        file.seek(0, os.SEEK_END)
        shutil.copyfileobj(source, file)  # what is left


def _sums(pieces: Iterable[bytes]) -> tuple[str, int, int]:
    sha256, crc, size = hashlib.sha256(), 0, 0
    for piece in pieces:
        sha256.update(piece)
        crc, size = zlib.crc32(piece, crc), size + len(piece)
    return sha256.hexdigest(), crc, size


def _deflated(content: bytes) -> bytes:
    """As blocks that others can follow."""
    deflating = zlib.compressobj(_DEFLATE_LEVEL, wbits=-zlib.MAX_WBITS)
    return deflating.compress(content) + deflating.flush(zlib.Z_FULL_FLUSH)


class Archive:
    """A zip that is being written. It notes each file's hash, for the manifest."""

    def __init__(self, file: IO[bytes], project: Project) -> None:
        self._zip, self._project = zipfile.ZipFile(file, "w"), project
        self._files: dict[str, str] = {}

    def add(self, name: str, content: bytes) -> None:
        """As it is: PDFs, pictures and workbooks are compressed already."""
        self._files[name] = hashlib.sha256(content).hexdigest()
        self._zip.writestr(name, content)

    def add_packed(self, file: Packed) -> None:
        """`zipfile` has no way to take what is deflated and summed already, so this does what it would."""
        info, content = zipfile.ZipInfo(file.name, time.localtime()[:6]), file.content
        info.CRC, info.file_size = file.crc, file.size
        info.external_attr, info.header_offset = 0o600 << 16, self._zip.start_dir
        info.compress_type = zipfile.ZIP_DEFLATED if file.is_deflated else zipfile.ZIP_STORED
        info.compress_size = len(content) if isinstance(content, bytes) else content.stat().st_size
        assert self._zip.fp
        self._zip.fp.write(info.FileHeader())
        if isinstance(content, bytes):
            self._zip.fp.write(content)
        else:
            _copy(content, self._zip.fp)
        self._zip.start_dir = self._zip.fp.tell()
        self._zip.filelist.append(info)
        self._zip.NameToInfo[file.name], self._files[file.name] = info, file.sha256

    def note_lost(self, name: str, sha256: str) -> None:
        """The manifest lists it all the same, so that whoever verifies the archive is told."""
        self._files[name] = sha256

    def close(self, scope: str) -> None:
        head = db.session.execute(newest_entry(self._project.id)).first()
        manifest = _json(
            {
                "format": FORMAT,
                "program": version("anchorqa"),
                "made_at": clock.now().isoformat(),
                "scope": scope,
                "project": self._project.code,
                "key": public_key(),
                "head": head and {"number": head.number, "hash": head.hash},
                "files": self._files,
            }
        )
        self.add_packed(packed(MANIFEST, manifest))
        self._zip.writestr(SEAL, seal(manifest))
        self._zip.close()


def project_files(project: Project, scratch: Path) -> list[Packed]:
    """Its load readings, its log, and its chain."""
    loads = select(LoadLog).filter_by(project_id=project.id).order_by(LoadLog.id)
    logged = select(LogEntry).filter_by(project_id=project.id).order_by(LogEntry.id)
    return [
        _log_file(project, LOADS, LoadLog.KIND, loads.options(undefer(LoadLog.content))),
        _log_file(project, LOG, LogEntry.KIND, logged),
        _chain_file(project, scratch / "chain"),
    ]


def _log_file(project: Project, name: str, kind: str, facts: Select[Any]) -> Packed:
    def make() -> Packed:
        return packed(name, _json({"log": [it.statement() for it in each_of(facts)]}))

    return kept([name, project.id], hash_of_last(project, ChainEntry.kind == kind), make)


def _chain_file(project: Project, path: Path) -> Packed:
    """On disk, to spare the memory."""

    def lines() -> Iterator[bytes]:
        inflating = zlib.decompressobj(-zlib.MAX_WBITS)
        for stretch in chain(_chain_stretches(project), [_LAST_BLOCK]):
            file.write(stretch)
            yield inflating.decompress(stretch)

    with path.open("wb") as file:
        return Packed(CHAIN, *_sums(lines()), path)


def _chain_stretches(project: Project) -> Iterator[bytes]:
    """Each is deflated by itself, so that it can be kept."""

    def make(numbers: range) -> bytes:
        return _deflated(b"".join(_json(it) + b"\n" for it in entries_of(project, numbers)))

    head = db.session.execute(newest_entry(project.id)).first()
    for first in range(1, head.number + 1 if head else 1, _ENTRIES_AT_ONCE):
        numbers = range(first, first + _ENTRIES_AT_ONCE)
        state = hash_of_last(project, ChainEntry.number < numbers.stop)
        yield kept(["chain", project.id, first], state, partial(make, numbers))


def subject_file(subject: Subject) -> Packed:
    """Its versions, and its records with every revision and act, void ones too."""
    records = []
    for record in records_of(subject):
        acts = dict.fromkeys(cover.act for revision in record.revisions for cover in revision.covers)
        place = {"form": record.form_key, "part": record.part, "occurrence": record.occurrence}
        state = {
            "stage": record.stage,
            "in_force": record.in_force,
            "result": record.result,
            "grade": record.grade,
        }
        rows = {
            "revisions": [it.statement() for it in record.revisions],
            "acts": [it.statement() for it in acts],
        }
        records.append(place | state | rows)
    said = {"kind": subject.kind, "number": subject.number, "code": subject.code}
    content = said | {"versions": [it.statement() for it in subject.versions], "records": records}
    return packed(f"data/subjects/{subject.code}.json", _json(content))


def _json(content: Json) -> bytes:
    return _ENCODER.encode(content).encode()
