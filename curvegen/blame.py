"""Tracing an exception to the line of a user's own derivation that caused it."""

import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .errors import CurvegenError, InputError

# A folder of the user's is imported as a package whose name starts with this.
OWN_PACKAGE = "curvegen.derivations._own_"


@contextmanager
def blaming_own_code() -> Iterator[None]:
    """Report what a user's folder raises as one message, with its file and line."""
    try:
        yield
    except (Exception, SystemExit) as error:
        place = innermost(
            error, lambda g: g.get("__name__", "").startswith(OWN_PACKAGE)
        )
        if not place or getattr(error, "is_placed", False):
            raise
        raise placed(error, place) from error


def innermost(error: BaseException, is_wanted: Callable[[dict[str, Any]], bool]) -> str:
    """The last file and line that `error` passed whose globals are wanted, or ""."""
    places = [
        f"{frame.f_code.co_filename}:{line}"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if is_wanted(frame.f_globals)
    ]
    return places[-1] if places else ""


def placed(error: BaseException, place: str) -> CurvegenError:
    """`error` as a refusal that starts with `place`."""
    if isinstance(error, CurvegenError):
        refusal = type(error)(f"{place}: {error}")
    else:
        text = error.msg if isinstance(error, SyntaxError) else str(error).strip()
        refusal = InputError(f"{place}: {type(error).__name__}: {text}")
    vars(refusal)["is_placed"] = True
    return refusal
