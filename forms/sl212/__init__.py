"""SL/T 212-2020: prestressed anchorage in hydraulic works."""

from forms.sl212.design import GROUPS, implied_by_name
from forms.sl212.f1 import F1
from forms.sl212.f2 import F2
from forms.sl212.f3 import F3
from forms.sl212.f4 import F4
from forms.sl212.f5 import F5
from forms.sl212.f6 import F6
from forms.sl212.order import STEPS, order_of_work
from forms.sl212.ratings import DIVISION, WORKS
from forms.sl212.registers import VARIETIES
from forms.standard import Standard, Summary
from forms.text import Text

_TENSIONING_SUMMARY = Summary(
    Text("锚索张拉力及实测伸长值汇总表", "Summary of tensioning"),
    F5,
    {
        "design_tension_kn": Text("设计张拉力/kN", "Design tension"),
        "force_kn": Text("末级张拉力/kN", "Last load"),
        "theoretical_mm": Text("理论伸长值/mm", "Theory"),
        "measured_mm": Text("实测伸长值/mm", "Measured"),
        "elongation": Text("实测/理论/%", "Ratio"),
        "draw_in_mm": Text("回缩量/mm", "Draw-in"),
    },
)

SL212 = Standard(
    key="sl212",
    code="SL/T 212-2020",
    title=Text("水工预应力锚固技术规范", "Prestressed anchorage in hydraulic works"),
    design=GROUPS,
    forms=(WORKS, DIVISION, F1, F2, F3, F4, F5, F6),
    steps=STEPS,
    order_of_work=order_of_work,
    varieties=VARIETIES,
    ratings=(F1, DIVISION, WORKS),
    on_tag=("design_tension_kn", "length_m"),
    made_on=F3.key,
    summaries=(_TENSIONING_SUMMARY,),
    implied_by_name=implied_by_name,
)
