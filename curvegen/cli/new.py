"""`curvegen new`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer


def command(
    name: Annotated[Path, typer.Argument(metavar="NAME", help="The folder to create.")],
) -> None:
    """Start a derivation of your own."""
    from ..api import new

    folder = new(name)
    path = shlex.quote(str(folder) if folder.is_absolute() else f"./{folder}")
    print(f"wrote {folder / 'derivation.py'} and {folder / 'printed.toml'}. Next:")
    print(f"  curvegen build {path}\n  curvegen show {path}\n  curvegen audit {path}")
