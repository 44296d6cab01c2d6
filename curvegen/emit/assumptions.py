"""A check in the call for each thing that sympy may have assumed of a symbol.

Signs are checked apart, since a declared range can replace them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ..errors import InputError


class Check(NamedTuple):
    """The code of a test that an argument fails, and what to say then."""

    name: str
    fails: str
    cause: str


# By the assumption and its value.
_CHECKS = {
    ("integer", True): ("{0} % 1 != 0", "must be a whole number"),
    ("integer", False): ("{0} % 1 == 0", "must not be a whole number"),
    ("odd", True): ("{0} % 2 != 1", "must be odd"),
    ("odd", False): ("{0} % 2 == 1", "must not be odd"),
    ("even", True): ("{0} % 2 != 0", "must be even"),
    ("even", False): ("{0} % 2 == 0", "must not be even"),
    ("zero", True): ("{0} != 0", "must be zero"),
    ("zero", False): ("{0} == 0", "must not be zero"),
    ("prime", True): ("~_are_prime({0!r}, {0})", "must be prime"),
    ("composite", True): ("_are_prime({0!r}, {0}) | ({0} < 2)", "must be composite"),
}
_IMPLIED = {("odd", False): "even", ("even", False): "odd", ("zero", False): "odd"}


def checks_of(symbol: sp.Symbol, name: str) -> Iterator[Check]:
    if symbol.is_rational is False:
        raise InputError(
            f"{symbol} is declared to be what no float is; declare it real"
        )
    for (assumption, value), (fails, cause) in _CHECKS.items():
        is_implied = (
            getattr(symbol, f"is_{_IMPLIED.get((assumption, value), 'infinite')}")
            or (assumption != "integer" and symbol.is_integer is False)
            or (assumption == "zero" and (symbol.is_positive or symbol.is_negative))
        )
        if getattr(symbol, f"is_{assumption}") is value and not is_implied:
            yield Check(name, fails.format(name), cause)
    if not symbol.is_real:  # `positive=False` alone gives no other sign.
        for sign, fails in (("positive", ">"), ("negative", "<")):
            if getattr(symbol, f"is_{sign}") is False:
                yield Check(name, f"{name} {fails} 0", f"must not be {sign}")
