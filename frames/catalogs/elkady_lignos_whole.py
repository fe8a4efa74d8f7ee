"""Elkady and Lignos's archetypes with their slabs and gravity framing (2014, 2015).

The gravity frame is that of the authors' scripts. Each of its two columns stands for two and a
half W14x90 and the four columns of one frame that runs across, all bent about their weak axes.
Its beam stands for six W24x55 of the older tables, whose Mp they take as 1.1 Z fy. As in the
scripts, and unlike in `elkady_lignos`, members do not deform in shear.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from frames.catalogs import elkady_lignos
from frames.frame import Frame, Section
from frames.gravity_frame import GravityFrame
from frames.sections.names import section, weak_axis
from frames.units import inch

NAME = "elkady-lignos-whole"
DESCRIPTION = "The elkady-lignos frames with composite slabs, gravity columns and shear tabs"


def builders() -> dict[str, Callable[[], Frame]]:
    return {f"{NAME}/smf{stories}": partial(_build, stories) for stories in elkady_lignos.SCHEDULES}


def _build(stories: int) -> Frame:
    bare = elkady_lignos.build(stories)
    gravity = GravityFrame(
        columns=[_column(story.columns) for story in bare.stories],
        column_count=2,
        beams=Section("W24x55", 16.3 * inch**2, 1360 * inch**4, 1.1 * 135 * inch**3),
        connection_count=12,
    )
    name = f"{NAME}/smf{stories}"
    return replace(
        bare, name=name, slab="composite", gravity_frame=gravity, shear_deformation=False
    )


def _column(across: tuple[Section, ...]) -> Section:
    """It is named for the W14x90, whose plates the authors' hinges take."""
    parts = [(2.5, section("W14x90 weak")), *((1.0, weak_axis(each)) for each in across)]
    sums = (
        sum(count * getattr(part, size) for count, part in parts)
        for size in ("area", "inertia", "plastic_modulus")
    )
    return Section("W14x90", *sums)
