import sys
from pathlib import Path
from typing import BinaryIO

import click
from sqlalchemy import select

from qa.accounts.queries import site_is_new
from qa.core import schema
from qa.core.backups import write_backup
from qa.core.commands import FILE, data_option, tell, with_site
from qa.core.database import all_of, db, first_of
from qa.core.errors import Invalid
from qa.core.language import _
from qa.core.seal import key_fingerprint, public_key
from qa.evidence.archives import verify_archive
from qa.evidence.chain import head_of
from qa.evidence.verifying import faults_in
from qa.projects.models import Project


@click.command()
@click.argument("archive", type=click.File("rb"), required=False)
@data_option
def verify(archive: BinaryIO | None, data: Path | None) -> None:
    """Check the data folder, or an ARCHIVE by itself. Exit 1 if anything was altered."""
    if archive is None:
        with_site(_verify_site)(data)
        return
    report = verify_archive(archive)
    if report.head:
        click.echo(_("The chain's head: entry %(number)s, %(hash)s", **report.head))
    click.echo(_("Revisions judged again: %(count)s.", count=report.revisions))
    for note in report.notes:
        click.echo(_("Note: %(note)s", note=note))
    _conclude(report.fingerprint, report.faults)


def _verify_site() -> None:
    faults = []
    for project in all_of(select(Project).order_by(Project.id)):
        faults += [f"{project.code}: {fault}" for fault in faults_in(project)]
        if head := head_of(project.id):
            click.echo(
                f"{project.code}: "
                + _("The chain's head: entry %(number)s, %(hash)s", number=head.number, hash=head.hash)
            )
    _conclude(key_fingerprint(public_key()), faults)


def _conclude(fingerprint: str, faults: list[str]) -> None:
    if fingerprint:
        click.echo(_("The key's fingerprint: %(print)s", print=fingerprint))
    click.echo("\n".join(faults) or _("Nothing was altered."))
    sys.exit(1 if faults else 0)


@click.command()
@click.option("-o", "--output", type=FILE, required=True, help="The zip file to write.")
@with_site
def backup(output: Path) -> None:
    """Write the whole site, with its keys, into one file. The server may be running."""
    if not output.parent.is_dir():
        raise Invalid(_("There is no folder %(folder)s.", folder=output.parent))
    write_backup(output)
    tell(_("The backup is written. It holds the site's keys, so keep it safe."))


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@with_site
def restore(file: Path) -> None:
    """Restore a backup into an empty data folder."""
    if not site_is_new() or first_of(select(Project)):
        raise Invalid(_("This data folder is in use. Restore into an empty one, with --data."))
    db.session.rollback()
    schema.restore(file)
    tell(_("The site is restored."))
