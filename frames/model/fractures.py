"""The plastic rotations at which a pre-Northridge welded connection breaks, and is then lost."""

import math

from frames.sections.shapes import Shape
from frames.units import inch, psi

RESIDUAL = 0.2  # of My, from the bolted web
LEAST_ROTATION = 0.001  # ASCE 41's line reaches zero at a depth of 39 in


def nist_rotations(beam: Shape) -> tuple[float, float]:
    """NIST GCR 17-917-46v2, for beams under and over 24 in deep."""
    depth = beam.depth / inch
    return (0.008, 0.035) if depth >= 24 else (0.046 - 0.0013 * depth, 0.05)


def asce41_rotations(
    beam: Shape, fy: float, clear_span: float, panel_demand: float
) -> tuple[float, float]:
    """ASCE 41-17 for welded flanges, with continuity plates taken as adequate.

    `fy` is in Pa and `clear_span` in m. `panel_demand` is the panel's shear when its beams
    yield, over its strength.
    """
    depth, root = beam.depth / inch, math.sqrt(fy / (1e3 * psi))
    slender = max(
        (beam.flange_slenderness * root - 52) / (65 - 52),
        (beam.web_slenderness * root - 418) / (640 - 418),
    )
    factor = 1 - min(max(slender, 0), 1) / 2
    factor *= 1 if 0.6 <= panel_demand <= 0.9 else 0.8
    factor *= 0.5 ** (max(8 - clear_span / beam.depth, 0) / 3)
    breaks, lost = (factor * x for x in (0.051 - 0.0013 * depth, 0.043 - 0.0006 * depth))
    lost = max(lost, LEAST_ROTATION)
    return min(max(breaks, LEAST_ROTATION), lost), lost
