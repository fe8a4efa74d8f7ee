"""A user's script through storydrift, under the usual analysis loop, and under that loop in xara.

`python -m benchmarks.scripts FRAME.toml ...` takes your own scripts in place of the frames here.
xara is timed if it is installed. All runs share the model, step and displacement tolerance.
"""

import importlib
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from analyses.opensees.loader import load
from analyses.results import Array
from analyses.scripts.building import ScriptBuilding
from analyses.scripts.histories import shake
from analyses.scripts.model import TOLERANCE, Model
from analyses.scripts.systems import BANDED, quickest_system
from benchmarks.commands import show
from benchmarks.size import ARGUMENTS, sized
from comparisons.inputs.frame_files import load_frame
from records import suite_record
from records.spectra.response import ground_acceleration

RECORD, SECONDS, REPEATS = "RSN1063_RRS_032", sized(3.0, 0.2), sized(2, 1)
FIBRES = """
ops.uniaxialMaterial("Steel02", 1, 345e6, 200e9, 0.02, 18.0, 0.925, 0.15)
for tag, half, web, width, flange in (1, 0.2, 0.02, 0.4, 0.033), (2, 0.3, 0.011, 0.23, 0.017):
    ops.section("Fiber", tag)
    inner = half - flange
    for low, high, wide in (-half, -inner, width), (-inner, inner, web), (inner, half, width):
        ops.patch("rect", 1, 4, 1, low, -wide / 2, high, wide / 2)
    ops.beamIntegration("Lobatto", tag, tag, 4)

def member(tag, start, end, kind):
    ops.element("forceBeamColumn", tag, start, end, kind, kind)
"""
SPRINGS = """
for tag, strength, stiffness in (1, 2.0e6, 3.2e9), (2, 1.1e6, 1.7e9):
    backbone = 0.03, 0.2, 0.3, strength, 1.1, 0.4
    ops.uniaxialMaterial("IMKBilin", tag, stiffness, *backbone, *backbone, *[1.0] * 8)

def member(tag, start, end, kind):
    for joint, hinge in (start, 10000 + tag), (end, 20000 + tag):
        ops.node(hinge, *ops.nodeCoord(joint))
        ops.equalDOF(joint, hinge, 1, 2)
        ops.element("zeroLength", hinge, joint, hinge, "-mat", kind, "-dir", 3)
    area, inertia = (0.033, 1e-3) if kind == 1 else (0.014, 9e-4)
    ops.element("elasticBeamColumn", tag, 10000 + tag, 20000 + tag, area, 200e9, inertia, kind)
"""
FRAME = """
import openseespy.opensees as ops

ops.model("basic", "-ndm", 2, "-ndf", 3)
{members}
ops.geomTransf("PDelta", 1)
ops.geomTransf("Linear", 2)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for floor in range({stories} + 1):
    for line in range({bays} + 1):
        node = 10 * floor + line + 1
        ops.node(node, 6.0 * line, 3.6 * floor)
        if floor == 0:
            ops.fix(node, 1, 1, 1)
            continue
        ops.mass(node, 3e4, 0.0, 0.0)
        ops.load(node, 0.0, -2e5, 0.0)
        member(node, node - 10, node, 1)
        if line:
            member(1000 + node, node - 1, node, 2)
ops.constraints("Plain")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.algorithm("Newton")
ops.integrator("LoadControl", 1.0)
ops.analysis("Static")
ops.analyze(1)
ops.loadConst("-time", 0.0)
ops.rayleigh(0.15, 0.0, 0.002, 0.0)
"""
SCRIPTS = {
    f"{kind}, {stories} stories, {bays} bays": FRAME.format(
        members=members, stories=stories, bays=bays
    )
    for kind, members, largest in (("springs", SPRINGS, (12, 8)), ("fibres", FIBRES, (12, 5)))
    for stories, bays in sized([(2, 2), (6, 3), largest], [(1, 2)])
}


def own_loop(
    model: Model, ground: Array, step: float, system: str, xara: bool = False
) -> tuple[float, float]:
    """Newton and one `analyze` a step, as scripts have it. Gives the seconds and the roof's peak.

    The peak is NaN if a command or a step fails.
    """
    ops = importlib.import_module("opensees.openseespy") if xara else load()
    ops.wipe()
    start, tag = time.process_time(), model.recording.free_tag
    try:
        for name, *arguments in model.recording.calls:
            getattr(ops, name)(*arguments)
    except Exception:  # xara lacks some of openseespy's commands
        return np.nan, np.nan
    ops.loadConst("-time", 0.0)
    ops.wipeAnalysis()
    ops.timeSeries("Path", tag, "-dt", step, "-values", *(ground / model.metres).tolist(), 0.0)
    ops.pattern("UniformExcitation", tag, model.freedom, "-accel", tag)
    ops.constraints(*model.recording.constraints[1:])
    ops.numberer("RCM")
    ops.system(system)
    ops.test("NormDispIncr", TOLERANCE * model.floors.levels[-1], 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")

    def roof() -> float:
        shares = model.floors.shares[-1].items()
        return float(sum(share * ops.nodeDisp(node, model.freedom) for node, share in shares))

    at_rest, peak = roof(), 0.0
    for _ in ground[1:]:
        if ops.analyze(1, step) != 0:
            return time.process_time() - start, np.nan
        peak = max(peak, abs(roof() - at_rest))
    return time.process_time() - start, peak * model.metres


def our_loop(model: Model, ground: Array, step: float) -> tuple[float, float]:
    """The same for storydrift, once it has chosen its system for the model."""
    quickest_system(model)
    start = time.process_time()
    run = shake(model, ground, step, np.inf)
    roof = np.abs(run.displacement[:, -1]).max() if run.converged else np.nan
    return time.process_time() - start, roof


def compare(building: ScriptBuilding) -> None:
    model, record = building.model, suite_record(RECORD)
    substeps = building.substeps(record)
    step = record.dt / substeps
    ground = ground_acceleration(record, substeps=substeps)[: round(SECONDS / step)]
    load()
    start = time.process_time()
    chosen = quickest_system(model)
    print(f"{building.name}: {chosen}, chosen once in {time.process_time() - start:.2f} s")
    systems = ["UmfPack"]
    if chosen == BANDED or building.survey.nodes < 150:  # otherwise it can take 25 times as long
        systems.insert(0, BANDED)
    for xara in [False] + [True] * bool(find_spec("xara")):
        # A process each, since the two builds of OpenSees cannot be relied on to share one.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            runs = [  # in turn, so that a busy spell of the machine slows all alike
                [our_loop(model, ground, step)]
                + [pool.submit(own_loop, model, ground, step, s, xara).result() for s in systems]
                for _ in range(REPEATS)
            ]
        (ours, roof), *rivals = np.min(runs, axis=0)
        for system, (seconds, peak) in zip(systems, rivals, strict=True):
            label = f"{'xara' if xara else 'own loop'}, {system}"
            if np.isnan(peak + roof):
                show(label, "fails" if np.isnan(peak) else "ours fails")
            else:
                label += f" (roof {peak / roof - 1:+.2%}), over our {ours:.2f} s"
                show(label, f"{seconds / ours:.2f}x")


def main() -> None:
    for building in map(load_frame, ARGUMENTS):
        if not isinstance(building, ScriptBuilding):
            raise SystemExit(f"{building.name} is not a script")
        compare(building)
    with tempfile.TemporaryDirectory() as scratch:
        script = Path(scratch, "frame.py")
        for name, text in () if ARGUMENTS else SCRIPTS.items():
            script.write_text(text)
            compare(ScriptBuilding.load(script, metres=1.0, newtons=1.0, name=name))


if __name__ == "__main__":
    main()
