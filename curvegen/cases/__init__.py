"""Running case files, and vehicles, on the generated solvers."""

from .loadings import Envelope
from .solution import Solution, envelope, solve_file
from .vehicles import Vehicle

__all__ = ["Envelope", "Solution", "Vehicle", "envelope", "solve_file"]
