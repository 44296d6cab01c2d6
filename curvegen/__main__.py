"""`python -m curvegen` is the `curvegen` command."""

from .cli import main

main()
