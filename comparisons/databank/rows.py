"""The rows that a campaign stores for each case."""

import json
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple, Self

import numpy as np

from analyses import Response
from analyses.outside import Building
from approximations import FrameSummary, Method, Motion, builtin_methods
from approximations.evaluation import Estimate, Inputs, evaluate_cases
from approximations.inputs.motion import CASES_AT_ONCE
from comparisons.databank.format import pack, unpack
from comparisons.databank.keys import methods_version
from frames import Frame

NO_P_DELTA = "-no-p-delta"
ANALYSES = ("elastic", "nonlinear", f"elastic{NO_P_DELTA}", f"nonlinear{NO_P_DELTA}")
GIVEN = "given"  # stands as the engine of a response that came from a table of results
FAULTY = "faulty"
FAULT = "a fault in the method: "  # how the reason begins where a method raised


class Case(NamedTuple):
    """One time history. The frame and the record are positions in the campaign."""

    frame: int
    record: int
    scale: float
    analysis: str
    engine: str
    role: str  # "grid", "ida", "audit", or "own" for a history that is run beside a given response
    response: bytes
    estimates: bytes | None  # an audit and an own history have none


def frame_for(frame: Building, analysis: str) -> Building:
    if analysis.endswith(NO_P_DELTA) and isinstance(frame, Frame):
        return replace(frame, p_delta=False)
    return frame


class ResponseRow(NamedTuple):
    """Peaks are kept only when the status is "ok"."""

    status: str
    roof: float | None = None
    ground_drift: float | None = None
    max_drift: float | None = None
    residual_drift: float | None = None
    base_shear: float | None = None
    yielded: bool = False
    time_step: float | None = None
    message: str = ""
    seconds: float | None = None
    floor_displacements: bytes | None = None
    drifts: bytes | None = None
    residual_drifts: bytes | None = None
    floor_acceleration: float | None = None  # absolute, the largest of any floor
    floor_accelerations: bytes | None = None

    @classmethod
    def of(cls, response: Response, seconds: float) -> Self:
        row = cls(
            response.status,
            yielded=bool(response.yielded),
            time_step=float(response.time_step),
            message=response.message,
            seconds=seconds,
        )
        if response.status != "ok":
            return row
        accelerations = response.floor_accelerations
        return row._replace(
            roof=response.roof,
            ground_drift=response.ground_drift,
            max_drift=response.max_drift,
            residual_drift=float(np.abs(response.residual_drifts).max()),
            base_shear=float(response.base_shear),
            floor_displacements=pack(response.floor_displacements),
            drifts=pack(response.drifts),
            residual_drifts=pack(response.residual_drifts),
            floor_acceleration=None if accelerations is None else float(accelerations.max()),
            floor_accelerations=None if accelerations is None else pack(accelerations),
        )


class EstimatesRow(NamedTuple):
    """Every built-in method's word on one case, in the order of `methods_for`."""

    methods_version: str  # FAULTY if a method raised, so that the row never counts as current
    sa: float  # 5 %-damped, at the first period, m/s²
    numbers: bytes  # one for each method and quantity; NaN for none
    in_range: bytes  # one byte a method
    reasons: str  # a JSON list, one a method
    profiled: bytes  # one byte a method: whether it gave a profile
    profiles: bytes  # those profiles, end to end

    @classmethod
    def of(cls, analysis: str, frame: FrameSummary, motion: Motion, roof: float | None) -> Self:
        return cls.of_each(analysis, [(frame, motion, roof)])[0]

    @classmethod
    def of_each(cls, analysis: str, cases: Sequence[Inputs]) -> list[Self]:
        """Elastic estimates are in proportion to the scale, so all scales share one."""
        if not analysis.startswith("elastic"):
            return cls._evaluated(analysis, cases)
        pairs = dict.fromkeys((frame, motion.record) for frame, motion, _ in cases)
        rows = cls._evaluated(analysis, [(frame, Motion(source), None) for frame, source in pairs])
        unscaled = dict(zip(pairs, rows, strict=True))
        return [unscaled[frame, m.record]._times(abs(m.scale)) for frame, m, _ in cases]

    def _times(self, scale: float) -> Self:
        numbers, profiles = (pack(scale * unpack(each)) for each in (self.numbers, self.profiles))
        return self._replace(sa=scale * self.sa, numbers=numbers, profiles=profiles)

    @classmethod
    def _evaluated(cls, analysis: str, cases: Sequence[Inputs]) -> list[Self]:
        methods, rows = methods_for(analysis), []
        for start in range(0, len(cases), CASES_AT_ONCE):
            part = cases[start : start + CASES_AT_ONCE]
            found = zip(part, evaluate_cases(methods, part), strict=True)
            rows += [cls._packed(methods, case[0], case[1], each) for case, each in found]
        return rows

    @classmethod
    def _packed(
        cls,
        methods: tuple[Method, ...],
        frame: FrameSummary,
        motion: Motion,
        estimates: list[Estimate],
    ) -> Self:
        numbers = [estimates[at].values.get(name, math.nan) for at, name in columns_of(methods)]
        reasons = [FAULT + e.reason if e.error else e.reason for e in estimates]
        faulty = [e for e in estimates if e.error]
        profiles = [e.profile for e in estimates if e.profile is not None]
        return cls(
            FAULTY if faulty else methods_version(),
            float(motion.psa(frame.period, 0.05)),
            pack(numbers),
            bytes([estimate.in_range for estimate in estimates]),
            json.dumps(reasons),
            bytes([estimate.profile is not None for estimate in estimates]),
            pack(np.concatenate(profiles) if profiles else []),
        )

    def faults(self, analysis: str) -> list[tuple[str, str]]:
        """The name and the error of each method that raised."""
        if self.methods_version != FAULTY:
            return []
        pairs = zip(methods_for(analysis), json.loads(self.reasons), strict=False)
        return [(m.name, why.removeprefix(FAULT)) for m, why in pairs if why.startswith(FAULT)]


@cache
def methods_for(analysis: str) -> tuple[Method, ...]:
    return tuple(method for method in builtin_methods() if method.analysis == analysis)


@cache
def columns_of(methods: tuple[Method, ...]) -> list[tuple[int, str]]:
    """Of `EstimatesRow.numbers`: the place of each one's method, and its quantity."""
    return [(place, name) for place, method in enumerate(methods) for name in quantities(method)]


def quantities(method: Method) -> tuple[str, ...]:
    return ("max_drift", "ground_drift") if method.quantity == "profile" else (method.quantity,)
