"""Altering one governing equation, to see that the solver follows it."""

from dataclasses import replace

from curvegen.emit import import_source, render


def with_rhs(derivation, name, alter):
    """The derivation with `alter` applied to the right side of one equation."""
    (equation,) = (each for each in derivation.equations if each.name == name)
    return derivation.with_equation(replace(equation, rhs=alter(equation.rhs)))


def module_of(derivation):
    """The derivation's module, proved and rendered, but not measured or written."""
    return import_source(render(derivation.derive()), derivation.name)
