"""Small derivations that only record formulas, built in memory."""

import sympy as sp

from curvegen import Derivation
from curvegen.emit import import_source, render
from curvegen.emit.build import measure


def recording(formulas, title="Title", description="", **options):
    def steps(sheet):
        for name, formula in formulas.items():
            sheet.result(name, sp.Symbol("y"), formula, description=description)

    return Derivation("formulas", title, title, [], steps, **options)


def emitted(derivation):
    return import_source(render(derivation.derive()), derivation.name)


def measured(derivation):
    """The module, once it has met its tolerances."""
    sheet = derivation.derive()
    module = import_source(render(sheet), derivation.name)
    assert sheet.accuracies
    for accuracy in sheet.accuracies:
        measure(accuracy, module)
    return module
