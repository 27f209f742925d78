"""What the drawings say about an anchor."""

from functools import partial

from forms.facts import Entries, Facts
from forms.fields import Choice, Field, Flag, Number, Table
from forms.text import Text

_size = partial(Number, sign="positive", many=False)
_count = partial(_size, whole=True)
_signed = partial(Number, sign="any", many=False)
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

_LAYOUT = (
    _signed("x_m", Text("孔位 x", "Collar x"), "m", headings=("X", "X坐标", "坐标X")),
    _signed("y_m", Text("孔位 y", "Collar y"), "m", headings=("Y", "Y坐标", "坐标Y")),
    _signed(
        "elevation_m",
        Text("孔口高程", "Collar elevation"),
        "m",
        headings=("高程", "标高", "孔口标高", "elevation"),
    ),
    _size(
        "length_m",
        Text("锚索长度", "Length"),
        "m",
        headings=("长度", "总长", "总长度", "设计长度", "锚杆长度", "索长"),
    ),
    _size(
        "free_length_m", Text("自由段长度", "Free length"), "m", headings=("自由段", "自由段长", "张拉段长度")
    ),
    _size(
        "bond_length_m", Text("锚固段长度", "Bond length"), "m", headings=("锚固段", "锚固段长", "内锚段长度")
    ),
    _size("hole_depth_m", Text("设计孔深", "Hole depth"), "m", headings=("孔深", "钻孔深度")),
    _size(
        "hole_diameter_mm", Text("孔径", "Hole diameter"), "mm", headings=("钻孔直径", "设计孔径", "成孔直径")
    ),
    _signed("azimuth_deg", Text("方位角", "Azimuth"), "°"),
    _signed(
        "inclination_deg", Text("倾角", "Inclination"), "°", headings=("入射角", "钻孔倾角", "下倾角", "俯角")
    ),
)
_LOADS = (
    _size(
        "design_tension_kn",
        Text("设计张拉力", "Design tension"),
        "kN",
        headings=("设计拉力", "张拉荷载", "张拉力"),
    ),
    _size("design_anchoring_kn", Text("设计锚固力", "Design anchoring force"), "kN", headings=("锚固力",)),
    _size("lock_kn", Text("锁定荷载", "Lock load"), "kN", headings=("预加力", "锁定值", "锁定力")),
    _count("strands", Text("钢绞线根数", "Strands"), headings=("股数", "束数", "钢绞线股数")),
    _size("strand_diameter_mm", Text("钢绞线直径", "Strand diameter"), "mm"),
    _size("strand_area_mm2", Text("单根钢绞线截面积", "Area of one strand"), "mm²"),
    _size("modulus_mpa", Text("弹性模量", "Modulus"), "MPa"),
    _size("steel_grade_mpa", Text("钢绞线强度级别", "Steel grade"), "MPa"),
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
    Flag("two_ends", Text("两端张拉", "Tensioned from both ends")),
    _factor("wobble_k", Text("孔道偏摆系数 k", "Duct wobble k")),
    _factor("friction_mu", Text("孔道摩擦系数 μ", "Duct friction μ")),
    _factor("angle_rad", Text("孔道转角 θ", "Duct angle θ"), "rad"),
    Table(
        "units",
        Text("分散型锚索的各单元", "Units of a load-dispersed anchor"),
        (
            _count("strands", Text("根数", "Strands")),
            _size("free_length_m", Text("自由段长度", "Free length"), "m"),
        ),
        hint=Text(
            "根数×自由段长度(m)，如 2×42.5; 2×39.5", "Strands × free length in m, as in 2×42.5; 2×39.5"
        ),
    ),
)
_TENDON = (
    _size("cut_length_m", Text("下料长度", "Cut length"), "m"),
    _size(
        "cut_allowance_m",
        Text("孔外下料长度", "Strand needed outside the hole"),
        "m",
        hint=Text(
            "锚墩、锚板、测力计、千斤顶及富余长度之和",
            "Pier, anchor head, load cell, jack and spare together",
        ),
    ),
    _size("stopper_diameter_mm", Text("止浆装置直径", "Grout stopper diameter"), "mm"),
    _size("stopper_length_m", Text("止浆装置长度", "Grout stopper length"), "m"),
    _size("pipe_diameter_mm", Text("回浆管直径", "Return pipe diameter"), "mm"),
    _size("pipe_length_m", Text("回浆管长度", "Return pipe length"), "m"),
    _size("spacer_diameter_mm", Text("对中支架直径", "Spacer diameter"), "mm"),
    _size("bond_spacer_m", Text("锚固段支架间距", "Spacer pitch, bond length"), "m"),
    _size("free_spacer_m", Text("自由段支架间距", "Spacer pitch, free length"), "m"),
    _size("sheath_diameter_mm", Text("波纹管直径", "Corrugated sheath diameter"), "mm"),
    _size("sheath_length_m", Text("波纹管长度", "Corrugated sheath length"), "m"),
    _size("bearing_plate_diameter_mm", Text("承压板直径", "Bearing plate diameter"), "mm"),
    _count("bearing_plates", Text("承压板数量", "Bearing plates")),
    _size("bearing_plate_spacing_m", Text("承压板间距", "Bearing plate spacing"), "m"),
    _size("swage_diameter_mm", Text("挤压锚外径", "Swaged grip diameter"), "mm"),
    _size("nose_diameter_mm", Text("导向帽直径", "Nose cone diameter"), "mm"),
    _size("nose_length_m", Text("导向帽长度", "Nose cone length"), "m"),
    _size("exposed_length_m", Text("外露长度", "Exposed length"), "m"),
)
_PIER = (
    _size("concrete_strength_mpa", Text("锚墩混凝土强度", "Pier concrete strength"), "MPa"),
    _size("collar_pipe_diameter_mm", Text("孔口管直径", "Collar pipe diameter"), "mm"),
    _size("collar_pipe_length_m", Text("孔口管长度", "Collar pipe length"), "m"),
    _size("rebar_spacing_mm", Text("钢筋间距", "Rebar spacing"), "mm"),
    _size("cover_mm", Text("保护层厚度", "Concrete cover"), "mm"),
    _size("plate_size_mm", Text("锚板尺寸", "Anchor plate size"), "mm"),
    _size("plate_hole_mm", Text("中心孔直径", "Plate's centre hole"), "mm"),
)
_GROUT = (
    _size("grout_strength_mpa", Text("注浆体 28d 强度", "Grout strength at 28 days"), "MPa"),
    _size("grout_pressure_mpa", Text("注浆压力", "Grouting pressure"), "MPa"),
    _size("water_cement", Text("水灰比", "Water/cement ratio")),
    _size("cement_sand", Text("灰砂比", "Cement/sand ratio"), hint=Text("仅水泥砂浆", "For mortar only")),
    _size("grout_density", Text("浆液密度", "Grout density"), "kN/m³", small_means=(5, "g/cm³")),
)

GROUPS: dict[Text, tuple[Field, ...]] = {
    Text("孔位与长度", "Position and lengths"): _LAYOUT,
    Text("荷载与钢绞线", "Loads and strand"): _LOADS,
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
