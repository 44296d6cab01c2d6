import pytest

from curvegen.cases import solve_file


@pytest.fixture
def case_file(tmp_path):
    """Save a text as a case file."""

    def save(text, encoding="utf-8"):
        path = tmp_path / "bridge.toml"
        path.write_bytes(text.encode(encoding))
        return path

    return save


@pytest.fixture
def solve(case_file):
    return lambda text: solve_file(case_file(text))
