"""What the default template needs: a checked, stable function for each result."""

import builtins
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from types import ModuleType

import sympy as sp
from sympy.core.function import AppliedUndef

from ..derive import Accuracy, Result, Routine, Worksheet
from ..derive.domain import Range, declared_ranges, plain
from ..derive.solution import exact
from ..derive.statements import cited, refuse_twins, written_out
from ..errors import InputError
from .branches import Branch, Stabiliser, pieces
from .names import Namer, identifier
from .reference import Reference
from .routines import code, needed
from .sampling import USUAL, Region, Sampler
from .scaling import Scaled

_MODULE_NAMES = (*dir(builtins), "Any", "NDArray", "PROVENANCE", "TypeAlias")
_MODULE_NAMES += ("Callable", "Iterator", "annotations", "contextmanager")
_LONGEST_FORMULA_SHOWN = 600
_FUNCTIONS = {
    *("sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos", "atan", "atan2"),
    *("sinh", "cosh", "tanh", "coth", "sech", "csch", "asinh", "acosh", "atanh"),
    *("exp", "log", "Abs", "sign", "floor", "ceiling"),
    *("Piecewise", "Heaviside", "SingularityFunction"),
}


@dataclass(frozen=True)
class Function:
    """The parts of one public function, as names and as pieces of code."""

    name: str
    summary: str
    formulas: list[str]
    positions: list[str]  # Arguments that may be given without their names.
    keywords: list[str]
    unused: list[str]  # Accepted, so that all functions take the same keywords.
    signs: dict[str, str]
    whole_numbers: list[str]
    lengths: dict[str, str]
    ranges: list[dict[str, str]]
    constants: dict[str, str]  # Those that the ranges need.
    steps: dict[str, str]
    branches: dict[str, str]  # Each routine, with the condition for using it.
    branch_arguments: list[str]


def add_functions(sheet: Worksheet) -> None:
    """Give `sheet` its `functions`, their routines, and the accuracy they must hold."""
    if "functions" in sheet.extras:
        return
    if not sheet.results:
        raise InputError(f"{sheet.derivation.name} has no result; call sheet.result")
    ranges = declared_ranges(sheet.derivation.domain, sheet.ranges)
    regions = {name: _region(sheet, r, ranges) for name, r in sheet.results.items()}
    _refuse_idle_declarations(sheet, list(regions.values()))
    symbols = {s for r in regions.values() for s in [*r.parameters, *r.positions]}
    names = _argument_names(symbols)
    namer = Namer(_MODULE_NAMES)
    sheet.extras["functions"] = [
        _Writer(sheet, result, regions[name], names).function(
            namer.claim(identifier(name))
        )
        for name, result in sheet.results.items()
    ]


def _region(sheet: Worksheet, result: Result, ranges: Sequence[Range]) -> Region:
    """The arguments of a result, with those ranges and limits that concern them."""
    _refuse_unprintable(result)
    named = {k: v for each in sheet.results.values() for k, v in each.where.items()}
    symbols = set(result.written_out.free_symbols)
    constants = {k: v for k, v in (sheet.constants | named).items() if k not in symbols}
    constants |= result.where

    def used(*expressions: sp.Expr) -> set[sp.Symbol]:
        return set(written_out(sp.Tuple(*expressions), constants).free_symbols)

    for _ in ranges:  # A bound is an argument too, and may have bounds of its own.
        for each in ranges:
            if used(each.quantity) <= symbols:
                symbols |= used(each.low, each.high, *(each.ends or ()))
    own = [each for each in ranges if used(each.quantity) <= symbols]
    own.sort(key=lambda each: bool(each.ends))  # A length before what lies on it.
    limits = {exact(k): exact(v) for k, v in sheet.derivation.limits.items()}
    limits = {k: v for k, v in limits.items() if used(k, v) <= symbols}
    positions = _positions(own)
    parameters = sorted(symbols - positions.keys(), key=sp.default_sort_key)
    return Region(parameters, positions, own, limits, constants)


def _refuse_unprintable(result: Result) -> None:
    formula = result.written_out
    if formula.is_Matrix or not isinstance(formula, sp.Expr):
        raise InputError(f"{result.name} must be one formula; record each part alone")
    if unknown := sorted(map(str, formula.atoms(AppliedUndef))):
        raise InputError(f"{result.name} still holds the unknown function {unknown[0]}")
    if formula.has(sp.I, sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise InputError(f"{result.name} is not a finite real formula: {formula}")
    parts = formula.atoms(sp.Function, sp.Sum, sp.Product, sp.Integral, sp.Derivative)
    if others := sorted({type(part).__name__ for part in parts} - _FUNCTIONS):
        raise InputError(
            f"{result.name} holds {others[0]}, which numpy cannot evaluate"
        )


def _positions(ranges: Sequence[Range]) -> dict[sp.Symbol, tuple[sp.Expr, sp.Expr]]:
    """Each symbol that places something on a structure, with its origin and length."""
    positions: dict[sp.Symbol, tuple[sp.Expr, sp.Expr]] = {}
    for each in ranges:
        if each.ends:
            start, end = each.ends
            symbols = each.quantity.free_symbols - sp.Tuple(start, end).free_symbols
            origin = start if each.quantity.is_Symbol else sp.S.Zero
            for symbol in sorted(symbols, key=sp.default_sort_key):
                positions.setdefault(symbol, (origin, end - start))
    return positions


def _refuse_idle_declarations(sheet: Worksheet, regions: list[Region]) -> None:
    concerned = {r.quantity for region in regions for r in region.ranges}
    concerned |= {quantity for region in regions for quantity in region.limits}
    for quantity in [*sheet.derivation.domain, *sheet.derivation.limits]:
        if exact(quantity) not in concerned:
            raise InputError(f"{quantity} is declared, but no result depends on it")


def _argument_names(symbols: set[sp.Symbol]) -> dict[sp.Symbol, str]:
    """Names for all arguments. A symbol that is named in Python keeps its name."""
    refuse_twins(symbols)
    namer = Namer()
    ordered = sorted(symbols, key=lambda s: (identifier(s.name) != s.name, s.name))
    return {symbol: namer.claim(identifier(symbol.name)) for symbol in ordered}


class _Writer:
    """Writes the function of one result, and has the build measure it."""

    def __init__(
        self,
        sheet: Worksheet,
        result: Result,
        region: Region,
        arguments: Mapping[sp.Symbol, str],
    ) -> None:
        self._sheet, self._result, self._region = sheet, result, region
        self._arguments = arguments
        self._used = [*region.positions, *region.parameters]
        namer = Namer(arguments.values())
        self._names = dict(arguments)
        self._names |= {c: namer.claim(identifier(c.name)) for c in region.constants}
        # New symbols must differ from the derivation's, whatever those are called.
        for symbol in self._names:
            namer.claim(symbol.name)

        where = result.where.items()
        stepped = {
            k: v for k, v in where if len(pieces(written_out(v, result.where))) > 1
        }
        given = pieces(exact(written_out(result.expression, stepped)))
        formulas = [piece.formula for piece in given]
        scaled = Scaled(formulas, region.constants, region.positions, namer)
        tolerance = sheet.derivation.tolerance
        stabiliser = Stabiliser(scaled, region.ranges, region.limits, tolerance)
        self._branches = stabiliser.branches(given)
        self._region = replace(region, limits={**region.limits, **stabiliser.found})
        self._steps = {**region.constants, **scaled.steps}
        self._names |= {symbol: symbol.name for symbol in scaled.steps}

    def function(self, name: str) -> Function:
        region, names = self._region, self._names
        bounds = [e for r in region.ranges for e in (r.quantity, r.low, r.high)]
        formulas = [branch.formula for branch in self._branches]
        conditions = [c for branch in self._branches for c in branch.conditions]
        constants = self._assignments(bounds)
        steps = self._assignments([*formulas, *conditions])
        passed = [s for s in names if sp.Tuple(*formulas).has(s)]
        coordinates = [s for s in self._sheet.coordinates if s in self._used]
        keywords = [names[s] for s in self._used if s not in coordinates]
        others = (n for s, n in self._arguments.items() if s not in self._used)
        self._require_accuracy(name)
        return Function(
            name=name,
            summary=self._summary(),
            formulas=list(self._formulas()),
            positions=[names[s] for s in coordinates],
            keywords=keywords,
            unused=list(others),
            signs={names[s]: region.sign_of(s) for s in self._used},
            whole_numbers=[names[s] for s in self._used if s.is_integer],
            lengths={
                self._text(length): self._code(length)
                for _, length in region.positions.values()
                if not length.is_positive
            },
            ranges=[self._range(each) for each in region.ranges],
            constants=constants,
            steps={k: v for k, v in steps.items() if k not in constants},
            branches=dict(self._routines(name, passed)),
            branch_arguments=[names[s] for s in passed],
        )

    def _renamed(self, expression: sp.Basic) -> sp.Basic:
        local = {symbol: sp.Symbol(name) for symbol, name in self._names.items()}
        return expression.xreplace(local)

    def _code(self, expression: sp.Expr) -> str:
        return code(self._renamed(expression))

    def _text(self, expression: sp.Expr) -> str:
        return plain(self._renamed(expression))

    def _condition(self, condition: sp.Basic) -> str:
        if isinstance(condition, sp.And | sp.Or):
            join = " & " if isinstance(condition, sp.And) else " | "
            return join.join(f"({self._condition(each)})" for each in condition.args)
        if isinstance(condition, sp.Not):
            return f"~({self._condition(condition.args[0])})"
        if condition in (sp.true, sp.false):
            return str(bool(condition))
        left, right = map(self._code, condition.args)
        return f"{left} {condition.rel_op} {right}"

    def _assignments(self, users: Sequence[sp.Basic]) -> dict[str, str]:
        wanted = [step for step in self._steps if sp.Tuple(*users).has(step)]
        steps = needed(self._steps, wanted).items()
        return {self._names[step]: self._code(value) for step, value in steps}

    def _range(self, each: Range) -> dict[str, str]:
        is_argument = each.quantity in self._used
        return {
            "name": self._text(each.quantity),
            "extent": f"{self._text(each.low)} to {self._text(each.high)}",
            "target": self._names[each.quantity] if is_argument else "",
            "value": self._code(each.quantity),
            "low": plain(each.low) if each.low.is_Rational else self._code(each.low),
            "high": (
                plain(each.high) if each.high.is_Rational else self._code(each.high)
            ),
            "length": self._code(each.ends[1] - each.ends[0]) if each.ends else "",
        }

    def _routines(
        self, name: str, passed: list[sp.Symbol]
    ) -> Iterator[tuple[str, str]]:
        arguments = {self._names[symbol]: symbol for symbol in passed}
        for count, branch in enumerate(self._branches, start=1):
            condition = self._condition(sp.And(*branch.conditions))
            routine = Routine(
                f"_{name}_{count}_{branch.form}",
                arguments,
                {"value": branch.formula},
                f"Branch {count} of {name}, in {branch.form} form",
                self._result.number,
            )
            self._sheet.emit(routine)
            yield routine.name, condition

    def _summary(self) -> str:
        result = self._result
        text = " ".join((result.description or result.name).split()).rstrip(".")
        return cited(text, result.number) + "."

    def _formulas(self) -> Iterator[str]:
        result = self._result
        equalities = [(result.symbol, piece) for piece in pieces(result.expression)]
        equalities += [(k, Branch(v)) for k, v in result.where.items()]
        for symbol, piece in equalities:
            text = self._text(piece.formula)
            if len(text) > _LONGEST_FORMULA_SHOWN:
                text = "the formula that `curvegen show` prints"
            if piece.conditions:
                text += f", if {self._renamed(sp.And(*piece.conditions))}"
            line = f"{self._renamed(symbol)} = {text}"
            yield from textwrap.wrap(
                line, 80, subsequent_indent="    ", break_long_words=False
            )

    def _require_accuracy(self, name: str) -> None:
        region, tolerance = self._region, self._sheet.derivation.tolerance
        reference = Reference(pieces(exact(self._result.written_out)))
        sampler = Sampler(region, reference, tolerance)

        def measure(module: ModuleType) -> Iterator[tuple[str, float]]:
            function = getattr(module, name)
            return sampler.errors(
                lambda point: function(**{self._names[s]: v for s, v in point.items()})
            )

        stated = [str(each) for each in region.ranges if not each.ends]
        if not stated and region.parameters:
            stated = ["parameters from {:g} to {:g} in size".format(*USUAL)]
        stated += ["all positions"] * bool(region.positions)
        domain = ", ".join(stated) or "its one value"
        self._sheet.require(Accuracy(name, domain, tolerance, measure))
