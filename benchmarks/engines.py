"""A plain openseespy script, the OpenSees engine and the fast engine, side by side on one core."""

import time
from statistics import geometric_mean

import numpy as np
from threadpoolctl import threadpool_limits

from analyses import nonlinear_history
from analyses.history import shaking_for
from analyses.opensees.dynamic import start_shaking
from analyses.opensees.model import Model
from analyses.opensees.static import under_gravity
from analyses.structure import structure_of
from frames import Frame, catalog
from records import Record, suite

SIZES = {"3s-3b": None, "6s-3b": 2, "12s-3b": None, "20s-6b": 8}  # with the target over the script
RECORDS = ("RRS_032", "ERZ_032")  # short and strong: hinges flow for much of their length
SCRIPT_SECONDS = 120  # on the largest frame a whole record takes it about 20 minutes


def plain_script(frame: Frame, record: Record) -> tuple[float, float]:
    """The same springs and time step, solved as engineers usually write it.

    Gives the seconds and the roof peak. A run that is cut short has no peak, and its time is
    extrapolated. That favours the script: the first steps take the fewest iterations.
    """
    start = time.process_time()
    model, shaking = Model(structure_of(frame), hinges=True), shaking_for(frame, record)
    peaks, steps = np.zeros(len(frame.stories)), len(shaking.acceleration) - 1
    with under_gravity(model) as ops:
        start_shaking(ops, model, shaking)
        ops.wipeAnalysis()
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        ops.test("NormDispIncr", 1e-8, 30)
        ops.algorithm("Newton")
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        for done in range(steps):
            if (seconds := time.process_time() - start) > SCRIPT_SECONDS:
                return seconds * steps / done, np.nan
            if ops.analyze(1, shaking.time_step) != 0:
                ops.algorithm("NewtonLineSearch", "-type", "Bisection")
                if ops.analyze(1, shaking.time_step) != 0:
                    raise RuntimeError("the plain script did not converge")
                ops.algorithm("Newton")
            peaks = np.maximum(peaks, [abs(ops.nodeDisp(node, 1)) for node in model.floor_nodes])
    return time.process_time() - start, float(peaks[-1])


def timed(
    engine: str, frame: Frame, records: list[Record], repeats: int = 1
) -> tuple[float, np.ndarray]:
    start = time.process_time()
    for _ in range(repeats):
        roofs = [nonlinear_history(frame, record, engine=engine).roof for record in records]
    return (time.process_time() - start) / repeats / len(records), np.array(roofs)


def main() -> None:
    records = [record for record in suite("p695-pulse") if record.name.endswith(RECORDS)]
    print("Seconds a nonlinear history, and their ratios")
    print(
        "| frame | plain script | OpenSees engine | fast engine | script/OpenSees | OpenSees/fast |"
    )
    print("| --- | --- | --- | --- | --- | --- |")
    gains = []
    for size, target in SIZES.items():
        frame = catalog(f"karavasilis-2010/{size}-1-flexible-S235")[0]
        with threadpool_limits(1):
            timed("fast", frame, records)  # compiles, and condenses the frame once
            fast, roofs = timed("fast", frame, records, repeats=20)
            tuned, tuned_roofs = timed("opensees", frame, records)
            seconds, plain_roofs = np.array([plain_script(frame, record) for record in records]).T
        plain, whole = seconds.mean(), np.isfinite(plain_roofs)
        np.testing.assert_allclose(tuned_roofs, roofs, rtol=0.005)
        np.testing.assert_allclose(plain_roofs[whole], roofs[whole], rtol=0.005)
        gains.append(tuned / fast)
        print(
            f"| {size} | {plain:.4g}{'' if whole.all() else ' (extrapolated)'} "
            f"| {tuned:.3g} | {fast:.2g} | {plain / tuned:.1f}"
            f"{f' (target {target})' if target else ''} | {tuned / fast:.0f} |",
            flush=True,
        )
    print(f"OpenSees/fast, geometric mean: {geometric_mean(gains):.0f} (target 150, aim 500)")


if __name__ == "__main__":
    main()
