"""Spreading units of work over the cores."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from joblib import Parallel, cpu_count, delayed, parallel_config
from threadpoolctl import threadpool_limits

from operability.core.errors import InputError
from operability.core.record import Record, capturing

T = TypeVar("T")

Progress = Callable[[str, int, int], None]
"""Told the name of a stage, how many of its units are done, and how many it has."""

WORKER_START_SECONDS = 1.5
"""Roughly what it takes a new process to import the numerical stack."""


def worker_count(jobs: int | None, units: int, seconds: float) -> int:
    """How many workers to use, up to `jobs`, for `units` that would take one core about `seconds` in all.

    One means none: the work is then done in this process.
    """
    if jobs is not None and jobs < 1 and jobs != -1:
        raise InputError(f"jobs is {jobs}", remedy="Give 1 or more, or leave it out to use every core.")
    workers = max(1, min(cpu_count() if jobs in (None, -1) else jobs, units))
    saved = seconds * (1 - 1 / workers)
    return workers if saved > WORKER_START_SECONDS else 1


def run_units(
    function: Callable[..., T],
    units: Sequence[tuple[Any, ...]],
    *,
    workers: int,
    stage: str,
    progress: Progress | None = None,
) -> Iterator[tuple[T, Record]]:
    """`function(*unit)` for each unit, in order, each with what it had to say.

    BLAS runs on one thread throughout, in this process too. That keeps workers from fighting over the
    cores, and keeps every sum in the same order, so the numbers do not depend on `workers`.
    """
    if not units:
        return
    if progress:
        progress(stage, 0, len(units))
    with threadpool_limits(1), parallel_config("loky", inner_max_num_threads=1):
        calls = (delayed(_recorded)(function, unit) for unit in units)
        for done, outcome in enumerate(Parallel(workers, return_as="generator", max_nbytes=None)(calls), 1):
            if progress:
                progress(stage, done, len(units))
            yield outcome


def _recorded(function: Callable[..., T], unit: tuple[Any, ...]) -> tuple[T, Record]:
    with capturing() as record:
        return function(*unit), record
