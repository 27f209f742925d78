"""A table on paper."""

from collections.abc import Iterator
from functools import partial

from qa.dossiers.scope import Scope
from qa.dossiers.signed_summaries import signing_of
from qa.dossiers.summaries import Listing
from qa.printing.keeping import kept
from qa.printing.rendering import Draft
from qa.printing.ruled import RuledTable
from qa.sheets.sheet import Sheet
from qa.tables.writing import in_print

_PAGES_AT_ONCE = 8  # one long document would not fit into a volume


def listing_drafts(scope: Scope, listing: Listing) -> Iterator[Draft]:
    """The signatures stand at its end. One without rows is not printed."""
    table = RuledTable(
        listing.title.zh,
        (scope.name, f"合同编号：{scope.project.contract_number or '/'}"),
        ["序号", *(it.zh for it in listing.headings)],
        [[str(n), *map(in_print, row)] for n, row in enumerate(listing.rows, 1)],
    )
    if table.rows:
        measured = kept(["ruled", scope.id, table.title], repr(table), table.measured)
        yield from table_drafts(scope, measured, listing, signed=True)


def table_drafts(scope: Scope, table: RuledTable, listing: Listing, *, signed: bool) -> Iterator[Draft]:
    """The listing gives the English labels, and what stands beneath the table."""
    signing = signing_of(scope, listing) if signed else None
    day = Sheet([signing]).day if signing else None
    drawn = table.pages[:-1] if signed else table.pages
    parts = [drawn[start : start + _PAGES_AT_ONCE] for start in range(0, len(drawn), _PAGES_AT_ONCE)]
    for pages in (*parts, *([table.pages[-1:]] if signed else ())):
        start, end = pages[0].start, pages[-1].stop
        trail, rows = (table.title + f"（自第 {start + 1} 行）" * bool(start),), table.rows[start:end]
        is_last = signed and end == len(table.rows)
        if is_last or scope.project.bilingual_sheets or not table.can_draw(pages):
            below = {"signing": signing} if is_last else {}
            html = partial(scope.html, "print/listing.html", listing=listing, table=table, rows=rows, **below)
            yield Draft(trail, html, dated=day, recurs=True)
        else:
            shows = [table.title, table.above, table.headings, table.widths, rows]
            yield Draft(trail, partial(table.drawn, pages), shows, day)
