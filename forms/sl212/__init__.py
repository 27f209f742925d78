"""SL/T 212-2020: prestressed anchorage in hydraulic works."""

from forms.declare.standard import Standard
from forms.loadtests.bond_length import BOND_LENGTH
from forms.monitoring.cells import INSTALLATION
from forms.monitoring.plan import CONCLUSION
from forms.papers import SUMMARIES_OF
from forms.sl212.design import GROUPS, design_warnings, implied_by_name
from forms.sl212.dossier import DIVISION_PAPERS, EXEMPTIONS, OUTLINES, WORKS_PAPERS
from forms.sl212.f1 import F1
from forms.sl212.f2 import F2
from forms.sl212.f3 import F3
from forms.sl212.f4 import F4
from forms.sl212.f5 import F5
from forms.sl212.f6 import F6
from forms.sl212.head import HEAD
from forms.sl212.measures import MEASURES
from forms.sl212.monitoring import DESIGNED_SHARE, MONITORING, STRUCTURE
from forms.sl212.order import STEPS, holds, order_of_work
from forms.sl212.ratings import DIVISION, WORKS
from forms.sl212.registers import ITEM_KINDS
from forms.sl212.trial import CLASS, TRIAL, TRIALS
from forms.text import Text

SL212 = Standard(
    key="sl212",
    code="SL/T 212-2020",
    title=Text("水工预应力锚固技术规范", "Prestressed anchorage in hydraulic works"),
    noun="锚索",
    design=GROUPS,
    forms=(
        WORKS,
        DIVISION,
        F1,
        F2,
        F3,
        F4,
        F5,
        F6,
        HEAD,
        TRIAL,
        BOND_LENGTH,
        INSTALLATION,
        MONITORING.reading,
        CONCLUSION,
        WORKS_PAPERS,
        DIVISION_PAPERS,
        EXEMPTIONS,
        *SUMMARIES_OF.values(),
    ),
    steps=STEPS,
    order_of_work=order_of_work,
    holds=holds,
    item_kinds=ITEM_KINDS,
    ratings=(F1, DIVISION, WORKS),
    on_tag=("design_tension_kn", "length_m"),
    made_on=F3.key,
    measures=MEASURES,
    papers=(DIVISION_PAPERS, WORKS_PAPERS),
    exemptions=EXEMPTIONS,
    extras=(INSTALLATION, TRIAL, BOND_LENGTH),
    tests=(TRIAL, BOND_LENGTH),
    trials=TRIALS,
    outlines=OUTLINES,
    monitoring=MONITORING,
    division_fields=(STRUCTURE, CLASS, DESIGNED_SHARE),
    design_warnings=design_warnings,
    implied_by_name=implied_by_name,
)
