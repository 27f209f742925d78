from pathlib import Path

import click

from qa.anchors.models import Anchor
from qa.core.commands import FILE, project_option, require_suffix, tell, with_site
from qa.core.errors import Invalid
from qa.core.language import _
from qa.dossiers.assembly import build_dossier
from qa.dossiers.scope import Scope
from qa.projects.queries import find_numbered, find_project
from qa.projects.subjects import Division


@click.command()
@project_option
@click.option("--division", metavar="CODE", help="Only this division.")
@click.option("--anchor", metavar="NUMBER", help="Only this anchor.")
@click.option("-o", "--output", type=FILE, required=True, help="A .pdf file.")
@with_site
def dossier(code: str, division: str | None, anchor: str | None, output: Path) -> None:
    """Build the acceptance dossier as one bookmarked PDF."""
    require_suffix(output, ".pdf")
    scope = _scope(code, division, anchor)
    tell(_("Building the dossier of %(name)s…", name=scope.name))
    output.write_bytes(build_dossier(scope))


def _scope(code: str, division: str | None, anchor: str | None) -> Scope:
    project = find_project(code)
    if division and anchor:
        raise Invalid(_("Give --division or --anchor, not both."))
    if anchor:
        return Scope(project, find_numbered(project, Anchor, anchor))
    return Scope(project, find_numbered(project, Division, division) if division else None)
