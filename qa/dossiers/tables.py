"""Every table that a project can show and export."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from forms.standard import Standard
from forms.text import Text
from qa.dossiers import registers, summaries
from qa.dossiers.scope import Scope
from qa.dossiers.summaries import Listing


@dataclass(frozen=True)
class Table:
    name: Text
    make: Callable[[Scope], Listing]


def tables_of(standard: Standard) -> dict[str, Table]:
    own = {
        it.key: Table(it.title, partial(summaries.of_records, summary=it))
        for it in standard.outlines.summaries
    }
    return own | {
        "materials": Table(Text("原材料", "Materials"), registers.materials),
        "cubes": Table(Text("试块", "Cubes"), registers.cubes),
        "calibrations": Table(Text("标定", "Calibrations"), registers.calibrations),
        "defects": Table(Text("质量缺陷", "Defects"), registers.defects),
        "waivers": Table(Text("放行", "Waivers"), summaries.waivers),
    }
