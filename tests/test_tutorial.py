"""Runs the tutorial's commands in order, and holds their output to the page."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT

PAGE = (ROOT / "docs/tutorial.md").read_text()
FOLDER = ROOT / "examples/tutorial"


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


def pattern(shown):
    return "".join(r"(?:.*\n)+" if line.strip() == "..." else re.escape(line) + r"\n"
                   for line in shown)


def test_the_code_on_the_page_is_that_of_the_files():
    first, repair = blocks("c")
    assert first in (FOLDER / "first.c").read_text()
    assert repair in (FOLDER / "repaired.c").read_text()


@pytest.mark.slow
def test_each_command_prints_what_the_page_shows(pixoracle):
    shutil.copytree(FOLDER, ".", dirs_exist_ok=True)
    path = f"{Path(pixoracle.path).parent}:{os.environ['PATH']}"
    statuses = []
    for step in re.split(r"^\$ ", "".join(blocks("console")), flags=re.MULTILINE)[1:]:
        command, *shown = step.replace("\\\n", "").splitlines()
        done = subprocess.run(command, shell=True, text=True, env={**os.environ, "PATH": path},
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert re.fullmatch(pattern(shown), done.stdout), f"{command}\n{done.stdout}"
        statuses.append(done.returncode)
    assert statuses == [2, 1, 0, 0, 0, 0, 0, 1]
