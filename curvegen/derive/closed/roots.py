"""Characteristic roots in real form, with a name for each that needs a radical."""

from collections import Counter
from collections.abc import Iterable, Mapping

import sympy as sp

from ..algebra import linear_root
from ..exact import is_zero
from ..rational import NoClosedForm
from .modes import Family

D = sp.Dummy("D")  # d/dx
# sympy can take minutes over the roots of a polynomial with more terms.
_MOST_TERMS = 24


class Roots:
    """The roots of a product of irreducible polynomials in D.

    `where` defines the named rates, starting from those that the caller named.
    `eliminated` writes parameters in those names (k = 4·EI·β⁴), so that a solution is
    rational in its symbols and cancels. Symbols in `kept` are not eliminated.
    """

    def __init__(
        self,
        factors: Mapping[sp.Expr, int],
        where: Mapping[sp.Symbol, sp.Expr],
        symbols: Iterable[sp.Symbol],
        kept: Iterable[sp.Symbol],
    ) -> None:
        self.where = dict(where)
        self.eliminated: dict[sp.Symbol, sp.Expr] = {}
        self._taken = {symbol.name for symbol in [*symbols, *where]}
        self._kept = set(kept)
        found = Counter[Family]()
        for factor, multiplicity in factors.items():
            polynomial = sp.Poly(factor, D)
            terms = len(sp.Add.make_args(sp.expand(factor)))
            if terms > _MOST_TERMS or (
                polynomial.degree() > 4 and polynomial.length() > 2
            ):
                raise NoClosedForm("its characteristic roots cannot be written down")
            monic = [sp.factor(c / polynomial.LC()) for c in polynomial.all_coeffs()]
            families = [Family(*map(self._named, f)) for f in self._families(monic)]
            self._eliminate(monic, families)
            found.update(dict.fromkeys(families, multiplicity))
        self.families = _paired(
            {
                Family(*(sp.factor(rate.xreplace(self.eliminated)) for rate in f)): n
                for f, n in found.items()
            }
        )

    def _families(self, monic: list[sp.Expr]) -> list[Family]:
        degree = len(monic) - 1
        mean = sp.factor(-monic[1] / degree)
        centred = sp.Poly(sp.Poly(monic, D).as_expr().subs(D, D + mean), D)
        match [sp.factor(each) for each in centred.all_coeffs()[1:]]:
            case [_]:
                return [Family(mean)]
            case [_, c]:
                return [self._pair(mean, -c)]
            case [_, b, 0, c] if _sign(b**2 - 4 * c) <= 0 < (_sign(c) or _likely(b, c)):
                rates = (_root((_root(c) + s * b / 2) / 2) for s in (-1, 1))
                return [Family(mean, *rates)]
            case [_, b, 0, c]:
                spread = _root(b**2 - 4 * c)
                # Where c < 0 the squares differ in sign, however the sum looks.
                if _sign(c) < 0:
                    real, imaginary = (_root((spread + s * b) / 2) for s in (-1, 1))
                    return [Family(mean, real), Family(mean, circular=imaginary)]
                return [self._pair(mean, (s * spread - b) / 2) for s in (1, -1)]
        return _other_families(sp.Poly(monic, D))

    def _pair(self, mean: sp.Expr, square: sp.Expr) -> Family:
        """The roots `mean ± √square`. Either form is right for either sign."""
        is_named = any(is_zero(rate**2 - square) for rate in self.where.values())
        if is_named or _sign(square) > 0:
            return Family(mean, hyperbolic=_root(square))
        return Family(mean, circular=_root(-square))

    def _named(self, rate: sp.Expr) -> sp.Expr:
        roots = [power for power in rate.atoms(sp.Pow) if not power.exp.is_Integer]
        if all(root.base.is_Integer and root.exp == sp.S.Half for root in roots):
            return rate
        for name, value in self.where.items():
            if (rate / value).is_number:
                return name * (rate / value)
            if is_zero(rate**2 - value**2):
                return name
        names = ("lambda", "mu", "kappa", *(f"lambda_{n}" for n in range(1, 99)))
        text = next(name for name in names if name not in self._taken)
        self._taken.add(text)
        name = sp.Symbol(text, positive=rate.is_positive)
        self.where[name] = rate
        return name

    def _eliminate(self, monic: list[sp.Expr], families: list[Family]) -> None:
        product = sp.Poly(sp.Mul(*(family.polynomial(D) for family in families)), D)
        for given, named in zip(monic, product.all_coeffs(), strict=True):
            relation = sp.numer(sp.factor((given - named).xreplace(self.eliminated)))
            options = [
                (symbol, sp.factor(root))
                for symbol in sorted(given.free_symbols - self._kept, key=str)
                if (root := linear_root(relation, symbol)) is not None
            ]
            # Write k as 4·EI·β⁴, and not EI as k/4β⁴, which would fail at k = 0.
            divisors = sp.denom(given).free_symbols
            options.sort(key=lambda each: (each[0] in divisors, sp.count_ops(each[1])))
            if usable := [each for each in options if each[1].has(*self.where)]:
                new = dict(usable[:1])
                old = self.eliminated.items()
                self.eliminated = {k: v.xreplace(new) for k, v in old} | new


def _sign(value: sp.Expr) -> int:
    """1, -1, or 0 for unknown. Symbols of no stated sign count as positive."""
    value, _ = sp.posify(sp.factor(value))
    return 1 if value.is_positive else -1 if value.is_negative else 0


def _likely(b: sp.Expr, c: sp.Expr) -> int:
    """The sign of c in r⁴ + c, if its symbols are small, as ν is in 1 - ν².

    Either form holds for either sign, so this only picks the one that reads well.
    """
    small = dict.fromkeys(c.free_symbols, sp.Rational(1, 4))
    return 0 if b else _sign(c.xreplace(small))


def _root(value: sp.Expr) -> sp.Expr:
    if any(not power.exp.is_Integer for power in value.atoms(sp.Pow)):
        return sp.sqrt(value)
    # Either root will do, so squares come out whatever their sign.
    outside, inside = [], []
    for factor in sp.Mul.make_args(sp.factor(value)):
        base, exponent = factor.as_base_exp()
        is_square = exponent.is_even
        outside.append(base ** (exponent / 2)) if is_square else inside.append(factor)
    return sp.Mul(*outside) * sp.sqrt(sp.Mul(*inside))


def _other_families(polynomial: sp.Poly) -> list[Family]:
    """The roots of the likes of D³ = k. Cardano's formulas would be of no use."""
    positive, originals = sp.posify(polynomial.as_expr().subs(D, sp.Dummy(real=True)))
    parameters = {old: new for new, old in originals.items()}
    roots = []
    if polynomial.length() == 2:
        roots = sp.roots(polynomial.as_expr().xreplace(parameters), D, multiple=True)
    parts = [root.as_real_imag() for root in roots]
    if not parts or sp.Tuple(*parts).has(sp.re, sp.im, sp.arg, sp.cos, sp.sin):
        raise NoClosedForm("its characteristic roots cannot be written down")
    return [
        Family(real.xreplace(originals), circular=imaginary.xreplace(originals))
        for real, imaginary in parts
        if not imaginary.is_negative
    ]


def _paired(families: dict[Family, int]) -> dict[Family, int]:
    """Write exp(ax) and exp(-ax) as cosh and sinh."""
    paired = {}
    for family, multiplicity in families.items():
        growth, hyperbolic, circular = family
        mirror = family._replace(growth=sp.factor(-growth))
        if growth == 0 or hyperbolic != 0 or families.get(mirror) != multiplicity:
            paired[family] = multiplicity
        elif not growth.could_extract_minus_sign():
            paired[Family(hyperbolic=growth, circular=circular)] = multiplicity
    return paired
