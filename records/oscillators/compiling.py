"""The one way to compile a numba kernel: cached where possible, and never stale.

numba renews a cached kernel when its file's time stamp changes, and not when the functions that it
calls or the constants that it reads do. It refuses to run where it cannot write its cache, and
every process compiles for itself. Mending this takes numba's internals, which may change in any
release. Whatever goes wrong with them costs the cache, and never the result.
"""

import contextlib
import hashlib
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import njit
from numba.extending import register_jitable

try:
    from numba.core.caching import FunctionCache, IndexDataCacheFile
    from numba.core.runtime import rtsys
except ImportError:
    FunctionCache = IndexDataCacheFile = object  # type: ignore[assignment,misc,unused-ignore]

NOTICE = "Compiling for this computer. This happens once, and can take half a minute."
LONGEST_WAIT_S = 180  # for another process, which may have been suspended
_LIBRARIES = ("numba", "numpy", "scipy")


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit(**options)` with a cache. With nowhere to keep one, each process compiles."""

    def compiled(function: Callable[..., Any]) -> Any:
        dispatcher: Any = njit(**options)(function)
        with contextlib.suppress(Exception):  # no folder to write to, or another numba
            kept = _Cache(dispatcher, function)
            dispatcher.compile = kept.in_turn(dispatcher.compile)
            dispatcher._cache = kept
        return dispatcher

    return compiled


def subroutine(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """For a function that only kernels call. It needs no way in from Python, which is slow to
    compile, and no cache of its own."""
    return register_jitable(inline="never", **options)  # type: ignore[no-any-return,unused-ignore]


def announce_if_new(*kernels: Any) -> None:
    """Tell the user that other processes are about to compile these, if they are."""
    with contextlib.suppress(Exception):
        if not all(each._cache.holds_code() for each in kernels):
            _announce()


@cache
def _announce() -> None:
    if sys.stderr.isatty():
        print(NOTICE, file=sys.stderr, flush=True)


class _Cache(FunctionCache):
    """Keeps machine code in files named for a digest of all that it was compiled from."""

    def __init__(self, dispatcher: Any, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # Were one of these renamed, numba's own would run in its place and could load stale code.
        for hook in ("load_overload", "save_overload", "_index_key"):
            getattr(FunctionCache, hook)
        self._dispatcher = dispatcher
        self._name = re.sub(r"-\d+\.py", ".py", self._impl.filename_base)  # without its line
        self._turn = contextlib.ExitStack()
        del self._cache_file  # named in _load

    @cached_property
    def _stem(self) -> str:
        """Not found before it is needed: a kernel may call one that is defined below it."""
        parts = "\n".join(_ingredients(self._dispatcher, set()))
        return f"{self._name}.{hashlib.sha256(parts.encode()).hexdigest()[:16]}"

    def holds_code(self) -> bool:
        return Path(self.cache_path, f"{self._stem}.nbi").exists()

    def in_turn(self, compile_: Callable[[Any], Any]) -> Callable[[Any], Any]:
        """Give up the lock that `load_overload` may take, however compiling ends."""

        def compile_in_turn(sig: Any) -> Any:
            with self._turn:
                return compile_(sig)

        return compile_in_turn

    def load_overload(self, sig: Any, target_context: Any, *_: Any, **__: Any) -> Any:
        """The first process to find no code compiles it, and the others wait for that."""
        if (code := self._load(sig, target_context)) is not None:
            return code
        with contextlib.suppress(Exception):  # a lock that cannot be had only costs time
            from filelock import FileLock

            _announce()
            lock = Path(self.cache_path, f"{self._name}.lock")
            self._turn.enter_context(FileLock(lock, LONGEST_WAIT_S, thread_local=False))
        return self._load(sig, target_context)

    def _load(self, sig: Any, context: Any) -> Any:
        with contextlib.suppress(Exception):  # a damaged file too: the kernel is compiled again
            self._cache_file = _Files(self.cache_path, self._stem, self._stem)
            # numba would now import all that it can compile, when loading needs only its runtime.
            rtsys.initialize(context)
            try:
                return self._load_overload(sig, context)
            except Exception:
                self._cache_file.flush()  # or the damage would keep the new code from being saved
        return None

    def save_overload(self, *arguments: Any, **options: Any) -> None:
        with contextlib.suppress(Exception):  # a full disk too
            for file in Path(self.cache_path).glob(f"{self._name}.*nb[ic]"):
                if not file.name.startswith(self._stem):
                    file.unlink(missing_ok=True)
            super().save_overload(*arguments, **options)

    def _index_key(self, sig: Any, codegen: Any) -> tuple[Any, ...]:
        return (*super()._index_key(sig, codegen), tuple(_field_names(sig)))


class _Files(IndexDataCacheFile):
    def _load_data(self, name: str) -> Any:
        with Path(self._data_path(name)).open("rb") as file:
            return _Unpickler(file).load()


class _Unpickler(pickle.Unpickler):
    """Loads machine code without importing the modules of numba that it was compiled from.

    They are slow to import, and bring in scipy.linalg. numba wants them only for their globals,
    which nothing compiled by `njit` reads.
    """

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        if name != "_rebuild_env":
            return found
        return lambda home, *rest: found("numba" if _is_library(home) else home, *rest)


def _field_names(types: Any) -> Iterator[str]:
    """Of named tuples among the arguments, whose fields are compiled to positions."""
    for argument in getattr(types, "args", types):
        yield from getattr(argument, "fields", ())
        yield from _field_names(getattr(argument, "types", ()))


def _ingredients(thing: Any, seen: set[int]) -> Iterator[str]:
    """The code, options and constants that `thing` reaches, as they are in memory.

    The files will not do: one may have been edited since it was imported.
    """
    if isinstance(thing, CodeType):
        yield repr((thing.co_code, thing.co_names, thing.co_varnames))
        yield from _ingredients(thing.co_consts, seen)
    elif isinstance(thing, tuple | list):
        yield repr((len(thing), getattr(thing, "_fields", None)))
        for item in thing:
            yield from _ingredients(item, seen)
    elif isinstance(thing, dict):
        yield from _ingredients(sorted(thing.items()), seen)
    elif isinstance(thing, set | frozenset):
        yield repr(sorted(map(repr, thing)))
    elif isinstance(thing, np.ndarray):
        yield repr((thing.dtype, thing.shape, thing.tobytes()))
    elif isinstance(thing, ModuleType):
        yield thing.__name__
    elif not callable(thing):
        yield repr(thing)
    else:
        yield repr((getattr(thing, "__name__", str(thing)), getattr(thing, "_fields", None)))
        function = getattr(thing, "__wrapped__", thing)
        ours = isinstance(function, FunctionType) and not _is_library(function.__module__)
        if ours and id(thing) not in seen:
            seen.add(id(thing))
            options = getattr(thing, "targetoptions", None)
            closure = [cell.cell_contents for cell in function.__closure__ or ()]
            reached = list(_named(function.__globals__, _names(function.__code__)))
            parts = (function.__code__, function.__defaults__, options, closure, reached)
            yield from _ingredients(parts, seen)


def _names(code: CodeType) -> list[str]:
    inner = (const for const in code.co_consts if isinstance(const, CodeType))
    return [*code.co_names, *(name for const in inner for name in _names(const))]


def _named(namespace: dict[str, Any], names: list[str]) -> Iterator[Any]:
    """What these names stand for in a module, and in the modules that they name."""
    for name in names:
        value = namespace.get(name)
        yield value
        if isinstance(value, ModuleType) and not _is_library(value.__name__):
            yield from _named(vars(value), [other for other in names if other != name])


def _is_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _LIBRARIES
