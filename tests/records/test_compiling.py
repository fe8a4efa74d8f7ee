"""Cached kernels follow every file that they are built from, and need no writable folder."""

import importlib
import os
import sys
from pathlib import Path

import filelock
import pytest
from numba.core import config

from records.oscillators import compiling

FILES = {
    "tiny_constants": "FACTOR = 2.0\nOFFSET = 0.0\n",
    "tiny_types": (
        "from typing import NamedTuple\nclass Pair(NamedTuple):\n    a: float\n    b: float\n"
    ),
    "tiny_inner": (
        "from records.oscillators.compiling import subroutine\n"
        "from tiny_constants import FACTOR\n"
        "@subroutine()\ndef inner(x):\n    return FACTOR * x + 1.0\n"
    ),
    "tiny_outer": (
        "import tiny_constants\n"
        "from records.oscillators.compiling import kernel\nfrom tiny_inner import inner\n"
        "@kernel()\ndef outer(pair):\n    return inner(pair.a) + tiny_constants.OFFSET\n"
    ),
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Import the files afresh, and give the answer and whether it came from the cache."""
    for name, text in FILES.items():
        (tmp_path / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(config, "CACHE_DIR", "")

    def run():
        try:
            outer = importlib.import_module("tiny_outer").outer
            pair = importlib.import_module("tiny_types").Pair(10.0, 20.0)
            return outer(pair), bool(outer.stats.cache_hits)
        finally:
            for name in FILES:
                sys.modules.pop(name, None)

    return run


def test_an_edit_to_any_file_renews_the_cached_kernel(run, tmp_path):
    assert run() == (21.0, False)
    assert run() == (21.0, True)
    for name, old, new, answer in [
        ("tiny_inner", "+ 1.0", "+ 5.0", 25.0),
        ("tiny_constants", "2.0", "3.0", 35.0),
        ("tiny_constants", "0.0", "0.5", 35.5),
        ("tiny_types", "a: float\n    b", "b: float\n    a", 65.5),
    ]:
        file = tmp_path / f"{name}.py"
        file.write_text(file.read_text().replace(old, new))
        assert run() == (answer, False)
    assert len(list(tmp_path.glob("__pycache__/tiny_outer*.nbi"))) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="the user's cache is not found through HOME")
def test_kernels_run_with_nowhere_to_write(run, tmp_path, monkeypatch):
    # A file in a folder's place stops even the superuser, whom permissions do not.
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    monkeypatch.setenv("HOME", str(blocked))
    monkeypatch.setenv("XDG_CACHE_HOME", str(blocked))
    assert run() == (21.0, False)
    assert run() == (21.0, False)


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_an_empty_file_in_the_cache_is_made_again(run, tmp_path, ending):
    run()
    for file in tmp_path.glob(f"__pycache__/*.{ending}"):
        file.write_bytes(b"")
    assert run() == (21.0, False)
    assert run() == (21.0, True)


@pytest.mark.parametrize("hook", ["__init__", "_index_key", "_load_overload", "save_overload"])
def test_kernels_run_when_numbas_internals_have_changed(run, monkeypatch, hook):
    monkeypatch.setattr(f"numba.core.caching.Cache.{hook}", lambda: None)
    assert run() == (21.0, False)
    assert run() == (21.0, False)


def test_a_new_time_stamp_or_comment_compiles_nothing(run, tmp_path):
    run()
    file = tmp_path / "tiny_outer.py"
    file.write_text("# a line more\n" + file.read_text())
    os.utime(file, (1e9, 1e9))
    assert run() == (21.0, True)


def test_one_who_waited_for_the_lock_loads_what_its_holder_compiled(run, tmp_path, monkeypatch):
    run()
    [index] = tmp_path.glob("__pycache__/*.nbi")
    lock = f"{index.name.rsplit('.', 2)[0]}.lock"
    unfinished = index.rename(tmp_path / "unfinished")
    taken, real = [], filelock.FileLock

    def after_the_holder(path, *arguments, **options):
        unfinished.rename(index)
        taken.append(real(path, *arguments, **options))
        return taken[-1]

    monkeypatch.setattr(filelock, "FileLock", after_the_holder)
    assert run() == (21.0, True)
    assert [(Path(each.lock_file).name, each.is_locked) for each in taken] == [(lock, False)]


def test_a_terminal_is_told_of_compiling_and_not_of_loading(run, monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    for told in (compiling.NOTICE + "\n", ""):
        compiling._announce.cache_clear()
        run()
        assert capsys.readouterr().err == told


@pytest.mark.parametrize("hook", ["_data_path", "_load_data"])
def test_kernels_run_when_numbas_files_have_changed(run, monkeypatch, hook):
    run()
    monkeypatch.delattr(f"numba.core.caching.IndexDataCacheFile.{hook}")
    assert run()[0] == 21.0
