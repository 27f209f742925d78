from pathlib import Path

import click

from qa.anchors.schedule import schedule_of
from qa.core.commands import FILE, project_option, require_suffix, with_site
from qa.core.tables.writing import as_csv, as_file
from qa.projects.queries import find_project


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
