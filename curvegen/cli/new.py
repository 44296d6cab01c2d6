"""`curvegen new`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer


def command(
    name: Annotated[Path, typer.Argument(metavar="NAME", help="The folder to create.")],
    source: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="BUILT-IN", help="Copy a built-in derivation, to edit it."
        ),
    ] = None,
) -> None:
    """Start a derivation of your own."""
    from ..api import new

    folder = new(name, source=source)
    path = shlex.quote(str(folder) if folder.is_absolute() else f"./{folder}")
    if source is None:
        print(f"wrote {folder / 'derivation.py'} and {folder / 'printed.toml'}. Next:")
    else:
        print(f"copied {source} to {folder}. Edit {folder / 'equations.py'}, then:")
    print(f"  curvegen build {path}\n  curvegen show {path}\n  curvegen audit {path}")
