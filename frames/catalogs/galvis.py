"""The 17-story pre-Northridge building of Francisco Galvis (Stanford, 2022).

Every value is that of the OpenSees script in the example of galvisf/frame_postprocess (MIT
licence), in kips and inches. His hinges follow ASCE 41's backbones and do not wear. His welds and
splices also break, by the stress in their fibres, which no rotation stands for; they are left out.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from frames.catalogs.schedules import shapes
from frames.files.explicit import explicit_frame
from frames.frame import COMPOSITE_INERTIA, Frame, Section, Story
from frames.gravity_frame import GravityFrame
from frames.keys import KIP
from frames.overrides import HingeOverride
from frames.units import inch

NAME = "galvis"
DESCRIPTION = "A 17-story pre-Northridge building with setbacks, slabs and gravity framing"

FY_KSI, BAYS = 47.3, 9
COLUMNS = "W14x426*3 398*2 370*2 342*5 311*5"
BEAMS = [
    *["W21x147"] * 3,
    "I30.8x15.1x0.77x1.3in",
    *["I30.6x15x0.69x1.15in"] * 4,
    *["I23.7x12.8x1.1x1.99in"] * 4,
    *["I23.4x12.7x1x1.79in"] * 5,
]
SET_BACK = [*[0] * 9, 1, 2, 3, *[5] * 5]  # the bays that each story lacks on the left
MODEL = {
    "bay_width_in": [360] * BAYS,
    "story_height_in": [168, *[156] * 6, *[120] * 8, 127, 150],
    "joint_load_kip": [
        *(41.7789, *[41.6094] * 6, 41.1007, 41.7282, 41.3477, 40.8775, 40.2825),
        *(*[38.4708] * 3, 38.6716, 74.4857),
    ],
    "leaning_load_kip": [
        *(1153.0978, *[1148.4182] * 6, 1134.3796, 525.7758, 457.7196, 389.6206, 321.454),
        *(*[184.6596] * 3, 185.6238, 357.5314),
    ],
    # His gravity frame's masses sit one floor below their loads.
    "floor_weight_kip": [
        *(1566.176, *[1564.6316] * 5, 1550.5776, 936.9875, 875.057, 761.8139, 648.5708),
        *(466.5246, 376.9108, 376.9108, 377.9147, 550.9647, 372.3934),
    ],
    "fy_ksi": FY_KSI,
    "e_ksi": 29000,
    "inner_doubler_in": 1.0,
    "hinge_model": "imk",
    "panel_zones": "skiadopoulos",
    "slab": "composite",
    "slab_offset_in": 3 + 3.25 / 2,
    # He asks for 2 % Rayleigh damping, but OpenSees ignores the flag that gives its mass term.
    "damping_kind": "stiffness",
    "damping": 0.0032,
}
LOOPS = {"loops": "peak-oriented", "lambda": 0.0, "theta_u": 1.0}  # OpenSees's Hysteretic
# He lowers each inertia for shear by half of what a Timoshenko member loses, before the slab's 1.4.
SHEAR_AREAS = {"columns": 2.0, "beams": 2.0 * COMPOSITE_INERTIA}
# His slab leaves My alone: Mc/My, the residual, and the factors on θp and θpc.
SLAB = {"sagging": (1.15, 0.3, 1.8, 1.35), "hogging": (1.05, 0.2, 0.95, 0.95)}
GRAVITY_BEAM_AREA, GRAVITY_BEAM_INERTIA = 94.4, 4896.0

# Story, bays, My, and the bare beam's θp and θpc.
BEAM_HINGES = """
 1 1-5,8-9 17643 0.0405 0.0136
 1 7       17643 0.0324 0.0109
 2 1-9     17643 0.0405 0.0136
 3 1-9     17643 0.0405 0.0136
 4 1-9     34632 0.0192 0.007
 5 1       30564 0.0242 0.0089
 5 2-9     30564 0.0194 0.0071
 6 1       30564 0.0242 0.0089
 6 2-9     30564 0.0194 0.0071
 7 1       30564 0.0242 0.0089
 7 2-9     30564 0.0194 0.0071
 8 1-9     30564 0.0194 0.0071
 9 1-9     31215 0.0308 0.0105
10 2       31215 0.0386 0.0131
10 3-9     31215 0.0308 0.0105
11 3       31215 0.0386 0.0131
11 4-9     31215 0.0308 0.0105
12 4       31215 0.0386 0.0131
12 5-9     31215 0.0308 0.0105
13 6       27882 0.0311 0.0106
13 7-9     27882 0.0249 0.0085
14 6       27882 0.0311 0.0106
14 7-9     27882 0.0249 0.0085
15 6       27882 0.0311 0.0106
15 7-9     27882 0.0249 0.0085
16 6       27882 0.0311 0.0106
16 7-9     27882 0.0249 0.0085
17 6       27882 0.0311 0.0106
17 7-9     27882 0.0249 0.0085
"""
# Story, lines, My, Mc/My, θp, θpc and the residual.
COLUMN_HINGES = """
 1 1    38502 1.3987 0.0782 0.0706 0.843
 2 1    38792 1.4855 0.0851 0.0787 0.8494
 3 1    39082 1.4902 0.0866 0.0801 0.8557
 4 1    36181 1.4852 0.0851 0.0797 0.8595
 5 1    36466 1.508  0.0877 0.0827 0.8662
 6 1    33692 1.4808 0.0846 0.0806 0.871
 7 1    33973 1.486  0.0863 0.0822 0.8783
 8 1    31234 1.622  0.0922 0.0927 0.8844
 9 1    31508 1.611  0.0931 0.0932 0.8921
 1 2    38214 1.3948 0.0769 0.0693 0.8367
 2 2    38505 1.4809 0.0837 0.0773 0.8431
 3 2    38794 1.4856 0.0852 0.0787 0.8494
 4 2    35898 1.4803 0.0836 0.0782 0.8527
 5 2    36183 1.503  0.0862 0.0811 0.8595
 6 2    33412 1.4757 0.083  0.0789 0.8638
 7 2    33693 1.4809 0.0846 0.0806 0.8711
 8 2    30959 1.615  0.0904 0.0907 0.8766
 9 2    31233 1.6041 0.0913 0.0913 0.8843
10 2    31510 1.5934 0.0922 0.0919 0.8922
 1 3    37930 1.391  0.0756 0.0681 0.8305
 2 3    38221 1.4763 0.0823 0.0759 0.8369
 3 3    38510 1.481  0.0837 0.0773 0.8432
 4 3    35618 1.4755 0.0821 0.0767 0.8461
 5 3    35903 1.498  0.0847 0.0796 0.8529
 6 3    33136 1.4706 0.0815 0.0774 0.8567
 7 3    33417 1.4758 0.0831 0.079  0.8639
 8 3    30687 1.6081 0.0886 0.0888 0.8689
 9 3    30961 1.5974 0.0895 0.0894 0.8766
10 3    31239 1.5868 0.0904 0.09   0.8845
11 3    31514 1.5935 0.0922 0.0919 0.8923
 1 4-5  37650 1.3873 0.0743 0.0668 0.8244
 2 4-5  37941 1.4718 0.0809 0.0745 0.8307
 3 4-5  38230 1.4764 0.0823 0.0759 0.8371
 4 4-5  35342 1.4707 0.0806 0.0753 0.8395
 5 4-5  35627 1.493  0.0832 0.0781 0.8463
 6 4-5  32864 1.4656 0.0799 0.0758 0.8496
 7 4-5  33145 1.4708 0.0815 0.0774 0.8569
 8 4-5  30419 1.6012 0.0868 0.0869 0.8613
 9 4-5  30693 1.5907 0.0877 0.0875 0.8691
10 4-5  30970 1.5803 0.0886 0.0881 0.8769
11 4-5  31246 1.587  0.0904 0.09   0.8847
12 4-5  31518 1.5936 0.0922 0.092  0.8924
 1 6-10 36061 1.366  0.0673 0.0601 0.7896
 2 6-10 36352 1.4463 0.0733 0.0671 0.7959
 3 6-10 36641 1.4509 0.0747 0.0684 0.8023
 4 6-10 33777 1.4438 0.0727 0.0674 0.8024
 5 6-10 34062 1.4651 0.075  0.07   0.8091
 6 6-10 31321 1.4374 0.0716 0.0674 0.8097
 7 6-10 31602 1.4425 0.073  0.0689 0.817
 8 6-10 28899 1.5626 0.0772 0.0767 0.8183
 9 6-10 29172 1.5532 0.0781 0.0773 0.826
10 6-10 29450 1.5438 0.079  0.078  0.8339
11 6-10 29725 1.5504 0.0807 0.0798 0.8416
12 6-10 29997 1.5569 0.0824 0.0815 0.8494
13 6-10 27014 1.516  0.0774 0.0776 0.8524
14 6-10 27268 1.5216 0.0791 0.0793 0.8604
15 6-10 27522 1.5279 0.0808 0.0811 0.8684
16 6-10 27775 1.5036 0.0809 0.0807 0.8764
17 6-10 28030 1.4207 0.0777 0.0756 0.8845
"""
# By story: a gravity column's A, I and Z, the beam's Mp, and the column's Mc/My, θp, θpc, residual.
GRAVITY_FRAME = """
756    31015 4870   97900 1.2682 0.0641 0.0619 0.9
756    30583 4870   97900 1.2923 0.0658 0.0641 0.9
677    22445 3860   97900 1.2914 0.0708 0.0644 0.9
677    22445 3860   97900 1.2914 0.0708 0.0644 0.9
568    21612 3550   97900 1.2294 0.0533 0.0540 0.9
568    21612 3550   97900 1.2294 0.0533 0.0540 0.9
500    15253 2750   97900 1.2290 0.0584 0.0554 0.9
500    14524 2750   97900 1.3120 0.0642 0.0631 0.9
254.15 7034  1365   61187 1.2681 0.0566 0.0568 0.9
234.6  6493  1260   57108 1.2681 0.0566 0.0568 0.9
160.05 5216  951.5  48950 1.0982 0.0195 0.0349 0.5
160.05 5216  951.5  44871 1.0982 0.0195 0.0349 0.5
102.15 1883  439.2  32633 1.1780 0.0451 0.0458 0.9
102.15 1883  439.2  32633 1.1780 0.0451 0.0458 0.9
70.2   2184  391.95 32633 1.1145 0.0223 0.0247 0.9
70.2   2209  391.95 32633 1.1079 0.0220 0.0242 0.9
31.86  362   103.95 32633 1.0441 0.0172 0.0282 0.5
"""


def builders() -> dict[str, Callable[[], Frame]]:
    return {f"{NAME}/17s": _build}


def _build() -> Frame:
    def rows(sections: list[str], count: int) -> list[list[str]]:
        pairs = zip(sections, SET_BACK, strict=True)
        return [["none"] * lacking + [name] * (count - lacking) for name, lacking in pairs]

    members = {"columns": rows(shapes(COLUMNS), BAYS + 1), "beams": rows(BEAMS, BAYS)}
    members["beams"][0][5] = "none"
    frame = explicit_frame({"name": f"{NAME}/17s"} | members | MODEL)
    stories, hinges = tuple(map(_stiffer_in_shear, frame.stories)), tuple(_backbones())
    return replace(frame, stories=stories, gravity_frame=_gravity_frame(), hinge_overrides=hinges)


def _stiffer_in_shear(story: Story) -> Story:
    def scaled(kind: str) -> tuple[Section, ...]:
        sections, factor = getattr(story, kind), SHEAR_AREAS[kind]
        return tuple(replace(each, shear_area=factor * each.shear_area) for each in sections)

    return replace(story, columns=scaled("columns"), beams=scaled("beams"))


def _gravity_frame() -> GravityFrame:
    def section(name: str, area: float, inertia: float, modulus: float) -> Section:
        return Section(name, area * inch**2, inertia * inch**4, modulus * inch**3)

    rows = [[float(word) for word in row] for row in _rows(GRAVITY_FRAME)]
    beam = GRAVITY_BEAM_AREA, GRAVITY_BEAM_INERTIA
    return GravityFrame(
        columns=[section("equivalent", *row[:3]) for row in rows],
        column_count=2,
        beams=[section("equivalent", *beam, row[3] / FY_KSI) for row in rows],
        connection_count=2,
    )


def _backbones() -> Iterator[HingeOverride]:
    names = "mc_over_my", "theta_p", "theta_pc", "residual"
    yield HingeOverride(LOOPS)
    for story, bays, my, theta_p, theta_pc in _rows(BEAM_HINGES):
        for bending, (cap, residual, rise, fall) in SLAB.items():
            backbone = cap, rise * float(theta_p), fall * float(theta_pc), residual
            values = dict(zip(names, backbone, strict=True), my=float(my) * KIP * inch)
            yield HingeOverride(values, "beams", (int(story),), _places(bays), bending=bending)
    for story, lines, my, *words in _rows(COLUMN_HINGES):
        values = dict(zip(names, map(float, words), strict=True), my=float(my) * KIP * inch)
        yield HingeOverride(values, "columns", (int(story),), _places(lines))
    for number, row in enumerate(_rows(GRAVITY_FRAME), 1):
        values = dict(zip(names, map(float, row[4:]), strict=True), my_over_mp=1.0)
        yield HingeOverride(values | LOOPS, "gravity_columns", (number,))


def _rows(table: str) -> list[list[str]]:
    return [row.split() for row in table.strip().splitlines()]


def _places(text: str) -> tuple[int, ...]:
    """ "2-4" is 2, 3 and 4, and "1,5" is 1 and 5."""
    spans = ([int(end) for end in span.split("-")] for span in text.split(","))
    return tuple(place for span in spans for place in range(span[0], span[-1] + 1))
