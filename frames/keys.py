"""The keys of a frame file: each one's Python name, unit and plausible range."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from frames.checks import choice, flag, label, number
from frames.errors import FrameError, nearest
from frames.frame import CHOICES, MAX_BAYS, MAX_STORIES, RBS_FIELDS, SWITCHES
from frames.overrides import FACTORS
from frames.units import foot, g, inch, lbf, psi

KIP, KSI = 1e3 * lbf, 1e3 * psi
LENGTHS = {"m": 1.0, "mm": 1e-3, "ft": foot, "in": inch}
FORCES = {"kn": 1e3, "kip": KIP}
MOMENTS = {"knm": 1e3, "kip_ft": KIP * foot, "kip_in": KIP * inch}


@dataclass(frozen=True)
class Number:
    """The ranges are far wider than practice. They are there to catch a wrong unit."""

    field: str
    low: float
    high: float
    fix: str
    to_si: float = 1.0


def _in_units(field: str, low: float, high: float, units: Mapping[str, float]) -> dict[str, Number]:
    """A key for each unit, from a range in SI."""
    fix = "give it in {}, or end the key in another unit: _" + ", _".join(units)
    return {
        f"{field}_{unit}": Number(field, low / size, high / size, fix.format(_symbol(unit)), size)
        for unit, size in units.items()
    }


def _symbol(unit: str) -> str:
    return {"kn": "kN", "knm": "kN·m", "in": "inches"}.get(unit, unit.replace("_", "·"))


def _yield_stress(field: str) -> dict[str, Number]:
    return {
        f"{field}_mpa": Number(field, 100, 1e5, "give it in MPa, such as 235 (50 ksi is 345)", 1e6),
        f"{field}_ksi": Number(field, 15, 150, f"give it in ksi, or use {field}_mpa", KSI),
    }


def _span_load(field: str) -> dict[str, Number]:
    return {
        f"{field}_kn_m": Number(field, 0, 5e3, "give it in kN/m, such as 27.5", 1e3),
        f"{field}_kip_ft": Number(field, 0, 100, "give it in kip/ft, such as 1.9", KIP / foot),
    }


def _by_line(field: str, high: float, units: Mapping[str, float]) -> dict[str, Number]:
    rules = (_in_units(at + field, 0, high, units) for at in ("", "outer_", "inner_"))
    return {key: rule for each in rules for key, rule in each.items()}


_DESIGN_NUMBERS = {
    **_span_load("dead"),
    **_span_load("live"),
    **_in_units("leaning_dead", 0, 2e8, FORCES),
    **_in_units("leaning_live", 0, 2e8, FORCES),
    **_yield_stress("nominal_fy"),
    **_yield_stress("nominal_fy_beam"),
    **_yield_stress("nominal_fy_column"),
    **{f"{x}_g": Number(x, 0.01, 4, "give it in g, such as 0.6") for x in ("sds", "sd1", "s1")},
    "tl_s": Number("tl", 1, 100, "give it in s, such as 8"),
    "ag_g": Number("ag", 0.01, 1.5, "give it in g, such as 0.3"),
    "spectrum_type": Number("spectrum_type", 1, 2, "Eurocode 8 has types 1 and 2"),
    **{x: Number(x, 1, 20, "it is a factor, such as 4") for x in ("r", "cd", "omega0", "q")},
    "importance": Number("importance", 0.5, 2, "it is the factor Ie or γI, such as 1.25"),
    "redundancy": Number("redundancy", 1, 2, "it is ASCE 7's factor ρ, 1 or 1.3"),
    "torsion": Number("torsion", 1, 3, "it is a factor on the forces, such as 1.1"),
    "drift_limit": Number("drift_limit", 0.001, 0.1, "it is a ratio: write 0.02 for 2 %"),
    "group_stories": Number("group_stories", 1, MAX_STORIES, "it is a number of stories"),
}
NUMBERS = {
    **_DESIGN_NUMBERS,
    "stories": Number("stories", 1, MAX_STORIES, "that is the limit"),
    "bays": Number("bays", 1, MAX_BAYS, "that is the limit"),
    "basements": Number("basements", 0, MAX_STORIES, "that is the limit"),
    "story_bays": Number("story_bays", 1, MAX_BAYS, "it is the number of bays in a story"),
    **_in_units("bay_width", 0.5, 100, LENGTHS),
    **_in_units("story_height", 0.5, 50, LENGTHS),
    **_in_units("splice_height", 0.1, 25, LENGTHS),
    **_in_units("slab_offset", 0, 0.5, LENGTHS),
    "column_count": Number("column_count", 0.1, 1000, "it is this frame's share of the columns"),
    "connection_count": Number("connection_count", 0, 2000, "it counts the beams' ends"),
    **_span_load("gravity"),
    **_in_units("leaning_load", 0, 2e8, FORCES),
    **_by_line("joint_load", 1e7, FORCES),
    **_by_line("doubler", 0.15, LENGTHS),
    "floor_mass_t": Number("floor_mass", 0.1, 1e4, "give tonnes, or use floor_mass_kg", 1e3),
    "floor_mass_kg": Number("floor_mass", 100, 1e7, "give kg, or use floor_mass_t"),
    "floor_weight_kn": Number("floor_mass", 1, 1e5, "give it in kN a floor", 1e3 / g),
    "floor_weight_kip": Number("floor_mass", 0.2, 2e4, "give it in kips a floor", KIP / g),
    **_yield_stress("fy"),
    **_yield_stress("fy_beam"),
    **_yield_stress("fy_column"),
    "e_gpa": Number("e", 10, 1e3, "give it in GPa, such as 200", 1e9),
    "e_ksi": Number("e", 1.5e3, 1.5e5, "give it in ksi, such as 29000", KSI),
    "hardening": Number("hardening", 0, 0.5, "it is a ratio: write 0.03 for 3 %"),
    "damping": Number("damping", 0, 0.5, "it is a ratio: write 0.05 for 5 %"),
    **{name: Number(name, 0.01, 2, "it is a ratio, such as 0.25") for name in RBS_FIELDS},
    "rho": Number("rho", 0.01, math.inf, "beams any softer make a wall, not a frame"),
    "period_s": Number("period", 0.01, 30, "give it in s"),
    "period_per_story_s": Number("period_per_story", 0.005, 2, "give it in s, such as 0.1"),
    "vy_over_w": Number("vy_over_w", 0.005, 5, "it is a ratio: write 0.2 for 20 %"),
    "strong_column_ratio": Number("strong_column_ratio", 0.1, 10, "it is ΣMc/ΣMb, such as 1.3"),
    "taper": Number("taper", 0, 0.95, "0 is uniform, and 0.6 leaves 40 % at the top"),
    "area_cm2": Number("area", 1, 1e5, "give cm², or use area_m2", 1e-4),
    "area_m2": Number("area", 1e-4, 10, "give m², or use area_cm2"),
    "area_in2": Number("area", 0.1, 1e4, "give it in in²", inch**2),
    "inertia_cm4": Number("inertia", 1, 1e10, "give cm⁴, or use inertia_m4", 1e-8),
    "inertia_m4": Number("inertia", 1e-8, 100, 'give m⁴, or use inertia_cm4 or a "rigid" beam'),
    "inertia_in4": Number("inertia", 0.1, 1e8, "give it in in⁴", inch**4),
    "plastic_modulus_cm3": Number("plastic_modulus", 1, 1e7, "give it in cm³", 1e-6),
    "plastic_modulus_m3": Number("plastic_modulus", 1e-6, 10, "give it in m³"),
    "plastic_modulus_in3": Number("plastic_modulus", 0.1, 1e6, "give it in in³", inch**3),
    "shear_area_cm2": Number("shear_area", 0.1, 1e5, "give cm², or use shear_area_m2", 1e-4),
    "shear_area_m2": Number("shear_area", 1e-5, 10, "give m², or use shear_area_cm2"),
    "shear_area_in2": Number("shear_area", 0.01, 1e4, "give it in in²", inch**2),
    **_in_units("my", 100, 1e8, MOMENTS),
    **_in_units("unbraced_length", 0.1, 50, LENGTHS),
    "my_over_mp": Number("my_over_mp", 0.01, 3, "it is a ratio, such as 1.1"),
    **{
        name: Number(name, 0.05, 20, "it is a multiple: write 1.1 for 10 % more")
        for name in ("mass_factor", "strength_factor", *FACTORS)
    },
    "mc_over_my": Number("mc_over_my", 1, 3, "it is a ratio, such as 1.1"),
    "residual": Number("residual", 0, 0.99, "it is a share of My, such as 0.4"),
    **{
        f"theta_{name}": Number(f"theta_{name}", 1e-4, 1, "give it in radians: 0.03 for 3 %")
        for name in ("p", "pc", "u", "fracture", "loss")
    },
    **{
        f"lambda{mode}": Number(f"lambda{mode}", 0, 1e4, "it is energy over My, such as 1.2")
        for mode in ("", "_s", "_c", "_k")
    },
}
WHOLE_KEYS = ("stories", "bays", "basements", "story_bays", "group_stories", "spectrum_type")


def keys_of(*fields: str) -> tuple[str, ...]:
    """The keys that give these fields, one for each unit."""
    return tuple(key for field in fields for key, rule in NUMBERS.items() if rule.field == field)


LABEL_KEYS = ("name", "family")
MODEL_KEYS = (
    *keys_of("fy", "fy_beam", "fy_column", "e", "hardening", "damping", "slab_offset"),
    *SWITCHES,
    *CHOICES,
    *RBS_FIELDS,
    "damping_modes",
    "hinge_overrides",
    "pinned_base_lines",
    "gravity_frame",
)
LAYOUT_KEYS = keys_of("bay_width", "story_height", "gravity", "leaning_load", "floor_mass")
LINE_KEYS = keys_of(
    *(at + field for field in ("joint_load", "doubler") for at in ("", "outer_", "inner_"))
)
PIN_KEYS = ("pinned_bays", "pinned_left_ends", "pinned_right_ends")
DETAIL_KEYS = (
    "basements",
    "story_bays",
    "splice_stories",
    *keys_of("splice_height"),
    *PIN_KEYS,
    *LINE_KEYS,
)
DESIGN_LOAD_KEYS = keys_of("dead", "live", "leaning_dead", "leaning_live")
ONE_OR_EACH_KEYS = (*LAYOUT_KEYS, *DESIGN_LOAD_KEYS, *LINE_KEYS, "story_bays")
COUNT_KEYS = ("column_count", "connection_count")  # one or each too, inside gravity_frame
# Their one value is a list, which whatever uses it checks.
LIST_KEYS = (
    "damping_modes",
    "hinge_overrides",
    "splice_stories",
    "pinned_base_lines",
    "gravity_frame",
    *PIN_KEYS,
)


def field_of(key: str) -> str:
    return NUMBERS[key].field if key in NUMBERS else key


def read(key: str, value: object) -> Any:
    """One value of a key, checked and in SI."""
    if key in SWITCHES:
        return flag(key, value)
    if key in CHOICES:
        return choice(key, value.lower() if isinstance(value, str) else value, CHOICES[key])
    if key in LIST_KEYS:
        return value
    if key not in NUMBERS:
        return label(key, value)
    rule = NUMBERS[key]
    result = number(key, value, zero=rule.low == 0, infinite=math.isinf(rule.high))
    if not rule.low <= result <= rule.high:
        span = " to ".join(f"{float(f'{limit:.3g}'):g}" for limit in (rule.low, rule.high))
        raise FrameError(f"{key} = {result:g} is outside {span}; {rule.fix}")
    if key not in WHOLE_KEYS:
        return result * rule.to_si
    if not result.is_integer():
        raise FrameError(f"{key} must be a whole number, not {result:g}")
    return int(result)


def read_all(table: Mapping[str, Any], keys: Collection[str]) -> dict[str, Any]:
    """Those of `keys` that the table gives, under their Python names."""
    fields: dict[str, Any] = {}
    given: dict[str, str] = {}
    for key in (key for key in keys if key in table):
        field = field_of(key)
        if given.setdefault(field, key) != key:
            raise FrameError(f"give {given[field]} or {key}, not both")
        depth = (key in ONE_OR_EACH_KEYS + COUNT_KEYS) + (field in ("joint_load", "doubler"))
        fields[field] = _read_lists(key, table[key], depth)
    return fields


def _read_lists(key: str, value: Any, depth: int) -> Any:
    if depth and isinstance(value, list | tuple):
        return [_read_lists(key, item, depth - 1) for item in value]
    return read(key, value)


def refuse_unknown(table: Mapping[str, Any], known: Collection[str]) -> None:
    for key in table:
        if key not in known:
            match = _with_unit(str(key), known) or nearest(str(key), known)
            first_units = {field_of(other): other for other in reversed(list(known))}
            listed = ", ".join(reversed(first_units.values()))
            advice = f"did you mean {match}?" if match else f"the keys are {listed}"
            raise FrameError(f"unknown key {key!r:.60}; {advice}")


def _with_unit(key: str, known: Collection[str]) -> str | None:
    """The keys that may be meant when only the unit is missing or different, as in fy_psi."""
    for stem in (key.lower(), re.sub(r"_[^_]*$", "", key.lower())):
        matches = [k for k in known if stem in (field_of(k), re.sub(r"_[^_]*$", "", k))]
        if any(match in NUMBERS and NUMBERS[match].field != match for match in matches):
            return " or ".join(matches)
    return None
