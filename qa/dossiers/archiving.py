"""The dossier as an archive: its PDF, the original attachments, the data and a signed manifest."""

import mimetypes
from typing import IO

from qa.dossiers.assembly import build_dossier
from qa.dossiers.scope import Scope
from qa.evidence.archives import Archive
from qa.files.operations import find_file
from qa.projects.subjects import Subject
from qa.records.queries import records_of


def write_archive(scope: Scope, file: IO[bytes]) -> None:
    archive = Archive(file, scope.project)
    archive.add("dossier.pdf", build_dossier(scope))
    for subject in scope.subjects:
        archive.add_subject(subject)
        for sha256 in _attached(subject):
            stored = find_file(scope.project, sha256)
            name = f"attachments/{sha256}{mimetypes.guess_extension(stored.media_type) or ''}"
            if name not in archive:
                archive.add(name, stored.content)
    archive.close(scope.name)


def _attached(subject: Subject) -> list[str]:
    """By any revision, so that every hash in the data has its file."""
    found = []
    for revision in (it for record in records_of(subject) for it in record.revisions):
        found += [
            file["sha256"] for files in (*revision.attachments.values(), revision.scans) for file in files
        ]
        found += [it.act.details["drawing"] for it in revision.covers if "drawing" in it.act.details]
    return found
