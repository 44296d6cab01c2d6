"""Whether the conditions fix one solution, judged at arbitrary values of the parameters."""

import decimal
import itertools
import random
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...runtime.fields import solved_chain
from ...runtime.rounding import Arithmetic, Grade, Unsure
from .problem import StateProblem
from .running import runnable
from .shooting import OutOfReach, Shot


def trial_values(problem: StateProblem) -> Iterator[list[float]]:
    """Values near 1 at first, and then of more and more sizes, that keep the points apart."""
    for attempt in range(400):
        draw, values = random.Random(attempt), []
        for symbol in problem.parameters:
            size = 10 ** (draw.uniform(-1, 1) * (0.4 + attempt / 40))
            size = float(draw.randrange(3, 24)) if symbol.is_integer else size
            values.append(-size if symbol.is_nonpositive else size)
        known = dict(zip(problem.parameters, values, strict=True))
        places = [place.xreplace(known) for place in problem.points.places]
        if all(np.isreal(complex(each)) for each in places):
            start, *inner, end = map(float, places)
            ordered = [start, *(inner if problem.is_ordered else sorted(inner)), end]
            if all(low < high for low, high in itertools.pairwise(ordered)):
                yield values


def with_needed_conditions(
    problem: StateProblem, labels: Mapping[str, str]
) -> StateProblem:
    """`problem` without conditions that only repeat others. `labels` name them."""
    if problem.limits:
        _refuse_unsolvable_ends(problem, labels)
        return problem
    order, given = len(problem.states) - problem.loads, len(labels)
    if given < order:
        raise InputError(
            f"too few conditions: the equations need {order}, and {given} are given"
            + (f": {', '.join(labels.values())}" if labels else "")
        )
    # An eigenproblem has no solution in general, so any further condition would pass.
    if given > order and problem.sought is not None:
        raise _too_many(order, labels)
    for values in itertools.islice(
        trial_values(problem), 200 if problem.is_constant else 8
    ):
        try:
            rough, fine = (Shot(problem, values, accuracy) for accuracy in (15, 24))
        except OutOfReach:
            continue
        with decimal.localcontext(decimal.Context(fine.digits)):
            needed = _needed(
                problem, np.array([rough.conditions(), fine.conditions()]), labels
            )
        return replace(
            problem, conditions={name: problem.conditions[name] for name in needed}
        )
    if given > order:
        raise _too_many(order, labels)
    return problem


def _too_many(order: int, labels: Mapping[str, str]) -> InputError:
    return InputError(
        f"too many conditions: the equations need {order}, and {len(labels)} are given: "
        f"{', '.join(labels.values())}"
    )


def _needed(
    problem: StateProblem, rows: np.ndarray, labels: Mapping[str, str]
) -> list[str]:
    """Eliminate in two accuracies at once: what differs between them is really zero."""
    pivots: dict[str, tuple[int, np.ndarray]] = {}
    for name, row in zip(problem.conditions, rows.swapaxes(0, 1), strict=True):
        for column, pivot in [(None, None), *pivots.values()]:
            if pivot is not None:
                row = row - row[:, column, None] * pivot
            row = np.where(abs(row[0] - row[1]) * 1000 < abs(row[1]), row, 0 * row)
        if (columns := np.flatnonzero(row[1, :-1])).size:
            best = int(columns[abs(row[1, columns]).argmax()])
            pivots[name] = best, row / row[:, best, None]
        elif row[1, -1]:
            raise InputError(
                f"the condition {name!r} contradicts the conditions before it or the "
                "equations: there is no solution, as for a mechanism under load. "
                f"See {labels[name]}"
            )
    if free := len(problem.states) - 1 - len(pivots):
        idle = [label for name, label in labels.items() if name not in pivots]
        raise InputError(
            f"too few independent conditions: they leave {free} of the constants "
            f"free, as in a mechanism, since {', '.join(idle)} adds nothing"
        )
    return [*pivots]


def _refuse_unsolvable_ends(problem: StateProblem, labels: Mapping[str, str]) -> None:
    """Only the kernel can tell what an endless or singular end leaves free."""
    define, reason = runnable(problem, {}), ""
    for values in itertools.islice(trial_values(problem), 6):
        key = tuple(((value,), (0.0,)) for value in values)
        with Arithmetic().running():
            try:
                for retry in (0, 1):
                    chain = solved_chain(define, Grade(), key, retry)
                    states = chain.states_at(chain.probes())
                    is_steady = (
                        abs(states - states[0]).max() <= 1e-3 * abs(states[0]).max()
                    )
                    if is_steady and chain.is_sound.all():
                        return
                reason = (
                    chain.batch.math.doubt or "it is a mechanism, or it never dies away"
                )
            except Unsure:
                return
            except ValueError as refusal:
                reason = str(refusal)
    if reason:
        raise InputError(
            f"{reason}; the conditions are {', '.join(labels.values()) or 'none'}"
        )
