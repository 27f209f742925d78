"""Trial anchors (9.2). The standard gives no limit of creep, so none is judged."""

from decimal import Decimal

from forms.facts import Entries, Facts, designed, never
from forms.fields import Computed, Number, Words
from forms.limits import at_most, should
from forms.loadtests.cycles import cycles_of, highest
from forms.loadtests.held import HeldTest, held_test
from forms.loadtests.sampling import Trials
from forms.mechanics.strand import strand_area_mm2
from forms.sl212.design import ANCHOR_DESIGN
from forms.text import Text


def _is_destructive(facts: Facts) -> bool:
    return bool(facts.design.get("trial"))


def _stress_pct(facts: Facts) -> Decimal:
    design = facts.design
    strength_kn = design.number("strands") * strand_area_mm2(design) * design.number("steel_grade_mpa") / 1000
    return 100 * highest(cycles_of(facts)).load / strength_kn


TRIAL = held_test(
    HeldTest(
        clause="9.2.8",
        test_load=designed("design_tension_kn"),
        shares=("0.4", "0.6", "0.8"),
        initial=designed("design_tension_kn", times="0.2"),
        held_min=5,
        to_failure=_is_destructive,
    ),
    after=(
        Computed(
            "stress_pct",
            Text("钢绞线应力占强度标准值", "Stress in the strands, of their strength"),
            "%",
            applies=lambda facts: not _is_destructive(facts),
            compute=_stress_pct,
            rules=(should(at_most("75", "9.2.8")),),
        ),
        Number(
            "draw_in_mm", Text("锁定后回缩值", "Draw-in at lock-off"), "mm", required=never, clause="9.2.11"
        ),
        Words("conclusion", Text("试验结论", "Conclusion"), long=True, clause="9.2.11"),
    ),
    key="sl212-trial",
    name=Text("受力性能试验", "Trial"),
    title=Text("锚索受力性能试验报告", "Report on a trial anchor"),
    design=ANCHOR_DESIGN,
)


def _due(division: Entries) -> int:
    return 3 * str(division.get("structure", "")).endswith(("-1", "-2"))


TRIALS = Trials((TRIAL,), "9.2.3", _due)
