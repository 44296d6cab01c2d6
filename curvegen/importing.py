"""Importing a user's folder: afresh each time, and in whatever encoding it was saved."""

import importlib.abc
import importlib.util
import itertools
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

from .blame import OWN_PACKAGE, blaming_own_code, placed
from .files import read_text

_LARGEST_SOURCE = 2_000_000
_loaded = itertools.count()


def read_source(path: Path) -> str:
    return read_text(path, limit=_LARGEST_SOURCE)


def package_of(folder: Path) -> ModuleType:
    """A new package for `folder`, so that loading it again sees its edits."""
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
    package = ModuleType(f"{OWN_PACKAGE}{next(_loaded)}")
    package.__path__ = [str(folder.resolve())]
    sys.modules[package.__name__] = package
    return package


def module_at(path: Path) -> ModuleType:
    """The module in one file, read afresh."""
    module = ModuleType(f"{OWN_PACKAGE}{next(_loaded)}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # Dataclasses look their module up.
    with blaming_own_code():
        exec(
            _Loader(module.__name__, str(path)).get_code(module.__name__), vars(module)
        )
    return module


class _Loader(SourceFileLoader):
    """Never uses a .pyc file, which misses an edit made within the same second."""

    def get_code(self, fullname: str) -> CodeType:
        path = Path(self.path)
        if path.name == "__init__.py" and not path.read_bytes().strip():
            return compile("", self.path, "exec")
        source = read_source(path)
        try:
            return compile(source, self.path, "exec", dont_inherit=True)
        except SyntaxError as error:
            raise placed(error, f"{path}:{error.lineno}") from None


class _Finder(importlib.abc.MetaPathFinder):
    def find_spec(
        self,
        fullname: str,
        path: Sequence[str] | None,
        target: ModuleType | None = None,
    ) -> ModuleSpec | None:
        if not fullname.startswith(OWN_PACKAGE) or not path:
            return None
        stem = Path(next(iter(path))) / fullname.rpartition(".")[2]
        for file in (stem / "__init__.py", stem.with_suffix(".py")):
            if file.is_file():
                loader = _Loader(fullname, str(file))
                return importlib.util.spec_from_file_location(
                    fullname, file, loader=loader
                )
        return None


_FINDER = _Finder()
