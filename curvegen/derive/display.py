"""A worksheet as text for people: plain, or with its formulas in LaTeX."""

import difflib
from collections.abc import Iterator

import sympy as sp

from ..errors import InputError
from .derivation import Worksheet
from .statements import Result, cite, cited

# With more results than this, the overview names them instead of printing them.
_MOST_RESULTS_PRINTED = 12


def describe(sheet: Worksheet, quantity: str | None = None, latex: bool = False) -> str:
    """The formulas of one quantity or, without one, an overview of the worksheet."""
    if quantity is None:
        return "\n".join(_overview(sheet, latex))
    results = [r for r in sheet.results.values() if quantity in (r.quantity, r.name)]
    if not results:
        known = list(dict.fromkeys(r.quantity for r in sheet.results.values()))
        close = difflib.get_close_matches(quantity, known, n=1)
        hint = f"did you mean {close[0]}?" if close else f"it has {', '.join(known)}"
        raise InputError(f"{sheet.derivation.name} has no result {quantity}; {hint}")
    return "\n".join(_formulas(results, latex))


def _overview(sheet: Worksheet, latex: bool) -> Iterator[str]:
    derivation = sheet.derivation
    yield from (derivation.title, derivation.source, "", "Equations")
    for equation in derivation.equations:
        yield f"  {cited(equation.name, equation.number)}"
        yield from _equality(equation.lhs, equation.rhs, latex)
    results = list(sheet.results.values())
    if len(results) <= _MOST_RESULTS_PRINTED:
        yield from ("", "Results")
        yield from (f"  {line}" for line in _formulas(results, latex))
    else:
        yield from ("", "Results (name one to see its formulas)")
        numbers: dict[str, dict[str, None]] = {}
        for result in results:
            numbers.setdefault(result.quantity, {})[cite(result.number)] = None
        width = max(map(len, numbers))
        for name, each in numbers.items():
            yield f"  {name:{width}}  {'; '.join(filter(None, each))}".rstrip()
    yield from ("", "Proved exactly")
    yield from (f"  {proof.label}" for proof in sheet.proofs)


def _formulas(results: list[Result], latex: bool) -> Iterator[str]:
    constants: dict[tuple[sp.Symbol, sp.Expr], None] = {}
    for result in results:
        yield cited(result.description or result.name, result.number)
        yield from _equality(result.symbol, result.expression, latex)
        constants.update(dict.fromkeys(result.where.items()))
    if constants:
        yield "where"
        for constant, value in constants:
            yield from _equality(constant, value, latex)


def _equality(lhs: sp.Expr, rhs: sp.Expr, latex: bool) -> Iterator[str]:
    if latex:
        yield rf"    \[ {sp.latex(lhs)} = {sp.latex(rhs)} \]"
    elif isinstance(rhs, sp.Piecewise):
        for value, condition in rhs.args:
            when = "otherwise" if condition == sp.true else f"for {condition}"
            yield f"    {when}:"
            yield f"      {lhs} = {value}"
    else:
        yield f"    {lhs} = {rhs}"
