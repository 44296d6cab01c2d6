"""The record that a generated module keeps of where it came from."""

import ast
from typing import Any

from ..derive import Worksheet
from ..derive.statements import cite, fingerprint
from ..staleness import equations_mark


def provenance(sheet: Worksheet) -> dict[str, Any]:
    """Plain data for the module's `PROVENANCE`.

    Measured errors stay out, because their last digits differ between machines.
    """
    derivation = sheet.derivation
    sides = [side for each in derivation.equations for side in (each.lhs, each.rhs)]
    return {
        "derivation": derivation.name,
        "title": derivation.title,
        "source": derivation.source,
        "equations_hash": fingerprint(*sides),
        **(
            {"equations_file": mark}
            if (mark := equations_mark(derivation.folder))
            else {}
        ),
        "equations": [
            {"name": each.name, "number": cite(each.number), "latex": each.latex()}
            for each in derivation.equations
        ],
        "proofs": [proof.label for proof in sheet.proofs],
        "accuracy": [
            f"{each.subject}: within {each.tolerance:g} for {each.domain}"
            for each in sheet.accuracies
        ],
        "results": {name: each.fingerprint for name, each in sheet.results.items()},
    }


def changed_results(old_source: str, sheet: Worksheet) -> list[str]:
    """The results that differ from those recorded in an earlier module's source."""
    old = _recorded_results(old_source)
    if old is None:
        return []
    new = {name: each.fingerprint for name, each in sheet.results.items()}
    return [name for name in new | old if new.get(name) != old.get(name)]


def changed_routines(old_source: str, source: str, sheet: Worksheet) -> list[str]:
    """The routines whose code differs from that in an earlier module's source."""
    try:
        old, new = (
            {
                n.name: ast.dump(n)
                for n in ast.parse(text).body
                if isinstance(n, ast.FunctionDef)
            }
            for text in (old_source, source)
        )
    except (SyntaxError, ValueError):
        return []
    return [name for name in sheet.routines if old and old.get(name) != new.get(name)]


def _recorded_results(source: str) -> dict[str, str] | None:
    try:
        for node in ast.parse(source).body:
            match node:
                case ast.AnnAssign(
                    target=ast.Name("PROVENANCE"), value=ast.Dict() as d
                ):
                    return dict(ast.literal_eval(d)["results"])
    except (SyntaxError, ValueError, KeyError, TypeError):
        pass  # A damaged module records nothing, and is replaced.
    return None
