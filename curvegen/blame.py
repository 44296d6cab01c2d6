"""Tracing an exception to the line of a user's own derivation that caused it."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from .errors import CurvegenError, InputError

# A folder of the user's is imported as a package whose name starts with this.
OWN_PACKAGE = "curvegen.derivations._own_"


@contextmanager
def blaming_own_code() -> Iterator[None]:
    """Report what a user's folder raises as one message, with its file and line."""
    try:
        yield
    except (Exception, SystemExit) as error:
        places = [
            f"{frame.f_code.co_filename}:{line}"
            for frame, line in traceback.walk_tb(error.__traceback__)
            if frame.f_globals.get("__name__", "").startswith(OWN_PACKAGE)
        ]
        if not places or getattr(error, "is_placed", False):
            raise
        raise placed(error, places[-1]) from error


def placed(error: BaseException, place: str) -> CurvegenError:
    """`error` as a refusal that starts with `place`."""
    if isinstance(error, CurvegenError):
        refusal = type(error)(f"{place}: {error}")
    else:
        text = error.msg if isinstance(error, SyntaxError) else str(error).strip()
        refusal = InputError(f"{place}: {type(error).__name__}: {text}")
    vars(refusal)["is_placed"] = True
    return refusal
