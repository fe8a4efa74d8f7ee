"""Vy and uy of a curve that a user brings, by each rule."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analyses import Bilinear, EquivalentSdof, Pushover
from analyses.capacity import (
    DEFAULT_TARGET,
    FITS,
    NoFit,
    fit_at_target,
    parse_target,
    straight_until,
)
from comparisons.errors import CampaignError
from comparisons.inputs.curves import CYCLIC, Curve
from comparisons.inputs.values import check_choice, positive
from comparisons.one_frame.code_target import CodeTarget, shortfall
from comparisons.one_frame.pushovers import yield_row

GRADUAL = 0.2  # a second slope this steep, beside the first


@dataclass(frozen=True)
class CurveFacts:
    """What a curve does not show of its building. Each is needed only by some targets."""

    height: float | None = None  # m
    period: float | None = None  # the first, elastic; s
    gamma: float | None = None  # Γ or C0, with the mode shape 1 at the roof

    def __post_init__(self) -> None:
        for name, flag, most in (("height", "-m", 1000), ("period", "-s", 20), ("gamma", "", 3)):
            if (value := getattr(self, name)) is not None:
                positive(f"--{name}{flag}", value, most)


@dataclass(frozen=True, eq=False)
class FittedCurve:
    name: str
    curve: Curve
    fits: dict[str, Pushover] = field(default_factory=dict)  # by rule
    rows: list[dict[str, Any]] = field(default_factory=list)  # likewise, as for a frame


def fit_curve(
    name: str, curve: Curve, rule: str | None, target: str | CodeTarget, facts: CurveFacts
) -> FittedCurve:
    """With no `rule`, by each of them, or by the code's own."""
    rules = [rule] if rule else list(FITS)
    roof, shear, notes = curve.roof, curve.base_shear, [CYCLIC] * curve.cyclic
    elastic_end, stiffness = straight_until(roof, shear)
    mass = stiffness * (facts.period / (2 * math.pi)) ** 2 if facts.period else None
    code: dict[str, Any] = {}
    if isinstance(target, CodeTarget):
        if not (mass and facts.gamma):
            raise CampaignError(
                f"{name}: a code's target needs what a curve does not show. Give the first period "
                "with --period-s, and its participation at the roof (Γ, or C0) with --gamma"
            )
        code = target.on(roof, shear, facts.gamma, mass)
        rules = [target.fit]
        notes.append(shortfall(code, roof))
        target = f"{code['code_target_m']:.12f}m"
    if parse_target(target).unit == "%" and not facts.height:
        raise CampaignError(f"{name}: a target in % needs the building's height: give --height-m")
    fitted = FittedCurve(name, curve)
    for rule in rules:
        check_choice("--fit", rule, tuple(FITS))
        end, fit, note = _fit(curve, rule, target, facts.height or math.nan, elastic_end)
        if fit and fit.post_yield_ratio > GRADUAL and not note:
            note = "it yields gradually, so the corner may be cracking: try a further --target"
            if target == DEFAULT_TARGET and fit.vy < shear.max() / 2:
                note = (
                    f"up to {target}, the {rule} fit takes a first bend at {fit.vy / 1e3:.4g} kN, "
                    "such as cracking, for yield, so it is taken on to the peak"
                )
                end, fit, _ = _fit(curve, rule, "peak", math.nan, elastic_end)
        sdof = None
        if fit and mass and facts.gamma:
            period = 2 * math.pi * math.sqrt(mass * fit.uy / fit.vy)
            sdof = EquivalentSdof(facts.gamma, mass, period)
        message = "; ".join(filter(None, [note, *notes]))
        fitted.fits[rule] = result = Pushover(roof, shear, (), fit, sdof, end, np.empty(0), message)
        row = yield_row(name, result, period=facts.period or math.nan)
        fitted.rows.append(row | {"fit": rule, "cyclic": curve.cyclic} | code)
    return fitted


def _fit(
    curve: Curve, rule: str, target: str, height: float, elastic_end: float
) -> tuple[float, Bilinear | None, str]:
    roof, shear = curve.roof, curve.base_shear
    try:
        if elastic_end == roof[-1]:
            raise NoFit("the curve is straight")
        goal = parse_target(target)
        return *fit_at_target(roof, shear, FITS[rule], goal, height, elastic_end), ""
    except NoFit as reason:
        # Programs often stop a push early, and a user's curve cannot be pushed further.
        last = FITS[rule](roof, shear, float(roof[-1])) if elastic_end < roof[-1] else None
        if last and target in (DEFAULT_TARGET, "peak"):
            return float(roof[-1]), last, f"the curve ends before {target}, so the fit ends with it"
        return float(roof[-1]), None, f"no yield point: {reason}"
