"""The ledger against the paper's own text."""

from curvegen.audit import audit


def test_the_ledger_covers_the_scan_and_judges_it(scan):
    report = audit("curved_grillage", scan=scan("kuranishi-1961.txt"))
    assert set(report.uncovered) <= {382}  # a range of k, and no equation
    assert [entry.label for entry in report.entries if entry.lines is None] == []
    assert report.judged_share > 0.9
    assert tuple(report["eq. 22a"].lines) == (142, 149)
    assert report["eq. 31a"].verdict == "agrees"
    assert report["Summary, eq. 5d"].verdict == "disagrees"
