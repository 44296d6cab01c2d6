"""Starting, loading and displaying a folder of one's own."""

import os
import subprocess
import sys

import pytest
from latex2mathml.converter import convert

import curvegen
from curvegen import InputError, ProofError
from curvegen.emit import render
from tests.own_derivations.formulas import emitted, recording


@pytest.fixture
def folder(tmp_path):
    return curvegen.new(tmp_path / "my-beam")


def edit(folder, old, new, encoding="utf-8"):
    """Change derivation.py, and return the line of the change."""
    path = folder / "derivation.py"
    text = path.read_text("utf-8")
    path.write_bytes(text.replace(old, new).encode(encoding))
    return text[: text.index(old)].count("\n") + 1


def test_a_new_folder_builds_and_passes_its_audit(folder, tmp_path):
    built = curvegen.build(folder, tmp_path)
    assert built.path == tmp_path / "my_beam.py"
    assert built.module.moment(4, L=8, q=10) == 80
    assert curvegen.build(folder, tmp_path, check=True).was_current
    assert [each.verdict for each in curvegen.audit.audit(folder).entries] == [
        "agrees"
    ] * 3


def test_new_never_overwrites(folder, tmp_path):
    (folder / "derivation.py").write_text("mine")
    (tmp_path / "link").symlink_to(tmp_path / "nowhere")
    for taken in (folder, folder / "derivation.py", tmp_path / "link"):
        with pytest.raises(InputError, match="already exists"):
            curvegen.new(taken)
    assert (folder / "derivation.py").read_text() == "mine"


@pytest.mark.parametrize("name", ["2span", "class", 'a"b', "curved_girder", "x" * 300])
def test_new_refuses_a_name_and_leaves_nothing(tmp_path, name):
    with pytest.raises(InputError):
        curvegen.new(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_loading_again_sees_an_edit_that_keeps_size_and_time(folder):
    edit(folder, "import sympy as sp", "import sympy as sp\nfrom .words import TITLE")
    edit(folder, '"Simply supported beam under a uniform load"', "TITLE")
    for title in ("one", "two"):
        (folder / "words.py").write_text(f"TITLE = {title!r}")
        os.utime(folder / "words.py", (1e9, 1e9))
        assert curvegen.load(folder).title == title
    assert not (folder / "__pycache__").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_source_reads_as_people_save_it(folder, encoding):
    edit(folder, "Euler-Bernoulli beam theory", "梁の表")
    edit(folder, "\n", "\r\n", encoding)
    assert curvegen.load(folder).source == "梁の表"


@pytest.mark.parametrize(
    "old, new, kind, reason",
    [
        ("L, EI =", "L, EI = =", InputError, "SyntaxError"),
        ("-EI * w", "-EJ * w", InputError, "NameError: name 'EJ'"),
        ("import sympy as sp", "raise SystemExit(3)", InputError, "SystemExit"),
        ("beam[M]", "beam[M] + 1 / 0", InputError, "ZeroDivisionError"),
        ("solve([w, M]", "solve([w]", InputError, "'no moment at the start'"),
        ("M.diff(x, 2), -q,", "sp.Eq(M, q), 0,", InputError, "'equilibrium': give"),
        ("# Each result", "sheet.prove('it', [q]) #", ProofError, "proof failed: it"),
    ],
)
def test_a_mistake_has_its_file_and_line(folder, old, new, kind, reason):
    line = edit(folder, old, new)
    with pytest.raises(kind) as refusal:
        curvegen.load(folder).derive()
    assert str(refusal.value).startswith(f"{folder / 'derivation.py'}:{line}: {reason}")


def test_the_command_line_reports_a_mistake_in_claims(folder, curvegen):
    (folder / "claims.py").write_text("def scenes(sheet):\n    return {}['x']\n")
    done = curvegen("audit", folder)
    assert done.returncode == 2 and "claims.py:2: " in done.stderr


def with_template(folder, text):
    edit(folder, "steps=steps,", 'steps=steps, template="mine.py.jinja",')
    (folder / "mine.py.jinja").write_bytes(text.encode("utf-16"))
    return curvegen.load(folder)


def test_a_template_may_add_to_the_default(folder):
    addition = "def middle(): return moment(1, L=2, q=6)"
    text = f"{{% extends 'default.py.jinja' %}}{{% block additions %}}{addition}{{% endblock %}}"
    assert emitted(with_template(folder, text)).middle() == 3


def test_a_template_may_stand_alone(folder):
    text = "def M(x, L, q): return {{ sheet.results.moment.written_out | code }}"
    assert emitted(with_template(folder, text)).M(1, 2, 6) == 3


@pytest.mark.parametrize(
    "text, reason",
    [
        ("\n{% if %}", "mine.py.jinja:2: "),
        ("\n\n{{ nothing }}", "mine.py.jinja:3: .*'nothing' is undefined"),
        ("{{ 1 / sheet.results.keys() }}", "mine.py.jinja:1: TypeError"),
        ("def (", "does not give valid Python"),
        ("nothing()", "NameError"),
    ],
)
def test_a_mistake_in_a_template_is_placed(folder, text, reason):
    with pytest.raises(InputError, match=reason):
        emitted(with_template(folder, text))


def test_rendering_twice_gives_the_same_module(folder):
    sheet = curvegen.load(folder).derive()
    assert render(sheet) == render(sheet)


def test_jupyter_gets_typeset_mathematics(folder):
    sheet = curvegen.load(folder).derive()
    page = sheet._repr_markdown_()
    for statement in (sheet.equations["bending"], sheet.results["moment"]):
        latex = statement._repr_latex_()
        assert latex in page and f"({statement.number})" in latex
        assert "<mfrac>" in convert(latex.strip("$"))
    assert "<script>" not in recording({}, title="<script> $x$")._repr_markdown_()


def test_the_package_imports_sympy_only_when_asked():
    code = (
        "import sys, curvegen; print('sympy' in sys.modules, 'build' in dir(curvegen))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout.split() == ["False", "True"]
    assert all(getattr(curvegen, name) for name in curvegen.__all__)
