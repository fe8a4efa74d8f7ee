"""Steel sections by name: rolled I shapes, welded boxes, and pairs of either."""

import math
import re
from functools import cache, lru_cache

from frames.errors import FrameError, nearest
from frames.frame import Section
from frames.us_shapes import us_names

MM = 1e-3
NUMBER = r"\d+(?:\.\d+)?"
FORMS = "HEB280, IPE360, W14x22, UB457x191x82, box500x500x20 or 2IPE330"
RIGID = Section("rigid", area=1.0, inertia=math.inf, plastic_modulus=math.inf)


def section(name: str) -> Section:
    """The section that an engineer means by `name`, bent about its strong axis.

    Case and spaces do not matter: "HEB 280", "HE280B", "IPE360", "W14×22", "W360x32.9",
    "UC305x305x97". "box500x400x20" is depth × width × wall in mm, "2IPE330" a pair side by side,
    and "rigid" a beam that neither bends nor yields.
    """
    if not isinstance(name, str) or len(name) > 60:
        raise FrameError(f"a section is a name such as {FORMS}, not {name!r:.70}")
    return _section(name)


def rolled_series(series: str) -> list[Section]:
    """Every section of a series, lightest first: "HEB", "IPE", "W" or one depth, "W14"."""
    wanted = _spelling(series)
    members = [name for name in _library() if wanted in _series_of(name)]
    if not members:
        raise FrameError(
            f"unknown section series {series!r}; use HEA, HEB, HEM, HD, IPE, UB, UC, W, or one "
            "depth of W such as W14"
        )
    return sorted(map(section, members), key=lambda member: member.area)


def i_section(name: str, h: float, b: float, tw: float, tf: float, r: float) -> Section:
    """A parallel-flange I shape with four root fillets of radius `r`. Dimensions are in m."""
    web = h - 2 * tf
    fillet = (1 - math.pi / 4) * r**2
    offset = (5 / 6 - math.pi / 4) * r**3 / fillet if r else 0.0  # centroid from the flange face
    own_inertia = (1 - 5 * math.pi / 16) * r**4 - fillet * offset**2
    arm = web / 2 - offset
    return Section(
        name,
        area=2 * b * tf + web * tw + 4 * fillet,
        inertia=(b * h**3 - (b - tw) * web**3) / 12 + 4 * (own_inertia + fillet * arm**2),
        plastic_modulus=b * tf * (h - tf) + tw * web**2 / 4 + 4 * fillet * arm,
        shear_area=h * tw,
    )


def box_section(name: str, h: float, b: float, t: float) -> Section:
    """A box with square corners and one wall thickness. Dimensions are in m."""
    if not 0 < 2 * t < min(h, b):
        raise FrameError(f"{name}: the wall must be thinner than half the box; all three are in mm")
    if min(h, b) < 40 * MM or t < MM:
        raise FrameError(f"{name}: give depth, width and wall in mm, as in box500x500x20")
    inner_h, inner_b = h - 2 * t, b - 2 * t
    return Section(
        name,
        area=b * h - inner_b * inner_h,
        inertia=(b * h**3 - inner_b * inner_h**3) / 12,
        plastic_modulus=(b * h**2 - inner_b * inner_h**2) / 4,
        shear_area=2 * h * t,
    )


@lru_cache(maxsize=2048)
def _section(name: str) -> Section:
    key = _spelling(name)
    if key == "RIGID":
        return RIGID
    if pair := re.fullmatch(r"2x?([A-Z].*)", key):
        one = _single(_spelling(pair[1]), name, prefix="2")
        doubled = (2 * x for x in (one.area, one.inertia, one.plastic_modulus, one.shear_area))
        return Section(f"2{one.name}", *doubled)
    return _single(key, name)


def _single(key: str, typed: str, prefix: str = "") -> Section:
    if key.startswith("BOX"):
        box = re.fullmatch(rf"BOX({NUMBER})x({NUMBER})x({NUMBER})", key)
        if not box:
            raise FrameError(f"{typed!r}: write a box as depth x width x wall in mm: box500x500x20")
        return box_section(key.lower(), *(float(size) * MM for size in box.groups()))
    if key not in _library():
        match = _closest(key)
        advice = f"did you mean {prefix}{match}?" if match else f"write it as in {FORMS}"
        raise FrameError(f"unknown section {typed!r}; {advice}")
    return i_section(key, **{name: size * MM for name, size in _library()[key].items()})


def _spelling(name: str) -> str:
    """One spelling for each section: HE 280 B is HEB280, and 457×191×82 UB is UB457x191x82."""
    key = re.sub(r"[\s_#-]", "", name).upper()
    key = re.sub(r"(?<=\d)[X×*]", "x", key)
    key = re.sub(r"\.0+(?!\d)", "", key)
    key = re.sub(r"^HE(\d+)([ABM])$", r"HE\2\1", key)
    key = re.sub(r"^(\d+x\d+)(UB|UC)(\d+)$", r"\2\1x\3", key)
    return re.sub(r"^(\d+x\d+x\d+)(UB|UC)$", r"\2\1", key)


@cache
def _library() -> dict[str, dict[str, float]]:
    """Dimensions in mm by name. Only the tables are used: the library meshes for properties."""
    from structuralcodes.geometry import profiles

    tables = (profiles.HE, profiles.IPE, profiles.HD, profiles.UB, profiles.UC, profiles.W)
    library = {_spelling(k): sizes for table in tables for k, sizes in table.parameters.items()}
    metric = map(_spelling, profiles.W.parameters)
    library |= {re.sub(r"x\d+x", "x", name): library[name] for name in metric}
    twins = us_names(list(profiles.W.parameters))
    return library | {us: profiles.W.parameters[name] for us, name in twins.items()}


def _series_of(name: str) -> tuple[str, ...]:
    """The series that list a section. A W shape is listed once, under its US name."""
    letters, numbers = _parts(name)
    if letters != "W":
        return (letters,)
    return ("W", f"W{numbers[0]:g}") if numbers[0] < 100 else ()


def _parts(name: str) -> tuple[str, list[float]]:
    return re.split(r"\d", name)[0], [float(number) for number in re.findall(NUMBER, name)]


def _closest(key: str) -> str | None:
    """The nearest size of the same series or, failing that, the nearest spelling."""
    letters, numbers = _parts(key)
    gaps = []
    for name in _library():
        other_letters, sizes = _parts(name)
        if other_letters == letters and len(sizes) == len(numbers):
            gaps.append(([abs(a - b) for a, b in zip(sizes, numbers, strict=True)], name))
    return min(gaps)[1] if gaps else nearest(key, _library())
