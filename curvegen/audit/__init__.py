"""Judging what a paper prints against its derivation."""

from .report import Finding, Report
from .run import audit
from .scenes import KINKS, Draw, Point, Scene

__all__ = ["KINKS", "Draw", "Finding", "Point", "Report", "Scene", "audit"]
