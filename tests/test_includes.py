"""Includes run one way, so that no two folders need each other, directly or in a ring."""
import re

from conftest import ROOT

# A folder may include itself and those on earlier lines.
LAYERS = [
    ["include"],
    ["model"],
    ["reference", "optimized"],  # neither may know the other, or the oracle would judge itself
    ["oracle/support"],
    ["oracle/results"],
    ["oracle/subjects"],
    ["oracle/hosting", "oracle/inputs"],
    ["oracle/judging"],
    ["oracle/identify"],
    ["oracle/diagnosis"],
    ["oracle/check", "oracle/gate", "oracle/bench"],
    ["fuzz", "reports"],
    ["cli"],
    ["benchmarks"],
]
LEVELS = {folder: level for level, folders in enumerate(LAYERS) for folder in folders}


def folder_of(path):
    [folder] = [folder for folder in LEVELS if path.startswith(folder + "/")]
    return folder


def wrong_includes(path, text):
    own = folder_of(path)
    return [f"{path} includes {header}"
            for header in re.findall(r'^#\s*include "(.+)"', text, re.MULTILINE)
            if folder_of(header) != own and LEVELS[folder_of(header)] >= LEVELS[own]]


def test_every_source_is_in_a_layer_and_includes_only_those_below():
    sources = [path for top in {folder.split("/")[0] for folder in LEVELS}
               for path in (ROOT / top).rglob("*")
               if path.suffix in (".h", ".c", ".cc")
               and not re.search(r"^test_|_(test|fuzzer)$", path.stem)]
    assert len(sources) > 200
    assert [wrong for path in sources
            for wrong in wrong_includes(str(path.relative_to(ROOT)), path.read_text())] == []


def test_an_include_that_goes_up_or_sideways_is_seen():
    assert wrong_includes("oracle/results/a.h", '#include "oracle/check/b.h"')
    assert wrong_includes("optimized/a.h", '#include "reference/b.h"')
    assert not wrong_includes("oracle/check/a.h", '#include "model/b.h"')
