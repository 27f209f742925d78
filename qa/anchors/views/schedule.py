"""The schedule in and out."""

from base64 import b64decode, b64encode

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from wtforms import FileField, HiddenField, StringField

from qa.anchors import importing
from qa.anchors.schedule import schedule_of
from qa.anchors.views.common import onward, pages
from qa.core.errors import Invalid
from qa.core.language import _, _l
from qa.core.pages import PageForm, download, refusals_shown_on
from qa.core.tables.writing import as_file
from qa.projects.actors import Actor, for_managers, for_members
from qa.projects.queries import live_subjects
from qa.projects.subjects import Division


class ImportForm(PageForm):
    file = FileField(_l("Schedule (xlsx or CSV)"))
    division = StringField(
        _l("Division, for rows that name none"),
        description=_l("Its code. A new code makes a new division."),
        render_kw={"list": "divisions", "autocomplete": "off"},
    )
    reason = StringField(_l("Reason"), description=_l("For a revised schedule. Otherwise the file's name."))
    # The previewed file travels with the page, so the server keeps nothing until it is imported.
    kept = HiddenField()
    kept_name = HiddenField()

    def content(self) -> bytes:
        if upload := request.files.get(self.file.name):
            self.kept.data, self.kept_name.data = b64encode(upload.read()).decode(), upload.filename
        if not self.kept_name.data:
            raise Invalid(_("Choose a file."), field="file")
        try:
            return b64decode(self.kept.data or "", validate=True)
        except ValueError:
            raise Invalid(_("Choose the file again."), field="file") from None


@pages.route("/p/<code>/anchors/import", methods=["GET", "POST"])
@for_managers
def import_schedule(actor: Actor) -> ResponseReturnValue:
    form, report = ImportForm(), None
    if form.validate_on_submit():
        confirmed = "confirm" in request.form
        with refusals_shown_on(form):
            content = form.content()
            report = importing.import_schedule(
                actor,
                content,
                division=form.division.data or "",
                reason=form.reason.data or _("Imported from %(file)s", file=form.kept_name.data),
                dry_run=not confirmed,
            )
            if confirmed and not report.reading.faults:
                return redirect(onward(report.summary, report.affected, url_for("anchors.table")))
    refused = form.is_submitted() and (report is None or report.reading.faults)
    divisions = live_subjects(actor.project, Division)
    page = render_template("anchors/import.html", form=form, report=report, divisions=divisions)
    return page, 422 if refused else 200


@pages.get("/p/<code>/anchors/export")
@for_members
def export(actor: Actor) -> ResponseReturnValue:
    suffix = "." + request.args.get("format", "xlsx")
    if suffix not in (".xlsx", ".csv"):
        abort(404)
    return download(as_file(suffix, *schedule_of(actor.project)), f"{actor.project.code}-anchors{suffix}")
