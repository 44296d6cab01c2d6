"""Judging what a paper prints against its derivation."""
