"""The one place where all the stored ledgers are audited."""

from functools import cache

import pytest

from curvegen.audit import audit
from curvegen.audit.errata import errata
from curvegen.audit.run import ledger_of
from curvegen.catalogue import built_in_names, load
from tests.conftest import ROOT

audited = cache(audit)


@pytest.mark.parametrize("name", built_in_names())
def test_every_verdict_is_the_recorded_one(name):
    assert [entry.label for entry in audited(name).surprises] == []


@pytest.mark.parametrize("name", built_in_names())
def test_most_entries_are_judged_and_the_rest_say_why_not(name):
    report = audited(name)
    assert report.judged_share >= (0.95 if name == "curved_girder" else 0.85)
    notes = {entry.label: entry.note for entry in ledger_of(load(name)).entries}
    for entry in report.entries:
        assert entry.judged or entry.reason or notes[entry.label], entry.label


def test_the_errata_have_not_drifted():
    page = (ROOT / "docs" / "errata.md").read_text(encoding="utf-8")
    is_current = page == errata([audited(name) for name in built_in_names()])
    assert is_current, "run: make errata"
