"""The audit of the paper's own text."""

from curvegen.audit import audit


def test_the_scan_is_covered_and_shows_the_wrong_columns_of_the_table(scan):
    report = audit("cantilever_deck", scan("watanabe.txt"))
    assert not report.uncovered and report.judged_share > 0.99
    assert [e.label for e in report.entries if not (e.lines and e.is_as_recorded)] == []
    row = [report[f"Table of springs, B_aa, n = {n}"] for n in (1, 2, 3)]
    assert [cell.repair for cell in row] == [None, "0.9817", "0.9976"]
