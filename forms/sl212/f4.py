"""F-4: the pier."""

from forms.fields import Check, Number
from forms.form import PROCESS_SLOTS, Form, Section
from forms.grading import grade_process
from forms.laboratory.common import FROM_CUBES, cube_sets_named
from forms.limits import DESIGN, at_least, below, between, else_inspector
from forms.links import PHOTOS
from forms.sl212.design import ANCHOR_DESIGN
from forms.sl212.items import MIXED_FROM, like_design
from forms.sources import Cubes
from forms.text import Text

_BEFORE_POURING = (
    Check("base_clean", Text("基面清理", "Base cleaned"), clause="10.1.10"),
    like_design("collar_pipe_diameter_mm", "10.1.10"),
    like_design("collar_pipe_length_m", "10.1.10"),
    Number(
        "pipe_centring_mm",
        Text("孔口管对中误差", "Collar pipe off centre"),
        "mm",
        key_item=True,
        rules=(below("2", "8.2.1"),),
    ),
    like_design("rebar_spacing_mm", "10.1.10"),
    like_design("cover_mm", "10.1.10"),
    Number(
        "size_error_mm",
        Text("锚墩尺寸误差", "Error in the pier's size"),
        "mm",
        sign="any",
        rules=(else_inspector(between("0", "0", "10.1.10")),),
    ),
    Check("formwork_clean", Text("仓面清理", "Formwork cleaned"), clause="10.1.10"),
)
_CONCRETE_AND_PLATE = (
    MIXED_FROM,
    like_design(
        "concrete_strength_mpa",
        "8.2.5",
        key_item=True,
        rules=(at_least(DESIGN, "8.2.5"),),
        source=Cubes("reached_mpa"),
        hint=FROM_CUBES,
    ),
    *cube_sets_named("reached_mpa"),
    like_design("plate_size_mm", "10.1.10"),
    like_design("plate_hole_mm", "10.1.10"),
    Number(
        "plate_tilt_deg",
        Text("锚垫板外平面偏斜误差", "Tilt of the anchor plate"),
        "°",
        key_item=True,
        sign="any",
        rules=(between("-1", "1", "8.2.1"),),
    ),
)

F4 = Form(
    key="sl212-f4",
    code="F-4",
    name=Text("锚墩", "Pier"),
    title=Text("锚墩制作工序质量评定表", "Quality rating of the pier"),
    design=ANCHOR_DESIGN,
    sections=(
        Section(Text("浇筑前", "Before pouring"), _BEFORE_POURING),
        Section(Text("混凝土与锚垫板", "Concrete and anchor plate"), _CONCRETE_AND_PLATE),
        PHOTOS,
    ),
    grading=grade_process,
    slots=PROCESS_SLOTS,
)
