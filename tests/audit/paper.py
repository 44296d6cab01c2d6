"""A small paper to audit: a uniformly loaded beam, and a few sequences."""

from mpmath import mp

from curvegen.audit import audit

DERIVATION = """
import sympy as sp
from curvegen.derive import Derivation, Equation

x, L, q, EI = sp.symbols("x L q EI", positive=True)
w = sp.Function("w")(x)

def steps(sheet):
    load = sheet.equations["bending"].rhs / EI
    sheet.result("deflection", w, load * x * (L**3 - 2 * L * x**2 + x**3) / 24)
    sheet.result("moment", sp.Symbol("M"), load * EI * x * (L - x) / 2)

derivation = Derivation(
    "beam", "A beam", "A textbook", [Equation("bending", EI * w.diff(x, 4), q)], steps
)
"""

CLAIMS = r"""
import sympy as sp
from mpmath import mp
from curvegen.audit import KINKS

t, edge = sp.symbols("t edge")

def scenes(sheet):
    def waves(draw):
        n, angle = draw.integer(6, 9), draw.uniform(0.1, 0.3)
        values = [mp.sin(k * angle + 1) for k in range(n + 1)]
        return {
            "n": n,
            "m": draw.integer(1, n - 1),
            r"\varphi": angle,
            r"\Delta Q_#": values,
            r"\Delta Q_#'": [2 * each for each in values],
            "S": sum(k * values[k] for k in range(1, n + 1)),
            "G": 2,
            "g^{(#)}": lambda p: mp.mpf(2) ** (1 - p),
            "p": 5,
            r"\infty": 200,
            r"\mathrm{K}_{#,#}": lambda i, j: -2 * mp.cos(angle) * (i == j) + (abs(i - j) == 1),
        }

    def ramp(draw):
        return {
            t: draw.uniform(0, 1),
            edge: draw.uniform(0.2, 0.8),
            "t": t,
            "t'": 1 - t,
            r"\nu": edge,
            "f": sp.Piecewise((edge - t, t < edge), (0, True)),
            KINKS: {t: [edge]},
        }

    return {"waves": waves, "ramp": ramp}
"""


def write(folder, ledger):
    folder.mkdir(exist_ok=True)
    (folder / "derivation.py").write_text(DERIVATION)
    (folder / "claims.py").write_text(CLAIMS)
    (folder / "printed.toml").write_text(f"format = 1\n{ledger}", encoding="utf-8")
    return folder


def entry(label, printed, keys=""):
    return f"[[entry]]\nlabel = '{label}'\nprinted = '''{printed}'''\n{keys}\n"


def judged(folder, printed, keys=""):
    """The finding on one formula."""
    digits = mp.dps
    (finding,) = audit(write(folder, entry("it", printed, keys))).entries
    assert mp.dps == digits
    return finding
