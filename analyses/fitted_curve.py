"""A `Pushover` from a curve alone, where no hinge tells when the building yields."""

import numpy as np

from analyses.capacity import FITS, NoFit, equivalent_sdof, fit_at_target, parse_target
from analyses.results import Array, Bilinear, Pushover, story_drifts

# Shares by which a secant stiffness falls below the first. Up to ELASTIC the curve counts as
# straight, so that a slight kink is not taken for yield. It has not yielded short of YIELDED.
ELASTIC, YIELDED = 0.005, 0.02
CRACKING = 0.4  # a post-yield ratio above this is that of a building that has only cracked
CRACKING_NOTE = "the fit may take cracking, or a first slight yielding, for the yield point"


def pushover_of(
    shear: Array,
    floors: Array,
    story_heights: Array,
    masses: Array,
    shape: Array,
    fit: str,
    target: str,
    ending: str = "",
) -> Pushover:
    """`floors` is [point, floor], from rest, and `shape` the φ of the load pattern mφ.

    `ending` says why the curve ends early, if it does.
    """
    roof, height, notes = floors[:, -1], float(story_heights.sum()), [ending]
    try:
        target_roof, bilinear = _fit(roof, shear, fit, target, height)
        notes.insert(0, _cracking_note(roof, shear, target_roof, height))
    except NoFit as reason:
        notes.insert(0, f"no yield point: {reason}")
        target_roof, bilinear = float(roof[-1]), None
    drifts = story_drifts(floors, story_heights)
    return Pushover(
        roof=roof,
        base_shear=shear,
        hinges=(),
        fit=bilinear,
        sdof=equivalent_sdof(masses, shape, bilinear) if bilinear else None,
        target_roof=target_roof,
        drifts_at_target=np.array([np.interp(target_roof, roof, story) for story in drifts.T]),
        message="; ".join(filter(None, notes)),
        floor_displacements=floors,
        story_heights=story_heights,
    )


def _fit(roof: Array, shear: Array, fit: str, target: str, height: float) -> tuple[float, Bilinear]:
    secants = shear[1:] / roof[1:]
    softening = 1 - secants / secants[:1]
    if not (softening > YIELDED).any():
        raise NoFit(f"the curve is straight up to {roof[-1] / height:.2%} roof drift")
    kept = [0, *range(max(1, int(np.argmax(softening > ELASTIC))), len(roof))]
    return fit_at_target(roof[kept], shear[kept], FITS[fit], parse_target(target), height)


def _cracking_note(roof: Array, shear: Array, end: float, height: float) -> str:
    """Judged by FEMA's fit whatever the rule, since an elastoplastic one has no second slope."""
    fit = FITS["fema"](roof, shear, end)
    if fit is None or fit.post_yield_ratio <= CRACKING:
        return ""
    return (
        f"{CRACKING_NOTE}: it bends at {fit.uy / height:.2%} roof drift, but keeps "
        f"{fit.post_yield_ratio:.0%} of its stiffness. Fit it further out, with a target such as "
        '"2%" or "peak"'
    )
