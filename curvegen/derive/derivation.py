"""A derivation, and the worksheet on which it is carried out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import sympy as sp

from ..errors import InputError, ProofError
from .exact import is_zero
from .statements import (
    Accuracy,
    Equation,
    Proof,
    Result,
    Routine,
    as_expression,
    cited,
)

Progress = Callable[[str], None]


def silent(message: str) -> None:
    """The progress callback that reports nothing."""


@dataclass(frozen=True)
class Derivation:
    """Governing equations, and the steps that lead from them to a solver.

    `steps` must read the equations from the worksheet that it is given, so that an
    altered equation alters everything derived from it. `template` names a file in
    the derivation's folder or among curvegen's own templates.
    """

    name: str
    title: str
    source: str
    equations: Sequence[Equation]
    steps: Callable[["Worksheet"], None]
    template: str = "default.py.jinja"
    # Where it was loaded from, so that its template and its ledger can be found.
    folder: Path | None = None
    package: str | None = None

    def __post_init__(self) -> None:
        names = [equation.name for equation in self.equations]
        for name in names:
            if names.count(name) > 1:
                raise InputError(f"{self.name}: two equations are named {name!r}")

    def derive(self, progress: Progress = silent) -> "Worksheet":
        """Carry out the steps. A proof that fails raises `ProofError`."""
        sheet = Worksheet(self, progress)
        self.steps(sheet)
        return sheet

    def with_equation(self, altered: Equation) -> "Derivation":
        """A copy in which `altered` replaces the equation of the same name."""
        if all(each.name != altered.name for each in self.equations):
            raise InputError(f"{self.name} has no equation named {altered.name!r}")
        equations = [altered if e.name == altered.name else e for e in self.equations]
        return replace(self, equations=equations)


@dataclass
class Worksheet:
    """All that a derivation has established: results, proofs and code to emit."""

    derivation: Derivation
    progress: Progress = silent
    results: dict[str, Result] = field(default_factory=dict)
    proofs: list[Proof] = field(default_factory=list)
    routines: dict[str, Routine] = field(default_factory=dict)
    accuracies: list[Accuracy] = field(default_factory=list)
    # Anything else derived that the template or the audit's claims read.
    extras: dict[str, Any] = field(default_factory=dict)

    @property
    def equations(self) -> dict[str, Equation]:
        """The governing equations and conditions, by name."""
        return {equation.name: equation for equation in self.derivation.equations}

    def result(
        self,
        name: str,
        symbol: sp.Expr,
        expression: sp.Expr,
        *,
        number: str = "",
        description: str = "",
        quantity: str = "",
        where: Mapping[sp.Symbol, sp.Expr] | None = None,
    ) -> Result:
        """Record the derived formula `symbol = expression`."""
        if name in self.results:
            raise InputError(f"two results are named {name!r}")
        result = self.results[name] = Result(
            name,
            as_expression(symbol),
            as_expression(expression),
            number,
            description,
            quantity or name,
            dict(where or {}),
        )
        return result

    def prove(
        self, statement: str, residuals: Iterable[sp.Expr], *, number: str = ""
    ) -> None:
        """Reduce every residual to exactly zero, or raise `ProofError`."""
        label = cited(statement, number)
        residuals = [as_expression(each) for each in residuals]
        if not residuals:
            raise ProofError(f"proof failed: {label}: it has no residual to reduce")
        for position, residual in enumerate(residuals, start=1):
            if not is_zero(residual):
                text = sp.sstr(residual, order="none")
                raise ProofError(
                    f"proof failed: {label}: residual {position} of {len(residuals)} "
                    f"does not reduce to zero: {text[:200]}{'...' * (len(text) > 200)}"
                )
        self.proofs.append(Proof(statement, len(residuals), number))

    def emit(self, routine: Routine) -> None:
        """Have the generated module define `routine`."""
        if routine.name in self.routines:
            raise InputError(f"two routines are named {routine.name!r}")
        self.routines[routine.name] = routine

    def require(self, accuracy: Accuracy) -> None:
        """Have the build refuse a module that misses `accuracy`."""
        self.accuracies.append(accuracy)
