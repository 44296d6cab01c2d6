"""Suggesting what a misspelt name was meant to be."""

import difflib
import unicodedata
from collections.abc import Iterable

_MOST_LISTED = 20
_MOST_COMPARED = 100  # Characters.


def folded(word: str) -> str:
    """A word without its letter case, its width and the spaces around it."""
    return unicodedata.normalize("NFKC", word).casefold().strip()


def nearest(word: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The known name that `word` is most like, if any is like enough."""
    by_folded = {folded(each): each for each in known}
    start = folded(word[:_MOST_COMPARED])
    close = difflib.get_close_matches(start, by_folded, n=1, cutoff=likeness)
    return by_folded[close[0]] if close else None


def hint(word: str, known: Iterable[str]) -> str:
    """Suggest what was meant, or else list what is known."""
    names = list(dict.fromkeys(known))
    if (meant := nearest(word, names)) is not None:
        return f"did you mean {meant!r}?"
    listed = ", ".join(names[:_MOST_LISTED]) + ", ..." * (len(names) > _MOST_LISTED)
    return f"the choices are {listed}" if names else "there is none to choose"
