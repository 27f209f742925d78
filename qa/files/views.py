import mimetypes

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from qa.core.errors import Invalid
from qa.core.language import _
from qa.core.pages import download
from qa.files.formats import upright
from qa.files.models import PDF
from qa.files.operations import find_file, store_file
from qa.projects.actors import Actor, for_members

pages = Blueprint("files", __name__)

_PREVIEW_PIXELS = 480


@pages.post("/api/v1/projects/<code>/files")
@for_members
def upload(actor: Actor) -> ResponseReturnValue:
    # Another site's page cannot send this type, so the route needs no CSRF token.
    if request.mimetype != "application/octet-stream":
        raise Invalid(_("Send the file's bytes as application/octet-stream."))
    return store_file(actor, request.get_data(), request.args.get("name", "")), 201


@pages.get("/api/v1/projects/<code>/files/<sha256>")
@for_members
def original(actor: Actor, sha256: str) -> ResponseReturnValue:
    file = find_file(actor.project, sha256)
    name = request.args.get("name") or sha256[:12] + (mimetypes.guess_extension(file.media_type) or "")
    return download(file.content, name, inline=True, media_type=file.media_type)


@pages.get("/p/<code>/files/<sha256>/preview")
@for_members
def preview(actor: Actor, sha256: str) -> ResponseReturnValue:
    file = find_file(actor.project, sha256)
    if file.media_type == PDF:
        return "", 204
    return download(upright(file.content, _PREVIEW_PIXELS), "preview.jpg", inline=True)
