"""Rendering a worksheet through its template into the source of a module."""

import ast
import importlib
import itertools
import re
import sys
import textwrap
from types import ModuleType

import black
import jinja2
from black.mode import Mode, TargetVersion

from ..derive import Worksheet
from ..derive.statements import cite
from ..errors import InputError
from .provenance import provenance
from .routines import code, docstring, function_source

_imported = itertools.count()


def render(sheet: Worksheet) -> str:
    """The formatted source of the worksheet's module."""
    derivation = sheet.derivation
    folders = [*importlib.import_module("curvegen.templates").__path__]
    if derivation.folder is not None:
        folders.insert(0, str(derivation.folder))
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folders, encoding="utf-8-sig"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        cite=cite, code=code, docstring=docstring, literal=repr, wrap=_wrap
    )
    try:
        source = environment.get_template(derivation.template).render(
            sheet=sheet,
            provenance=provenance(sheet),
            routines={name: function_source(r) for name, r in sheet.routines.items()},
            **sheet.extras,
        )
        source = _without_unused_helpers(source)
    except jinja2.TemplateNotFound as error:
        raise InputError(f"there is no template {error.name}") from None
    except jinja2.TemplateSyntaxError as error:
        raise InputError(f"{error.filename}:{error.lineno}: {error.message}") from None
    except jinja2.TemplateError as error:
        raise InputError(f"{derivation.template}: {error}") from None
    except SyntaxError as error:
        raise InputError(
            f"{derivation.template} does not give valid Python: {error.msg} in "
            f"{(error.text or '').strip()!r}"
        ) from None
    return black.format_str(source, mode=Mode({TargetVersion.PY311}))


def _wrap(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 88, subsequent_indent=indent, break_long_words=False)


def _without_unused_helpers(source: str) -> str:
    """Drop the private functions that nothing calls, so templates can share them."""
    lines = source.split("\n")
    definitions = [
        node
        for node in ast.parse(source).body
        if isinstance(node, ast.FunctionDef) and re.match(r"_[^_]", node.name)
    ]
    while unused := [
        node for node in definitions if len(re.findall(rf"\b{node.name}\b", source)) < 2
    ]:
        for node in unused:
            definitions.remove(node)
            first = min([node.lineno, *(d.lineno for d in node.decorator_list)])
            for index in range(first - 1, node.end_lineno or first):
                lines[index] = ""
        source = "\n".join(lines)
    return source


def import_source(source: str, name: str) -> ModuleType:
    """Import rendered source without writing it, to measure it before it is kept."""
    module = ModuleType(f"_emitted_{name}_{next(_imported)}")
    sys.modules[module.__name__] = module  # Dataclasses look their module up.
    exec(compile(source, f"<emitted {name}>", "exec"), module.__dict__)
    return module
