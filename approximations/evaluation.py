"""Run one method on one case, and let through only what can be a result."""

import math
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

from approximations.arrays import read_only
from approximations.errors import (
    PREDICTS_COLLAPSE,
    Collapse,
    FormulaError,
    MissingInput,
    Unavailable,
)
from approximations.inputs.motion import Motion
from approximations.inputs.summary import FrameSummary
from approximations.registry import Method, builtin_method, method_of
from frames import Frame
from records import DesignSpectrum, Record
from records.errors import OutsideSpectrum

Inputs = tuple[FrameSummary, Motion, float | None]  # a case, with its exact roof displacement


@dataclass(eq=False, slots=True)
class Estimate:
    """What a method made of a case. Outside its range it may still have values."""

    values: dict[str, float]  # by quantity; empty when there is no result
    profile: np.ndarray | None = None
    in_range: bool = True
    reason: str = ""  # why it is not in range
    error: Exception | None = None  # the formula raised, or returned the wrong kind of thing


def evaluate(
    method: Method | Callable[..., Any] | str,
    frame: FrameSummary,
    motion: Motion | Record | DesignSpectrum,
    *,
    exact_roof: float | None = None,
    coefficients: Mapping[str, float] | None = None,
) -> Estimate:
    """One method's estimate. `method` is a formula, or the name of a built-in one.

    Whatever the formula does, the outcome is recorded in the estimate and nothing is raised.

    Args:
        exact_roof: the exact peak roof displacement in m, for a method that asks for it.
        coefficients: values by name, in place of the formula's defaults.
    """
    if isinstance(method, str):
        method = builtin_method(method)
    if isinstance(frame, Frame):
        raise FormulaError("a Frame needs analysing first: give it to storydrift.evaluate")
    if not isinstance(motion, Motion):
        motion = Motion(motion)
    return evaluate_all([method], frame, motion, exact_roof, coefficients)[0]


def evaluate_all(
    methods: Iterable[Method | Callable[..., Any]],
    frame: FrameSummary,
    motion: Motion,
    exact_roof: float | None = None,
    coefficients: Mapping[str, float] | None = None,
) -> list[Estimate]:
    """Several methods on one case."""
    return evaluate_cases(methods, [(frame, motion, exact_roof)], coefficients)[0]


def evaluate_cases(
    methods: Iterable[Method | Callable[..., Any]],
    cases: Sequence[Inputs],
    coefficients: Mapping[str, float] | None = None,
) -> list[list[Estimate]]:
    """By case and method. Each method takes all the cases in a row, which is quicker."""
    found: list[list[Estimate]] = [[] for _ in cases]
    invalid = _InvalidOperations()
    # NaN and overflow are reported case by case, not as a stream of warnings.
    with np.errstate(all="ignore", invalid="call", call=invalid):
        for method in methods:
            for estimates, (frame, motion, roof) in zip(found, cases, strict=True):
                estimates.append(_estimate(method, frame, motion, roof, coefficients, invalid))
    return found


def _estimate(
    method: Method | Callable[..., Any],
    frame: FrameSummary,
    motion: Motion,
    exact_roof: float | None,
    coefficients: Mapping[str, float] | None,
    invalid: "_InvalidOperations",
) -> Estimate:
    reason = invalid.place = ""
    try:
        if not isinstance(method, Method):
            method = method_of(method)
        keywords = dict(coefficients) if coefficients else {}
        if lacking := method.lacks(frame, motion):
            return Estimate({}, None, False, lacking)
        if method.uses_exact_roof:
            if exact_roof is None or not 0 < exact_roof < math.inf:
                raise MissingInput("there is no exact roof displacement")
            keywords["exact_roof"] = exact_roof
        if method.regular_only and frame.irregularity:
            reason = f"the frame is irregular: it has {frame.irregularity}"
        elif method.check is not None:
            reason = _reason(method.check(frame, motion))
        result = method.function(frame, motion, **keywords)
        values, profile = _read_result(result, method.quantity, frame.stories)
    except MissingInput as missing:
        return Estimate({}, None, False, str(missing))
    except (Unavailable, OutsideSpectrum) as missing:
        why = str(missing) or "the formula declined the case"
        if isinstance(missing, Collapse):
            why = f"{PREDICTS_COLLAPSE}: {missing}".removesuffix(": ")
        elif why == "the result is NaN":
            why += invalid.cause()
        return Estimate({}, None, False, f"{why}; {reason}" if reason not in why else why)
    except SystemExit:
        stopped = FormulaError("the formula called exit(); raise Unavailable to decline a case")
        return Estimate({}, None, False, str(stopped), stopped)
    except Exception as error:
        return Estimate({}, None, False, f"{type(error).__name__}: {error}", error)
    return Estimate(values, profile, not reason, reason)


class _InvalidOperations:
    """Hears from numpy of each operation that makes a NaN, and keeps the place of the first."""

    place = ""

    def __call__(self, kind: str, flag: int) -> None:
        caller: FrameType | None = sys._getframe(1)
        while caller and caller.f_globals.get("__name__", "").startswith(("numpy.", "scipy.")):
            caller = caller.f_back
        if caller and not self.place:
            self.place = f"{Path(caller.f_code.co_filename).name}, line {caller.f_lineno}"

    def cause(self) -> str:
        if not self.place:
            return '; to give a reason, raise Unavailable("why")'
        return f", after 0/0 or the root or logarithm of a negative number in {self.place}"


def _reason(verdict: object) -> str:
    if verdict is None or isinstance(verdict, str):
        return verdict or ""
    raise FormulaError(
        f"check must return the reason why a case is out of range, or None, not {verdict!r}"
    )


def _read_result(
    result: object, quantity: str, stories: int
) -> tuple[dict[str, float], np.ndarray | None]:
    if isinstance(result, float) and quantity != "profile":
        return {quantity: _positive(float(result))}, None
    array = _real_array(result)
    if array.size == 1 and quantity != "profile":
        return {quantity: _positive(array.item())}, None
    if quantity not in ("max_drift", "profile"):
        raise FormulaError(f'a "{quantity}" formula returns one number, not shape {array.shape}')
    if array.shape != (stories,):
        got = f"shape {array.shape}" if array.ndim else "one number"
        raise FormulaError(f"a profile is one drift for each of the {stories} stories, not {got}")
    drifts = array.tolist()
    if not (min(drifts) > 0 and sum(drifts) < math.inf):  # a NaN fails the second
        drifts = [_positive(drift) for drift in drifts]
    return {"max_drift": max(drifts), "ground_drift": drifts[0]}, array


def _real_array(result: Any) -> np.ndarray:
    if result is None:
        raise FormulaError("the formula returned None: is a `return` missing?")
    array = np.asarray(result)
    if array.dtype.kind == "c":
        raise Unavailable("the result is complex")
    if array.dtype.kind not in "fiu":
        raise FormulaError(f"a formula returns numbers, not {type(result).__name__}")
    return read_only(array)


def _positive(value: float) -> float:
    if 0 < value < math.inf:
        return value
    kind = "zero" if value == 0 else "negative" if value < 0 else "infinite" if value > 0 else "NaN"
    raise Unavailable(f"the result is {kind}")
