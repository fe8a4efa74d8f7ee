import json
import math
from dataclasses import replace

import numpy as np
import pytest

from frames import Frame, FrameError, Section, Story, generic_frame, sized_frame

MEMBER = Section("m", 0.01, 1e-4, 1e-3)
STORY = Story(3.0, (MEMBER, MEMBER), (MEMBER,), 1e4)
PORTAL = Frame("portal", (5.0,), (STORY,))


def test_lists_and_integers_make_the_same_hashable_frame():
    story = Story(3, [MEMBER] * 2, [MEMBER], np.int64(10_000))
    frame = Frame("portal", np.array([5]), [story], p_delta=np.True_)
    assert {frame} == {PORTAL}
    assert json.dumps(frame.to_dict()) == json.dumps(PORTAL.to_dict())


def test_frames_survive_json():
    for frame in (generic_frame(3, rho=math.inf, period=0.4), sized_frame(3, rho=0.3, period=0.7)):
        assert Frame.from_dict(json.loads(json.dumps(frame.to_dict()))) == frame


@pytest.mark.parametrize(
    ("original", "change", "message"),
    [
        (MEMBER, {"inertia": -1}, "section m: inertia must be positive"),
        (MEMBER, {"area": math.inf}, "area must be finite"),
        (STORY, {"height": -3}, "height must be positive, not -3"),
        (STORY, {"mass": math.nan}, "not nan"),
        (STORY, {"gravity": True}, "must be a number"),
        (STORY, {"columns": ["HEB280"] * 2}, "Section objects"),
        (STORY, {"columns": [replace(MEMBER, inertia=math.inf)] * 2}, "only a beam can be rigid"),
        (PORTAL, {"stories": ()}, "at least one story"),
        (PORTAL, {"stories": [STORY] * 201}, "the limit is 200"),
        (PORTAL, {"bay_widths": [5] * 51}, "the limit is 50"),
        (PORTAL, {"bay_widths": (5, 5)}, "2 bays need 3 and 2"),
        (PORTAL, {"fy": 235}, "give it in Pa"),
        (PORTAL, {"damping": 5}, "0.05 for 5 %"),
        (PORTAL, {"hinges": "columns"}, "'all' or 'beams'"),
        (PORTAL, {"p_delta": "false"}, "true or false"),
        (PORTAL, {"name": "two\nlines"}, "one line"),
    ],
)
def test_impossible_values_are_refused(original, change, message):
    with pytest.raises(FrameError, match=message):
        replace(original, **change)
