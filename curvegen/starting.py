"""New folders for a user to start from, such as a copy of the examples."""

import importlib
import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from .errors import InputError
from .files import write_files


def copy_examples(folder: Path) -> Path:
    """Copy the example case files and derivations to `folder`, which must not exist."""
    home = Path(importlib.import_module("curvegen.examples").__path__[0])
    files = [*home.glob("*.toml"), *home.glob("*/*.toml"), *home.glob("*/*.py")]
    return create(folder, {f.relative_to(home): f.read_bytes() for f in files})


def refuse_existing(folder: Path) -> None:
    if os.path.lexists(folder):
        raise InputError(f"{folder}: already exists, and is left as it is")


def create(folder: Path, contents: Mapping[Path, str | bytes]) -> Path:
    """Make `folder` with these files in it, or leave nothing behind."""
    refuse_existing(folder)
    try:
        folder.mkdir(parents=True)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{folder}: cannot be created: {reason}") from None
    try:
        write_files({folder / name: content for name, content in contents.items()})
    except InputError:
        shutil.rmtree(folder)
        raise
    return folder
