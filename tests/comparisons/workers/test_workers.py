"""Real faults in real worker processes."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing
from dataclasses import replace

import numpy as np
import psutil
import pytest

from comparisons import RunError, load_results, run_campaign
from comparisons.workers.worker import FEWEST_IN_A_BUNDLE, Worker

pytestmark = pytest.mark.skipif(os.name == "nt", reason="uses POSIX signals")

KEEP = "vars(sys).setdefault('kept', []).append(b'x' * 2**20 * {}) or os.getpid()"


def test_a_segfault_an_exit_a_hang_and_a_defect_each_cost_one_task(task, capfd):
    tasks = [
        task("print('chatter', flush=True) or os.environ['OPENBLAS_NUM_THREADS']"),
        task("os.write(2, b'WARNING singular\\n'), ctypes.string_at(0)"),
        task("os.write(1, b'FATAL no memory\\n'), ctypes.CDLL(None).exit(255)"),
        task("os.write(2, b'iterating\\n'), ctypes.PyDLL(None).pause()", time_limit=0.3),
        task("1 / 0"),
        task("6"),
    ]
    with closing(Worker()) as worker:
        first, segfault, exited, hung, defect, last = worker.run(tasks, {})
    assert (first, last) == ("1", 6)
    assert segfault.status == exited.status == defect.status == "crashed"
    assert "SIGSEGV; its last words: WARNING singular" in segfault.message
    assert exited.message == "the worker exited with code 255; its last words: FATAL no memory"
    assert hung.status == "timed_out"
    assert "0.3 s; its last words: iterating" in hung.message
    assert "ZeroDivisionError" in defect.message
    assert capfd.readouterr() == ("", "")


def test_among_many_quick_tasks_a_fault_still_costs_only_its_own(task):
    many = [task(str(number)) for number in range(FEWEST_IN_A_BUNDLE)]
    hang = task("ctypes.PyDLL(None).pause()", time_limit=0.3)
    with closing(Worker()) as worker:
        assert worker.run(many, {}) == list(range(len(many)))
        found = worker.run([*many[:3], task("os._exit(3)"), *many[3:], hang, task("'last'")], {})
    exited, hung = found.pop(3), found.pop(-2)
    assert (exited.status, hung.status) == ("crashed", "timed_out")
    assert found == [*range(len(many)), "last"]


def test_a_worker_is_replaced_when_it_has_leaked_or_died_while_idle(task):
    with closing(Worker()) as worker:
        pids = [worker.run([task(KEEP.format(size))], {})[0] for size in (40, 40, 0)]
        assert pids[0] == pids[1] != pids[2]
        os.kill(pids[2], signal.SIGKILL)
        assert worker.run([task("7")], {}) == [7]


def test_a_task_that_always_dies_warming_up_costs_only_itself(task):
    with closing(Worker()) as worker:
        fault, value = worker.run([task("1", warming="os._exit(3)"), task("2")], {})
    assert (fault.message, value) == ("the worker exited with code 3", 2)


def test_a_worker_that_cannot_start_says_why(task, tmp_path):
    (tmp_path / "psutil.py").write_text("raise ImportError('a broken install')")
    with (
        closing(Worker()) as worker,
        pytest.raises(RunError, match=r"cannot start.*broken install"),
    ):
        worker.run([task("1")], {})


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a worker must be free to notice")
def test_a_worker_stuck_in_compiled_code_dies_with_its_parent(task, tmp_path):
    stuck = "os.mkdir('stuck'), ctypes.PyDLL(None).pause()"
    code = f"""
from comparisons.workers.worker import Worker
from evaluating import Evaluate
Worker().run([Evaluate({stuck!r})], {{}})"""
    parent = psutil.Popen([sys.executable, "-c", code], cwd=tmp_path, stderr=subprocess.DEVNULL)
    while not (tmp_path / "stuck").exists():
        assert parent.poll() is None
        time.sleep(0.05)
    (child,) = parent.children()
    parent.kill()
    parent.wait()
    deadline = time.monotonic() + 10
    with pytest.raises(psutil.NoSuchProcess):  # or its remains await collection
        while time.monotonic() < deadline:
            child.cwd()
            time.sleep(0.05)


def test_a_hung_and_a_crashed_opensees_run_are_counted_then_retried(small, tmp_path):
    quick = small.records[0]
    endless = replace(quick, name="endless", acceleration=np.resize(quick.acceleration, 40_000))
    campaign = replace(
        small,
        frames=small.frames[:1],
        records=[quick, endless],
        kinds=["nonlinear"],
        scales=[1],
        engine="opensees",
        time_limit_s=2,
    )
    with pytest.warns(UserWarning, match="1 of 2 cases crashed or timed out"):
        results = run_campaign(campaign, tmp_path, jobs=1, report=False)
    assert results.responses["status"].tolist() == ["ok", "timed_out"]
    assert results.estimates.query("case == 1")["estimate"].notna().any()
    assert results.estimates.query("case == 1")["exact"].isna().all()
    assert list(results.exact_profiles()) == [0]
    with pytest.warns(UserWarning, match="timed out"):
        assert not run_campaign(campaign, tmp_path, retry=False, report=False).provenance[
            "computed"
        ]

    def strike():
        """Once the worker is well into the run."""
        while not (workers := [p for p in psutil.Process().children() if p not in others]):
            time.sleep(0.02)
        while sum(workers[0].cpu_times()[:2]) < 4:
            time.sleep(0.05)
        workers[0].send_signal(signal.SIGSEGV)

    others = psutil.Process().children()
    threading.Thread(target=strike, daemon=True).start()
    with pytest.warns(UserWarning, match="killed by SIGSEGV"):
        run_campaign(replace(campaign, time_limit_s=None), tmp_path, jobs=1, report=False)
    assert load_results(tmp_path).responses["status"].tolist() == ["ok", "crashed"]


def test_the_memory_guard_sees_past_a_launcher(task, tmp_path, monkeypatch):
    """As on Windows, where a virtual environment's python.exe starts the real one as its child."""
    launcher = tmp_path / "launcher"
    launcher.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    with closing(Worker()) as worker:
        first, grown, fresh = (worker.run([task(KEEP.format(mb))], {})[0] for mb in (1, 80, 1))
    assert first == grown != fresh
