"""Whether a generated module is older than its equations, told without sympy."""

import hashlib
import importlib.util
from pathlib import Path
from types import ModuleType

from .errors import InputError
from .importing import read_source


def equations_mark(folder: Path | None) -> str:
    """A hash of a folder's equations.py without its comment lines, or "" if it has none.

    Times would not do, since a checkout gives files theirs in any order.
    """
    if folder is None:
        return ""
    try:
        text = read_source(folder / "equations.py")
    except InputError:
        return ""
    lines = [
        line.rstrip() for line in text.split("\n") if line.strip()[:1] not in ("", "#")
    ]
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:12]


def staleness(module: ModuleType) -> str:
    """A warning if the module's equations.py has changed since its build, or "".

    A user's folder is looked for beside the module's folder, and in the current one.
    """
    name, path = module.PROVENANCE["derivation"], Path(module.__file__ or "")
    folders = [path.parent.parent / name, Path(name)]
    if spec := importlib.util.find_spec("curvegen.derivations"):
        built_in = [Path(home) / name for home in spec.submodule_search_locations or ()]
        folders = (
            built_in
            if module.__name__.startswith("curvegen.generated.")
            else folders + built_in
        )
    for folder in folders:
        if mark := equations_mark(folder):
            if module.PROVENANCE.get("equations_file", mark) == mark:
                break
            return f"{path} is older than {folder / 'equations.py'}; run curvegen build"
    return ""
