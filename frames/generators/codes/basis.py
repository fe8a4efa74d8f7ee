"""What a frame is designed for: a code with its site and choices, and the unfactored loads."""

from collections.abc import Mapping
from dataclasses import MISSING, asdict, dataclass, fields, replace
from typing import Any, Self

import numpy as np

from frames.checks import choice, number
from frames.details import spread
from frames.errors import FrameError
from frames.frame import Frame
from frames.generators.codes.asce7 import DRIFT_FORCES, Asce7
from frames.generators.codes.code import ANALYSES, Assessment, Code
from frames.generators.codes.ec8 import Eurocode8
from frames.generators.codes.skeleton import Loads, Members, Skeleton
from frames.keys import keys_of
from frames.units import g

CODES: dict[str, type[Code]] = {code.NAME: code for code in (Asce7, Eurocode8)}
GRADES = ("fy_beam", "fy_column")
LOADS = tuple(each.name for each in fields(Loads))
CHOICES = {"analysis": ANALYSES, "drift_forces": DRIFT_FORCES, "ground": tuple("ABCDE")}
# What a user may set of either code, by its Python name.
OPTIONS = (
    *dict.fromkeys(f.name for code in CODES.values() for f in fields(code) if f.name not in GRADES),
    *("nominal_fy", "nominal_fy_beam", "nominal_fy_column"),
)


def code_named(name: object) -> type[Code]:
    return CODES[choice("code", name.lower() if isinstance(name, str) else name, tuple(CODES))]


def code_of(name: object, options: Mapping[str, Any], model: Mapping[str, Any]) -> Code:
    """`options` are among OPTIONS. Without a nominal yield stress, that of the `model` serves."""
    kind = code_named(name)
    own = {each.name: each for each in fields(kind)}
    given: dict[str, Any] = {}
    for grade in GRADES:
        stated = (options.get(f"nominal_{grade}"), options.get("nominal_fy"))
        stresses = (*stated, model.get(grade), model.get("fy"), kind.NOMINAL_FY)
        given[grade] = number(grade, next(each for each in stresses if each is not None))
    for option, value in options.items():
        if option in own:
            given[option] = _checked(option, value)
        elif not option.startswith("nominal_"):
            raise FrameError(f'{_key(option)} does not apply to code = "{kind.NAME}"; remove it')
    for option, field in own.items():
        if option not in given and field.default is MISSING:
            raise FrameError(f'{_key(option)} is missing; code = "{kind.NAME}" needs it')
    return kind(**given)


def _checked(option: str, value: Any) -> Any:
    if option == "ground" and isinstance(value, str):
        value = value.upper()
    return choice(option, value, CHOICES[option]) if option in CHOICES else number(option, value)


def _key(option: str) -> str:
    return (*keys_of(option), option)[0]


def loads_of(stories: int, **given: Any) -> Loads:
    """From one value or one a story, for any of LOADS."""
    rows = ((name, spread(name, given.get(name, 0.0), stories, "story")) for name in LOADS)
    return Loads(**{name: tuple(number(name, x, zero=True) for x in row) for name, row in rows})


@dataclass(frozen=True)
class Basis:
    code: Code
    loads: Loads

    @classmethod
    def of(cls, frame: Frame) -> Self:
        if not frame.design:
            raise FrameError(
                f"frame {frame.name} names no code to check it by; add a line to its file such as "
                'designed = { code = "asce7", sds_g = 1.0, sd1_g = 0.6 }'
            )
        stored = dict(frame.design)
        kind = CODES[stored["code"]]
        code = kind(**{each.name: stored[each.name] for each in fields(kind)})
        return cls(code, Loads(*(stored[name] for name in LOADS)))

    def assess(self, frame: Frame) -> Assessment:
        return self.code.assess(Skeleton.of(frame, self.loads), Members.of(frame))

    def with_analysis(self, analysis: str) -> Self:
        return replace(self, code=replace(self.code, analysis=analysis))

    def noted_on(self, frame: Frame, base_shear: float) -> Frame:
        """The frame, with this basis and a design base shear in N as its `design`."""
        values = {"code": self.code.NAME, "base_shear": float(base_shear)}
        return replace(
            frame, design=tuple((values | asdict(self.code) | asdict(self.loads)).items())
        )

    def loading(self, frame: Frame, *, masses: bool) -> Frame:
        """The frame under the share of these loads that it carries in an earthquake, and if
        `masses`, with the floors' masses that the code takes from them."""
        loads, (dead, live) = self.loads, self.code.MODEL_LOADS
        stories = []
        for at, story in enumerate(frame.levels.values()):
            span = np.dot(frame.bay_widths, [not beam.absent for beam in story.beams])
            moving = self.code.LIVE_MASS[at == len(frame.levels) - 1]
            weight = loads.dead[at] * span + loads.leaning_dead[at] + sum(story.joint_loads)
            weight += moving * (loads.live[at] * span + loads.leaning_live[at])
            if masses and not weight:
                raise FrameError("a floor has no mass; give it a dead load or floor_weight_kip")
            stories.append(
                replace(
                    story,
                    gravity=dead * loads.dead[at] + live * loads.live[at],
                    leaning_load=dead * loads.leaning_dead[at] + live * loads.leaning_live[at],
                    mass=weight / g if masses else story.mass,
                )
            )
        below = len(frame.basements)
        return replace(frame, basements=tuple(stories[:below]), stories=tuple(stories[below:]))
