"""The installed libraries, the audit's record of them, and its page."""
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import C_HEADERS, ROOT, write
from library_audit import RECORD, audit, require_as_recorded
from PIL import Image, ImageChops

LIBRARIES = ["gdk-pixbuf", "pixman", "libyuv", "sdl", "qt", "opencv", "swscale", "zimg", "pillow"]

# The misrounded samples that independent programs counted on Debian 12, x86-64.
KNOWN_COUNTS = {
    "gdk-pixbuf/blend/bilinear-rgbx": ("2.42.10", 15_096_274),
    "gdk-pixbuf/blend/bilinear-rgb": ("2.42.10", 8_164_890),
    "gdk-pixbuf/blend/nearest-rgb": ("2.42.10", 0),
    "pixman/over": ("0.42.2", 0),
    "libyuv/blend --target simd": ("1857", 1_993_746),
    "libyuv/attenuate --target simd": ("1857", 19_625),
    "libyuv/unattenuate --target simd": ("1857", 14_924),
    "libyuv/unattenuate --target c": ("1857", 7_306),
    "sdl/blit-xrgb": ("2.26.5", 16_383_264),
    "pixman/r5g6b5/over": ("0.42.2", 189_394),
    "pixman/over --mask a8": ("0.42.2", 588_951_768),
    "pillow/alpha-composite": ("9.4.0", 6_921_706),
}
CHEAP_KNOWN_ROWS = [row for row in KNOWN_COUNTS if row not in audit.LARGE_DOMAINS]


def test_the_page_shows_the_record():
    assert list(RECORD) == audit.ROWS
    page = audit.PAGE.read_text()
    assert page == audit.with_tables(page, RECORD), "run scripts/audit.py"


@pytest.mark.parametrize("row", KNOWN_COUNTS)
def test_the_record_has_the_known_count(row):
    version, misrounded = KNOWN_COUNTS[row]
    recorded = RECORD[row]
    if recorded.version != version or not recorded.cpu.startswith("x86_64"):
        pytest.skip(f"the count is known for {version} on x86-64")
    assert recorded.exhaustive and recorded.misrounded == misrounded
    if row == "pillow/alpha-composite":
        assert max(recorded.highest, -recorded.lowest) == pytest.approx(0.50887, abs=1e-5)
    if row == "pixman/over --mask a8":
        assert recorded.samples == 2_155_872_256 and "rounds-twice" in recorded.findings
    if row == "pixman/r5g6b5/over":
        assert recorded.samples == 1_052_672 and "drops-bits" in recorded.findings


def expect_as_recorded(pixoracle, row):
    require_as_recorded(pixoracle, row)
    assert audit.measure(pixoracle.path, row) == RECORD[row], "scripts/audit.py records it again"


@pytest.mark.slow
@pytest.mark.unsanitized
@pytest.mark.parametrize("row", CHEAP_KNOWN_ROWS)
def test_known_counts(pixoracle, row):
    expect_as_recorded(pixoracle, row)


@pytest.mark.proof
@pytest.mark.parametrize("row", [row for row in audit.ROWS if row not in CHEAP_KNOWN_ROWS])
def test_the_other_rows_are_as_recorded(pixoracle, row):
    expect_as_recorded(pixoracle, row)


# The step 11/281 is 2565.47 in 16.16, and rounding that moves one sample onto another pixel.
DRIFTING_SIZES = "--from 11x1 --size 281x1 --effort quick"


def test_pixman_is_not_blamed_for_the_rounding_of_its_matrix(pixoracle):
    pixoracle.run(f"check pixman/nearest {DRIFTING_SIZES}")


def test_the_ties_of_pixmans_nearest_are_no_other_fault(pixoracle):
    [entry] = pixoracle.results("check pixman/nearest --brief --contract exact", 1)
    assert entry["findings"] == []
    for name in ("index.html", "summary.md"):
        assert "ties go down" in Path("pixoracle-report", name).read_text()


@pytest.mark.unsanitized
def test_a_fixed_step_excuses_its_rounding_and_no_more(pixoracle):
    write("k.c", C_HEADERS + """#include <pixoracle/subject.h>
        static int stretch(const pixoracle_request* r, const void* more) {
          const int64_t step = (int64_t)(65536.0 * r->src.width / r->dst.width + 0.5) + !!more;
          if (r->src.height != r->dst.height) return PIXORACLE_DECLINED;
          for (int y = 0; y < r->dst.height; ++y)
            for (int x = 0; x < r->dst.width; ++x) {
              int64_t from = (2 * x + 1) * step >> 17;
              if (from >= r->src.width) from = r->src.width - 1;
              r->dst.data[y * r->dst.stride + x] = r->src.data[y * r->src.stride + from];
            }
          return PIXORACLE_DONE;
        }
        #define NEAREST "op=scale filter=nearest format=gray "
        static const pixoracle_kernel kernels[] = {
            {NEAREST "name=declared takes=fixed_step", stretch, 0},
            {NEAREST "name=undeclared", stretch, 0},
            {NEAREST "name=too-long takes=fixed_step", stretch, "one more"}};
        const pixoracle_table* pixoracle_subjects(void) {
          static const pixoracle_table table = {PIXORACLE_SUBJECT_VERSION, 3, kernels};
          return &table;
        }""")
    declared, undeclared, too_long = pixoracle.results(f"check k.c {DRIFTING_SIZES}", 1)
    assert [entry["verdict"] for entry in (declared, undeclared, too_long)] == [
        "pass", "fail", "fail"]
    assert too_long["counterexamples"][0]["params"]["zoom"].startswith("65536/2565")


def test_every_library_is_there(pixoracle):
    listed = pixoracle.run("list").stdout
    assert all(f"  {name}/" in listed for name in LIBRARIES) and "missing" not in listed


def test_the_program_starts_without_its_adapters(pixoracle):
    pixoracle.path = shutil.copy(pixoracle.path, "./pixoracle")
    assert re.search("pixman +missing: .* libpixman-1-dev", pixoracle.run("list").stdout)
    assert "libsdl2-dev" in pixoracle.refusal("check sdl")


def test_vectors_hold_the_whole_domain_for_a_program_that_takes_files(pixoracle):
    advice = pixoracle.run("vectors --op modulate --out inputs").stdout.splitlines()[-1].strip()
    src, dst = Image.open("inputs/src.png"), Image.open("inputs/dst.png")
    for above, below in zip(src.split(), dst.split()):
        assert len(set(zip(above.tobytes(), below.tobytes()))) == 2**16
    ImageChops.multiply(src, dst).save("out.png")  # it rounds down
    wrong = sum(s * d % 255 > 127 for s in range(256) for d in range(256))
    assert f"{3 * wrong:,} of {3 * 2**16:,} misrounded" in pixoracle.replay(advice, 1).stdout


def test_a_record_against_the_earlier_ideal_is_held_to_its_output_alone(pixoracle):
    require_as_recorded(pixoracle, "pixman/bilinear-pad")
    if b"clang" in subprocess.check_output(["readelf", "-p", ".comment", pixoracle.path]):
        pytest.skip("the record is of the test images that a build with GCC draws")
    # Written when pixman was judged at the ratio of the sizes. Never record it again.
    old = (ROOT / "tests/pixman_at_ratio.baseline.json").read_text()
    gate = "check pixman/bilinear-pad --from 65x8 --size 93x7 --effort quick --baseline b.json"
    write("b.json", old)
    assert "not yet recorded" in pixoracle.run(gate).stdout
    pixoracle.run(f"{gate} --frozen")
    write("b.json", re.sub(r'"digest":"\w+"', f'"digest":"{0:016}"', old))
    assert "fails with a new output" in pixoracle.run(gate, 1).stdout
    pixoracle.run(f"{gate} --update-baseline")
    assert "not yet recorded" not in pixoracle.run(gate).stdout
