"""The errors that the command line reports as a message and an exit status."""


class CurvegenError(Exception):
    """Something that curvegen refuses, with the reason as its message."""

    exit_status = 1


class InputError(CurvegenError, ValueError):
    """A file, a name or an equation that cannot be used."""

    exit_status = 2


class ProofError(CurvegenError):
    """A residual that did not reduce to zero."""


class AccuracyError(CurvegenError):
    """Emitted code that misses its declared tolerance."""
