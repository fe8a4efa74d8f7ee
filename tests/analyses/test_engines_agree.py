import math

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from analyses import ENGINES, check_gravity, modal, nonlinear_history, pushover
from frames import Frame, FrameError, Story, section

COLUMNS = [section(f"HEB{depth}") for depth in (200, 240, 280, 340)]
BEAMS = [section(f"IPE{depth}") for depth in (270, 330, 400)]


@st.composite
def small_frames(draw):
    """Irregular in every way: no two members, bays or floors need be alike."""
    bays = draw(st.integers(1, 3))
    story = st.builds(
        Story,
        height=st.floats(2.8, 4.5),
        columns=st.tuples(*[st.sampled_from(COLUMNS)] * (bays + 1)),
        beams=st.tuples(*[st.sampled_from(BEAMS)] * bays),
        mass=st.floats(1e4, 4e4),
        gravity=st.sampled_from([0.0, 1e4, 2.5e4]),
        leaning_load=st.sampled_from([0.0, 2e5]),
    )
    switches = ("p_delta", "shear_deformation", "axial_deformation", "axial_interaction")
    return Frame(
        "random",
        draw(st.tuples(*[st.floats(4, 7)] * bays)),
        draw(st.lists(story, min_size=1, max_size=4)),
        hardening=draw(st.sampled_from([0.03, 0.0, 0.01, 0.1])),
        damping=draw(st.sampled_from([0.03, 0.02, 0.05])),
        hinges=draw(st.sampled_from(["all", "beams"])),
        **{switch: draw(st.booleans()) for switch in switches},
    )


@settings(max_examples=15)
@given(small_frames(), st.floats(0.5, 2))
def test_the_engines_agree_on_random_frames(shaking, frame, scale):
    try:
        check_gravity(frame)
    except FrameError:
        assume(False)
    assert modal(frame).periods == approx(modal(frame, engine="fast").periods, rel=1e-8)

    reference, fast = (pushover(frame, engine=engine) for engine in ENGINES)
    assert (fast.fit.vy, fast.fit.uy) == approx((reference.fit.vy, reference.fit.uy), rel=1e-5)

    reference, fast = (nonlinear_history(frame, shaking, scale=scale, engine=e) for e in ENGINES)
    assert (fast.status, fast.yielded) == (reference.status, reference.yielded)
    assert math.isclose(fast.time_step, reference.time_step)
    assert fast.drifts == approx(reference.drifts, rel=0.005)
    assert fast.floor_displacements == approx(reference.floor_displacements, rel=0.005)
    assert fast.base_shear == approx(reference.base_shear, rel=0.005)
    if fast.status == "ok":
        assert (
            np.abs(fast.residual_drifts - reference.residual_drifts).max() < 0.005 * fast.max_drift
        )
