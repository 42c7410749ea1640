"""Runs the built program as a user does, in an empty folder."""
import functools
import json
import os
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


class Program:
    path = os.environ["PIXORACLE"]

    def run(self, command, status=0):
        words = shlex.split(command) if isinstance(command, str) else command
        done = subprocess.run([self.path, *words], capture_output=True, text=True)
        assert status in (None, done.returncode), done.stdout + done.stderr
        return done

    def results(self, command, status=0):
        words = shlex.split(command) if isinstance(command, str) else command
        return json.loads(self.run([*words, "--json"], status).stdout)["results"]

    def report(self):
        """The results of the last run."""
        return json.loads(Path("pixoracle-report/results.json").read_text())["results"]

    def replay(self, command, status):
        assert command.startswith("pixoracle ")
        return self.run(command.removeprefix("pixoracle "), status)

    def listed(self, heading):
        """The names that `list` gives under "Ops", or after "Filters", "Findings" and so on."""
        text = self.run("list").stdout.split(f"\n{heading}")[1]
        if heading == "Ops":
            return [line.split()[0] for line in text.split("\n\n")[0].splitlines()[1:]]
        return text.splitlines()[0].split(": ")[1].split()

    def refusal(self, command):
        done = self.run(command, status=2)
        assert done.stdout == ""
        assert done.stderr.count("\n") == 1, done.stderr
        return done.stderr


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Of a slow test with many cases, CI has time for a sample. scripts/prove runs the rest."""
    cases = {}
    for item in items:
        if item.get_closest_marker("slow") and not item.get_closest_marker("every_case"):
            cases.setdefault(item.nodeid.split("[")[0], []).append(item)
    for listed in cases.values():
        step = 6 if len(listed) > 6 else 3 if len(listed) > 3 else 1
        for index, item in enumerate(listed):
            if index % step != 0:
                item.add_marker(pytest.mark.proof)


@pytest.fixture
def pixoracle(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Program()


@pytest.fixture(scope="session")
def faulty(tmp_path_factory):
    """Builds a file of faulty/ once. A check of a library compiles nothing and skips coverage."""
    @functools.cache
    def build(name, *flags):
        library = tmp_path_factory.mktemp("faulty") / f"{name}.so"
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", f"-I{ROOT}/include", *flags,
                        ROOT / f"tests/faulty/{name}.c", "-lm", "-o", library], check=True)
        return str(library)

    return build


def findings(entry):
    return {finding["kind"]: finding["message"] for finding in entry["findings"]}


def write(name, text):
    Path(name).write_text(text)
    return name


C_HEADERS = "#include <stddef.h>\n#include <stdint.h>\n"
# An exact `modulate`, which has the smallest domain and so the shortest check.
MULTIPLY = C_HEADERS + """
void multiply(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (size_t i = 0; i < 4 * pixels; ++i) dst[i] = (uint8_t)((dst[i] * src[i] + 127) / 255);
}
"""
