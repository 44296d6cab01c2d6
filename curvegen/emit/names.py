"""Python identifiers for symbols and for common subexpressions."""

import keyword
import re
import unicodedata
from collections.abc import Iterable

import sympy as sp

from ..derive.elementary import Opaque

# What generated code calls, and so must never shadow.
_RESERVED = frozenset({"np", "math", "abs", "Array", "ArrayLike", "Real"})
_LONGEST = 28


def identifier(text: str) -> str:
    r"""An identifier for any text: `\bar{R}` is `R_bar`, `lambda` is `lambda_`."""
    text = re.sub(r"\\(bar|hat|tilde|dot|ddot)\s*\{([^{}]*)\}", r"\2_\1", text)
    text = "".join(map(_spelt, text.replace("'", "_prime")))
    text = "_".join(re.findall(r"[^\W_]+", text)) or "value"
    if not text.isidentifier():
        text = f"n{text}"
    return f"{text}_" if keyword.iskeyword(text) or text in _RESERVED else text


def _spelt(character: str) -> str:
    words = unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split()
    if words[:1] == ["GREEK"] and "LETTER" in words:
        words = words[: words.index("WITH")] if "WITH" in words else words
        return words[-1].capitalize() if character.isupper() else words[-1].lower()
    if plain := unicodedata.normalize("NFKD", character).encode("ascii", "ignore"):
        return plain.decode()
    # Python reads a name in this normal form, so a kanji or a kana may stay.
    letters = unicodedata.normalize("NFKC", character)
    if letters != character:
        return "".join(map(_spelt, letters))
    return letters if letters.isidentifier() else " "


class Namer:
    """Hands out the distinct local names of one function."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._terms = 0

    def claim(self, wanted: str) -> str:
        name, copy = wanted, 1
        while name in self._taken:
            copy += 1
            name = f"{wanted}_{copy}"
        self._taken.add(name)
        return name

    def describe(self, expression: sp.Expr) -> str:
        """Name a subexpression for what it is, as `sin_span`, where that is short."""
        words = _words(expression)
        if words is None or len(words) > _LONGEST or "term_" in words:
            self._terms += 1
            return self.claim(f"term_{self._terms}")
        return self.claim(identifier(words))


def _words(term: sp.Expr) -> str | None:
    if term.is_Symbol:
        return str(term.name)
    if term.is_Rational:
        return {1: "one", 2: "two", sp.S.Half: "half", -1: "minus"}.get(term)
    if term.is_Add and len(term.args) == 2:
        first, second = sorted(term.args, key=lambda t: t.could_extract_minus_sign())
        if second.could_extract_minus_sign():
            return _joined("{}_minus_{}", first, -second)
        return _joined("{}_plus_{}", first, second)
    if term.is_Pow:
        patterns = {
            2: "{}_squared",
            3: "{}_cubed",
            4: "{}_fourth",
            -1: "per_{}",
            -2: "per_{}_squared",
            sp.S.Half: "sqrt_{}",
        }
        return _joined(patterns[term.exp], term.base) if term.exp in patterns else None
    if term.is_Mul:
        return _joined("_".join(["{}"] * len(term.args)), *term.args)
    if isinstance(term, Opaque):
        return identifier(term.label)
    if term.is_Function and len(term.args) == 1:
        return _joined(f"{identifier(term.func.__name__).lower()}_{{}}", *term.args)
    return None


def _joined(pattern: str, *terms: sp.Expr) -> str | None:
    words = [_words(term) for term in terms]
    return None if None in words else pattern.format(*words)
