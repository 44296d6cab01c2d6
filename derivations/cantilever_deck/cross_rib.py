"""One cross rib on its own: under a unit force, and under the load of a mode."""

from itertools import product

import sympy as sp

from curvegen.derive import Equation, Routine, Worksheet
from curvegen.derive.algebra import isolated
from curvegen.derive.bvp import solve_bvp

from .equations import EI, EI_Q, RIB_ENDS, M, Q, a, b, l, m, omega, p, x, y, z
from .modes import BOUNDED, Modes, bounded, decay, lam

u = sp.Symbol("u", positive=True)  # where the force acts

SYMBOLS = {"deflection": "delta", "slope": "varphi", "moment": "M", "shear": "Q"}
_NUMBERS = {"deflection": "II·33", "slope": "", "moment": "II·11", "shear": "II·14"}
# Below this mx a mode's four terms cancel, and its Taylor series to this order is used.
NEAR_ROOT, _ORDER = sp.Rational(1, 20), 9


def _fields(sheet: Worksheet) -> dict[str, sp.Expr]:
    """Each field in terms of the deflection."""
    moment = isolated(sheet.equations["cross rib's moment"].residual, M)
    shear = isolated(sheet.equations["cross rib's shear"].residual, Q)
    values = (y, y.diff(x), moment, shear.subs(M, moment).doit())
    return dict(zip(SYMBOLS, values, strict=True))


def derive_lone_rib(sheet: Worksheet) -> None:
    """S⁰ of I·10, in closed form: as a series it would hardly converge."""
    residual = sheet.equations["cross rib"].residual.subs(p, sp.DiracDelta(x - u))
    problem = [Equation("cross rib", residual), *sheet.current(RIB_ENDS)]
    solution = solve_bvp(problem, y, (x, 0, l), breaks=[u])
    sheet.prove(
        "a lone cross rib under a force satisfies its equation, ends and jumps",
        solution.residuals(problem),
        number="I·2",
    )
    for name, field in _fields(sheet).items():
        before, after = (
            sp.factor(field.subs(y, b).doit()) for b in solution.branches[y]
        )
        sheet.result(
            f"lone_{name}",
            sp.Symbol(f"{SYMBOLS[name]}^0"),
            sp.Piecewise((before, x < u), (after, True)),
            description=f"{name} of a lone cross rib under a unit force at u",
            quantity=name,
        )
        sheet.emit(
            Routine(
                f"_lone_{name}",
                {"x": x, "u": u, "overhang": l, "EI": EI},
                {"before": before, "after": after},
                f"The {name} of a lone cross rib, before and after a unit force at u",
            )
        )


def derive_modal_fields(sheet: Worksheet, modes: Modes) -> dict[str, sp.Expr]:
    """S_n of I·10. Returns them as the paper writes them, in cosh and sinh."""
    deflection = isolated(sheet.equations["spring"].residual, y)
    deflection = deflection.subs(omega, modes.flexibility)
    of_load = {name: f.subs(y, deflection).doit() for name, f in _fields(sheet).items()}
    for name, field in of_load.items():
        sheet.result(
            f"modal_{name}",
            sp.Symbol(f"{SYMBOLS[name]}_n"),
            sp.factor_terms(field.subs(p, modes.general).doit()),
            number=_NUMBERS[name],
            description=f"{name} of a lone cross rib under the load of a mode",
            quantity=name,
            where={m: lam / l, **modes.constants},
        )
    _emit_modal_fields(sheet, modes, of_load)
    _emit_constants(sheet, modes, deflection / p)
    return {name: sheet.results[f"modal_{name}"].written_out for name in of_load}


class _Sizes:
    """Names for those coefficients of a mode that depend on its root λ."""

    def __init__(self, modes: Modes) -> None:
        self._constants = modes.constants
        self._names: dict[sp.Expr, sp.Symbol] = {}

    def named(self, name: str, coefficient: sp.Expr) -> sp.Expr:
        value = sp.factor(bounded(coefficient.xreplace(self._constants)))
        return (
            value if value.is_number else self._names.setdefault(value, sp.Symbol(name))
        )

    @property
    def values(self) -> dict[sp.Symbol, sp.Expr]:
        return {name: value for value, name in self._names.items()}


def _emit_modal_fields(
    sheet: Worksheet, modes: Modes, of_load: dict[str, sp.Expr]
) -> None:
    sizes = _Sizes(modes)
    decaying, taylor = _decaying_form(modes, sizes), _taylor_form(modes, sizes)
    written_out = decaying.xreplace(sizes.values).xreplace(BOUNDED)
    sheet.prove(
        "the modes in decaying exponentials equal the modes in cosh and sinh",
        [(written_out - modes.shape).subs(m, lam / l)],
        number="II·8",
    )
    sheet.emit(
        Routine(
            "_mode_coefficients",
            {"root": lam},
            {symbol.name: value for symbol, value in sizes.values.items()},
            "The coefficients of a mode, written so that none cancels or overflows",
            "II·6",
            where=BOUNDED,
        )
    )
    arguments = {"x": x, "overhang": l, "EI": EI, "root": lam}
    arguments |= {symbol.name: symbol for symbol in sizes.values}
    forms = {
        "": (decaying, "free of cosh and sinh"),
        "_near_root": (taylor, "for small mx"),
    }
    for (name, field), (suffix, (form, how)) in product(of_load.items(), forms.items()):
        value = sp.factor_terms(field.subs(p, form).doit())
        # Only a field that vanishes at the root cancels there.
        if form is decaying or value.subs(x, 0) == 0:
            sheet.emit(
                Routine(
                    f"_modal_{name}{suffix}",
                    arguments,
                    {name: value},
                    f"The {name} under the load of a mode, {how}",
                    _NUMBERS[name],
                    where={m: lam / l},
                )
            )


def _decaying_form(modes: Modes, sizes: _Sizes) -> sp.Expr:
    """The mode with cosh and sinh regrouped into waves that die away from each end."""
    from_tip, from_root = sp.symbols("from_tip from_root")
    hyperbolic = {
        sp.cosh(m * x): (from_tip / decay + from_root) / 2,
        sp.sinh(m * x): (from_tip / decay - from_root) / 2,
    }
    regrouped = sp.expand(modes.general.xreplace(hyperbolic))
    waves = {
        "cosine_part": (sp.cos(m * x), sp.cos(m * x)),
        "sine_part": (sp.sin(m * x), sp.sin(m * x)),
        "tip_part": (from_tip, sp.exp(m * (x - l))),
        "root_part": (from_root, sp.exp(-m * x)),
    }
    return sp.Add(
        *(
            sizes.named(name, regrouped.coeff(term)) * wave
            for name, (term, wave) in waves.items()
        )
    )


def _taylor_form(modes: Modes, sizes: _Sizes) -> sp.Expr:
    form, derivative = sp.S.Zero, modes.general
    for order in range(_ORDER + 1):
        at_root = sp.expand(derivative.subs(x, 0) / m**order)
        size = sizes.named(f"derivative_{order}", at_root)
        form += size * (m * x) ** order / sp.factorial(order)
        derivative = derivative.diff(x)
    return form


def _emit_constants(sheet: Worksheet, modes: Modes, flexibility: sp.Expr) -> None:
    ratio = isolated(sheet.equations["stiffness ratio"].residual, z)
    ratio = ratio.subs(omega, modes.flexibility).subs(m, lam / l)
    description = "A mode's z: the stiffness of the longitudinal ribs over its own"
    sheet.result("z", z, ratio, number="II·33", description=description)
    deck = {"overhang": l, "rib_spacing": a, "EI": EI}
    deck |= {"longitudinal_EI": EI_Q, "longitudinal_spacing": b}
    sheet.emit(
        Routine(
            "_stiffness_ratio", {"root": lam} | deck, {"z": ratio}, description, "II·33"
        )
    )
    sheet.emit(
        Routine(
            "_participation",
            {"root": lam, "overhang": l, "EI": EI},
            {"participation": (modes.weight / flexibility).subs(m, lam / l)},
            "What turns a mode's deflection at u into μ p(u), its share of a force there",
            "I·9",
            where=BOUNDED,
        )
    )
