"""The tasks that a campaign hands to its workers."""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from analyses import (
    ENGINES,
    EngineError,
    Response,
    elastic_history,
    engine_version,
    modal,
    nonlinear_history,
    pushover,
)
from analyses.history import integrated_elastic_history, superposed_history
from analyses.outside import Building
from approximations import Motion
from comparisons.databank.keys import digest, methods_version, source_version
from comparisons.databank.rows import Case, EstimatesRow, ResponseRow, frame_for
from comparisons.databank.stored_frame import StoredFrame
from comparisons.workers.task import SET_UP_SECONDS, Name, Shared
from frames import Frame, FrameError
from records import Record, RecordError

FORESEEN = (FrameError, RecordError, EngineError)


def code_version() -> str:
    """A digest that differs between two installs whose tasks may give different results."""
    sources = [source_version(package) for package in ("frames", "analyses", "comparisons")]
    return digest([engine_version(engine) for engine in ENGINES], sources, methods_version())


code_version()  # now, so that it describes the code that was just loaded


class SetUp:
    foreseen = FORESEEN
    needs: ClassVar[tuple[Name, ...]] = ()
    time_limit = SET_UP_SECONDS

    def warm_up(self, shared: Shared) -> None:
        pass


@dataclass(frozen=True)
class MeasureRecord(SetUp):
    key: str
    record: Record
    leaks_memory = False

    def __str__(self) -> str:
        return f"measuring record {self.record.name!r}"

    def run(self, shared: Shared) -> str:
        return json.dumps(self.record.measures())


@dataclass(frozen=True)
class CheckFrame(SetUp):
    """Modes, and for nonlinear work the gravity check and a pushover with these settings."""

    key: str
    frame: Building
    engine: str
    pushover: Mapping[str, Any] | None
    for_methods: bool = False  # also the modal pushovers that approximate methods read
    # These are kept: scales to a given Sa, and so the keys of histories, hang on T's last digit.
    stored_modes: Mapping[str, Any] | None = None

    @property
    def leaks_memory(self) -> bool:
        return self.engine == "opensees"  # its memory grows whatever is wiped

    def __str__(self) -> str:
        return f"checking frame {self.frame.name!r}"

    def run(self, shared: Shared) -> str:
        """As JSON, which is slow to write and is how a databank holds it."""
        frame, engine = self.frame, self.engine
        if self.pushover is not None and self.for_methods:
            stored = StoredFrame.analysed(frame, engine=engine, **self.pushover)
        elif self.pushover is not None:
            pushed = pushover(frame, engine=engine, **self.pushover)
            stored = StoredFrame(frame, modal(frame, engine=engine), pushed)
        else:
            stored = StoredFrame(frame, modal(frame, engine=engine))
        kept = {"modes": self.stored_modes} if self.stored_modes else {}
        return json.dumps(stored.properties() | kept)


_warm: set[tuple[str, str]] = set()
_roofs: dict[bytes, float | None] = {}  # by response, from a history to the end of its batch


@dataclass(frozen=True, slots=True)
class RunCase:
    """One history."""

    case: Case
    collapse_drift: float
    refine: int
    time_limit: float
    foreseen = FORESEEN

    @property
    def needs(self) -> tuple[Name, ...]:
        return _names(self.case)

    @property
    def leaks_memory(self) -> bool:
        return self.case.engine == "opensees"

    @property
    def _elastic(self) -> bool:
        return self.case.analysis.startswith("elastic")

    def warm_up(self, shared: Shared) -> None:
        """The estimates too, whose memory would otherwise pass for a leak."""
        case = self.case
        if case.role == "audit" or (case.engine, case.analysis) in _warm:
            return
        frame, record = (shared[name] for name in self.needs)
        # OpenSees has nothing to compile, and even a short history costs it much.
        if case.engine == "fast" or (self._elastic and isinstance(frame.frame, Frame)):
            self._history(frame, Record("warm-up", 0.01, np.array([0.0, 0.1, 0.0])))
        EstimatesRow.of(case.analysis, frame.summary, Motion(record, case.scale), None)
        _warm.add((case.engine, case.analysis))

    def run(self, shared: Shared) -> ResponseRow:
        frame, record = (shared[name] for name in self.needs)
        start = time.perf_counter()
        row = ResponseRow.of(self._history(frame, record), time.perf_counter() - start)
        if self.case.estimates:
            _roofs[self.case.response] = row.roof
        return row

    def _history(self, stored: StoredFrame, record: Record) -> Response:
        case = self.case
        frame = frame_for(stored.frame, case.analysis)
        rules: dict[str, Any] = {"engine": case.engine, "refine": self.refine}
        if not self._elastic:
            rules["collapse_drift"] = self.collapse_drift
            return nonlinear_history(frame, record, scale=case.scale, **rules)
        if isinstance(frame, Frame) and case.role == "audit":
            return integrated_elastic_history(frame, record, scale=case.scale)
        if isinstance(frame, Frame) and frame is stored.frame:  # whose modes are at hand
            return _times(_superposed(_ElasticFrame.of(stored), record, self.refine), case.scale)
        return _times(_elastic_history(frame, record, **rules), case.scale)


@dataclass(frozen=True)
class EstimateCases:
    """Ends a batch with the estimates of all its cases, which share one analysis.

    A case gets None if its response is not stored and this worker has not just computed it.
    """

    cases: Sequence[Case]
    stored_roofs: Mapping[bytes, float | None]
    foreseen = FORESEEN
    time_limit = SET_UP_SECONDS
    leaks_memory = False

    @property
    def needs(self) -> tuple[Name, ...]:
        return tuple({name for case in self.cases for name in _names(case)})

    def warm_up(self, shared: Shared) -> None:
        pass

    def run(self, shared: Shared) -> list[EstimatesRow | None]:
        roofs = {**self.stored_roofs, **_roofs}
        _roofs.clear()
        known = [case for case in self.cases if case.response in roofs]
        inputs = []
        for case in known:
            frame, record = (shared[name] for name in _names(case))
            inputs.append((frame.summary, Motion(record, case.scale), roofs[case.response]))
        rows = dict(zip(known, EstimatesRow.of_each(self.cases[0].analysis, inputs), strict=True))
        return [rows.get(case) for case in self.cases]


def _names(case: Case) -> tuple[Name, ...]:
    return ("frame", case.frame), ("record", case.record)


@dataclass(frozen=True)
class _ElasticFrame:
    """Frames that differ only in strength are equal as these, and so share an elastic history."""

    stored: StoredFrame = field(compare=False)
    numbers: bytes

    @classmethod
    def of(cls, stored: StoredFrame) -> "_ElasticFrame":
        arrays = stored.summary.story_heights, stored.summary.masses, *vars(stored.modes).values()
        return cls(stored, b"".join(array.tobytes() for array in arrays))


# The scales of one record come in a row, and share what these two give.
@lru_cache(maxsize=8)
def _superposed(frame: _ElasticFrame, record: Record, refine: int) -> Response:
    return superposed_history(frame.stored.modes, frame.stored.summary, record, 1.0, refine)


_elastic_history = lru_cache(maxsize=2)(elastic_history)


def _times(elastic: Response, scale: float) -> Response:
    peaks = "floor_displacements", "drifts", "base_shear", "floor_accelerations"
    return replace(elastic, **{name: scale * getattr(elastic, name) for name in peaks})
