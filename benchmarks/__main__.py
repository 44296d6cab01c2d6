"""Check that each pair agrees, then time it on one thread and print the ratio."""

import importlib
import os
import sys

SYSTEMS = (
    "curved_girder",
    "curved_grillage",
    "curved_truss",
    "haunched_beam",
    "cantilever_deck",
)


def main(systems: list[str]) -> None:
    # The linear algebra libraries read these when numpy is first imported.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"
    if not set(systems) <= set(SYSTEMS):
        sys.exit(f"the benchmarks are: {', '.join(SYSTEMS)}")
    modules = [importlib.import_module(f"benchmarks.{s}") for s in systems or SYSTEMS]

    print("| Job | Peer | Difference | curvegen | Peer's time | Ratio | Target |")
    print("|---|---|---|---|---|---|---|")
    for module in modules:
        for pair in module.pairs():
            difference = pair.difference()
            if not difference <= pair.tolerance:
                sys.exit(f"{pair.job}: differs from {pair.peer} by {difference:.1e}")
            ours, theirs = pair.seconds()
            target = "none" if pair.target is None else f"{pair.target:g}×"
            missed = " (missed)" * (theirs / ours < (pair.target or 0))
            print(
                f"| {pair.job} | {pair.peer} | {difference:.0e} | {ours * 1e3:.3g} ms "
                f"| {theirs * 1e3:.4g} ms | {theirs / ours:.1f}× | {target}{missed} |",
                flush=True,
            )
    print()
    for module in modules:
        for line in getattr(module, "figures", list)():
            print(f"- {line}", flush=True)


main(sys.argv[1:])
