import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from curvegen.cli import tune_process

ROOT = Path(__file__).parent.parent

tune_process()
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The slowest files go first, so that parallel workers finish together."""
    slow = (
        "test_generated.py",
        "test_errata.py",
        "test_girder.py",
        "test_altered.py",
        "test_kinds.py",
        "test_ends.py",
        "test_modes.py",
        "test_textbook.py",
        "test_random_systems.py",
    )
    items.sort(key=lambda item: item.path.name not in slow)


@pytest.fixture
def curvegen(tmp_path):
    """Run the command line in an empty folder; it must never show a traceback."""

    def run(*arguments, cwd=tmp_path, env=None):
        command = [sys.executable, "-m", "curvegen", *map(str, arguments)]
        done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
        assert "Traceback" not in done.stderr, done.stderr
        return done

    return run


@pytest.fixture
def scan():
    """Find a paper's OCR text. It is not distributed, so the test skips without it."""

    def find(file_name):
        path = ROOT.parent / "shared" / "papers" / file_name
        if not path.is_file():
            pytest.skip(f"the scan {file_name} is not available")
        return path

    return find
