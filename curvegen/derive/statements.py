"""What a derivation states. Each statement carries its paper's equation number."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

import sympy as sp

from ..errors import InputError


def as_expression(value: Any) -> sp.Expr:
    """Return a number or a sympy object as sympy. Text is refused, never parsed."""
    if isinstance(value, sp.MatrixBase):
        return sp.ImmutableMatrix(value)
    try:
        return sp.sympify(value, strict=True)
    except sp.SympifyError:
        raise InputError(f"{value!r} is not a sympy expression or a number") from None


def cite(number: str) -> str:
    """Write "5" as "eq. 5"; leave "Table 5" and "" as they are."""
    is_bare = number and not number.split()[0].rstrip(".,").isalpha()
    return f"eq. {number}" if is_bare else number


def cited(text: str, number: str) -> str:
    """`text`, followed by its equation number if it has one."""
    return f"{text} ({cite(number)})" if number else text


def fingerprint(*expressions: sp.Expr) -> str:
    """A short hash that is the same in every run, whatever the hash seed."""
    text = "\n".join(sp.sstr(each) for each in expressions)
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Equation:
    """A governing equation: `lhs = rhs`."""

    name: str
    lhs: sp.Expr
    rhs: sp.Expr = 0
    number: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "lhs", as_expression(self.lhs))
        object.__setattr__(self, "rhs", as_expression(self.rhs))

    @property
    def residual(self) -> sp.Expr:
        return self.lhs - self.rhs

    def latex(self) -> str:
        return f"{sp.latex(self.lhs)} = {sp.latex(self.rhs)}"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex()}$"


class Condition(Equation):
    """A boundary condition, such as `w(0) = 0` or `w(x).diff(x).subs(x, L) = 0`."""


@dataclass(frozen=True)
class Result:
    """A derived formula: `symbol = expression`, in the named constants of `where`.

    `quantity` groups results for `curvegen show`: one deflection for each load, say.
    A constant of `where` may use the constants before it.
    """

    name: str
    symbol: sp.Expr
    expression: sp.Expr
    number: str = ""
    description: str = ""
    quantity: str = ""
    where: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)

    @property
    def written_out(self) -> sp.Expr:
        """The expression with its named constants replaced by their values."""
        expression = self.expression
        for constant, value in reversed(list(self.where.items())):
            expression = expression.xreplace({constant: value})
        return expression

    @property
    def fingerprint(self) -> str:
        return fingerprint(self.expression, *self.where.values())

    def latex(self) -> str:
        return f"{sp.latex(self.symbol)} = {sp.latex(self.expression)}"

    def _repr_latex_(self) -> str:
        lines = [self.latex()]
        lines += [f"{sp.latex(k)} = {sp.latex(v)}" for k, v in self.where.items()]
        body = r" \\ ".join(lines)
        return f"$\\displaystyle \\begin{{gathered}} {body} \\end{{gathered}}$"


@dataclass(frozen=True)
class Proof:
    """A statement whose residuals, `residuals` of them, all reduced to exactly zero."""

    statement: str
    residuals: int
    number: str = ""

    @property
    def label(self) -> str:
        return cited(self.statement, self.number)


@dataclass(frozen=True)
class Routine:
    """Derived expressions that become one function of the generated module.

    `arguments` and `returns` are keyed by their names in the code. One return value
    is returned bare, several as a tuple. A matrix becomes an array whose last two
    axes are the matrix's. `where` holds named steps, computed in order.
    """

    name: str
    arguments: Mapping[str, sp.Symbol]
    returns: Mapping[str, sp.Expr]
    description: str
    number: str = ""
    where: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)


@dataclass(frozen=True)
class Accuracy:
    """A tolerance that the emitted code must hold over a domain.

    `measure` runs the emitted module against the exact result, and yields a
    description of each region that it samples with the largest error there.
    """

    subject: str
    domain: str
    tolerance: float
    measure: Callable[[ModuleType], Iterable[tuple[str, float]]]
