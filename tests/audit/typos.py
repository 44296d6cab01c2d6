"""Planting one typo in a formula's text. It shares nothing with the repair search."""

import re

SYMBOLS = [
    r"\varphi",
    r"\Phi",
    r"\Psi",
    r"\alpha",
    r"\bar{R}",
    "R",
    "R_0",
    "L_1",
    "L_2",
]
SYMBOLS += ["L_3", r"\kappa_1", r"\kappa_2", r"\mu_1", r"\nu_1", "W", "P", "p_0", "m_T"]
SYMBOL = "(?:" + "|".join(map(re.escape, SYMBOLS)) + r")(?![a-z_'])"
SYMBOL = r"(?<![_\\a-z])(?<!\\bar\{)" + SYMBOL
FUNCTIONS = [r"\sin", r"\sinh", r"\cos", r"\cosh"]


def other(choices, old, random):
    return random.choice([each for each in choices if each != old])


# kind: (where it can happen, what it leaves there)
TYPOS = {
    "symbol": (SYMBOL, lambda m, random: f" {other(SYMBOLS, m[0], random)} "),
    "sign": (r"[+-]", lambda m, random: "-" if m[0] == "+" else "+"),
    "digit": (r"(?<![_\d])\d", lambda m, random: other("123456789", m[0], random)),
    "lost exponent": (r"\^\d", lambda m, random: " "),
    "function": (r"\\(sin|cos)h?", lambda m, random: other(FUNCTIONS, m[0], random)),
    "lost factor": (rf"(?<=[\w}}] ){SYMBOL}(?!\^)", lambda m, random: ""),
    "stray factor": (SYMBOL, lambda m, random: f" {random.choice(SYMBOLS)} {m[0]}"),
    "lost brackets": (
        r"\\left\(([^()]*)\\right\)|(?<!left)\(([^()]*)\)",
        lambda m, random: f" {m[1] or m[2]} ",
    ),
}


def plant(formula, kind, random):
    """The formula with one typo before its range, or None if it has no place for one."""
    pattern, typo = TYPOS[kind]
    places = list(re.finditer(pattern, formula.partition(r", \quad")[0]))
    if not places:
        return None
    place = random.choice(places)
    return formula[: place.start()] + typo(place, random) + formula[place.end() :]
