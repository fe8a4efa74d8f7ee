"""Frames drawn at random, of which the standard benchmarks alone have too few."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from analyses import check_gravity
from comparisons.formulas.bands import motions
from frames import Frame, FrameError, sized_frame
from frames.catalogs import standard

# Dealt in turn, and each round of them takes the other hinge model.
STORIES = (2, 3, 4, 1, 6, 2, 3, 4, 8, 12, 2, 3, 4, 5, 10, 16, 7, 20)
HINGE_MODELS = ("bilinear", "imk")
# The largest factor, either way, on each of these values of a building of standard-2.
VARIED = {"dead_kpa": 1.35, "bay_width_m": 1.12, "fy_beam_mpa": 1.15, "fy_column_mpa": 1.15}


def sized_frames(count: int, seed: int, stories: Sequence[int] = STORIES) -> list[Frame]:
    """The first frames of the series that `seed` names. Most are low."""
    random = np.random.default_rng(seed)
    frames: list[Frame] = []
    while len(frames) < count:
        turn, place = divmod(len(frames), len(stories))
        name = f"drawn-{seed}/{len(frames)}"
        with suppress(FrameError):  # no sections come near, so draw again
            frames.append(_drawn(random, stories[place], HINGE_MODELS[(turn + place) % 2], name))
    return frames


def _drawn(random: np.random.Generator, stories: int, hinge_model: str, name: str) -> Frame:
    def between(low: float, high: float) -> float:
        return round(motions.between(random, low, high), 3)

    def one_of(*choices: Any) -> Any:
        return choices[random.integers(len(choices))]

    bays, bay_width, gravity = one_of(2, 3, 3, 4), between(5, 9), between(18e3, 35e3)
    heights = [between(3, 4)] * stories
    heights[0] *= one_of(1, 1, 1.15, 1.3)
    own_load = gravity * bays * bay_width
    leaning_load = own_load * one_of(0, 0.5, 1, 2, 3)
    sections = one_of("HEB/IPE", "W", "W24/W")
    return sized_frame(
        stories,
        bays,
        rho=between(0.15, 0.8),
        period=between(0.12, 0.3) * sum(heights) ** 0.62,  # 0.5 to 1.3 s at three stories
        sections=sections,
        strong_column_ratio=one_of(1.0, 1.0, 1.3),
        taper=one_of(0.3, 0.6, 0.6),
        story_height=heights,
        bay_width=bay_width,
        gravity=gravity,
        leaning_load=leaning_load,
        floor_mass=(own_load + leaning_load) / 9.81,
        name=name,
        family=name,  # no two share more than their height
        fy=one_of(235e6, 275e6, 355e6) if sections == "HEB/IPE" else one_of(345e6, 379e6),
        damping=one_of(0.02, 0.03, 0.03, 0.05),
        base=one_of("fixed", "fixed", "fixed", "fixed", "fixed", "pinned"),
        hinge_model=hinge_model,
        connection=one_of("welded", "rbs") if hinge_model == "imk" else "welded",
        panel_zones=one_of("none", "none", "krawinkler", "rigid"),
    )


def frailer_frames(count: int, seed: int, stories: Sequence[int] = STORIES) -> list[Frame]:
    """Sized frames with any damping, of which some harden little or have welds that fracture."""
    random, frames = np.random.default_rng(seed), []
    for frame in sized_frames(count, seed, stories):
        changes: dict[str, Any] = {"damping": random.integers(1, 6).item() / 100}
        frail, rolled_w = random.random() < 0.3, frame.fy in (345e6, 379e6)
        if frail and frame.hinge_model == "bilinear":
            changes["hardening"] = random.choice([0.003, 0.01, 0.02]).item()
        elif frail and rolled_w:
            changes["connection"] = "pre-northridge"
        frames.append(replace(frame, **changes))
    return frames


def varied_buildings(copies: int, seed: int) -> list[Frame]:
    """The training frames of standard-2, with other loads, spans, steel and damping."""
    random, frames = np.random.default_rng(seed), []
    for row in (row for row in standard.rows() if row["name"].startswith("training")):
        for copy, model in enumerate(row["models"].split() * copies):
            changes = {
                key: f"{float(row[key]) * motions.between(random, 1 / most, most):.3g}"
                for key, most in VARIED.items()
            }
            changes["damping"] = str(random.integers(1, 6) / 100)
            with suppress(FrameError):  # it cannot carry its new loads
                frame = standard.build({**row, **changes}, model)
                check_gravity(frame, engine="fast")
                frames.append(replace(frame, name=f"{frame.name}-{copy}"))
    return frames
