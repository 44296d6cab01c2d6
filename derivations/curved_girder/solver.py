"""What the generated solver evaluates: each field as weights of nested resolvents.

The closed forms cancel for a flat arc and overflow for a large αΦ. The same operators,
scaled to a unit span, are regular in both limits. Their nested products of resolvents
are summed as power series, except that a large warping node is split off by partial
fractions and evaluated as a decaying boundary layer.
"""

from dataclasses import dataclass

import sympy as sp

from curvegen.derive import Routine, Worksheet
from curvegen.derive.resolvents import lowest_terms, nested_weights, nodes_of, s

from . import loads
from .equations import EI, GJ, R0, ECw, Phi, R, Z, e, m, p_h, q
from .fields import FIELDS, Field
from .system import Operator, System, by_stiffness

span = sp.Symbol("span", positive=True)
curvature, shear_centre_offset = sp.symbols("curvature shear_centre_offset", real=True)
force, torque, outward, height = sp.symbols("force torque outward height", real=True)
offset, inner, outer = sp.symbols("offset inner outer", real=True)

GIRDER = {"span": span, "angle": Phi, "EI": EI, "GJ": GJ, "ECw": ECw}
GIRDER |= {"shear_centre_offset": shear_centre_offset, "shear_centre_depth": e}
LOAD = {"force": force, "torque": torque, "outward": outward, "height": height}
_AMOUNTS = {q: force, m: torque, p_h: outward}
# Names for the sums that recur in the weights, only to make the module easier to read.
_NAMED_SUMS = {
    sp.Symbol("centre_arc"): span + Phi * shear_centre_offset,
    sp.Symbol("torsion"): GJ * span**2 + ECw * Phi**2,
    sp.Symbol("lever"): e - height,
}
_REGIMES = {
    "": "for any αΦ",
    "gentle": "for a small αΦ",
    "steep": "for a large αΦ",
    "unwarped": "for ECw = 0",
}


def _on_unit_span(expression: sp.Expr) -> sp.Expr:
    """In terms of x/span for φ, and of lengths that stay finite on a straight girder."""
    radius = span / Phi
    return expression.xreplace(
        {s: s / Phi**2, R: radius, R0: radius + shear_centre_offset, Z: -height}
    )


def emit_solver(sheet: Worksheet, system: System) -> None:
    warping_node = sp.factor(Phi**2 * _on_unit_span(system.warping_node))
    top, bottom = sp.fraction(warping_node)
    sheet.emit(
        Routine(
            "_warping_node",
            GIRDER,
            {"numerator": top, "denominator": bottom},
            "(αΦ)², as a fraction, since either part may be zero",
            "14",
        )
    )
    sheet.extras["fields"], residuals = [], []
    for name, operator in system.operators.items():
        regimes = _regimes(FIELDS[name], operator, warping_node)
        routines = [each.routine(FIELDS[name]) for each in regimes]
        for routine in routines:
            sheet.emit(routine)
        residuals += [each.residual for each in regimes]
        table = [(r.name, "layer_rate" in r.returns) for r in routines]
        table *= 3 // len(table)  # A field free of warping has one routine for all.
        sheet.extras["fields"].append((FIELDS[name], operator.order, table))
    sheet.prove(
        "the solver's nodes and weights sum to each field's operator", residuals
    )
    _emit_loads(sheet)


@dataclass(frozen=True)
class _Expansion:
    """`operator` as weighted nested resolvents, and perhaps one more for a layer."""

    regime: str
    operator: sp.Expr
    nodes: list[sp.Expr]
    weights: list[sp.Expr]
    layer_node: sp.Expr = sp.S.Zero
    layer_weight: sp.Expr = sp.S.Zero

    @property
    def residual(self) -> sp.Expr:
        nested = sp.S.Zero
        for node, weight in zip(self.nodes[::-1], self.weights[::-1], strict=True):
            nested = (weight + nested) / (node - s)
        return nested + self.layer_weight / (self.layer_node - s) - self.operator

    def routine(self, field: Field) -> Routine:
        returns = {f"node_{j}": each for j, each in enumerate(self.nodes)}
        returns |= {f"weight_{j}": each for j, each in enumerate(self.weights)}
        if self.layer_weight != 0:
            # Root by root, because the node itself overflows as ECw vanishes.
            top, bottom = sp.fraction(self.layer_node)
            returns["layer_rate"] = sp.sqrt(top) / sp.sqrt(bottom)
            returns["layer_weight"] = self.layer_weight
        name = f"_{field.name}_{self.regime}".rstrip("_")
        description = f"Nodes and weights of `{field.name}`, {_REGIMES[self.regime]}"
        names = {value: symbol for symbol, value in _NAMED_SUMS.items()}
        returns = {key: value.xreplace(names) for key, value in returns.items()}
        arguments = GIRDER | LOAD
        return Routine(name, arguments, returns, description, field.table, _NAMED_SUMS)


def _regimes(field: Field, operator: Operator, warping: sp.Expr) -> list[_Expansion]:
    """A field's expansions for a small, a large and an infinite warping node."""
    # D is Φ times larger on the unit span, and so is a load per radian.
    scale = field.sign / Phi ** (operator.order + 1)
    parts = {
        _AMOUNTS[load]: lowest_terms(scale * _on_unit_span(function))
        for load, function in operator.by_load.items()
    }
    nodes = nodes_of(*parts.values())
    small = [node for node in nodes if not node.has(ECw)]
    if small == nodes:
        return [_Expansion("", _total(parts), nodes, _weights(parts, nodes))]

    nodes = [*small, warping]
    layer = {a: nested_weights(part, [warping])[0] for a, part in parts.items()}
    smooth = {a: part - layer[a] / (warping - s) for a, part in parts.items()}
    unwarped = {amount: part.subs(ECw, 0) for amount, part in parts.items()}
    whole = _total(parts)
    return [
        _Expansion("gentle", whole, nodes, _weights(parts, nodes)),
        _Expansion(
            "steep", whole, small, _weights(smooth, small), warping, _total(layer)
        ),
        _Expansion("unwarped", _total(unwarped), small, _weights(unwarped, small)),
    ]


def _weights(parts: dict[sp.Symbol, sp.Expr], nodes: list[sp.Expr]) -> list[sp.Expr]:
    each = {amount: nested_weights(part, nodes) for amount, part in parts.items()}
    return [
        _total({a: by_stiffness(w[j]) for a, w in each.items()})
        for j in range(len(nodes))
    ]


def _total(by_amount: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    return sp.Add(*(amount * each for amount, each in by_amount.items()))


def _emit_loads(sheet: Worksheet) -> None:
    """The force and torque of each load, per length of the axis if it runs along it."""
    size = sp.Symbol("size")
    in_offsets = dict.fromkeys([loads.p0, loads.W, loads.P], size)
    in_offsets |= {loads.R_bar: R + offset, loads.R_i: R + inner, loads.R_a: R + outer}
    in_offsets |= {R0: R + shear_centre_offset}
    girder = {"curvature": curvature, "shear_centre_offset": shear_centre_offset}
    along, across = {"offset": offset}, {"inner": inner, "outer": outer}
    for name, number, place, length in (
        ("area", 1, across, R),
        ("line", 2, along, R),
        ("transverse_line", 3, across, 1),
        ("point", 4, along, 1),
    ):
        load = loads.LOADS[number]
        returns = {
            key: sp.factor((value / length).xreplace(in_offsets).subs(R, 1 / curvature))
            for key, value in (("force", load.q), ("torque", load.m))
        }
        description = f"Force and torque of the paper's load {number}"
        arguments = {"size": size} | place | girder
        sheet.emit(Routine(f"_{name}_load", arguments, returns, description, "1, 4"))

    # A point of the deck moves as a unit force there does work (reciprocity).
    deflection, twist = sp.symbols("deflection twist")
    unit = loads.LOADS[4]
    work = (unit.q * deflection + unit.m * twist).xreplace(in_offsets).subs(size, 1)
    arguments = {"deflection": deflection, "twist": twist} | along
    arguments["shear_centre_offset"] = shear_centre_offset
    description = "The deflection of the deck at an offset"
    sheet.emit(Routine("_deck_deflection", arguments, {"moved": work}, description))
