import json
import sys
from pathlib import Path

import click

from qa.anchors.models import Anchor
from qa.anchors.schedule import schedule_of
from qa.core.commands import FILE, project_option, require_suffix, with_site
from qa.core.errors import Invalid
from qa.core.language import _
from qa.core.site import replacing
from qa.core.tables.writing import as_csv, as_file
from qa.dossiers.archiving import WRITERS
from qa.dossiers.blockers import blockers
from qa.dossiers.scope import Scope
from qa.dossiers.tables import tables_of
from qa.projects.queries import find_numbered, find_project
from qa.projects.subjects import Division

_STEPS = 1000


@click.command()
@project_option
@click.option("--division", metavar="CODE", help="Only this division.")
@click.option("--anchor", metavar="NUMBER", help="Only this anchor.")
@click.option("-o", "--output", type=FILE, required=True, help="A .pdf file, or a .zip archive.")
@with_site
def dossier(code: str, division: str | None, anchor: str | None, output: Path) -> None:
    """Build the acceptance dossier as one bookmarked PDF, or as a sealed archive."""
    suffix = require_suffix(output, ".pdf", ".zip")
    scope = _scope(code, division, anchor)
    label = _("Building the dossier of %(name)s…", name=scope.name)
    with click.progressbar(length=_STEPS, label=label, file=sys.stderr) as bar, replacing(output) as file:
        WRITERS[suffix](scope, file, lambda share: bar.update(int(share * _STEPS) - bar.pos))
    output.chmod(0o644)


@click.command()
@project_option
@click.option("--division", metavar="CODE", help="Only this division.")
@click.option("--json", "as_json", is_flag=True, help="Answer in JSON.")
@with_site
def status(code: str, division: str | None, as_json: bool) -> None:
    """List what blocks acceptance. Exit 1 if anything does."""
    groups = [(group, group.lines(0, group.total)) for group in blockers(_scope(code, division, None))]
    if as_json:
        lines = [
            {"subject": it.subject, "message": it.message, "group": group.key}
            for group, own in groups
            for it in own
        ]
        click.echo(json.dumps({"ready": not groups, "blockers": lines}, ensure_ascii=False, indent=1))
    elif not groups:
        click.echo(_("Ready for acceptance."))
    else:
        for group, own in groups:
            click.echo(
                "\n  ".join(
                    [f"{group.title} ({group.total})", *(f"{it.subject}  {it.message}" for it in own)]
                )
            )
    sys.exit(1 if groups else 0)


@click.command()
@click.argument("kind")
@project_option
@click.option("-o", "--output", type=FILE, help="A .csv or .xlsx file. Otherwise CSV to standard output.")
@with_site
def export(kind: str, code: str, output: Path | None) -> None:
    """Write a spreadsheet.

    KIND is anchors, materials, cubes, grades, defects, or a form such as sl212-f2.
    """
    project = find_project(code)
    tables = tables_of(project.standard)
    if kind not in (known := ["anchors", *tables]):
        raise Invalid(
            _(
                "This project cannot export “%(kind)s”. It can export: %(known)s.",
                kind=kind,
                known=", ".join(known),
            )
        )
    sheet = schedule_of(project) if kind == "anchors" else tables[kind].make(Scope(project)).sheet
    if output:
        output.write_bytes(as_file(require_suffix(output, ".csv", ".xlsx"), *sheet))
    else:
        click.echo(as_csv(*sheet), nl=False)


def _scope(code: str, division: str | None, anchor: str | None) -> Scope:
    project = find_project(code)
    if division and anchor:
        raise Invalid(_("Give --division or --anchor, not both."))
    if anchor:
        return Scope(project, find_numbered(project, Anchor, anchor))
    return Scope(project, find_numbered(project, Division, division) if division else None)
