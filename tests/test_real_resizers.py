"""`identify` and the docs' table of default flags, on what six real programs make."""
import json
import re

import pytest
import resizers
from conftest import ROOT
from resizers import SHARED_FILTERS, icon, imagemagick, noise

pytestmark = [pytest.mark.slow, pytest.mark.every_case]
SIZES = {"reducing": (61, 47), "enlarging": (170, 150)}
PROGRAMS = {"ImageMagick": imagemagick, "libvips": resizers.libvips, "FFmpeg": resizers.ffmpeg,
            "Pillow": resizers.pillow, "OpenCV": resizers.opencv, "cairo": resizers.cairo_paint}
TABLE = re.findall(r"^\| (\w+)[^|]* \| (reducing|enlarging|either) \| `([^`]+)` \| (\S+) \| (\S+)",
                   (ROOT / "docs/identify.md").read_text(), re.MULTILINE)


def first_match(pixoracle, src):
    done = pixoracle.run(f"identify --src {src} --actual out.png --json")
    return json.loads(done.stdout)["matches"][0]


def is_named(match, wanted):
    """Without antialiasing, `box` and `nearest` have the same weights."""
    same = {"nearest", "box"} if not match["antialias"] else set()
    return match["filter"] == wanted or {match["filter"], wanted} == same


@pytest.mark.parametrize("program", SHARED_FILTERS)
def test_nine_in_ten_are_named_rightly_and_no_wrong_filter_fits(pixoracle, program):
    named = []
    for src in (noise("noise.png", "RGB", (100, 80)), icon("icon.png")):
        for theirs, *ours in SHARED_FILTERS[program]:
            for size, wanted in zip(SIZES.values(), (ours[0], ours[-1])):
                if wanted:
                    program(src, "out.png", size, theirs)
                    match = first_match(pixoracle, src)
                    named.append(is_named(match, wanted))
                    assert named[-1] or not match["fits"], (theirs, src, size, match["flags"])
    assert sum(named) >= 0.9 * len(named)


@pytest.mark.parametrize("name", ["Blackman", "Welch", "Kaiser", "Quadratic",
                                  "Gaussian -define filter:sigma=0.6"])
def test_a_filter_that_we_lack_never_fits(pixoracle, name):
    for src in (noise("noise.png", "RGB", (100, 80)), icon("icon.png")):
        for size in SIZES.values():
            imagemagick(src, "out.png", size, name)
            assert not first_match(pixoracle, src)["fits"]


def test_the_table_has_every_program():
    assert {row[0] for row in TABLE} == set(PROGRAMS)


@pytest.mark.parametrize("program, direction, flags, share, largest", TABLE)
def test_a_row_of_the_table(pixoracle, program, direction, flags, share, largest):
    noise("noise.png", "RGB", (100, 80))
    shares, errors = [], []
    for size in SIZES.values() if direction == "either" else [SIZES[direction]]:
        PROGRAMS[program]("noise.png", "out.png", size, None)
        [entry] = pixoracle.results(f"compare {flags} --src noise.png --actual out.png", None)
        green = entry["channels"]["g"]
        assert "suggested_flags" not in entry
        shares.append(100 * green["misrounded"] / green["samples"])
        errors.append(max(green["max_error"], -green["min_error"]))
    measured = f"{max(shares):.0f}%", f"{max(errors):.1f}"
    # Another version or CPU may round a little otherwise.
    assert max(shares) == pytest.approx(float(share[:-1]), abs=5), measured
    assert max(errors) == pytest.approx(float(largest), rel=0.2), measured
