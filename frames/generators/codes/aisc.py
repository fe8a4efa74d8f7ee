"""The rules of AISC 341-16, 358-16 and 360-16 for rolled I shapes, by LRFD and in SI units.

`fy` is the specified yield stress and `e` the modulus, both in Pa.
"""

import numpy as np

from frames.generators.codes.skeleton import Shapes
from frames.model.stiffness import Array
from frames.units import psi

KSI = 1e3 * psi
PHI = 0.9
RY = 1.1  # A992 steel: the expected over the specified yield stress
CPR_REDUCED = 1.15  # (Fy + Fu)/2Fy of A992 (358, 2.4-2)
CPR_WELDED = 1.4  # a welded unreinforced flange (358, 8.7)


def flange_limit(fy: float, e: float) -> float:
    """The largest bf/2tf of a highly ductile member (341, Table D1.1)."""
    return 0.32 * (e / (RY * fy)) ** 0.5


def web_limit(axial: Array | float, area: Array, fy: float, e: float) -> Array:
    """The largest h/tw of a highly ductile member under a compression in N (341, Table D1.1)."""
    ca = axial / (PHI * RY * fy * area)
    light, heavy = 2.57 * (1 - 1.04 * ca), np.maximum(0.88 * (2.68 - ca), 1.57)
    return np.where(ca <= 0.114, light, heavy) * (e / (RY * fy)) ** 0.5


def brace_spacing(shape: Shapes, fy: float, e: float) -> Array:
    """The longest unbraced length in m of a highly ductile beam (341, D1.2b)."""
    return 0.095 * shape.ry * e / (RY * fy)


def compressive_strength(shape: Shapes, length: Array, fy: float, e: float) -> Array:
    """φPn in N for flexural buckling over an effective length in m (360, E3)."""
    euler = np.pi**2 * e * (np.minimum(shape.ry, shape.rx) / length) ** 2
    stocky = fy / euler <= 4.71**2 / np.pi**2
    return PHI * shape.area * np.where(stocky, 0.658 ** (fy / euler) * fy, 0.877 * euler)


def moment_gradient(start: Array, end: Array) -> Array:
    """Cb of a straight moment diagram, whose ends have one sign in single curvature (360, F1-1)."""
    most = np.maximum(np.abs(start), np.abs(end)) + 1e-9
    quarters = np.abs(3 * start + end) + np.abs(start + 3 * end)
    return 12.5 * most / (2.5 * most + 0.75 * quarters + 2 * np.abs(start + end))


def flexural_strength(
    shape: Shapes, length: Array, cb: Array | float, fy: float, e: float
) -> Array:
    """φMn in N·m of a compact shape that is unbraced over a length in m (360, F2)."""
    s, ho = 2 * shape.inertia / shape.d, shape.d - shape.tf
    rts, j = shape.ry * np.sqrt(shape.area * ho / (2 * s)), shape.j / (s * ho)
    lp = 1.76 * shape.ry * (e / fy) ** 0.5
    lr = 1.95 * rts * e / (0.7 * fy) * np.sqrt(j + np.sqrt(j**2 + 6.76 * (0.7 * fy / e) ** 2))
    plastic, slenderness = fy * shape.z, (length / rts) ** 2
    inelastic = plastic - (plastic - 0.7 * fy * s) * (length - lp) / (lr - lp)
    elastic = np.pi**2 * e * s / slenderness * np.sqrt(1 + 0.078 * j * slenderness)
    return PHI * np.minimum(cb * np.where(length <= lr, inelastic, elastic), plastic)


def shear_strength(shape: Shapes, fy: float) -> Array:
    """φVn in N of a rolled web (360, G2.1)."""
    return 0.6 * fy * shape.d * shape.tw


def interaction(axial_ratio: Array, moment_ratio: Array) -> Array:
    """Compression with bending, from P/Pc and M/Mc (360, H1-1)."""
    high, low = axial_ratio + 8 / 9 * moment_ratio, axial_ratio / 2 + moment_ratio
    return np.where(axial_ratio >= 0.2, high, low)


def probable_moment(modulus: Array, fy: float, reduced: bool) -> Array:
    """Mpr in N·m, from the plastic modulus at the hinge (358, 2.4-1)."""
    return (CPR_REDUCED if reduced else CPR_WELDED) * RY * fy * modulus


def column_moment(shape: Shapes, axial: Array, fy: float) -> Array:
    """What a column under a compression in N adds to ΣM*pc (341, E3-2)."""
    return shape.z * np.maximum(fy - axial / shape.area, 1e-3 * fy)


def panel_strength(
    column: Shapes, beam_depth: Array, doubler: Array | float, axial: Array, fy: float
) -> Array:
    """φRn in N of a panel zone, with φ = 1 (341, E3.6e; 360, J10-11 and J10-12)."""
    flanges = 3 * column.bf * column.tf**2 / beam_depth
    squashed = np.clip(1.9 - 1.2 * axial / (fy * column.area), 0.1, 1)
    return 0.6 * fy * (column.d * (column.tw + doubler) + flanges) * squashed


def thinnest_panel(column: Shapes, clear_beam_depth: Array) -> Array:
    """The least thickness in m of the column's web, and of each doubler (341, E3-7)."""
    return (clear_beam_depth + column.d - 2 * column.tf) / 90
