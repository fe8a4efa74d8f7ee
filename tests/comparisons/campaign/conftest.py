import shutil

import numpy as np
import pytest

from comparisons import Campaign, run_campaign
from frames import generic_frame
from records import Record


@pytest.fixture(scope="session")
def small():
    """Two small frames under two short bursts, which yield the first frame at the larger scale."""
    time = np.arange(101) * 0.02

    def burst(name, period, earthquake):
        samples = 2 * np.sin(2 * np.pi * time / period) * np.sin(np.pi * time / 2) ** 2
        return Record(name, 0.02, samples, earthquake=earthquake)

    return Campaign(
        [
            generic_frame(2, rho=0.5, period=0.5, name="low", vy_over_w=0.2),
            generic_frame(1, rho=1, period=0.4, name='=hut, "A"', vy_over_w=0.5),
        ],
        [burst("quick", 0.5, "First 2001"), burst("slow", 1.0, "Second 2002")],
        scales=[0.2, 1.5],
        engine="fast",
        audit=0.25,
    )


@pytest.fixture(scope="session")
def finished(small, tmp_path_factory):
    """The folder and results of that campaign, run in one worker. Leave the folder as it is."""
    folder = tmp_path_factory.mktemp("finished")
    return folder, run_campaign(small, folder, jobs=1, report=False)


@pytest.fixture
def copy(finished, tmp_path):
    return shutil.copytree(finished[0], tmp_path / "a copy é #1?")


@pytest.fixture(scope="session")
def tables():
    return lambda folder: {path.name: path.read_bytes() for path in folder.glob("*.csv")}
