"""The 10-, 15- and 50-story frames of the mode-acceleration paper.

Members, heights and floor weights are as printed, with stories of equal height, 5 % damping in
every mode and no P-delta. The printed periods are 1.9, 2.11 and 3.66 s. With a whole floor on one
frame the shortest possible are 2.9, 7.1 and, with box walls of 100 mm, 6.2 s.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from frames.frame import Frame
from frames.layout import Layout, outer_and_inner
from frames.sections.names import section
from frames.units import g

NAME = "mode-acceleration"
DESCRIPTION = "10, 15 and 50 stories; bay width and share of mass fitted"


@dataclass(frozen=True)
class Building:
    """`bay_width` and `frames` are not printed: they are chosen to meet the printed period.

    With a whole floor's weight on one frame, no bay width comes within 50 % of that period. So the
    weight is shared equally by a number of parallel frames.
    """

    height: float
    floor_weight: float
    bays: int
    bay_width: float
    frames: int
    tiers: tuple[str, ...]  # equal runs of stories: inner beam, outer beam, inner and outer column


BUILDINGS = {
    10: Building(
        height=40.21,
        floor_weight=1107e3,
        bays=3,
        bay_width=8.2,
        frames=3,
        tiers=(
            "W24x55 W24x55 W14x176 W14x109",
            "W21x50 W21x50 W14x132 W14x82",
            "W21x50 W21x50 W14x109 W14x74",
            "W21x44 W21x44 W14x99 W14x68",
            "W16x40 W16x40 W14x68 W14x48",
        ),
    ),
    15: Building(
        height=51.8,
        floor_weight=900e3,
        bays=3,
        bay_width=4.0,
        frames=12,
        tiers=(
            "IPE300 IPE270 2IPE330 2IPE270",
            "IPE300 IPE270 2IPE300 2IPE240",
            "IPE300 IPE270 2IPE270 2IPE220",
            "IPE300 IPE270 2IPE240 2IPE200",
            "IPE300 IPE270 2IPE220 2IPE180",
        ),
    ),
    50: Building(
        height=150.2,
        floor_weight=855e3,
        bays=4,
        bay_width=5.1,
        frames=5,
        tiers=(  # the 20 mm wall is not printed either
            "W14x176 W14x176 box500x500x20 box500x500x20",
            "W14x132 W14x132 box450x450x20 box450x450x20",
            "W14x109 W14x109 box400x400x20 box400x400x20",
            "W14x99 W14x99 box350x350x20 box350x350x20",
            "W14x68 W14x68 box300x300x20 box300x300x20",
        ),
    ),
}


def builders() -> dict[str, Callable[[], Frame]]:
    return {f"{NAME}/{stories}s": partial(_build, stories) for stories in BUILDINGS}


def _build(stories: int) -> Frame:
    building, name = BUILDINGS[stories], f"{NAME}/{stories}s"
    bays, weight = building.bays, building.floor_weight / building.frames
    columns, beams = [], []
    for tier in building.tiers:
        inner_beam, outer_beam, inner_column, outer_column = map(section, tier.split())
        count = stories // len(building.tiers)
        columns += [outer_and_inner(outer_column, inner_column, bays + 1)] * count
        beams += [outer_and_inner(outer_beam, inner_beam, bays)] * count
    layout = Layout.of(
        stories,
        bays,
        building.height / stories,
        building.bay_width,
        floor_mass=weight / g,
        leaning_load=weight,
    )
    return layout.frame(
        name, columns, beams, damping=0.05, elastic_damping="modal", p_delta=False, family=name
    )
