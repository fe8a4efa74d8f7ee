"""Idealised frames with exactly a given ρ, period and plastic strength."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from frames.errors import FrameError
from frames.frame import COMPOSITE_INERTIA, Frame, Section
from frames.keys import read
from frames.layout import Layout, OneOrEach
from frames.model.stiffness import lateral_stiffness, p_delta_stiffness
from frames.model.strength import mechanism_shear
from frames.sections.names import RIGID
from frames.units import g

IDEALISED = {"shear_deformation": False, "axial_deformation": False, "axial_interaction": False}
FLOOR_WEIGHT = 27.5e3  # N a metre of width. Drifts do not depend on it, only forces.


def generic_frame(
    stories: int,
    bays: int = 1,
    *,
    rho: float,
    period: float,
    vy_over_w: float = 0.2,
    strong_column_ratio: float = 1.3,
    taper: float = 0.0,
    story_height: OneOrEach = 3.0,
    bay_width: OneOrEach = 5.0,
    floor_mass: OneOrEach | None = None,
    leaning_load: OneOrEach | None = None,
    name: str | None = None,
    **model: Any,
) -> Frame:
    """A frame with exactly this ρ and first period, in s, P-delta included if it is on.

    A first-mode load forms a first-order plastic mechanism at a base shear of `vy_over_w` · W, and
    ΣMc/ΣMb is `strong_column_ratio` at each floor's weakest joint. Stiffness and strength fall
    linearly by the share `taper` from the ground story to the top one. The floors' weight is a
    leaning load, 27.5 kN for each metre of width unless `floor_mass` is given. `model` takes any
    other field of `Frame`. If shear or axial deformation is switched on, A = √I and the shear
    area is A/4.

    Args:
        rho: the ratio of beam to column stiffness at mid-height.
        period: in s.
        vy_over_w: the plastic base shear over the weight.
        story_height, bay_width: in m, one value or one each.
        floor_mass: in kg, one value or one a floor.
        leaning_load: in N, likewise.
    """
    rho, period, vy_over_w = (
        read("rho", rho),
        read("period_s", period),
        read("vy_over_w", vy_over_w),
    )
    ratio = read("strong_column_ratio", strong_column_ratio)
    layout = _layout(stories, bays, story_height, bay_width, floor_mass, leaning_load)
    stories, bays = len(layout.heights), len(layout.bay_widths)
    profile = np.linspace(1, 1 - read("taper", taper), stories)
    model = IDEALISED | {"family": f"generic/{stories}s"} | model
    if math.isinf(rho) and model.get("hinges") == "beams":
        raise FrameError(
            'rho = inf makes the beams rigid, so the columns yield: use hinges = "all"'
        )
    if model.get("gravity_frame"):
        raise FrameError("a generic frame has no real sections to set a gravity_frame beside")
    if name is None:
        name = f"generic/{stories}s-{bays}b-rho{rho:g}-T{period:g}-vy{vy_over_w:g}"

    beam_stiffness = (
        rho * (bays + 1) / np.array(layout.heights) / sum(1 / np.array(layout.bay_widths))
    )
    beam_stiffness /= COMPOSITE_INERTIA if model.get("slab") == "composite" else 1
    beam_strength = (profile + np.append(profile[1:], 0)) / (ratio * min(bays, 2))
    fy = model.get("fy", Frame.fy)
    beam_strength *= (model.get("fy_column") or fy) / (model.get("fy_beam") or fy)
    if any("my" in dict(override.values) for override in model.get("hinge_overrides", ())):
        raise FrameError("vy_over_w sets a generic frame's yield moments; override my_over_mp")

    def build(inertia: float, modulus: float = 1e-3) -> Frame:
        columns = _members("column", inertia * profile, modulus * profile, bays + 1)
        beams = _members("beam", inertia * profile * beam_stiffness, modulus * beam_strength, bays)
        return layout.frame(name, columns, beams, **model)

    inertia = _inertia_for(period, build)
    trial = build(inertia, 1.0)
    return build(inertia, vy_over_w * trial.weight / mechanism_shear(trial))


def _layout(
    stories: int,
    bays: int,
    story_height: OneOrEach,
    bay_width: OneOrEach,
    floor_mass: OneOrEach | None,
    leaning_load: OneOrEach | None,
) -> Layout:
    leaning = 0.0 if leaning_load is None else leaning_load
    layout = Layout.of(stories, bays, story_height, bay_width, 0.0, floor_mass, leaning)
    if floor_mass is None:
        mass = FLOOR_WEIGHT * sum(layout.bay_widths) / g
        layout = replace(layout, masses=(mass,) * len(layout.heights))
    if leaning_load is None:
        layout = replace(layout, leaning_loads=tuple(mass * g for mass in layout.masses))
    return layout


def _members(name: str, inertias: Any, moduli: Any, count: int) -> list[list[Section]]:
    def member(inertia: float, modulus: float) -> Section:
        area = math.sqrt(inertia)  # about that of a rolled column; it matters only if switched on
        return RIGID if math.isinf(inertia) else Section(name, area, inertia, modulus, area / 4)

    return [[member(*sizes)] * count for sizes in zip(inertias, moduli, strict=True)]


def _inertia_for(period: float, build: Callable[[float], Frame]) -> float:
    """Scale the stiffness until K − Kg − ω²M is just singular.

    One step is exact for members that only bend. Areas grow as √I, so with them it takes a few.
    """
    from scipy.linalg import eigh

    inertia = 1e-4
    for _ in range(200):
        frame = build(inertia)
        masses = np.diag([story.mass for story in frame.stories])
        demand = (2 * math.pi / period) ** 2 * masses + p_delta_stiffness(frame)
        factor = eigh(demand, lateral_stiffness(frame), eigvals_only=True)[-1]
        inertia *= factor
        if abs(factor - 1) < 1e-8 or not (frame.shear_deformation or frame.axial_deformation):
            return inertia
    raise FrameError(f"no members give a period of {period:g} s; ask for a longer one")
