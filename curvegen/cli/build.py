"""`curvegen build`."""

import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from ..emit import Build


def command(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME|PATH]...",
            help="Built-in derivations or folders of your own. Default: all built in.",
        ),
    ] = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder for the modules.")
    ] = Path("generated"),
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing; exit 1 if a module differs.")
    ] = False,
) -> None:
    """Derive, prove and emit solver modules."""
    from ..catalogue import built_in_names, load
    from ..emit import build

    drifted = False
    for derivation in [load(name) for name in names or built_in_names()]:

        def progress(message: str, name: str = derivation.name) -> None:
            print(f"{name}: {message}", file=sys.stderr)

        start = time.perf_counter()
        built = build(derivation, out, check=check, progress=progress)
        print(_report(built, check, time.perf_counter() - start), flush=True)
        drifted |= check and not built.was_current
    if drifted:
        raise typer.Exit(1)


def _report(built: "Build", check: bool, seconds: float) -> str:
    lines = [f"{built.sheet.derivation.name}: {built.sheet.derivation.title}"]
    lines += [f"  proved    {proof.label}" for proof in built.sheet.proofs]
    lines += [
        f"  measured  {accuracy.subject}: error {error:.1e} "
        f"(tolerance {accuracy.tolerance:g}) for {accuracy.domain}"
        for accuracy, error in built.errors
    ]
    lines += [f"  changed   {name}" for name in built.changed_results]
    if built.was_current:
        lines.append(f"  current   {built.path} ({seconds:.1f} s)")
    elif check:
        state = "differs from its derivation" if built.path.exists() else "is missing"
        lines.append(f"  DRIFT     {built.path} {state}; run curvegen build")
    else:
        lines.append(f"  wrote     {built.path} ({seconds:.1f} s)")
    return "\n".join(lines)
