"""Where batches of tasks run, and the local pool of worker processes."""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any, Protocol, TypeVar

from comparisons.workers.task import Shared, Task
from comparisons.workers.worker import Worker

T = TypeVar("T", bound=Task)


class Pool(Protocol):
    @property
    def slots(self) -> int: ...

    @property
    def backlog(self) -> int:
        """How many batches to keep submitted. It is asked at least once a second."""

    def share(self, shared: Shared) -> None:
        """Offer the frames and records that later tasks name."""

    def submit(self, tasks: Sequence[Task]) -> Future[Any]: ...

    def collect(self, tasks: Sequence[Task], future: Future[Any]) -> list[Any]: ...

    def close(self) -> None: ...


def run_batches(
    pool: Pool, batches: Iterable[list[T]], meanwhile: Callable[[], None] | None = None
) -> Iterator[list[tuple[T, Any]]]:
    """Each batch's tasks and results as it ends. Batches are made only as they are needed.

    `meanwhile` is called once, when the workers have their first batches.
    """
    waiting = iter(batches)
    running: dict[Future[Any], list[T]] = {}
    while True:
        for batch in islice(waiting, max(0, pool.backlog - len(running))):
            running[pool.submit(batch)] = batch
        if not running:
            return
        if meanwhile:
            meanwhile()
            meanwhile = None
        # The timeout lets Ctrl-C through on Windows, and new cluster workers be noticed.
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            batch = running.pop(future)
            yield list(zip(batch, pool.collect(batch, future), strict=True))


@contextmanager
def interruptible() -> Iterator[None]:
    """Let Ctrl-C raise KeyboardInterrupt. dask_jobqueue, once imported, makes it a silent exit."""
    handler = signal.getsignal(signal.SIGINT)
    theirs = str(getattr(handler, "__module__", "")).startswith("dask_jobqueue")
    if swapped := theirs and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    except KeyboardInterrupt as stop:
        stop.add_note("Finished cases are kept: run the same campaign again to resume.")
        raise
    finally:
        if swapped:
            signal.signal(signal.SIGINT, handler)


class Crew:
    """One worker process for each thread that asks."""

    def __init__(self) -> None:
        self._workers: dict[int, Worker] = {}
        self._lock = threading.Lock()
        self.stopped = False

    def run(self, tasks: Sequence[Task], shared: Shared) -> list[Any]:
        with self._lock:
            worker = self._workers.setdefault(threading.get_ident(), Worker())
            if self.stopped:
                worker.interrupt()
        return worker.run(tasks, shared)

    def interrupt(self) -> None:
        with self._lock:
            self.stopped = True
            for worker in self._workers.values():
                worker.interrupt()

    def close(self) -> None:
        self.interrupt()
        for worker in list(self._workers.values()):
            worker.close()


class LocalPool:
    """Processes start when there is work for them, so a finished campaign starts none."""

    def __init__(self, slots: int) -> None:
        self.slots = slots
        self.backlog = 2 * slots + 1
        self._shared: Shared = {}
        self._crew = Crew()
        self._threads = ThreadPoolExecutor(slots, "storydrift")

    def share(self, shared: Shared) -> None:
        self._shared = shared

    def submit(self, tasks: Sequence[Task]) -> Future[Any]:
        return self._threads.submit(self._crew.run, tasks, self._shared)

    def collect(self, tasks: Sequence[Task], future: Future[Any]) -> list[Any]:
        return list(future.result())

    def close(self) -> None:
        self._crew.interrupt()
        self._threads.shutdown(cancel_futures=True)
        self._crew.close()
