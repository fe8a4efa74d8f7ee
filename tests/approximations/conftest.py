import numpy as np
import pytest

from analyses import modal
from approximations import FrameSummary, Motion, YieldPoint, builtin_methods
from records import G, Pulse, pulse_record


@pytest.fixture(scope="session")
def methods():
    return {method.name: method for method in builtin_methods()}


@pytest.fixture(scope="session")
def summarize():
    def summary(frame, yield_point=None):
        modes = modal(frame, engine="fast")
        return FrameSummary(
            name=frame.name,
            story_heights=[story.height for story in frame.stories],
            masses=[story.mass for story in frame.stories],
            rho=frame.rho,
            bays=len(frame.bay_widths),
            damping=frame.damping,
            periods=modes.periods,
            mode_shapes=modes.shapes,
            participation=modes.participation,
            modal_damping=modes.damping,
            yield_point=yield_point,
        )

    return summary


@pytest.fixture(scope="session")
def six_stories():
    """The worked example of Karavasilis et al., with the straight mode shape that it assumes."""
    shape, mass = np.arange(1, 7) / 6, 4e4
    return FrameSummary(
        name="example",
        story_heights=[3.0] * 6,
        masses=[mass] * 6,
        rho=0.47,
        bays=3,
        damping=0.03,
        periods=[1.12],
        mode_shapes=shape[:, None],
        participation=[shape.sum() / (shape @ shape)],
        modal_damping=[0.03],
        yield_point=YieldPoint(0.24 * 6 * mass * G, 0.125, 0.03),
    )


@pytest.fixture(scope="session")
def pulse():
    """The pulse of the Pacoima Dam record."""
    return Motion(pulse_record(Pulse(1.47, 1.15), dt=0.01))
