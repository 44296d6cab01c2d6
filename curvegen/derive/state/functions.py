"""What the kernel computes, as sympy functions of the problem's parameters.

Being functions, they can be scaled, added, substituted into and differentiated like
any formula. Each also knows a reference value, for the build and the audit.
"""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from typing import Any, ClassVar

import sympy as sp
from mpmath import mp

from ...errors import InputError
from ...runtime import fields, modes
from ...runtime.guard import Guarded
from ...runtime.rounding import Arithmetic
from ..elementary import Opaque
from ..notation import primes
from ..statements import fingerprint
from .problem import Row, StateProblem
from .running import runnable
from .shooting import OutOfReach, Shot

MODE = sp.Symbol("mode", integer=True, positive=True)
_STEP = mp.mpf(10) ** -9


class Computed(Opaque):
    """A function of `variables`, which the runtime's `routine` gives for `problem`."""

    is_real = True
    routine: ClassVar[Callable[..., Any]]
    problem: ClassVar[StateProblem]
    variables: ClassVar[tuple[sp.Symbol, ...]]
    # The rows that the routine reads, by their names.
    rows: ClassVar[dict[str, Row]] = {}

    @classmethod
    def made(
        cls, problem: StateProblem, label: str, key: Any, **attributes: Any
    ) -> Any:
        """The one function of this kind for a problem and a key."""
        if (cls, key) not in problem.made:
            # sympy orders terms by their functions' names, so no two may share one.
            entries = [c for row in problem.rows() for c in row.values()]
            name = f"{label}_{fingerprint(*entries, *problem.points.places)}"
            attributes |= {"problem": problem, "label": label}
            problem.made[cls, key] = sp.FunctionClass(name, (cls,), attributes)
        return problem.made[cls, key]

    def constants(self, names: Callable[[str], str]) -> list[Any]:
        """The routine's arguments before the variables, given the fields' names."""
        return []

    def computed(self, math: Arithmetic, *arguments: Any) -> Any:
        kind = type(self)
        if kind not in self.problem.made:
            self.problem.made[kind] = runnable(self.problem, self.rows)
        return kind.routine(
            math, self.problem.made[kind], *self.constants(str), *arguments
        )

    def by_kernel(self, *values: Any) -> Any:
        guarded = Guarded(self.label, [self.computed], 1e-10)
        arguments = {
            f"{s.name} ({i})": float(v)
            for i, (s, v) in enumerate(zip(self.variables, values, strict=True))
        }
        return mp.mpf(float(guarded(arguments)))

    def refined(self, *values: Any) -> Any:
        """Its value by the kernel on a mesh three times as fine, or in 40 digits."""
        finer = [] if self.problem.is_constant else [Arithmetic(fineness=3)]
        for math in [*finer, Arithmetic(40)]:
            with math.running(), suppress(ValueError):
                ball = self.computed(
                    math, *(math.number(Decimal(str(v))) for v in values)
                )
                size = abs(ball.value) + (0 if ball.peak is None else ball.peak)
                if ball.radius * 10**10 <= size / 2:
                    return mp.mpf(str(math.real_part(ball.value).item()))
        raise OutOfReach

    def by_shooting(self, *values: Any) -> Any:
        """Its value by a method that shares no code with the kernel, or `OutOfReach`."""
        raise OutOfReach

    def _eval_evalf(self, precision: int) -> sp.Expr | None:
        if not all(each.is_number and each.is_extended_real for each in self.args):
            return None
        value = self.value(*(mp.mpmathify(each.evalf(40)) for each in self.args))
        return sp.Float(value, precision=min(precision, 53))

    def value(self, *values: Any) -> Any:
        with suppress(OutOfReach), mp.workdps(40):
            return self.by_shooting(*values)
        return self.by_kernel(*values)

    def _shown(self, show: Callable[[sp.Expr], str], label: str) -> str:
        """Its place, and only those parameters that something was put in for."""
        pairs = [*zip(self.variables, self.args, strict=True)]
        own = [
            show(v)
            for s, v in pairs
            if s not in self.problem.parameters
            and not s.is_Dummy
            and (s != self.problem.x or self.has_place)
        ]
        own += [
            f"{show(s)} = {show(v)}"
            for s, v in pairs
            if s in self.problem.parameters and s != v
        ]
        return f"{label}({', '.join(own)})" if own else label

    has_place: ClassVar[bool] = True

    def _sympystr(self, printer: Any) -> str:
        return self._shown(printer._print, self.label)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        name = "".join(
            c if c.isalnum() or c in "′″‴⁗∂()/+-* ." else " " for c in self.label
        )
        shown = self._shown(printer._print, rf"\text{{{name}}}")
        return f"{{{shown}}}^{{{exp}}}" if exp else shown


@lru_cache(maxsize=64)
def _shot(problem: StateProblem, values: tuple[Any, ...]) -> tuple[Shot, Any] | None:
    with suppress(OutOfReach):
        shot = Shot(problem, values)
        return shot, shot.start()
    return None


def _raised(label: str) -> str:
    """The label of a derivative along the coordinate."""
    for order in range(3, 0, -1):
        if label.endswith(primes(order)):
            return label[:-1] + primes(order + 1)
    return f"{label}′" if label.isidentifier() else f"({label})′"


class Field(Computed):
    """What one row gives at a place."""

    routine = staticmethod(fields.field)
    row: ClassVar[Row]

    @classmethod
    def of(cls, problem: StateProblem, row: Row, label: str) -> Any:
        if not row:
            return lambda *_: sp.S.Zero
        is_number = (
            all(
                s not in problem.slopes and not c.has(problem.x, sp.Dummy)
                for s, c in row.items()
            )
            and not row.keys() & problem.orders
        )
        attributes = {"row": row, "rows": {label: row}, "has_place": not is_number}
        return cls.made(
            problem,
            label,
            frozenset(row.items()),
            variables=(problem.x, *problem.parameters),
            **attributes,
        )

    def constants(self, names: Callable[[str], str]) -> list[Any]:
        return [names(self.label)]

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        problem, by = self.problem, self.variables[argindex - 1]
        if by == problem.x:
            if problem.is_discrete:
                raise InputError(f"{self.label} is a sequence, and has no slope")
            return self.of(problem, problem.slope(self.row), _raised(self.label))(
                *self.args
            )
        other, row = problem.derivative(self.row, by)
        given = dict(zip(self.variables, self.args, strict=True))
        function = self.of(other, row, f"∂({self.label})/∂{by}")
        return function(self.args[0], *(given[each] for each in other.parameters))

    def by_shooting(self, x: Any, *values: Any) -> Any:
        if not (found := _shot(self.problem, values)):
            raise OutOfReach
        return found[0].value(self.row, x, found[1])


class Characteristic(Computed):
    """The determinant of an eigenproblem's conditions."""

    routine = staticmethod(modes.characteristic)

    @classmethod
    def of(cls, problem: StateProblem) -> sp.Expr:
        return cls.made(problem, "determinant", None, variables=problem.parameters)(
            *problem.parameters
        )

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        raise InputError("this determinant has no closed form, and no derivative")


class Eigenvalue(Computed):
    """A positive root by its number, or its derivative by the parameters at `by`."""

    routine = staticmethod(modes.eigenvalue_slope)
    by: ClassVar[tuple[int, ...]]

    @classmethod
    def of(cls, problem: StateProblem, by: tuple[int, ...] = ()) -> Any:
        *others, sought = problem.parameters
        label = sought.name
        for index in by:
            label = f"∂({label})/∂{others[index]}"
        return cls.made(problem, label, by, by=by, variables=(MODE, *others))

    def constants(self, names: Callable[[str], str]) -> list[Any]:
        return [self.by]

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if argindex == 1:
            raise InputError(
                "an eigenvalue has no derivative by the number of its mode"
            )
        return self.of(self.problem, tuple(sorted((*self.by, argindex - 2))))(
            *self.args
        )

    def by_shooting(self, mode: Any, *values: Any) -> Any:
        if not self.by:
            return _polished(self, mode, values)
        index, lower = self.by[0], self.of(self.problem, self.by[1:])(*self.variables)
        step = _STEP * (abs(values[index]) or 1)
        before, after = (
            lower.by_shooting(
                mode, *values[:index], values[index] + shift, *values[index + 1 :]
            )
            for shift in (-step, step)
        )
        if self.by[1:] and not self.problem.is_constant:
            raise OutOfReach
        return (after - before) / (2 * step)


@lru_cache(maxsize=64)
def _polished(function: Eigenvalue, mode: Any, values: tuple[Any, ...]) -> Any:
    """The kernel picks the root. Shooting must then find the determinant crossing there."""
    guess = function.by_kernel(mode, *values)
    places = [guess * (1 + side * _STEP) for side in (-1, 1)]
    for _ in range(2 if function.problem.is_constant else 1):
        low, high = (
            mp.mpf(str(Shot(function.problem, (*values, p)).determinant()))
            for p in places
        )
        if low * high >= 0:
            raise OutOfReach  # A double root, which only touches.
        guess = places[0] + (places[1] - places[0]) * low / (low - high)
        places = [guess * (1 + side * _STEP**2 * 1000) for side in (-1, 1)]
    return guess


class Shape(Computed):
    """What one row gives at a place in a mode. The last of `rows` is its own."""

    routine = staticmethod(modes.mode_shape)
    unknowns: ClassVar[dict[str, Row]]
    row: ClassVar[Row]

    @classmethod
    def of(
        cls, problem: StateProblem, unknowns: dict[str, Row], row: Row, label: str
    ) -> Any:
        if not row:
            return lambda *_: sp.S.Zero
        label = f"{label}*" if unknowns.get(label, row) != row else label
        attributes = {
            "unknowns": unknowns,
            "row": row,
            "rows": {**unknowns, label: row},
        }
        variables = (problem.x, MODE, *problem.parameters[:-1])
        return cls.made(
            problem, label, frozenset(row.items()), variables=variables, **attributes
        )

    def constants(self, names: Callable[[str], str]) -> list[Any]:
        return [tuple(map(names, self.unknowns)), names(self.label)]

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if argindex > 1 or self.problem.is_discrete:
            raise InputError(
                f"a mode's shape has no derivative by {self.variables[argindex - 1]}"
            )
        slope = self.problem.slope(self.row)
        return self.of(self.problem, self.unknowns, slope, _raised(self.label))(
            *self.args
        )

    def by_shooting(self, x: Any, mode: Any, *values: Any) -> Any:
        shot, start, scale = _mode_shot(self.func, mode, values)
        return shot.value(self.row, x, start) * scale


@lru_cache(maxsize=64)
def _mode_shot(kind: Any, mode: Any, values: tuple[Any, ...]) -> tuple[Shot, Any, Any]:
    """The response at an eigenvalue. Only its scale is the kernel's."""
    problem, function = kind.problem, kind(*kind.variables)
    root = Eigenvalue.of(problem)(*kind.variables[1:]).by_shooting(mode, *values)
    shot = Shot(problem, (*values, root))
    start = shot.start([pow(7919, i + 3, 1009) for i in range(len(problem.conditions))])
    low, high = (mp.mpf(str(each)) for each in shot.places[[0, -1]])
    places = [
        float(low + (high - low) * share) for share in (0.0, 0.13, 0.5, 0.71, 1.0)
    ]
    sizes = {
        x: function.by_kernel(x, mode, *values)
        for x in (map(round, places) if problem.is_discrete else places)
    }
    x = max(sizes, key=lambda each: abs(sizes[each]))
    return shot, start, sizes[x] and sizes[x] / shot.value(kind.row, x, start)
