"""A recorded model seen through its floors, in SI units whatever the script's."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any, Self

import numpy as np

from analyses.errors import EngineError
from analyses.opensees.ladder import DEEPEST_CUT, Ladder, Rungs
from analyses.results import Array, story_drifts
from analyses.scripts.floors import Floors
from analyses.scripts.replay import GENERAL, Complaints, Recording

# A test of the forces cannot be met beside the "rigid" elements that many models have.
TOLERANCE = 1e-8  # of the norm of a correction to the displacements, over the height
# Krylov-Newton makes most rescues, but used first it can accept a state far from equilibrium.
RUNGS: Rungs = ((("Newton",), 15), (("KrylovNewton",), 50), (("NewtonLineSearch",), 30))


@dataclass(frozen=True, eq=False)
class Model:
    recording: Recording
    floors: Floors
    freedom: int  # along which it is pushed and shaken, from 1
    metres: float  # in the script's unit of length
    newtons: float  # in its unit of force

    def to_data(self) -> dict[str, Any]:
        floors = vars(self.floors) | {"shares": [[*each.items()] for each in self.floors.shares]}
        fields = {key: getattr(self, key) for key in ("freedom", "metres", "newtons")}
        return fields | {"recording": vars(self.recording), "floors": floors}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Self:
        floors = data["floors"] | {"shares": list(map(dict, data["floors"]["shares"]))}
        parts: dict[str, Any] = {
            "recording": Recording(**data["recording"]),
            "floors": Floors(**floors),
        }
        return cls(**data | parts)

    @cached_property
    def story_heights(self) -> Array:
        return np.diff(self.floors.levels, prepend=0.0) * self.metres

    @cached_property
    def masses(self) -> Array:
        return np.array(self.floors.masses) * self.newtons / self.metres

    @property
    def height(self) -> float:
        return self.floors.levels[-1] * self.metres

    def drifts(self, floor_displacements: Array) -> Array:
        """Story drift ratios, with the floors along the last axis."""
        return story_drifts(floor_displacements, self.story_heights)

    @contextmanager
    def under_gravity(self) -> Iterator["LiveModel"]:
        with self.recording.replayed() as (ops, complaints):
            yield LiveModel(self, ops, complaints)


@dataclass(frozen=True, eq=False)
class Survey:
    """What was found in a model, in SI units, and plain enough to store."""

    stiffness: list[list[float]]  # of the floors, under gravity
    damping: list[float]  # the ratio of each mode
    drag: list[float]  # the damping force on each floor as the whole model moves at 1 m/s
    gravity: float
    gravity_factors: list[float]  # at which the script leaves its load patterns
    whole_period: float  # of the first mode's shape, with every mass of the model in it
    nodes: int
    elements: int
    outline: list[list[float]]  # the elements in elevation, as x, y, x, y
    script_damps: bool
    dashpots: bool  # whether it has damping that only a free vibration shows
    stated_damping: float | None  # what the script's own variables call its ratio
    given_damping: float | None  # that of the user, which takes the place of the script's
    remarks: list[str]

    @property
    def is_damped(self) -> bool:
        return self.script_damps or self.dashpots or bool(self.given_damping)


class LiveModel:
    """The model while OpenSees holds it. Displacements count from the state under gravity."""

    def __init__(self, model: Model, ops: ModuleType, complaints: Complaints) -> None:
        self.model, self.ops, self.complaints = model, ops, complaints
        self._nodes = [node for shares in model.floors.shares for node in shares]
        self._weights = model.metres * np.array(
            [[shares.get(node, 0.0) for node in self._nodes] for shares in model.floors.shares]
        )
        self._tag = model.recording.free_tag
        self._tolerance = TOLERANCE * model.floors.levels[-1]
        # The script's own tolerance may have left a residue, which would pass for a response.
        self.start("Static", "LoadControl", 0.0)
        self.ladder(lambda _: ops.analyze(1) == 0).climb(0.0, DEEPEST_CUT)
        self._at_rest = self._sways()

    def start(self, analysis: str, *integrator: float | str, system: str = GENERAL) -> None:
        self.model.recording.start_analysis(self.ops, analysis, *integrator, system=system)

    def ladder(self, advance: Callable[[float], bool], rungs: Rungs = RUNGS) -> Ladder:
        return Ladder(self.ops, ("NormDispIncr", self._tolerance), advance, rungs)

    def use_newton(self, unbalance: float) -> None:
        """The ladder's first rung, which also ends once the forces balance within this, in N."""
        (algorithm, iterations), forces = RUNGS[0], unbalance / self.model.newtons
        # Without its last argument, a flag for printing, OpenSees ends every step at once.
        self.ops.test("NormDispOrUnbalance", self._tolerance, forces, iterations, 0)
        self.ops.algorithm(*algorithm)

    def _sways(self) -> Array:
        freedom = self.model.freedom
        return self._weights @ [self.ops.nodeDisp(node, freedom) for node in self._nodes]

    def displacements(self) -> Array:
        return self._sways() - self._at_rest

    @contextmanager
    def recorded(self, step: float) -> Iterator[list[Array]]:
        """Has OpenSees write down the floors' motion. On leaving, the list holds their
        displacements, velocities and accelerations at each whole step after rest, [step, floor]."""
        ops, motion = self.ops, list[Array]()
        nodes = "-node", *self._nodes, "-dof", self.model.freedom
        row = np.dtype([("time", float), ("nodes", float, (len(self._nodes),)), ("newline", "S1")])
        with TemporaryDirectory(prefix="storydrift-") as folder:
            files = [Path(folder, kind) for kind in ("disp", "vel", "accel")]
            try:
                for file in files:
                    ops.recorder("Node", "-binary", str(file), "-time", *nodes, file.name)
                yield motion
            finally:
                ops.remove("recorders")
            for file in files:
                rows = np.fromfile(file, row) if file.exists() else np.zeros(0, row)
                if rows["time"].max(initial=0.0) != ops.getTime():
                    raise EngineError(f"OpenSees could not write all of {file}: is that disk full?")
                steps = rows["time"] / step
                whole = np.abs(steps - steps.round()) < 1e-3  # not the parts of one that was cut
                motion.append(rows["nodes"][whole] @ self._weights.T)
        motion[0] -= self._at_rest

    def add_forces(self, forces: Array, series: str) -> int:
        """A pattern of floor forces, each shared out by mass. Returns its tag."""
        ops, model, tag = self.ops, self.model, self._next_tag()
        ops.timeSeries(series, tag)
        ops.pattern("Plain", tag, tag)
        for shares, force in zip(model.floors.shares, forces.tolist(), strict=True):
            for node, share in shares.items():
                load = [0.0] * ops.getNDF(node)[0]
                load[model.freedom - 1] = share * force / model.newtons
                ops.load(node, *load)
        return tag

    def add_ground_motion(self, acceleration: Array, step: float) -> None:
        # A Path series is zero from its last sample on, hence one sample more.
        values, tag = (acceleration / self.model.metres).tolist(), self._next_tag()
        self.ops.timeSeries("Path", tag, "-dt", step, "-values", *values, values[-1])
        self.ops.pattern("UniformExcitation", tag, self.model.freedom, "-accel", tag)

    def _next_tag(self) -> int:
        self._tag += 1
        return self._tag
