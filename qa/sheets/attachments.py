"""A record's attachments as printed pages."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from functools import partial

from flask import render_template

from qa.core.database import Json
from qa.core.leaves import Draft
from qa.files.formats import plain_pages, upright
from qa.files.models import PDF, File
from qa.files.operations import find_file
from qa.projects.models import Project


def attachment_drafts(
    project: Project, title: str, attached: Sequence[Json], *, photos: bool
) -> Iterator[Draft]:
    """A PDF is bound as it is. Photos are set smaller than scans."""
    pictures = []
    for said in attached:
        file, name = find_file(project, said["sha256"]), said.get("caption") or said.get("name", "")
        if file.media_type == PDF:
            yield Draft((f"{title}：{name}",), partial(_pages, file), shows=file.sha256)
        else:
            pictures.append((name, file))
    if pictures:
        shows = [title, photos, [[name, file.sha256] for name, file in pictures]]
        yield Draft((title,), partial(_pictures, title, pictures, photos=photos), shows)


def _pages(file: File) -> bytes:
    return plain_pages(file.content)


def _pictures(title: str, files: Sequence[tuple[str, File]], *, photos: bool) -> str:
    pictures = [
        (name, "data:image/jpeg;base64," + b64encode(upright(it.content)).decode()) for name, it in files
    ]
    return render_template("print/pictures.html", title=title, pictures=pictures, photos=photos)
