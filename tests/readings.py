"""One anchor's design, and readings that pass on every form."""

DESIGN = {
    "structure": "tension",
    "medium": "rock",
    "length_m": 40,
    "free_length_m": 32,
    "bond_length_m": 8,
    "hole_depth_m": 40,
    "hole_diameter_mm": 130,
    "azimuth_deg": 265,
    "inclination_deg": 15,
    "design_tension_kn": 1000,
    "strands": 7,
    "strand_diameter_mm": 15.2,
    "cut_allowance_m": 1.5,
    "concrete_strength_mpa": 35,
    "grout_strength_mpa": 35,
    "grout_pressure_mpa": 0.4,
    "grout_density": 19.1,
}
TENDON_SIZES = {
    "steel_grade_mpa": 1860,
    "pipe_diameter_mm": 25,
    "pipe_length_m": 41,
    "spacer_diameter_mm": 110,
    "bond_spacer_m": 1,
    "free_spacer_m": 2,
    "nose_diameter_mm": 89,
    "nose_length_m": 0.35,
    "exposed_length_m": 1.5,
}
PIER_SIZES = {
    "collar_pipe_diameter_mm": 140,
    "collar_pipe_length_m": 1,
    "rebar_spacing_mm": 150,
    "cover_mm": 50,
    "plate_size_mm": 300,
    "plate_hole_mm": 110,
}
DESIGN |= TENDON_SIZES | PIER_SIZES

HOLE = {
    "x_offset_mm": 20,
    "y_offset_mm": -35,
    "elevation_offset_mm": 10,
    "diameter_mm": 132,
    "depth_m": 40.17,
    "azimuth_deg": 266,
    "inclination_deg": 15.5,
    "deviation_pct": 1.1,
    "hole_clean": True,
    "sediment_mm": 80,
    "geology": "微新砂岩",
}
TENDON = TENDON_SIZES | {
    "strand_diameter_mm": 15.2,
    "strands": 7,
    "cut_length_m": 41.93,
    "pipe_rating_mpa": 1.6,
    "bond_length_m": 8,
    "free_length_m": 32,
    "support_spacing_m": 1.8,
    "bend_radius_m": 4,
}
TENDON |= dict.fromkeys(("stripped_clean", "strand_appearance", "binding", "tendon_appearance"), True)
TENDON |= dict.fromkeys(("tag_matches", "tendon_checked", "entry_attitude"), True)
PIER = PIER_SIZES | {
    "base_clean": True,
    "formwork_clean": True,
    "pipe_centring_mm": 1.3,
    "size_error_mm": 0,
    "concrete_strength_mpa": 41.7,
    "plate_tilt_deg": 0.4,
}
GROUTING = {
    "water_cement": 0.4,
    "pressure_mpa": 0.4,
    "inflow_density": 19.1,
    "return_density": 19.1,
    "hold_density": 19.2,
    "hold_min": 25,
    "volume_l": 457,
    "strength_mpa": 39.6,
}
# 7 × 140 mm² × 195 GPa = 191,100 kN, so each 180 kN stretches the free 32 m by 30.1 mm.
PULL = {
    "jack_strand_m": 0.5,
    "stages": [
        {"force_kn": 200, "gauge_mpa": 4.3, "piston_mm": 20},
        {"force_kn": 380, "gauge_mpa": 8.1, "piston_mm": 51, "load_min": 2, "hold_min": 5},
        {"force_kn": 560, "gauge_mpa": 11.8, "piston_mm": 82, "load_min": 2, "hold_min": 5},
        {"force_kn": 740, "gauge_mpa": 15.5, "piston_mm": 112, "load_min": 2, "hold_min": 5},
        {"force_kn": 920, "gauge_mpa": 19.2, "piston_mm": 143, "load_min": 2, "hold_min": 5},
        {"force_kn": 1100, "gauge_mpa": 23.0, "piston_mm": 174, "load_min": 2, "hold_min": 10},
    ],
    "locked_piston_mm": 167,
    "wedge_stagger_mm": 1,
}
SLACK_PULL = (
    PULL
    | {  # 87% of theory
        "stages": [*PULL["stages"][:-1], PULL["stages"][-1] | {"piston_mm": 150}],
        "locked_piston_mm": 143,
    }
)
PROTECTION = {"strands_cut": True, "protection": "cap", "filling": True, "sealed": True}
COURSE = (
    ("sl212-f2", "", HOLE),
    ("sl212-f3", "", TENDON),
    ("sl212-f6", "bond", GROUTING),
    ("sl212-f4", "", PIER),
    ("sl212-f5", "", PULL),
    ("sl212-f6", "free", GROUTING),
    ("sl212-head", "", PROTECTION),
)


def complete(site, anchor, skip=0):
    """Record and sign every process of an anchor."""
    for form, part, values in COURSE[skip:]:
        site.sign(site.save(anchor, form, values, part=part).record)
