from flask import Blueprint, redirect, request
from flask.typing import ResponseReturnValue

from qa.accounts.queries import logged_in_user
from qa.anchors.models import Anchor
from qa.anchors.queries import search_anchors
from qa.anchors.searching import asked_search
from qa.core.database import all_of
from qa.core.errors import NotFound
from qa.core.language import _
from qa.core.pages import download
from qa.core.settings import setting
from qa.projects.actors import Actor, for_members
from qa.projects.queries import get_subject, subject_with_code
from qa.tags.labels import anchor_tags, print_tags

pages = Blueprint("tags", __name__)


@pages.get("/t/<tag>")
def scanned(tag: str) -> ResponseReturnValue:
    if not (subject := subject_with_code(tag)):
        raise NotFound(_("This tag is not one of this site's. Find the anchor by the number printed on it."))
    Actor.of(logged_in_user(), subject.project)  # a stranger does not learn where it leads
    return redirect(subject.address)


@pages.get("/p/<code>/tags.pdf")
@for_members
def sheet(actor: Actor) -> ResponseReturnValue:
    project, one = actor.project, request.args.get("anchor", type=int)
    anchors = [get_subject(project, Anchor, one)] if one else all_of(search_anchors(project, asked_search()))
    address = setting("address") or request.host_url.rstrip("/")
    return download(print_tags(project, anchor_tags(project, anchors), address), f"{project.code}-tags.pdf")
