"""One worker process, seen from outside. Whatever becomes of it costs only the task in hand.

The process is a fresh interpreter, so it neither runs the user's script again nor touches their
OpenSees model. It answers task by task, which tells exactly which task killed it. But each answer
wakes the client, so a batch of many quick tasks is first tried as one.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import IO, Any, cast

import psutil

from comparisons.errors import RunError
from comparisons.workers.child import GREETING
from comparisons.workers.task import SET_UP_SECONDS, Bundle, Fault, Name, Shared, Task

MAX_LEAKED_BYTES = 64 * 2**20
FEWEST_IN_A_BUNDLE = 12  # a batch is a second or two of work, so this many are quick ones
_STARTS = 3
_TICK = 0.2
_ONE_THREAD = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"),
    *("VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS"),
)
# glibc would hand each history's arrays back to the system, and the next would wait for new pages.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**23), "MALLOC_TRIM_THRESHOLD_": str(2**25)}


class Worker:
    """Use it from one thread only: on Linux its process ends with the thread that started it."""

    def __init__(self) -> None:
        self._process: _Process | None = None
        self._closed = False
        self._lock = threading.Lock()

    def run(self, tasks: Sequence[Task], shared: Shared) -> list[Any]:
        """One result a task: its value, a foreseen error, or a Fault."""
        if len(tasks) >= FEWEST_IN_A_BUNDLE:
            [together] = self._run_each([Bundle(tasks)], shared)
            if not isinstance(together, Fault):
                return list(together)
        return self._run_each(tasks, shared)

    def _run_each(self, tasks: Sequence[Task], shared: Shared) -> list[Any]:
        results: list[Any] = []
        while len(results) < len(tasks):
            remaining = tasks[len(results) :]
            try:
                process = self._ready(remaining, shared)
                memory = process.memory()
                for task in remaining:
                    results.append(process.receive(task.time_limit))
            except _Lost as lost:
                results.append(lost.fault)
                self._retire()
                continue
            if remaining[0].leaks_memory:
                process.leaked += process.memory() - memory
                if process.leaked > MAX_LEAKED_BYTES:
                    self._retire()
        return results

    def interrupt(self) -> None:
        """From any thread: kill the process, and start no other."""
        with self._lock:
            self._closed = True
            if self._process:
                self._process.kill()

    def close(self) -> None:
        self.interrupt()
        self._retire()

    def _ready(self, tasks: Sequence[Task], shared: Shared) -> "_Process":
        """A process that has the tasks. One that dies before it begins them is replaced."""
        for attempt in range(1, _STARTS + 1):
            with self._lock:
                if self._closed:
                    raise RunError("the workers were stopped")
                process = self._process = self._process or _Process(type(tasks[0]).__module__)
            try:
                process.begin(tasks, shared)
                return process
            except _Lost as lost:
                if process.greeted and (attempt == _STARTS or lost.fault.status == "timed_out"):
                    raise  # it starts, so the first task's warm-up is at fault
                reason = lost.fault.message
                self._retire()
        raise RunError(f"a worker process cannot start: {reason}. Try `storydrift doctor`")

    def _retire(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process:
            process.close()


class _Lost(Exception):
    def __init__(self, fault: Fault) -> None:
        self.fault = fault


class _Process:
    def __init__(self, module: str) -> None:
        self.leaked = 0
        self._holds: set[Name] = set()
        # On Windows a virtual environment's python.exe only launches the real interpreter.
        self._interpreter: psutil.Process | None = None
        self._log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        code = f"from comparisons.workers.child import serve; serve({os.getpid()}, {module!r})"
        paths = {"PYTHONPATH": os.pathsep.join(map(str, filter(None, sys.path)))}
        # In a group of its own, Ctrl-C reaches only the client, which then stops the workers.
        self._popen = subprocess.Popen(
            [sys.executable, "-c", code],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=_KEEP_MEMORY | os.environ | paths | dict.fromkeys(_ONE_THREAD, "1") | _safe_path(),
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._requests = cast(IO[bytes], self._popen.stdin)
        self._replies = cast(IO[bytes], self._popen.stdout)
        self._limit = self._left = float("inf")
        self._timed_out = False
        self._ended = threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    @property
    def greeted(self) -> bool:
        return self._interpreter is not None

    def begin(self, tasks: Sequence[Task], shared: Shared) -> None:
        news = {name: shared[name] for t in tasks for name in t.needs if name not in self._holds}
        self._holds.update(news)
        self._limit = self._left = SET_UP_SECONDS
        with suppress(OSError):  # a dead process shows in `receive`
            self._requests.write(pickle.dumps((news, tasks), pickle.HIGHEST_PROTOCOL))
            self._requests.flush()
        if not self.greeted:
            self._await_greeting()
        self.receive(SET_UP_SECONDS)

    def receive(self, limit: float) -> Any:
        self._limit = self._left = limit
        try:
            return pickle.load(self._replies)
        except (EOFError, pickle.UnpicklingError, OSError):
            raise _Lost(self._fault()) from None
        finally:
            self._left = float("inf")

    def memory(self) -> int:
        with suppress(psutil.Error):
            return int(self._interpreter.memory_info().rss) if self._interpreter else 0
        return 0

    def kill(self) -> None:
        with suppress(psutil.Error):
            if self._interpreter:
                self._interpreter.kill()
        self._popen.kill()

    def close(self) -> None:
        self._ended.set()
        self.kill()
        self._popen.wait()
        for file in (self._requests, self._replies, self._log):
            with suppress(OSError):
                file.close()

    def _await_greeting(self) -> None:
        # Site customisations may have printed before the process could redirect them.
        for line in self._replies:
            if GREETING in line:
                with suppress(psutil.Error):
                    self._interpreter = psutil.Process(int(line.rpartition(GREETING)[2]))
                return

    def _watch(self) -> None:
        # Counting ticks, not reading a clock, keeps a laptop's sleep from looking like a hang.
        while not self._ended.wait(_TICK):
            if self._left <= 0:
                self._timed_out = True
                self.kill()
            self._left -= _TICK

    def _fault(self) -> Fault:
        with suppress(subprocess.TimeoutExpired):
            self._popen.wait(5)
        status, what = "crashed", f"the worker {_ending(self._popen.returncode)}"
        if self._timed_out:
            status, what = "timed_out", f"stopped at the time limit of {self._limit:g} s"
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - 2**16))
        words = _last_words(self._log.read().decode(errors="replace"))
        return Fault(status, f"{what}; its last words: {words}" if words else what)


def _safe_path() -> dict[str, str]:
    """Keep the working folder off the worker's import path, unless it is on the client's."""
    return {} if "" in sys.path else {"PYTHONSAFEPATH": "1"}


def _ending(code: int | None) -> str:
    if code is None:
        return "stopped answering"
    if code >= 0:
        return f"exited with code {code}"
    name = signal.Signals(-code).name if -code in set(signal.Signals) else f"signal {-code}"
    return f"was killed by {name}" + (", perhaps for want of memory" if name == "SIGKILL" else "")


def _last_words(log: str) -> str:
    """What was printed last, and where in Python a fatal signal struck."""
    printed, _, dump = log.partition("Fatal Python error: ")
    lines = [line for line in printed.splitlines() if line.strip() and "Terminating" not in line]
    place = [line for line in dump.splitlines() if line.startswith("  File")][:1]
    return " | ".join(line.strip()[:200] for line in lines[-5:] + place)
