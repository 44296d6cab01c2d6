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


def test_the_decks_table_is_right_in_its_first_column_only():
    report = audited("cantilever_deck")
    row = [report[f"Table of springs, B_aa, n = {n}"] for n in (1, 2, 3)]
    assert [cell.repair for cell in row] == [None, "0.9817", "0.9976"]


def test_the_beams_example_shows_both_slips():
    report = audited("haunched_beam")
    assert report["Example, side-span flexibility"].verdict == "disagrees"
    assert report["Example, plain-end flexibility"].verdict == "agrees"
    assert "8688" in report["Example, M1, load sum"].repair
    assert report["Example, M1"].repair.startswith("-176.546")


def test_the_grillages_summary_has_typos_of_its_own():
    report = audited("curved_grillage")
    assert report["eq. 31a"].verdict == "agrees"
    assert report["Summary, eq. 5d"].verdict == "disagrees"
