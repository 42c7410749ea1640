"""Help, installation and bad input."""
import os
import re
import subprocess
from pathlib import Path

import pytest
from PIL import Image


@pytest.mark.parametrize("command", [
    "check", "compare", "render", "diff", "explain", "vectors", "identify", "merge", "bench",
    "list"])
def test_help_has_an_example(pixoracle, command):
    assert f"  pixoracle {command}" in pixoracle.run(f"{command} --help").stdout


def test_install_puts_the_program_in_bin(pixoracle):
    subprocess.run(["cmake", "--install", os.environ["PIXORACLE_BUILD_DIR"], "--prefix", "here"],
                   check=True)
    assert b"historic/pixops-to8" in subprocess.check_output(["here/bin/pixoracle", "list"])


@pytest.mark.parametrize("command, cause", [
    ("", "no command"),
    ("chek", "did you mean 'check'"),
    ("check --bogus", "--bogus"),
    ("check --op over-strait", "did you mean 'over-straight'"),
    ("check --contarct exact", "did you mean '--contract'"),
    ("check --target scaler", "did you mean 'scalar'"),
    ("check --shard 3/2", "from 1 to 2"),
    ("merge", "no shard"),
    ("identify", "takes a subject"),
    ("check --op ''", "unknown op"),
    ("check nonesuch", "unknown subject 'nonesuch'; choose from optimized"),
    ("check 'two\nlines'", "unknown subject"),
    ("check historic --op lerp", "it has over-opaque"),
    ("check historic --target avx2", "it has scalar"),
    ("check --opacity 256", "from 0 to 255"),
    ("check --threads 0", "--threads"),
    ("check --format gray --dst-format rgb", "pairs only with gray"),
    ("check --out small.png/report", "cannot write"),
    ("compare --op modulate --src small.png --actual small.png", "--dst"),
    ("compare --op premultiply --src small.png --actual large.png", "is 2x2 but"),
    ("compare --op premultiply --src small.png --actual small.png --opacity 3", "no opacity"),
    ("compare --op premultiply --src small.png --actual small.png --format gray", "has colour"),
    ("render --op lerp --src small.png --dst large.png -o out.png", "one size"),
    ("render --op premultiply --src small.png -o nowhere/out.png", "cannot write"),
    ("render --op over-opaque --src small.png --dst small.png -o o.png --subject historic",
     "name one"),
    ("diff small.png", "two images"),
    ("diff small.png missing.png", "No such file"),
    ("diff small.png .", "directory"),
    ("diff small.png photo.png", "is a JPEG"),
    ("diff small.png cut.png", "cut off"),
    ("diff small.png empty.png", "empty"),
    ("explain --op over-opaque s=1", "also needs sa, d"),
    ("explain --op over-opaque s=1 sa=2 d=300", "from 0 to 255"),
    ("explain --op over-premul s=3 sa=2 d=0", "premultiplied"),
])
def test_bad_input_is_refused_in_one_line(pixoracle, command, cause):
    Image.new("RGB", (2, 2), "red").save("small.png")
    Image.new("RGB", (3, 2)).save("large.png")
    Image.new("RGB", (2, 2)).save("photo.png", "JPEG")
    Path("cut.png").write_bytes(Path("small.png").read_bytes()[:-20])
    Path("empty.png").touch()
    assert cause in pixoracle.refusal(command)


def test_option_values_ignore_case(pixoracle):
    flags = ("check OPTIMIZED --filter Cubic --edge ZERO --align Corner --alpha Independent "
             "--format BGRA --target Scalar --effort Quick --contract Within:1 --size 9X9")
    assert pixoracle.results(flags)[0]["id"] == pixoracle.results(flags.lower())[0]["id"]


@pytest.mark.parametrize("heading", ["Operators", "Filters", "Edges", "Formats"])
def test_the_help_names_all_that_list_does(pixoracle, heading):
    words = set(re.split(r"[\s,;]+", pixoracle.run("check --help").stdout))
    assert {name.partition(":")[0] for name in pixoracle.listed(heading)} <= words
