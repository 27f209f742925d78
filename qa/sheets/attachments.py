"""A record's attachments as printed pages."""

from base64 import b64encode
from collections.abc import Iterator, Sequence

from flask import render_template

from qa.core.database import Json
from qa.core.printing import render_pdf
from qa.files.formats import plain_pages, upright
from qa.files.models import PDF
from qa.files.operations import find_file
from qa.projects.models import Project


def attachment_pages(
    project: Project, title: str, attached: Sequence[Json], *, photos: bool
) -> Iterator[tuple[str, bytes]]:
    """Each with its name. A PDF is bound as it is. Photos are set smaller than scans."""
    pictures = []
    for said in attached:
        file, name = find_file(project, said["sha256"]), said.get("caption") or said.get("name", "")
        if file.media_type == PDF:
            yield f"{title}：{name}", plain_pages(file.content)
        else:
            pictures.append((name, "data:image/jpeg;base64," + b64encode(upright(file.content)).decode()))
    if pictures:
        html = render_template("print/pictures.html", title=title, pictures=pictures, photos=photos)
        yield title, render_pdf(html, keep=True)
