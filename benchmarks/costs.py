"""Costs that need no peer: memory, and the time of an import."""

import os
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from typing import Any

_IMPORTS = 7


def peak_bytes(job: Callable[[], Any]) -> tuple[int, Any]:
    """The most memory that `job` holds at once, and its result."""
    tracemalloc.start()
    result = job()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak, result


def surface_memory(system: str, surface: Callable[[], Any]) -> str:
    peak, values = peak_bytes(surface)
    return (
        f"{system}: a surface of {values.size:.1e} points peaks at "
        f"{peak / values.nbytes:.2f} times its own memory"
    )


def import_time(system: str) -> str:
    """In a new process that already has numpy, with the bytecode cached."""
    script = (
        "import time, numpy; start = time.perf_counter()\n"
        f"import curvegen.generated.{system}; print(time.perf_counter() - start)"
    )
    with tempfile.TemporaryDirectory() as cache:
        env = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}
        command = [sys.executable, "-c", script]
        runs = [
            float(subprocess.check_output(command, env=env)) for _ in range(_IMPORTS)
        ]
    return f"{system}: the import takes {min(runs) * 1e3:.0f} ms beyond numpy's"
