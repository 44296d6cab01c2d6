"""`curvegen show`."""

from typing import Annotated

import typer


def command(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="A built-in derivation or a folder.")
    ],
    quantity: Annotated[
        str | None,
        typer.Argument(metavar="[QUANTITY]", help="Show this quantity's formulas."),
    ] = None,
    latex: Annotated[bool, typer.Option("--latex", help="Write LaTeX.")] = False,
) -> None:
    """Show a derivation's equations, results and proofs."""
    from ..catalogue import load
    from ..derive.display import describe

    print(describe(load(name).derive(), quantity, latex=latex))
