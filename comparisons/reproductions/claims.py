"""A paper's claim as numbers with limits, and the one rule that turns them into a verdict."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import pandas as pd

HOLDS, IN_PART, FAILS, NOT_TESTED = VERDICTS = ("holds", "holds in part", "fails", "not tested")
_LISTED = 5  # more values than this are shown as a range
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Check:
    """One of our numbers and the limits that the paper sets it. NaN: it could not be measured."""

    label: str
    ours: float
    low: float
    high: float
    published: float | str
    tolerance: str

    @property
    def measured(self) -> bool:
        return not math.isnan(self.ours)

    @property
    def passed(self) -> bool:
        return bool(self.low - _ROUNDING <= self.ours <= self.high + _ROUNDING)


def relative(label: str, ours: float, published: float, share: float) -> Check:
    margin = abs(published) * share
    return replace(absolute(label, ours, published, margin), tolerance=f"±{100 * share:g}%")


def absolute(label: str, ours: float, published: float, margin: float) -> Check:
    low, high = published - margin, published + margin
    return Check(label, float(ours), low, high, published, f"±{margin:g}")


def bounded(
    label: str, ours: float, published: str, low: float = -math.inf, high: float = math.inf
) -> Check:
    """For a claim that is made in words, or as a limit."""
    tolerance = f"{low:g} to {high:g}"
    if math.isinf(low) or math.isinf(high):
        tolerance = f"≤ {high:g}" if math.isinf(low) else f"≥ {low:g}"
    return Check(label, float(ours), low, high, published, tolerance)


@dataclass(frozen=True)
class Claim:
    statement: str
    checks: Sequence[Check]
    lacking: str = ""  # what keeps it from being tested

    @property
    def measured(self) -> list[Check]:
        return [] if self.lacking else [check for check in self.checks if check.measured]

    @property
    def passed(self) -> int:
        return sum(check.passed for check in self.measured)

    @property
    def verdict(self) -> str:
        """It holds if every check passes, and in part if half of those measured do."""
        if not self.measured:
            return NOT_TESTED
        if self.passed == len(self.checks):
            return HOLDS
        return IN_PART if 2 * self.passed >= len(self.measured) else FAILS

    @property
    def note(self) -> str:
        if not self.measured:
            return self.lacking or "no case falls in its range"
        unmeasured = [check.label for check in self.checks if not check.measured]
        if len(unmeasured) > 2:
            return f"{len(unmeasured)} checks not measured"
        return f"not measured: {'; '.join(unmeasured)}" if unmeasured else ""


def unless(lacking: str, claims: Iterable[Claim]) -> list[Claim]:
    """The claims, left untested if anything is lacking."""
    return [replace(claim, lacking=claim.lacking or lacking) for claim in claims]


def claims_table(claims: Sequence[Claim]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "number": number,
            "claim": claim.statement,
            "published": _summary([check.published for check in claim.checks], "g"),
            "ours": _summary([c.ours for c in claim.checks] if claim.measured else [], "#.3g"),
            "tolerance": ", ".join(dict.fromkeys(check.tolerance for check in claim.checks)),
            "verdict": claim.verdict,
            "passed": claim.passed,
            "measured": len(claim.measured),
            "note": claim.note,
        }
        for number, claim in enumerate(claims, 1)
    )


def checks_table(claims: Sequence[Claim]) -> pd.DataFrame:
    """Every number behind the verdicts."""
    rows = [
        (number, check.label, check.published, check.ours, check.low, check.high, check.passed)
        for number, claim in enumerate(claims, 1)
        for check in claim.measured
    ]
    return pd.DataFrame(
        rows, columns=["number", "check", "published", "ours", "low", "high", "passed"]
    )


def _summary(values: Sequence[float | str], form: str) -> str:
    def text(value: float | str) -> str:
        if isinstance(value, str):
            return value
        if math.isnan(value):
            return "none"
        digits = format(value, "g" if float(value).is_integer() else form).rstrip(".")
        return digits.replace("-", "−")  # a spreadsheet would take a hyphen for a formula

    numbers = [value for value in values if not isinstance(value, str) and not math.isnan(value)]
    if len(values) > _LISTED and numbers:
        return " to ".join(dict.fromkeys((text(min(numbers)), text(max(numbers)))))
    texts = [text(value) for value in values]
    return ", ".join(texts if numbers and form != "g" else _once_if_alike(texts))


def _once_if_alike(texts: list[str]) -> list[str]:
    return texts[:1] if len(set(texts)) == 1 else texts
