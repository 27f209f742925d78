import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import click

from benchmarks import archives, commands, owner_forms, pages, readings, saves, sites, writes
from benchmarks.measuring import Line


def _lines(scratch: Path, anchors: int) -> Iterator[Line]:
    sites.build_model(model := scratch / "model")
    yield from archives.with_nothing_kept(model, archives.plain_seconds_a_page(model))
    yield from archives.after_an_upgrade(model)
    sites.build_with_photos(photos := scratch / "photos")
    yield from archives.with_photos(photos, anchors)
    folders = {size: scratch / str(size) for size in (anchors, 10 * anchors)}
    for size, folder in folders.items():
        sites.grow(model, folder, size)
        yield from pages.add_drawing(folder)
        plain = archives.plain_seconds_a_page(model)  # anew, as a shared machine's speed drifts
        yield from archives.from_kept_sheets(folder, size, plain)
    small, large = folders.values()
    yield from owner_forms.filling(small)
    yield from pages.compared(small, large)
    yield from commands.compared(small, large)
    yield from commands.imports(scratch)
    yield from readings.a_year(scratch)
    yield from writes.compared(scratch)
    yield from saves.compared(small, large)
    yield from saves.during_a_change(large)


@click.command()
@click.option(
    "--anchors", default=500, show_default=True, help="The smaller site. The other has ten times as many."
)
def main(anchors: int) -> None:
    """Print the table of docs/performance.md. It works in a temporary folder."""
    os.environ.pop("ANCHORQA_DATABASE_URL", None)
    print("| Work | Measured | Target | Holds |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for line in _lines(Path(scratch), anchors):
            print(line, flush=True)


main()
