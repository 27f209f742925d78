"""What the drawings say about an anchor."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from forms.design import LAYOUT, LOADS, count, size
from forms.doubts import overloaded
from forms.facts import Entries, Facts
from forms.fields import Choice, Field, Flag, Number, Table
from forms.loadtests.bond_length import SAFETY_FACTOR
from forms.text import Text

_factor = partial(Number, many=False, places=6)

STRUCTURE = Choice(
    "structure",
    Text("结构形式", "Structure"),
    {
        "tension": Text("拉力型", "Tension"),
        "compression": Text("压力型", "Compression"),
        "composite": Text("拉压复合型", "Tension and compression"),
        "through": Text("对穿", "Through"),
        "ring": Text("环形", "Ring"),
    },
)

_METHOD = (
    STRUCTURE,
    Choice(
        "medium",
        Text("锚固介质", "Anchored in"),
        {"rock": Text("岩体", "Rock"), "soil": Text("土体", "Soil"), "concrete": Text("混凝土", "Concrete")},
    ),
    Choice(
        "hole_kind",
        Text("成孔方式", "Hole made by"),
        {"drilled": Text("钻孔", "Drilling"), "duct": Text("预埋管", "Embedded duct")},
        hint=Text("不填时，混凝土中按预埋管，其余按钻孔", "If blank: a duct in concrete, else drilled"),
    ),
    Flag(
        "one_pass",
        Text("全孔一次注浆", "Grouted in one pass"),
        hint=Text("无粘结锚索可一次注浆（8.5.10）", "Unbonded anchors may be (8.5.10)"),
    ),
    Flag("trial", Text("破坏性试验锚索", "Made only for a destructive trial")),
    SAFETY_FACTOR,
    Flag("two_ends", Text("两端张拉", "Tensioned from both ends")),
    _factor("wobble_k", Text("孔道偏摆系数 k", "Duct wobble k")),
    _factor("friction_mu", Text("孔道摩擦系数 μ", "Duct friction μ")),
    _factor("angle_rad", Text("孔道转角 θ", "Duct angle θ"), "rad"),
    Table(
        "units",
        Text("分散型锚索的各单元", "Units of a load-dispersed anchor"),
        (
            count("strands", Text("根数", "Strands")),
            size("free_length_m", Text("自由段长度", "Free length"), "m"),
        ),
        hint=Text(
            "根数×自由段长度(m)，如 2×42.5; 2×39.5", "Strands × free length in m, as in 2×42.5; 2×39.5"
        ),
    ),
)
_TENDON = (
    size("cut_length_m", Text("下料长度", "Cut length"), "m"),
    size(
        "cut_allowance_m",
        Text("孔外下料长度", "Strand needed outside the hole"),
        "m",
        hint=Text(
            "锚墩、锚板、测力计、千斤顶及富余长度之和",
            "Pier, anchor head, load cell, jack and spare together",
        ),
    ),
    size("stopper_diameter_mm", Text("止浆装置直径", "Grout stopper diameter"), "mm"),
    size("stopper_length_m", Text("止浆装置长度", "Grout stopper length"), "m"),
    size("pipe_diameter_mm", Text("回浆管直径", "Return pipe diameter"), "mm"),
    size("pipe_length_m", Text("回浆管长度", "Return pipe length"), "m"),
    size("spacer_diameter_mm", Text("对中支架直径", "Spacer diameter"), "mm"),
    size("bond_spacer_m", Text("锚固段支架间距", "Spacer pitch, bond length"), "m"),
    size("free_spacer_m", Text("自由段支架间距", "Spacer pitch, free length"), "m"),
    size("sheath_diameter_mm", Text("波纹管直径", "Corrugated sheath diameter"), "mm"),
    size("sheath_length_m", Text("波纹管长度", "Corrugated sheath length"), "m"),
    size("bearing_plate_diameter_mm", Text("承压板直径", "Bearing plate diameter"), "mm"),
    count("bearing_plates", Text("承压板数量", "Bearing plates")),
    size("bearing_plate_spacing_m", Text("承压板间距", "Bearing plate spacing"), "m"),
    size("swage_diameter_mm", Text("挤压锚外径", "Swaged grip diameter"), "mm"),
    size("nose_diameter_mm", Text("导向帽直径", "Nose cone diameter"), "mm"),
    size("nose_length_m", Text("导向帽长度", "Nose cone length"), "m"),
    size("exposed_length_m", Text("外露长度", "Exposed length"), "m"),
)
_PIER = (
    size("concrete_strength_mpa", Text("锚墩混凝土强度", "Pier concrete strength"), "MPa"),
    size("collar_pipe_diameter_mm", Text("孔口管直径", "Collar pipe diameter"), "mm"),
    size("collar_pipe_length_m", Text("孔口管长度", "Collar pipe length"), "m"),
    size("rebar_spacing_mm", Text("钢筋间距", "Rebar spacing"), "mm"),
    size("cover_mm", Text("保护层厚度", "Concrete cover"), "mm"),
    size("plate_size_mm", Text("锚板尺寸", "Anchor plate size"), "mm"),
    size("plate_hole_mm", Text("中心孔直径", "Plate's centre hole"), "mm"),
)
_GROUT = (
    size("grout_strength_mpa", Text("注浆体 28d 强度", "Grout strength at 28 days"), "MPa"),
    size("grout_pressure_mpa", Text("注浆压力", "Grouting pressure"), "MPa"),
    size("water_cement", Text("水灰比", "Water/cement ratio")),
    size("cement_sand", Text("灰砂比", "Cement/sand ratio"), hint=Text("仅水泥砂浆", "For mortar only")),
    size("grout_density", Text("浆液密度", "Grout density"), "kN/m³", small_means=(5, "g/cm³")),
)

GROUPS: dict[Text, tuple[Field, ...]] = {
    Text("孔位与长度", "Position and lengths"): LAYOUT,
    Text("荷载与钢绞线", "Loads and strand"): LOADS,
    Text("结构与工艺", "Structure and method"): _METHOD,
    Text("锚索体构件", "Parts of the tendon"): _TENDON,
    Text("锚墩", "Pier"): _PIER,
    Text("注浆", "Grout"): _GROUT,
}
ANCHOR_DESIGN = tuple(field for group in GROUPS.values() for field in group)


def has_duct(design: Entries) -> bool:
    return bool(design.get("hole_kind", "duct" if design.get("medium") == "concrete" else "") == "duct")


def in_duct(facts: Facts) -> bool:
    return has_duct(facts.design)


def grouted_whole(design: Entries) -> bool:
    return has_duct(design) or bool(design.get("one_pass"))


def implied_by_name(type_name: str) -> dict[str, str]:
    spelt = {"拉压": "composite", "压力": "compression", "拉力": "tension", "对穿": "through", "环形": "ring"}
    return next(({STRUCTURE.key: structure} for word, structure in spelt.items() if word in type_name), {})


def doubts(design: Entries) -> Iterator[Text]:
    share, clause = ("0.65", "5.2.3") if design.get("medium") == "concrete" else ("0.6", "5.2.2")
    return overloaded(design, Decimal(share), clause)
