"""File systems that have no locks, as some clusters mount theirs."""

import errno
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from comparisons import RunError
from comparisons.databank import folder_lock
from comparisons.databank.folder_lock import locked

fcntl = pytest.importorskip("fcntl")

NO_LOCKS = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
int flock(int file, int how) { errno = REFUSAL; return -1; }
#define REFUSE(name) int name(int file, int what, void *more) { \\
    if (what >= 5 && what <= 7) { errno = REFUSAL; return -1; } /* F_GETLK to F_SETLKW */ \\
    return ((int (*)(int, int, void *)) dlsym(RTLD_NEXT, #name))(file, what, more); }
REFUSE(fcntl) REFUSE(fcntl64)
"""
PRELUDE = """
import os, pathlib, sys
from comparisons.databank import folder_lock
from comparisons.databank.store import peeking, writing
folder, folder_lock.LEASE_SECONDS = pathlib.Path(sys.argv[1]), 3
"""
STOP_INSIDE = """
class Stopping(dict):
    def items(self):
        yield from ((f"during {number}", "1" * 4_000) for number in range(1_250))
        os.kill(os.getpid(), int(sys.argv[2]))
with writing(folder) as databank:
    databank.add_documents("measures", {"before": "{}"})
    databank.add_documents("measures", Stopping())
"""
READ = """
with peeking(folder) as databank:
    print(*(bool(databank.document("measures", key)) for key in ("before", "during 0")))
"""
WRITE = """
with writing(folder) as databank:
    print("leased" if (folder / ".lease").exists() else "locked")
    databank.add_documents("measures", {"next": "{}"})
"""


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK, 524])
def test_a_live_run_keeps_the_folder_and_a_dead_one_does_not(number, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(fcntl, "flock", refuse)
    monkeypatch.setattr(folder_lock, "LEASE_SECONDS", 0.6)
    (tmp_path / ".lock").touch()
    with locked(tmp_path):
        with pytest.raises(RunError, match="another storydrift run"), locked(tmp_path):
            pass
        claim = (tmp_path / ".lease").read_bytes()
    (tmp_path / ".lease").write_bytes(claim)  # left behind, by an owner that cannot be shown dead
    with locked(tmp_path):
        assert (tmp_path / ".lease").read_bytes() != claim


@pytest.fixture
def python(tmp_path, request):
    """Start Python code, with arguments, where every real lock call fails with an errno."""
    if sys.platform != "linux" or not shutil.which("cc"):
        pytest.skip("needs Linux and cc")
    library, started = tmp_path / "no_locks.so", []
    number = getattr(request, "param", errno.ENOLCK)
    build = ["cc", "-shared", "-fPIC", f"-DREFUSAL={number}", "-x", "c", "-", "-o", library]
    subprocess.run(build, input=NO_LOCKS, text=True, check=True)

    def start(code, *arguments):
        command = [sys.executable, "-u", "-c", PRELUDE + code, *map(str, arguments)]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        environment = os.environ | {"LD_PRELOAD": str(library)}
        started.append(subprocess.Popen(command, env=environment, text=True, **pipes))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def said(process):
    out, err = process.communicate(timeout=120)
    assert process.returncode == 0, err
    return out.split()


def stored(folder):
    with closing(sqlite3.connect(folder / "databank.sqlite")) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return sorted(key for (key,) in connection.execute("SELECT key FROM measures"))


@pytest.mark.slow
@pytest.mark.parametrize("python", [errno.ENOSYS, errno.ENOLCK, 524], indirect=True)
def test_a_kill_inside_a_transaction_loses_no_stored_row(python, tmp_path):
    killed = python(STOP_INSIDE, tmp_path, signal.SIGKILL.value)
    assert killed.wait() == -signal.SIGKILL
    assert (tmp_path / "databank.sqlite-journal").stat().st_size
    assert (tmp_path / "databank.sqlite").stat().st_size > 10**6  # it had spilt into the file
    assert said(python(READ, tmp_path)) == ["True", "False"]
    assert said(python(WRITE, tmp_path)) == ["leased"]
    assert stored(tmp_path) == ["before", "next"]


@pytest.mark.slow
@pytest.mark.parametrize("checks", ["as it does", "as if it slept after its last check"])
def test_a_suspended_run_that_lost_its_lease_commits_nothing(python, tmp_path, checks):
    unchecked = "folder_lock.Lease.confirm = lambda *_, **__: None\n" * ("slept" in checks)
    suspended = python(unchecked + STOP_INSIDE, tmp_path, signal.SIGSTOP.value)
    os.waitid(os.P_PID, suspended.pid, os.WSTOPPED)
    following = python(WRITE.replace("print(", "print('open'); input(); print("), tmp_path)
    assert following.stdout.readline() == "open\n"
    suspended.send_signal(signal.SIGCONT)
    complaint = suspended.communicate(timeout=60)[1]
    assert unchecked or "another has taken over" in complaint
    following.stdin.write("\n")
    assert said(following) == ["leased"]
    assert stored(tmp_path) == ["before", "next"]


@pytest.mark.slow
@pytest.mark.parametrize("python", [errno.ENOLCK, 524], indirect=True)
def test_the_built_in_records_and_the_benchmarks_cache_need_no_locks(python, tmp_path):
    code = """
from comparisons.formulas.benchmark.cache import turn
from records import suite
with turn(folder):
    print(len(suite("p695-pulse")))
"""
    assert said(python(code, tmp_path)) == ["28"]
