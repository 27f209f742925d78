from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from qa.anchors.models import Anchor
from qa.core.pages import download as send
from qa.dossiers import queries
from qa.dossiers.assembly import build_dossier
from qa.dossiers.scope import Scope
from qa.projects.actors import Actor, for_members
from qa.projects.queries import get_subject, live_subjects
from qa.projects.subjects import Division, Works

pages = Blueprint("dossiers", __name__)


@pages.get("/p/<code>/acceptance")
@for_members
def index(actor: Actor) -> ResponseReturnValue:
    project = actor.project
    return render_template(
        "dossiers/index.html",
        all_works=live_subjects(project, Works),
        census=queries.unit_census(project),
        ratings=queries.upper_ratings(project),
    )


@pages.get("/p/<code>/dossier.pdf")
@for_members
def download(actor: Actor) -> ResponseReturnValue:
    scope = _asked_scope(actor)
    name = "-".join(filter(None, (actor.project.code, scope.subject.number if scope.subject else "")))
    return send(build_dossier(scope), f"{name}.pdf")


def _asked_scope(actor: Actor) -> Scope:
    project = actor.project
    if anchor_id := request.args.get("anchor", type=int):
        return Scope(project, get_subject(project, Anchor, anchor_id))
    division_id = request.args.get("division", type=int)
    return Scope(project, get_subject(project, Division, division_id) if division_id else None)
