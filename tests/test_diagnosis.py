"""What `check` says besides its verdict: patterns, test cases, drift and suggestions."""
import subprocess
from pathlib import Path

import pytest
from conftest import findings
from library_audit import require_as_recorded

pytestmark = pytest.mark.unsanitized

KERNELS = """
#include <assert.h>
#include <stddef.h>
#include <stdint.h>
void over(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (size_t i = 0; i < 4 * pixels; ++i)
    dst[i] = src[i] + (dst[i] * (255 - src[i | 3]) + (i / 4 % 8 == 5 ? BIAS : 127)) / 255;
}
void zoom(uint8_t* dst, int dw, int dh, ptrdiff_t ds, const uint8_t* src, int sw, int sh,
          ptrdiff_t ss) {
  for (int64_t y = 0; y < dh; ++y)
    for (int64_t i = 0; i < 4 * dw; ++i)
      dst[y * ds + i] = src[(2 * y + 1) * sh / (2 * dh) * ss +
                            (i / 4 * 2 + (BIAS > 0)) * sw / (2 * dw) * 4 + i % 4];
}
"""


@pytest.mark.slow
@pytest.mark.parametrize("table, kernel, kind, words", [
    ("rows", "tail-truncates", "position-dependent", "only the last width % 16 pixels"),
    ("rows", "one-lane", "position-dependent", "x % 32 = 21"),
    ("rows", "after-opaque", "position-dependent", "as pixel 2 of 2 such as"),
    ("blends", "loads-bgra", "channel-swap", "in the source it takes b for r, r for b"),
    ("scalers", "premultiplied-in-8-bits", "constant-not-kept", "becomes (170,85,85,3)"),
    ("accidents", "divides-by-zero-alpha", "crash", "width 1, source (0,0,0,0)"),
    ("accidents", "aborts-on-one-input", "crash", "do it: width 1, source"),
])
def test_a_finding_gives_the_pattern(pixoracle, faulty, table, kernel, kind, words):
    [entry] = pixoracle.results(f"check {faulty(table)} --kernel {kernel} --effort quick", 1)
    assert words in findings(entry)[kind]


def test_it_says_when_nothing_fits(pixoracle, faulty):
    done = pixoracle.run(f"check {faulty('blends')} --kernel one-wrong-input --effort quick", 1)
    assert "no known cause fits" in done.stdout


@pytest.mark.parametrize("symbol, flags", [
    ("over", "--op over-premul --effort quick"), ("zoom", "--filter nearest --effort quick")])
def test_the_shrunk_test_case_fails_until_the_kernel_is_mended(pixoracle, symbol, flags):
    Path("k.c").write_text(KERNELS)
    [entry] = pixoracle.results(f"check k.c --symbol {symbol} {flags} --cflags=-DBIAS=0", 1)
    shrunk = next(law for law in entry["properties"] if law["verdict"] == "fail")
    assert shrunk["test_case"].count(",") < 80
    assert pixoracle.results(shrunk["replay"].removeprefix("pixoracle "), 1)[0]["properties"] == (
        entry["properties"])
    Path("t.c").write_text(f"{KERNELS}int main(void) {{\n{shrunk['test_case']}}}\n")
    for bias, passes in [(0, False), (127, True)]:
        subprocess.run(["cc", f"-DBIAS={bias}", f"-Dkernel={symbol}", "t.c"], check=True)
        assert (subprocess.run("./a.out", capture_output=True).returncode == 0) == passes


def test_drift_shows_what_a_tolerance_hides(pixoracle):
    [entry] = pixoracle.results("check --op modulate --expr 's*d >> 8' --contract within:2")
    assert entry["findings"] == [] and entry["drift"]["levels"][50] == 205
    assert "drift" not in pixoracle.results("check --op modulate --target best")[0]


def test_why_sdl_turns_white_grey(pixoracle):
    require_as_recorded(pixoracle, "sdl/blit-xrgb")  # this is its MMX code
    text = pixoracle.run("check sdl --op over-opaque --effort quick", 1).stdout
    assert "((s*sa) >> 8) + ((d*(255-sa)) >> 8)" in text and "turns grey" in text
    assert "white at alpha 8 over white, 100 times: 255 becomes 199" in text


def test_a_law_is_tried_only_where_it_holds(pixoracle):
    def laws(flags):
        [entry] = pixoracle.results(f"check --target best --effort quick {flags}")
        return {law["name"] for law in entry["properties"] if law["cases"] > 0}

    assert laws("--filter area") - laws("--filter area --align corner --alpha independent") == {
        "mirrors-commute", "hidden-color-is-ignored"}
    assert laws("--op over-mixed") - laws("--op over-mixed --opacity 9") == {"opaque-is-copied"}


def test_check_suggests_the_op_that_fits(pixoracle):
    formula = "--expr '(s*sa + d*(255-sa) + 127) / 255'"
    [entry] = pixoracle.results(f"check --op over-premul {formula}", 1)
    assert list(findings(entry)) == ["other-convention"]
    pixoracle.run(f"check {entry['suggested_flags']} {formula}")


def test_the_other_pixel_of_a_tie_is_only_a_tie(pixoracle, faulty):
    [entry] = pixoracle.results(f"check {faulty('correct_scalers')} --kernel nearest-ties-down "
                                "--effort quick --contract exact", 1)
    assert entry["findings"] == [] and "ties that go down" in entry["notices"][0]


def test_a_row_that_is_left_out_is_not_blamed_on_the_weights(pixoracle):
    Path("k.c").write_text(KERNELS.replace("y < dh;", "y < dh - 1;"))
    [entry] = pixoracle.results(
        "check k.c --symbol zoom --filter nearest --effort quick --cflags=-DBIAS=127", 1)
    assert list(findings(entry)) == ["position-dependent"]
    assert "left unwritten" in findings(entry)["position-dependent"]
