"""Solving and proving: from governing equations to results that are known to hold."""

from .bvp import Modes, Solution, solve_bvp
from .derivation import Derivation, Worksheet
from .exact import is_zero
from .statements import Accuracy, Condition, Equation, Proof, Result, Routine

__all__ = [
    "Accuracy",
    "Condition",
    "Derivation",
    "Equation",
    "Modes",
    "Proof",
    "Result",
    "Routine",
    "Solution",
    "Worksheet",
    "is_zero",
    "solve_bvp",
]
