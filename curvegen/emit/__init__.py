"""Emitting: from a worksheet to a standalone, measured numpy module."""

from .build import Build, build
from .module import import_source, render

__all__ = ["Build", "build", "import_source", "render"]
