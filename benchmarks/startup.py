"""Small questions against importing numpy, pandas and numba, and what a first use compiles."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.commands import children_cpu, show
from benchmarks.size import SMALLEST, sized
from records import suite_record

FRAME, RECORD = "karavasilis-2010/6s-3b-1-flexible-S235", "RSN953_MUL009"
REPEATS = sized(5, 1)


def cpu_of(*arguments: str, **variables: str) -> float:
    # An install keeps its bytecode, even where a developer's shell does not.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | variables
    spent = children_cpu()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True, env=environment)
    return children_cpu() - spent


def main() -> None:
    command, record = ("-m", "storydrift"), suite_record(RECORD)
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "record.txt")
        np.savetxt(file, record.acceleration)
        own_record = str(file), "--dt", str(record.dt), "--units", "m/s2"
        questions = {
            "estimate, of a built-in record": ("estimate", FRAME, RECORD),
            "estimate, of a record file": ("estimate", FRAME, *own_record),
            "estimate, of a design spectrum": ("estimate", FRAME, "--asce7", "1.0,0.6"),
            "record": ("record", RECORD),
            "history, in the fast engine": ("history", FRAME, RECORD, "--engine", "fast"),
        }
        print("CPU time over that of importing numpy, pandas and numba")
        for label, question in sized([*questions.items()], [*questions.items()][:1]):
            times = [
                (cpu_of(*command, *question), cpu_of("-c", "import numpy, pandas, numba"))
                for _ in range(REPEATS)
            ]
            seconds, imports = np.min(times, axis=0)  # the first run may have had to compile
            show(f"{label}: {seconds:.2f} s", f"{seconds / imports:.2f}x")
        if not SMALLEST:
            question = questions["history, in the fast engine"]
            first = cpu_of(*command, *question, NUMBA_CACHE_DIR=scratch)
            show(f"that history on first use: {first:.1f} s", f"{first / imports:.0f}x")


if __name__ == "__main__":
    main()
