"""A building that is just its floors, its modes and perhaps its pushovers."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from analyses.capacity import DEFAULT_TARGET
from analyses.fitted_curve import pushover_of
from analyses.outside import OutsideBuilding
from analyses.results import Array, HigherModePush, Modes, Pushover, Response, story_drifts
from frames import FrameError
from records import Record

# How far the period that a pushover's first slope implies may lie from the stated one.
DOUBTFUL_PERIOD, IMPOSSIBLE_PERIOD = 1.2, 2.5
MOST_OVERLAP = 0.2  # the cosine between two modes, weighted by mass; it is 0 for true modes


class TabulatedPush(NamedTuple):
    base_shear: list[float]  # from rest
    floors: list[list[float]]  # displacements [point, floor], or of the roof alone
    cyclic: bool = False  # it is the envelope of a cyclic push


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TabulatedBuilding(OutsideBuilding):
    """It has no model to shake, so a campaign takes its responses from a table of results."""

    kind = "tables"
    engine = None

    periods: tuple[float, ...]
    shapes: tuple[tuple[float, ...], ...]  # of each mode, to any scale
    modal_damping: tuple[float, ...]
    pushes: tuple[TabulatedPush, ...] = ()  # in the pattern of each mode

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_modes()
        for mode, push in enumerate(self.pushes, 1):
            floors, stories = len(push.floors[0]), len(self.stories)
            if floors != stories and (floors > 1 or mode > 1):
                given = f"{floors} floors" if floors > 1 else "the roof alone"
                raise FrameError(
                    f"{self.name} has {stories} stories, but its pushover in mode {mode} gives "
                    f"{given}. Give floor1_m to floor{stories}_m"
                )
        if abs(math.log(self._pushed_period / self.periods[0])) > math.log(IMPOSSIBLE_PERIOD):
            raise FrameError(self._other_period())

    def _check_modes(self) -> None:
        if len(self.periods) > len(self.stories):
            raise FrameError(f"{len(self.stories)} stories cannot have {len(self.periods)} modes")
        if any(later >= earlier for earlier, later in pairwise(self.periods)):
            raise FrameError("periods_s must fall from the first mode on. Are they frequencies?")
        first = np.array(self.shapes[0])
        if not (np.diff(first, prepend=0.0) * first[-1] > 0).all():
            raise FrameError(
                "mode1 must grow from each floor to the next. Give the floors' displacements in "
                "the first lateral mode of this direction, and not their drifts"
            )
        if not all(any(shape) for shape in self.shapes):
            raise FrameError("a mode is zero at every floor: remove its column and its period")

    @cached_property
    def _masses(self) -> Array:
        return np.array([story.mass for story in self.stories])

    @cached_property
    def _heights(self) -> Array:
        return np.array([story.height for story in self.stories])

    def modes(self) -> Modes:
        shapes = np.array(self.shapes).T
        shapes /= shapes[np.abs(shapes).argmax(axis=0), np.arange(len(self.periods))]
        participation = self._masses @ shapes / (self._masses @ shapes**2)
        return Modes(np.array(self.periods), shapes, participation, np.array(self.modal_damping))

    @property
    def has_pushover(self) -> bool:
        return bool(self.pushes)

    def pushover(self, **settings: Any) -> Pushover:
        if not self.pushes:
            raise FrameError(f'{self.name} has no pushover: add pushover = "FILE" to its keys')
        if settings.get("pattern", "first-mode") != "first-mode":
            raise FrameError(
                f"{self.name} has only the curve that was given, which is taken as the first "
                "mode's: leave out the pattern"
            )
        fit, target = settings.get("fit", "fema"), settings.get("target", DEFAULT_TARGET)
        found = self._fitted(fit, target)
        if found.fit is None and target == DEFAULT_TARGET:  # it cannot be pushed any further
            to_its_end = self._fitted(fit, f"{100 * found.roof[-1] / self.height:.10f}%")
            short = f"the curve ends before {target}, so it is fitted up to its end"
            message = "; ".join(filter(None, [short, to_its_end.message]))
            return replace(to_its_end, message=message) if to_its_end.fit else found
        return found

    def _fitted(self, fit: str, target: str) -> Pushover:
        shear, floors = map(np.array, self.pushes[0][:2])
        whole = floors.shape[1] == len(self.stories)
        heights = self._heights if whole else np.array([self.height])
        shape = self.modes().shapes[:, 0]
        found = pushover_of(shear, floors, heights, self._masses, shape, fit, target)
        if whole:
            return found
        unknown: dict[str, Any] = dict.fromkeys(("floor_displacements", "story_heights"))
        return replace(found, drifts_at_target=np.array([]), **unknown)

    def higher_mode_pushes(self) -> tuple[HigherModePush, ...]:
        arrays = [(np.array(push.base_shear), np.array(push.floors)) for push in self.pushes[1:]]
        return tuple(
            HigherModePush(floors[:, -1], shear, story_drifts(floors, self._heights))
            for shear, floors in arrays
        )

    def history(self, record: Record, **settings: Any) -> Response:
        raise FrameError(
            f"{self.name} is given by tables, and has no model to shake. Use `storydrift "
            "estimate`, or give its responses under [results] in a campaign"
        )

    def notes(self) -> list[str]:
        notes = []
        if abs(math.log(self._pushed_period / self.periods[0])) > math.log(DOUBTFUL_PERIOD):
            notes.append(f"{self._other_period()}.")
        shapes = self.modes().shapes * np.sqrt(self._masses)[:, None]
        shapes /= np.linalg.norm(shapes, axis=0)
        notes += [
            f"Modes {one + 1} and {other + 1} of {self.name} are far from orthogonal. Check that "
            "the masses are right, and that both are lateral modes of one direction."
            for one, other in combinations(range(len(self.periods)), 2)
            if abs(shapes[:, one] @ shapes[:, other]) > MOST_OVERLAP
        ][:1]
        if any(push.cyclic for push in self.pushes):
            notes.append(f"The push of {self.name} is cyclic, so its envelope is used.")
        return notes

    @cached_property
    def _pushed_period(self) -> float:
        """What the curve's slope at a fifth of its peak implies, s."""
        if not self.pushes:
            return self.periods[0]
        shear, floors = map(np.array, self.pushes[0][:2])
        early = int(np.argmax(shear >= 0.2 * shear.max()))
        mass = self._masses @ self.modes().shapes[:, 0]
        return 2 * math.pi * math.sqrt(mass * floors[early, -1] / shear[early])

    def _other_period(self) -> str:
        return (
            f"With these masses, the pushover of {self.name} has a period of "
            f"{self._pushed_period:.3g} s, and not {self.periods[0]:.3g} s. Check the units, and "
            "that the masses and the shear are of the same share of the building"
        )

    def contents(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("periods", "shapes", "modal_damping", "pushes")}

    @classmethod
    def from_contents(cls, contents: dict[str, Any], **common: Any) -> Self:
        return cls(
            periods=tuple(contents["periods"]),
            shapes=tuple(map(tuple, contents["shapes"])),
            modal_damping=tuple(contents["modal_damping"]),
            pushes=tuple(TabulatedPush(*push) for push in contents["pushes"]),
            **common,
        )
