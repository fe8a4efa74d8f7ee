"""What a worker needs of a task. Tasks and their results are small plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

# For work that may include compiling, such as starting a process or warming up a task.
SET_UP_SECONDS = 900.0

# Bulky inputs go to each worker once, and tasks name them by a kind and a number.
Name = tuple[str, int]
Shared = Mapping[Name, Any]


class Task(Protocol):
    @property
    def needs(self) -> tuple[Name, ...]: ...

    @property
    def time_limit(self) -> float: ...

    @property
    def leaks_memory(self) -> bool:
        """Whether a worker that has grown under such tasks should be replaced."""

    @property
    def foreseen(self) -> tuple[type[Exception], ...]:
        """The errors that come back as the task's result. Any other is a Fault."""

    def warm_up(self, shared: Shared) -> None:
        """Load and compile what `run` needs, before its clock starts."""

    def run(self, shared: Shared) -> Any: ...


@dataclass(frozen=True)
class Bundle:
    """Several tasks as one, whose result is the list of theirs."""

    tasks: Sequence[Task]
    foreseen = ()

    @property
    def needs(self) -> tuple[Name, ...]:
        return tuple({name: None for task in self.tasks for name in task.needs})

    @property
    def time_limit(self) -> float:
        """If all of them end within this, none has passed its own limit."""
        return min(task.time_limit for task in self.tasks)

    @property
    def leaks_memory(self) -> bool:
        return self.tasks[0].leaks_memory

    def warm_up(self, shared: Shared) -> None:
        self.tasks[0].warm_up(shared)

    def run(self, shared: Shared) -> list[Any]:
        return [task.run(shared) for task in self.tasks]


@dataclass(frozen=True)
class Fault:
    """A task's result when its worker died, hung or met a defect."""

    status: str  # "crashed" or "timed_out"
    message: str
