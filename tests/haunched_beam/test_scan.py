"""The audit of the paper's own text."""

from curvegen.audit import audit


def test_the_scan_is_covered_and_shows_both_slips_of_the_example(scan):
    report = audit("haunched_beam", scan("yokomichi-kurosaki.txt"))
    assert not report.uncovered and report.judged_share > 0.98
    assert [e.label for e in report.entries if not (e.lines and e.is_as_recorded)] == []
    assert report["Example, side-span flexibility"].verdict == "disagrees"
    assert report["Example, plain-end flexibility"].verdict == "agrees"
    assert "8688" in report["Example, M1, load sum"].repair
    assert report["Example, M1"].repair.startswith("-176.546")
