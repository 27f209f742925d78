from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import click

from qa.anchors.importing import Report, import_schedule
from qa.anchors.schedule import schedule_of
from qa.core.commands import FILE, project_option, require_suffix, tell, with_site
from qa.core.errors import Invalid
from qa.core.language import _, say
from qa.core.tables.writing import as_csv, as_file
from qa.projects.actors import Actor
from qa.projects.queries import find_project


@click.group("import")
def import_() -> None:
    """Take in a spreadsheet."""


@import_.command("anchors")
@click.argument("file", type=click.File("rb"))
@project_option
@click.option("--division", default="", metavar="CODE", help="For rows that name none. Made if absent.")
@click.option("--reason", default="", help="Kept in each anchor's history. Otherwise the file's name.")
@click.option("--dry-run", is_flag=True, help="Show what would change, and store nothing.")
@with_site
def import_anchors(file: BinaryIO, code: str, division: str, reason: str, dry_run: bool) -> None:
    """Import the schedule in FILE, a workbook or CSV: all rows or none."""
    reason = reason or _("Imported from %(file)s", file=Path(file.name).name)
    actor = Actor.at_console(code)
    report = import_schedule(actor, file.read(), division=division, reason=reason, dry_run=dry_run)
    for line in _how_read(report):
        tell(line)
    if faults := report.reading.faults:
        raise Invalid("\n".join([*map(str, faults), _("Nothing was imported.")]))
    for line in _what_changes(report):
        click.echo(line)
    if dry_run:
        tell(_("This was a dry run. Nothing was imported."))


def _how_read(report: Report) -> Iterator[str]:
    for column in report.reading.columns:
        if column.heading:
            yield f"{column.letter:>3}  {column.heading} → {column.meaning}"
    yield from report.reading.notes


def _what_changes(report: Report) -> Iterator[str]:
    for title in report.new_divisions:
        yield _("New division: %(title)s", title=title)
    for number, differences in report.changed.items():
        yield f"{number}  {'; '.join(map(str, differences))}"
    for number in report.cancelled:
        yield _("%(number)s is cancelled, and stays so.", number=number)
    for record in report.affected:
        name = f"{record.subject.number} {record.form.code} {say(record.name)}"
        yield _("Signed record affected: %(name)s", name=name)
    yield report.summary


@click.group()
def export() -> None:
    """Write a spreadsheet."""


@export.command("anchors")
@project_option
@click.option("-o", "--output", type=FILE, help="A .csv or .xlsx file. Otherwise CSV to standard output.")
@with_site
def export_anchors(code: str, output: Path | None) -> None:
    """Export the schedule. It imports back unchanged."""
    schedule = schedule_of(find_project(code))
    if output:
        output.write_bytes(as_file(require_suffix(output, ".csv", ".xlsx"), *schedule))
    else:
        click.echo(as_csv(*schedule), nl=False)
