"""A script's modes, pushover and histories, against closed forms and a second integrator."""

import numpy as np
import pytest
from scipy.linalg import eigh

import analyses
from analyses.opensees.script import export_script
from comparisons.inputs.frame_files import load_frame
from frames import catalog, generic_frame

slow = pytest.mark.slow


def matrices(shear):
    to_stories = np.eye(3) - np.eye(3, k=-1)
    stiffness = to_stories.T @ np.diag(shear.stiffness) @ to_stories
    masses = np.diag(shear.masses)
    return masses, shear.rayleigh[0] * masses + shear.rayleigh[1] * stiffness, stiffness


def central_differences(shear, record, seconds, hardening):
    """The floors' sway, absolute acceleration and base shear at every step."""
    step, (masses, damping, _) = 5e-4, matrices(shear)
    k, fy = np.array(shear.stiffness), np.array(shear.strength)
    times = np.arange(0, seconds, step)
    ground = np.interp(times, np.arange(record.npts) * record.dt, record.acceleration, right=0)
    solve = np.linalg.inv(masses / step**2 + damping / (2 * step))
    sway, stretch, yielding = np.zeros((len(times) + 2, 3)), np.zeros(3), np.zeros(3)
    for n, acceleration in enumerate(ground, 1):
        now = np.diff(sway[n], prepend=0.0)
        yielding, stretch = np.clip(yielding + k * (now - stretch), -fy, fy), now
        shears = hardening * k * now + (1 - hardening) * yielding
        load = -masses.diagonal() * acceleration + np.diff(shears, append=0.0)
        load += masses @ (2 * sway[n] - sway[n - 1]) / step**2 + damping @ sway[n - 1] / (2 * step)
        sway[n + 1] = solve @ load
    absolute = np.diff(sway, 2, axis=0) / step**2 + ground[:, None]
    rest = now - shears / k
    return sway, absolute, rest / shear.heights


@pytest.fixture(scope="module")
def expected(shear, shaking):
    return central_differences(shear, shaking, 6.0, shear.hardening)


@pytest.fixture(
    scope="module",
    params=[
        ("tcl", ("in", "kip")),
        pytest.param(("py", ("m", "kn")), marks=slow),
        pytest.param(("py", ("mm", "n")), marks=slow),
        pytest.param(("py", ("in", "kip")), marks=slow),
        pytest.param(("tcl", ("m", "kn")), marks=slow),
        pytest.param(("tcl", ("mm", "n")), marks=slow),
    ],
    ids=lambda case: "-".join([case[0], *case[1]]),
)
def building(request, write_script, tmp_path_factory):
    return load_frame(write_script(tmp_path_factory.mktemp("shear"), *request.param))


def test_floors_modes_and_damping_are_found(building, shear):
    masses, _, stiffness = matrices(shear)
    frequencies = np.sqrt(eigh(stiffness, masses, eigvals_only=True))
    modes, (alpha, beta) = analyses.modal(building), shear.rayleigh
    assert np.transpose(building.stories) == pytest.approx(np.array([shear.heights, shear.masses]))
    assert modes.periods == pytest.approx(2 * np.pi / frequencies, rel=1e-6)
    assert modes.damping == pytest.approx((alpha / frequencies + beta * frequencies) / 2, abs=1e-6)
    assert building.facts()["gravity_over_weight"] == pytest.approx(1.0)
    assert building.notes() == []


def test_a_history_matches_a_second_integrator(building, shear, shaking, expected):
    sway, accelerations, residual = expected
    drifts = np.abs(np.diff(sway, prepend=0.0)).max(axis=0) / shear.heights
    response = analyses.nonlinear_history(building, shaking)
    assert (response.status, response.yielded) == ("ok", True)
    assert drifts[0] > 3 * shear.strength[0] / shear.stiffness[0] / shear.heights[0]
    assert response.drifts == pytest.approx(drifts, rel=0.003)
    assert response.floor_displacements == pytest.approx(np.abs(sway).max(axis=0), rel=0.003)
    assert response.residual_drifts == pytest.approx(residual, abs=2e-5)
    finer = analyses.nonlinear_history(building, shaking, refine=4)  # a peak at a corner needs it
    assert finer.floor_accelerations == pytest.approx(np.abs(accelerations).max(0), rel=0.005)


def test_weak_shaking_is_elastic_and_strong_shaking_collapses(building, shaking):
    weak = analyses.nonlinear_history(building, shaking, scale=0.1)
    elastic = analyses.elastic_history(building, shaking, scale=0.1)
    assert not weak.yielded and not weak.residual_drifts.any()
    assert weak.drifts == pytest.approx(elastic.drifts, rel=0.005)
    assert weak.base_shear == pytest.approx(elastic.base_shear, rel=0.005)
    fallen = analyses.traced_history(building, shaking, scale=3, collapse_drift=0.02)
    assert fallen.response.status == "collapsed"
    assert np.abs(fallen.drifts[-2]).max() <= 0.02 < np.abs(fallen.drifts[-1]).max()


def test_a_step_that_fails_is_no_result(building, shaking, monkeypatch):
    monkeypatch.setattr("analyses.scripts.model.TOLERANCE", 1e-300)
    monkeypatch.setattr("analyses.scripts.histories.BALANCE", 0.0)
    response = analyses.nonlinear_history(building, shaking)
    assert response.status == "not_converged"
    assert response.message.startswith("no equilibrium was found after 0.")


def test_the_pushover_follows_the_springs(building, shear):
    pushed = analyses.pushover(building, pattern="uniform", max_roof_drift=0.03)
    shares = np.cumsum(shear.masses[::-1])[::-1] / sum(shear.masses)
    shears = np.outer(pushed.base_shear, shares)
    past_yield = np.maximum(shears - shear.strength, 0) * (1 / shear.hardening - 1)
    assert pushed.roof == pytest.approx(((shears + past_yield) / shear.stiffness).sum(axis=1))
    assert pushed.roof[-1] == pytest.approx(0.3)
    assert pushed.fit.vy == pytest.approx(shear.strength[0], rel=0.003)
    assert pushed.message == ""


@slow
@pytest.mark.parametrize(
    "frame",
    [
        lambda: generic_frame(4, rho=0.3, period=0.9, vy_over_w=0.2),
        lambda: catalog("elkady-lignos/*")[0],
    ],
    ids=["bilinear", "deteriorating"],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_exported_frame_comes_back_the_same(frame, shaking, tmp_path):
    frame = frame()
    (tmp_path / "frame.py").write_text(export_script(frame, shaking))
    (tmp_path / "back.toml").write_text('script = "frame.py"\nlength_unit = "m"\nforce_unit = "n"')
    back = load_frame(tmp_path / "back.toml")
    assert back.damping == frame.damping
    periods = analyses.modal(frame, engine="fast").periods
    assert analyses.modal(back).periods == pytest.approx(periods, rel=1e-3)
    own, again = analyses.pushover(frame, engine="fast").fit, analyses.pushover(back).fit
    assert (again.vy, again.uy) == pytest.approx((own.vy, own.uy), rel=0.01)
    own = analyses.nonlinear_history(frame, shaking, scale=2, engine="fast")
    again = analyses.nonlinear_history(back, shaking, scale=2)
    assert own.yielded and again.yielded
    assert again.drifts == pytest.approx(own.drifts, rel=0.01)
    assert again.base_shear == pytest.approx(own.base_shear, rel=0.01)
    assert again.residual_drifts == pytest.approx(own.residual_drifts, abs=0.01 * own.max_drift)
    loops = (
        analyses.cyclic_pushover(each, engine="fast", amplitudes=[0.02], cycles=1)
        for each in (frame, back)
    )
    assert next(loops).cycles[0] == pytest.approx(next(loops).cycles[0], rel=0.01)
