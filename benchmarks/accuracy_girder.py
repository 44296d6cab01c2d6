"""Plot the girder's error and that of Table 5 in float64, over Φ and αΦ."""

from pathlib import Path

import numpy as np
import sympy as sp
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from curvegen.catalogue import load
from curvegen.derivations.curved_girder.accuracy import ExactGirder, sample_girder
from curvegen.derive.resolvents import Shape
from curvegen.generated import curved_girder

PICTURE = Path(__file__).parent.parent / "docs/images/accuracy_girder.png"
ANGLES = np.geomspace(1e-6, 3.1, 27)
TORSION_PARAMETERS = np.geomspace(1e-4, 1e4, 33)


def main() -> None:
    sheet = load("curved_girder").derive()
    exact = ExactGirder(sheet.extras["closed_forms"])
    formula = sheet.results["deflection, load 4"].written_out
    symbols = sorted(formula.free_symbols, key=str)
    table_5 = sp.lambdify(symbols, formula, "numpy")

    errors = np.empty((2, len(TORSION_PARAMETERS), len(ANGLES)))
    for row, column in np.ndindex(errors.shape[1:]):
        g = sample_girder(curved_girder, ANGLES[column], TORSION_PARAMETERS[row])
        x, at = np.linspace(0, g.span, 21), 0.37 * g.span
        wanted = exact.fields(g, Shape.IMPULSE, at, x, force=1)["deflection"]
        numbers = dict.fromkeys(["R", "R_0", "Rbar"], g.radius)
        numbers |= {"varphi": x / g.radius, "psi": at / g.radius, "Phi": ANGLES[column]}
        numbers |= {"P": 1, "EI": g.EI, "GJ": g.GJ, "EC_w": g.ECw}
        with np.errstate(all="ignore"):
            printed = table_5(*(numbers[each.name] for each in symbols))
        values = np.array([printed, g.influence("deflection", x, at)])
        errors[:, row, column] = np.abs(values - wanted).max(1) / np.abs(wanted).max()

    figure = Figure(figsize=(9, 3.8), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    titles = ("Table 5 in float64 (grey: overflow)", "curvegen")
    for axes, title, error in zip(panels, titles, errors, strict=True):
        shown = np.ma.masked_invalid(error).clip(1e-16, 1)
        mesh = axes.pcolormesh(
            ANGLES, TORSION_PARAMETERS, shown, norm=LogNorm(1e-16, 1), cmap="YlOrRd"
        )
        axes.set(xscale="log", yscale="log", title=title, facecolor="0.6")
        axes.set(xlabel="span angle Φ", xlim=ANGLES[[0, -1]], ylim=(1e-4, 1e4))
        finite = error[np.isfinite(error)]
        print(
            f"{title}: at most {finite.max():.1e}; {error.size - finite.size} overflows"
        )
    panels[0].set_ylabel("αΦ")
    figure.colorbar(mesh, ax=panels, label="error of the deflection / its peak")
    figure.savefig(PICTURE, dpi=100)


if __name__ == "__main__":
    main()
