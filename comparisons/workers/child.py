"""A worker process's main loop. `worker.py` is the other end of its pipes."""

import ctypes
import faulthandler
import gc
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from importlib import import_module
from typing import Any

import psutil

from comparisons.workers.task import Fault, Name, Shared, Task

GREETING = b"storydrift worker "  # then its process id
_PR_SET_PDEATHSIG = 1


def serve(parent: int, module: str) -> None:
    """Answer each batch with None when ready, then with one result a task of `module`."""
    _die_with(parent)
    # Whatever a library prints must go to the log on descriptor 2, never into the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    faulthandler.enable(all_threads=False)
    # Tasks leave few cycles, and each full search walks all of numba and every frame.
    gc.set_threshold(50_000, 10, 50)
    import_module(module)  # before the greeting, so that a broken install is no task's fault

    def reply(message: object) -> None:
        replies.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
        replies.flush()

    replies.write(b"%s%d\n" % (GREETING, os.getpid()))
    replies.flush()
    shared: dict[Name, Any] = {}
    while True:
        try:
            news, tasks = pickle.load(sys.stdin.buffer)
        except EOFError:
            os._exit(0)
        shared.update(news)
        with suppress(Exception):  # the task itself will meet the same error, and report it
            tasks[0].warm_up(shared)
        reply(None)
        for task in tasks:
            _clear_log()
            reply(_attempt(task, shared))


def _attempt(task: Task, shared: Shared) -> Any:
    try:
        return task.run(shared)
    except task.foreseen as error:
        return error
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return Fault("crashed", f"{type(error).__name__} in {place.name}: {error}")


def _clear_log() -> None:
    if os.lseek(2, 0, os.SEEK_CUR):
        os.ftruncate(2, 0)
        os.lseek(2, 0, os.SEEK_SET)


def _die_with(parent: int) -> None:
    if sys.platform == "linux":  # this works even while compiled code holds the interpreter
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))

    def watch() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
