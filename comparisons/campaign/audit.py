"""Which fast-engine runs are repeated in OpenSees, and what counts as agreement."""

import hashlib
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from comparisons.databank.rows import Case

TOLERANCE = 0.02
NEAR_COLLAPSE = 0.8  # of the collapse drift


class AuditWarning(UserWarning):
    """OpenSees does not confirm the fast engine's results."""


class Run(NamedTuple):
    status: str
    roof: float
    drifts: np.ndarray


class Comparison(NamedTuple):
    fast_status: str
    opensees_status: str
    roof_difference: float  # relative to OpenSees; NaN unless both are "ok"
    drift_difference: float  # in the story where it is largest
    passed: bool
    verdict: str  # "agrees", "disagrees", or "unchecked" when OpenSees gave no answer
    note: str


COLUMNS = Comparison._fields


def sample(runs: Sequence[tuple[Case, float]], share: float, seed: int) -> list[Case]:
    """The most ductile of the (case, ductility) runs, and others drawn by the seed.

    The draw hashes each run's key, so a campaign that grows keeps most of the sample it has paid
    for. Elastic runs are drawn only where there is no nonlinear one.
    """
    runs = [run for run in runs if run[0].analysis.startswith("nonlinear")] or runs
    if not runs or share == 0:
        return []
    most_ductile, _ = max(runs, key=lambda run: (run[1], run[0].response))
    others = {case.response: case for case, _ in runs if case.response != most_ductile.response}
    drawn = sorted(others, key=lambda key: hashlib.sha256(b"%d" % seed + key).digest())
    return [most_ductile, *(others[key] for key in drawn[: sample_size(len(runs), share) - 1])]


def sample_size(runs: int, share: float) -> int:
    return max(1, math.ceil(share * runs - 1e-9)) if runs and share else 0


def compare(fast: Run, reference: Run, tolerance: float, collapse_drift: float) -> Comparison:
    roof = drift = math.nan
    statuses = fast.status, reference.status
    if reference.status not in ("ok", "collapsed"):
        verdict, note = "unchecked", "OpenSees gave no answer"
    elif statuses == ("ok", "ok"):
        roof = _difference(fast.roof, reference.roof)
        drift = _difference(fast.drifts, reference.drifts)
        verdict = _verdict(roof <= tolerance and drift <= tolerance)
        near = max(fast.drifts.max(), reference.drifts.max()) >= NEAR_COLLAPSE * collapse_drift
        note = "near collapse, where small differences grow" if near else ""
    elif statuses == ("collapsed", "collapsed"):
        verdict, note = "agrees", "both collapse"
    elif set(statuses) == {"ok", "collapsed"}:
        # The two may differ by less than the tolerance and still lie either side of the limit.
        peak = (fast if fast.status == "ok" else reference).drifts.max()
        verdict = _verdict(peak >= (1 - tolerance) * collapse_drift)
        note = f"one collapses at a drift of {collapse_drift:g}, the other peaks at {peak:.4f}"
    else:
        verdict, note = "disagrees", "only OpenSees gave an answer"
    return Comparison(*statuses, roof, drift, verdict == "agrees", verdict, note)


def complaint(verdicts: Sequence[str]) -> str:
    """Why the audit fails, or "" if it passes or there was none."""
    verdicts = list(verdicts)
    if disagreeing := verdicts.count("disagrees"):
        return (
            f"the audit failed: in {disagreeing} of {len(verdicts)} runs the fast engine and "
            f"OpenSees differ by more than {TOLERANCE:.0%} or end differently. All results are "
            "kept, and audit.csv lists the runs. Use --engine opensees for numbers that you publish"
        )
    if verdicts and "agrees" not in verdicts:
        return (
            "the audit failed: OpenSees finished none of its runs, so nothing confirms the fast "
            "engine. All results are kept. Raise `audit`, or try `storydrift doctor`"
        )
    return ""


def _verdict(agrees: bool) -> str:
    return "agrees" if agrees else "disagrees"


def _difference(value: float | np.ndarray, reference: float | np.ndarray) -> float:
    return float(np.max(np.abs(value - reference) / np.maximum(reference, 1e-300)))
