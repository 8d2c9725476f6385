"""Real processes for the tests: the command, and a Dask cluster that listens on loopback only."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

ROOT = Path(__file__).parents[2]


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found


@contextmanager
def started(*arguments, cache, **options):
    """A Python module running in a process group of its own, which is ended afterwards."""
    environment = os.environ | {"OPERABILITY_CACHE": str(cache), "PYTHONPATH": str(ROOT)}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    command = [sys.executable, "-m", *map(str, arguments)]
    with subprocess.Popen(command, env=environment, text=True, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@contextmanager
def scheduler(folder):
    """The process and its address."""
    note = folder / "scheduler.json"
    where = ["--host", "127.0.0.1", "--port", 0, "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    with _dask(folder / "scheduler", "scheduler", *where, "--scheduler-file", note) as process:
        wait_for(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
        yield process, json.loads(note.read_text())["address"]


def worker(folder, address):
    """With a working folder and a cache of its own, and no nanny to bring it back."""
    where = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    return _dask(folder, "worker", address, *where, "--nthreads", 1, "--no-nanny", "--local-directory", folder)


def _dask(folder, *arguments):
    folder.mkdir()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return started("dask", *arguments, cache=folder / "cache", cwd=folder, **quiet)
