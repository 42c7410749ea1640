"""The ways in for a user's kernel."""
import re
import subprocess
from pathlib import Path

import pytest
from conftest import C_HEADERS, MULTIPLY, ROOT, findings
from PIL import Image

EXAMPLES = ROOT / "examples"
TABLE = """
#include <pixoracle/subject.h>
static int lerp(const pixoracle_request* r, const void* bias) {
  for (int y = 0; y < r->dst.height; ++y)
    for (int i = 0; i < 3 * r->dst.width; ++i) {
      uint8_t* d = r->dst.data + y * r->dst.stride + i;
      const int s = r->src.data[y * r->src.stride + i], k = r->options.opacity;
      *d = (uint8_t)((s * k + *d * (255 - k) + *(const int*)bias) / 255);
    }
  return PIXORACLE_DONE;
}
static const int half = 127, none = 0;
static const pixoracle_kernel kernels[] = {{"name=good op=lerp format=rgb", lerp, &half},
                                           {"name=bad op=lerp format=rgb", lerp, &none}};
const pixoracle_table* pixoracle_subjects(void) {
  static const pixoracle_table table = {VERSION, 2, kernels};
  return &table;
}
"""
UNDER_QEMU = "--cc aarch64-linux-gnu-gcc --runner qemu-aarch64"


@pytest.mark.unsanitized
def test_the_formula_example_ranks_three_candidates(pixoracle):
    done = subprocess.run([EXAMPLES / "formula.sh"], capture_output=True, text=True)
    assert done.returncode == 1
    ranked = done.stdout.split("formula\n")[1].splitlines()[:3]
    assert [line.split()[-2:] for line in ranked] == [[">>", "16"], ["/", "255"], [">>", "8"]]
    assert ranked[0].split()[:2] == ["1", "0%"]


def test_a_formula_gives_the_count_of_the_built_in_one_and_replays(pixoracle):
    [entry] = pixoracle.results(
        "check --op over-opaque --expr '((0xff0000u-(sa<<16))*d + (sa<<16)*s) >> 24'", 1)
    assert entry["channels"]["g"]["misrounded"] == 15_096_274
    worst = entry["counterexamples"][1]
    assert f"got {worst['got']}," in pixoracle.replay(worst["replay"], status=1).stdout
    assert "15,096,274" in pixoracle.replay(entry["replay"], status=1).stdout


def test_alpha_is_judged_only_with_a_formula_of_its_own(pixoracle):
    colour = "check --op premultiply --expr '(s*sa + 127) / 255'"
    assert list(pixoracle.results(colour)[0]["channels"]) == ["r", "g", "b"]
    pixoracle.run(f"{colour} --alpha-expr sa")
    [entry] = pixoracle.results(f"{colour} --alpha-expr 'sa | 1'", 1)
    assert entry["channels"]["a"]["misrounded"] == 128


def test_the_compilers_errors_are_shown_and_nothing_passes_through_a_shell(pixoracle):
    done = pixoracle.run(["check", "--op", "modulate", "--expr", "s * dee"], 2)
    assert re.search(r"--expr:1:\d+: error: .dee. undeclared", done.stderr)
    pixoracle.run(["check", "--op", "modulate", "--expr", "s", "--cflags", "$(touch made)"], 2)
    assert not Path("made").exists()


@pytest.mark.unsanitized
@pytest.mark.parametrize("name, build", [
    ("a b.c", None), ("k.cc", None), ("k.S", "-S"), ("k.o", "-c"), ("k.so", "-shared")])
def test_a_symbol_in_each_kind_of_file(pixoracle, name, build):
    Path("source.c" if build else name).write_text(MULTIPLY)
    if build:
        subprocess.run(["cc", build, "-fPIC", "source.c", "-o", name], check=True)
    [entry] = pixoracle.results(f"check '{name}' --op modulate --symbol multiply --contract exact")
    assert entry["exhaustive"] and entry["subject"] == f"{name}/multiply"
    pixoracle.run(f"check '{name}' --op premultiply --symbol multiply", 1)
    assert "absent" in pixoracle.run(f"check '{name}' --op modulate --symbol absent", 2).stderr


def test_a_scaler_by_symbol_is_held_to_the_convention_that_is_named(pixoracle):
    Path("k.c").write_text(C_HEADERS + """
void zoom(uint8_t* dst, int dw, int dh, ptrdiff_t ds, const uint8_t* src, int sw, int sh,
          ptrdiff_t ss) {
  for (int64_t y = 0; y < dh; ++y)
    for (int64_t x = 0; x < dw; ++x) dst[y * ds + x] = src[y * sh / dh * ss + x * sw / dw];
}""")
    command = "check k.c --symbol zoom --filter nearest --format gray --effort quick"
    pixoracle.run(f"{command} --align corner --contract exact")
    pixoracle.run(command, 1)


@pytest.mark.unsanitized
def test_a_table_in_a_shared_library(pixoracle):
    Path("t.c").write_text(TABLE)
    for version in (1, 99):
        subprocess.run(["cc", "-std=c99", "-O2", "-shared", "-fPIC", f"-I{ROOT}/include", "t.c",
                        f"-DVERSION={version}", "-o", f"libv{version}.so"], check=True)
    good, bad = pixoracle.results("check libv1.so --opacity 100", 1)
    assert (good["subject"], good["verdict"], bad["verdict"]) == ("libv1.so/good", "pass", "fail")
    assert pixoracle.replay(good["replay"], 0).stdout.count("libv1.so/") == 1
    assert "version 99" in pixoracle.refusal("check libv99.so")


def test_declared_needs_are_met(pixoracle):
    Path("k.c").write_text(MULTIPLY + """
void picky(uint8_t* dst, const uint8_t* src, size_t pixels) {
  if (((uintptr_t)dst | (uintptr_t)src) % 32 != 0 || pixels % 8 != 0) __builtin_trap();
  multiply(dst, src, pixels);
}""")
    command = "check k.c --op modulate --symbol picky"
    pixoracle.run(f"{command} --address-multiple 32 --width-multiple 8")
    assert "crash" in findings(pixoracle.results(f"{command} --width-multiple 8", 1)[0])


def test_render_runs_a_formula(pixoracle):
    Image.new("RGBA", (3, 1), (200, 100, 50, 128)).save("in.png")
    pixoracle.run("render --op premultiply --expr 's - sa/8' --src in.png -o out.png")
    assert Image.open("out.png").getpixel((2, 0))[:3] == (184, 84, 34)


@pytest.mark.unsanitized
@pytest.mark.skipif("avx2" not in Path("/proc/cpuinfo").read_text(), reason="needs AVX2")
def test_the_avx2_example(pixoracle):
    pixoracle.run(f"check {EXAMPLES}/over_avx2.c --op over-premul --symbol over_avx2 "
                  "--cflags=-mavx2 --contract exact")


@pytest.mark.parametrize("share", [pytest.param("--shard 1/16", marks=pytest.mark.slow),
                                   pytest.param("", marks=pytest.mark.proof)])
def test_the_neon_example_passes_unless_it_stores_a_whole_vector_over_the_tail(pixoracle, share):
    good, greedy = pixoracle.results(
        f"check {EXAMPLES}/over_neon.c --op over-premul --symbol over_neon "
        f"--symbol over_neon_greedy {UNDER_QEMU} --contract exact --effort quick {share}", 1)
    assert good["verdict"] == "pass" and good["exhaustive"] == (not share)
    assert greedy["channels"] == good["channels"] and list(findings(greedy)) == ["writes-outside"]
    assert re.search(r"byte offset \d+.* at width 1\b", findings(greedy)["writes-outside"])


@pytest.mark.slow
def test_the_python_example(pixoracle):
    results = pixoracle.results(
        f"check --exec 'python3 {EXAMPLES}/python_subject.py' --effort quick --contract exact")
    assert [entry["op"] for entry in results] == ["modulate", "scale"]
