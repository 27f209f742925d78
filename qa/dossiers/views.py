from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import force_locale
from flask_sqlalchemy.pagination import Pagination

from forms.declare.standard import Step
from forms.papers import SUMMARIES_OF
from qa.anchors.searching import asked_division
from qa.dossiers import queries
from qa.dossiers.blocker_lines import Blocker
from qa.dossiers.blockers import SHOWN, blockers
from qa.dossiers.report_drafts import monitoring_analysis, works_report
from qa.dossiers.scope import STAGES, Scope
from qa.dossiers.signed_summaries import put_summaries
from qa.dossiers.tables import tables_of
from qa.projects.actors import Actor, for_members
from qa.projects.anchors import Anchor
from qa.projects.queries import get_subject
from qa.projects.subjects import Division, Works
from qa.records.queries import records_of
from qa.web.pages import download, is_button_pressed

pages = Blueprint("dossiers", __name__)


@pages.get("/p/<code>/acceptance")
@for_members
def index(actor: Actor) -> ResponseReturnValue:
    project, scope = actor.project, asked_scope(actor)
    return render_template(
        "dossiers/index.html",
        all_works=[it for it in scope.works_and_divisions if isinstance(it, Works)],
        census=queries.unit_census(project),
        upper={(it.subject_id, it.step): it for it in records_of(*scope.works_and_divisions) if it.in_force},
        SHOWN=SHOWN,
        STAGES=STAGES,
        Step=Step,
        SUMMARIES_OF=SUMMARIES_OF,
        scope=scope,
        tables=tables_of(project.standard),
        groups=blockers(scope),
    )


@pages.post("/p/<code>/acceptance/summaries/<id:division_id>")
@for_members
def summarise(actor: Actor, division_id: int) -> ResponseReturnValue:
    if not is_button_pressed():
        return redirect(url_for(".index", division=division_id))
    record = put_summaries(actor, get_subject(actor.project, Division, division_id))
    return redirect(url_for("signoff.review", record_id=record.id))


@pages.post("/p/<code>/acceptance/summaries/works/<id:works_id>")
@for_members
def summarise_works(actor: Actor, works_id: int) -> ResponseReturnValue:
    if not is_button_pressed():
        return redirect(url_for(".index"))
    record = put_summaries(actor, get_subject(actor.project, Works, works_id))
    return redirect(url_for("signoff.review", record_id=record.id))


@pages.get("/p/<code>/acceptance/works.docx", defaults={"kind": "works"})
@pages.get("/p/<code>/acceptance/monitoring.docx", defaults={"kind": "monitoring"})
@for_members
def report_draft(actor: Actor, kind: str) -> ResponseReturnValue:
    scope = asked_scope(actor)
    with force_locale("zh"):
        draft = (works_report if kind == "works" else monitoring_analysis)(scope)
    return download(draft.content, f"{scope.file_name} {draft.title}.docx")


class _Lines(Pagination):
    def _query_items(self) -> list[Blocker]:
        return list(self._query_args["group"].lines(self._query_offset, self.per_page))

    def _query_count(self) -> int:
        return int(self._query_args["group"].total)


@pages.get("/p/<code>/acceptance/<key>")
@for_members
def group(actor: Actor, key: str) -> ResponseReturnValue:
    scope = asked_scope(actor)
    if found := next((it for it in blockers(scope) if it.key == key), None):
        page = _Lines(per_page=100, error_out=False, group=found)
        return render_template("dossiers/group.html", scope=scope, group=found, page=page)
    return redirect(url_for("dossiers.index", division=request.args.get("division")))  # it is empty by now


def asked_scope(actor: Actor) -> Scope:
    project = actor.project
    if anchor_id := request.args.get("anchor", type=int):
        return Scope(project, get_subject(project, Anchor, anchor_id))
    scope = Scope(project, asked_division(project))
    stage = request.args.get("stage", "")
    return scope.narrowed(
        stage, request.args.get("row", type=int) if scope.subject and stage == "construction" else None
    )
