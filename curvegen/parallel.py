"""Doing one job on several derivations at once, since each keeps a processor busy."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import TypeVar

from .blame import blaming_own_code
from .catalogue import built_in_names, load
from .derive import Derivation

_Result = TypeVar("_Result")


def for_each_derivation(
    job: Callable[[Derivation], _Result], names: Sequence[str] | None = None
) -> Iterator[_Result]:
    """The job's result for each name or folder, in order; by default for all built in."""
    names = names or built_in_names()
    derivations = [load(name) for name in names]  # Refuse a bad one before any work.
    workers = min(len(names), os.cpu_count() or 1)
    if workers == 1:
        yield from map(job, derivations)
        return
    pool = ProcessPoolExecutor(workers)
    try:
        yield from pool.map(partial(_in_worker, job), names)
    finally:
        pool.shutdown(cancel_futures=True)


def _in_worker(job: Callable[[Derivation], _Result], name: str) -> _Result:
    with blaming_own_code():  # The traceback does not outlive this process.
        return job(load(name))
