"""The tutorial, followed as a reader would: its files saved, its commands run."""

import re
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "own-derivations.md"
BLOCK = re.compile(r"^```(\w+)(?: (file|status)=(\S+))?\n(.*?)^```", re.M | re.S)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.M)


def test_the_tutorial_does_what_it_says(tmp_path, curvegen):
    files, commands = {}, []
    for language, key, value, text in BLOCK.findall(PAGE.read_text("utf-8")):
        if key == "file":
            files[value] = files.get(value, "") + text
            (tmp_path / value).write_text(files[value], "utf-8")
        for command, shown in COMMAND.findall(text) if language == "console" else []:
            program, *arguments = command.split()
            commands.append(arguments[0])
            if program == "curvegen":
                done = curvegen(*arguments)
            else:
                python = [sys.executable, *arguments]
                done = subprocess.run(
                    python, cwd=tmp_path, capture_output=True, text=True
                )
            assert done.returncode == int(value or 0), done.stderr
            pattern = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", shown)))
            assert re.fullmatch(pattern, done.stdout, re.S), done.stdout
    assert commands == ["new", "show", "build", "use.py", "audit"]
