"""Kernels that are exact on long rows of unlike pixels, and wrong on one other path.

The parts and findings listed here follow from each kernel's source.
"""
import functools
import json
import subprocess
from fractions import Fraction

import pytest
from conftest import ROOT, Program, findings
from PIL import Image

pytestmark = pytest.mark.unsanitized

# The part that is there to reach the fault, and what the fault is called.
BLENDS = {
    "tail-late-bias": ("tails", "position-dependent"),
    "tail-reciprocal": ("tails", "position-dependent"),
    "skips-black": ("content", "wrong-shortcut"),
    "lerp-skips-zeros": ("content", "wrong-shortcut"),
    "solid-run-shifts": ("source-runs", "wrong-shortcut"),
    "copies-nearly-opaque": ("source-runs", "wrong-shortcut"),
    "unmasked-blue": ("content", "crosstalk"),
    "streaming-forgets-tail": ("shapes", "size-dependent position-dependent"),
}
SCALERS = {
    "box-sums-in-16-bits": ("factors", "size-dependent"),
    "weighted-sums-in-32-bits": ("large", "size-dependent"),
    "third-truncates": ("factors", "size-dependent"),
    "doubling-rounds-twice": ("factors", "size-dependent"),
    "bands-lose-remainder": ("large", "size-dependent"),
}
KERNELS = [*BLENDS, *(pytest.param(name, marks=pytest.mark.slow) for name in SCALERS)]


@pytest.fixture(scope="module")
def judged(tmp_path_factory, faulty):
    @functools.cache
    def check(name, is_mended=False):
        table = faulty("paths" if name in BLENDS else "sizes", f"-DFAULTY={int(not is_mended)}")
        entry, = Program().results(["check", table, "--kernel", name, "--effort", "quick", "--out",
                                    str(tmp_path_factory.mktemp("paths"))], int(not is_mended))
        return entry

    return check


def failures_in(entry, name):
    part, = (part for part in entry["parts"] if part["name"] == name)
    return part.get("failed_samples", part.get("failed_cases"))


@pytest.mark.parametrize("name", KERNELS)
def test_a_fault_on_one_path_is_found_and_named(judged, name):
    part, kinds = (BLENDS | SCALERS)[name]
    entry = judged(name)
    assert entry["verdict"] == "fail"
    assert failures_in(entry, part) > 0
    assert all(channel["misrounded"] == 0 for channel in entry["channels"].values())
    assert kinds.split()[0] in findings(entry)
    assert set(findings(entry)) <= set(kinds.split()), findings(entry)


@pytest.mark.slow
@pytest.mark.parametrize("name", KERNELS)
def test_the_mended_kernel_passes(judged, name):
    assert judged(name, is_mended=True)["verdict"] == "pass"


@pytest.mark.slow
@pytest.mark.parametrize("name", KERNELS)
def test_the_replay_reproduces(pixoracle, judged, name):
    smallest = judged(name)["counterexamples"][0]
    if smallest["replay"].startswith("pixoracle explain"):
        assert str(smallest["got"]) in pixoracle.replay(smallest["replay"], 1).stdout
        return
    entry, = json.loads(pixoracle.replay(smallest["replay"] + " --json", 1).stdout)["results"]
    again = entry["counterexamples"][0]
    assert (again["inputs"], again["got"]) == (smallest["inputs"], smallest["got"])


def test_the_smallest_failure_of_a_tail_is_the_least_of_all_its_tuples(judged):
    def late_bias(x):
        return (x + (x >> 8) + 128) >> 8

    wrong = [(sa + d, sa, d) for sa in range(256) for d in range(256)
             if abs(late_bias(d * (255 - sa)) - Fraction(d * (255 - sa), 255)) > Fraction(1, 2)]
    assert (193, 2, 191) in wrong
    _, sa, d = min(wrong)
    assert judged("tail-late-bias")["counterexamples"][0]["inputs"] == {"s": 0, "sa": sa, "d": d}


def modulate_with(tmp_path, statement, effort="quick"):
    (tmp_path / "k.c").write_text(f"""
        #include <stddef.h>
        #include <stdint.h>
        #include <stdlib.h>
        #include <unistd.h>
        void f(uint8_t* dst, const uint8_t* src, size_t n) {{
          {statement}
          for (size_t i = 0; i < 4 * n; ++i) dst[i] = (src[i] * dst[i] + 127) / 255;
        }}""")
    return f"check k.c --op modulate --symbol f --effort {effort} --timeout 0.5"


def test_the_summary_says_what_a_pass_covers(pixoracle, tmp_path):
    text = pixoracle.run(modulate_with(tmp_path, "")).stdout
    assert "Exhaustive for blends: sweep, tails, source-runs, destination-runs." in text
    assert "Only sampled: layout, content, shapes," in text


@pytest.mark.parametrize("statement, part", [
    ("if (n == 1013) --n;", "tails"),
    ("if (n < 4 && dst < src) return;", "tails"),
    ("if (n < 4 && dst > src) return;", "tails"),
    # A cache that starts as zeros, and takes a first source of zeros for one that it has seen.
    ("static int is_used; if (!is_used++ && n && !src[0]) return;", "first-call"),
])
def test_a_fault_at_one_width_address_or_moment_is_found(pixoracle, tmp_path, statement, part):
    entry, = pixoracle.results(modulate_with(tmp_path, statement), 1)
    assert failures_in(entry, part) > 0


@pytest.mark.slow
@pytest.mark.parametrize("where, byte", [
    ("n % 16 == 1", "4 * n - 3"), ("(uintptr_t)dst % 16 == 12", "1")], ids=["tail", "head"])
def test_one_wrong_tuple_beside_whole_vectors_is_found(pixoracle, tmp_path, where, byte):
    fault = f"if (n > 16 && {where} && src[{byte}] == 237 && dst[{byte}] == 91) dst[{byte}] = 99;"
    entry, = pixoracle.results(modulate_with(tmp_path, fault, "normal"), 1)
    assert failures_in(entry, "tails") > 0


@pytest.mark.parametrize("is_elsewhere", [False, True])
def test_a_stray_write_at_one_long_width_is_found(pixoracle, faulty, is_elsewhere):
    macro = "-DOVERRUNS=width==777"
    kernel = (f"{ROOT}/tests/faulty/varied_table.c --cflags={macro} --runner env" if is_elsewhere
              else faulty("varied_table", macro))
    entry, = pixoracle.results(f"check {kernel} --effort quick", 1)
    assert list(findings(entry)) == ["writes-outside"]


def test_a_device_without_room_for_the_longest_row_is_not_blamed(pixoracle, tmp_path):
    entry, = pixoracle.results(modulate_with(tmp_path, "") + " --runner 'prlimit --data=7000000'")
    assert entry["notices"] == ["the kernel declined some images of shapes, which were not judged"]


def test_a_hang_on_a_small_image_of_several_rows_fails(pixoracle, faulty):
    library = faulty("varied_table", "-DHANGS=(width == 16 && height == 61)")
    entry, = pixoracle.results(f"check {library} --effort quick --timeout 0.5", 1)
    assert list(findings(entry)) == ["timeout"]


def test_the_picture_shows_a_fault_that_long_rows_do_not_have(pixoracle, tmp_path):
    pixoracle.run(modulate_with(tmp_path, "if (n == 1) return;"), 1)
    folder = next(tmp_path.glob("pixoracle-report/*/actual.png")).parent
    actual, expected = (Image.open(folder / f"{name}.png") for name in ("actual", "expected"))
    assert actual.tobytes() != expected.tobytes()


def test_a_loop_that_overruns_its_row_is_not_blamed_on_strides(pixoracle, tmp_path):
    entry, = pixoracle.results(modulate_with(tmp_path, "n = (n + 3) / 4 * 4;"), 1)
    assert "writes-outside" in findings(entry) and "ignores-stride" not in findings(entry)


def test_another_op_is_named_without_what_its_tail_does(pixoracle, tmp_path):
    tail = "for (; n % 4; --n) for (size_t i = 4 * n - 4; i < 4 * n; ++i) dst[i] = dst[i] ? 9 : 0;"
    command = modulate_with(tmp_path, tail).replace("--op modulate", "--op premultiply")
    entry, = pixoracle.results(command, 1)
    assert list(findings(entry)) == ["other-convention"]


@pytest.mark.parametrize("offset", [0, 20])
def test_the_test_case_has_the_address_that_the_fault_needs(pixoracle, tmp_path, offset):
    entry, = pixoracle.results(
        modulate_with(tmp_path, f"if ((uintptr_t)dst % 32 == {offset}) return;"), 1)
    case = next(one["test_case"] for one in entry["properties"] if one.get("test_case"))
    (tmp_path / "t.c").write_text(
        f'#include <assert.h>\n#include "k.c"\n#define kernel f\nint main(void) {{\n{case}}}')
    subprocess.run(["cc", "t.c", "-o", "t"], check=True)
    assert all(subprocess.run(["./t"], capture_output=True).returncode != 0 for _ in range(8))


CACHING = """
#include <stddef.h>
#include <stdint.h>
#include <string.h>
void premultiply(uint8_t* dst, const uint8_t* src, size_t n) {
  static struct { const uint8_t* src; size_t n; uint8_t ends[2]; int is_opaque; } last;
  if (n < 512 || !FAULTY || src != last.src || n != last.n || src[0] != last.ends[0] ||
      src[4 * n - 1] != last.ends[1]) {
    last.src = src, last.n = n, last.is_opaque = 1;
    for (size_t i = 0; i < n; ++i) last.is_opaque &= src[4 * i + 3] == 255;
    if (n) last.ends[0] = src[0], last.ends[1] = src[4 * n - 1];
  }
  for (size_t i = 0; i < 4 * n; ++i)
    dst[i] = last.is_opaque || i % 4 == 3 ? src[i] : (src[i] * src[i | 3] + 127) / 255;
}
void nearest(uint8_t* dst, int dw, int dh, ptrdiff_t ds, const uint8_t* src, int sw, int sh,
             ptrdiff_t ss) {
  static int64_t key[4], last_row;
  const int64_t now[4] = {dw, dh, sw, FAULTY ? 0 : sh};
  if (dh < 20 || memcmp(key, now, sizeof key)) last_row = (2 * dh - 1LL) * sh / (2 * dh);
  memcpy(key, now, sizeof key);
  for (int64_t y = 0; y < dh; ++y) {
    const int64_t row = y + 1 == dh && last_row < sh ? last_row : (2 * y + 1) * sh / (2 * dh);
    for (int64_t x = 0; x < dw; ++x)
      memcpy(dst + y * ds + 4 * x, src + row * ss + (2 * x + 1) * sw / (2 * dw) * 4, 4);
  }
}
void copying(uint8_t* dst, int dw, int dh, ptrdiff_t ds, const uint8_t* src, int sw, int sh,
             ptrdiff_t ss) {
  static uint8_t copy[1 << 13];
  static intptr_t key[8];
  const size_t bytes = (sh - 1) * ss + 4 * sw;
  const intptr_t now[8] = {(intptr_t)src, sw, sh, ss, dw, dh, src[0], src[bytes - 1]};
  if (bytes <= sizeof copy && sh > dh) {
    if (!FAULTY || memcmp(key, now, sizeof key)) memcpy(copy, src, bytes);
    src = copy;
  }
  memcpy(key, now, sizeof key);
  for (int64_t y = 0; y < dh; ++y) {
    for (int64_t x = 0; x < dw; ++x)
      memcpy(dst + y * ds + 4 * x,
             src + (2 * y + 1) * sh / (2 * dh) * ss + (2 * x + 1) * sw / (2 * dw) * 4, 4);
  }
}
"""


@pytest.mark.slow
@pytest.mark.parametrize("flags, lacks", [
    ("--symbol premultiply --op premultiply", "some source pixels"),
    ("--symbol nearest --filter nearest --alpha independent", "the source's size"),
    ("--symbol copying --filter nearest --alpha independent", "some source pixels"),
])
def test_a_cache_whose_key_lacks_something_is_found_and_named(pixoracle, tmp_path, flags, lacks):
    (tmp_path / "k.c").write_text(CACHING)
    command = f"check k.c {flags} --effort quick --cflags=-DFAULTY="
    pixoracle.run(f"{command}0")
    entry, = pixoracle.results(f"{command}1", 1)
    assert failures_in(entry, "second-call") > 0
    assert list(findings(entry)) == ["nondeterministic"]
    assert f"differs only in {lacks}" in findings(entry)["nondeterministic"]
    assert entry["counterexamples"][0]["replay"] == entry["replay"]


def test_a_fault_of_long_rows_is_not_blamed_on_the_identities_that_it_breaks(pixoracle, tmp_path):
    entry, = pixoracle.results(modulate_with(tmp_path, "if (n > 200000) n -= 9999;"), 1)
    assert list(findings(entry)) == ["size-dependent"]


@pytest.mark.slow
def test_a_timeout_on_a_very_long_row_is_a_notice(pixoracle, tmp_path):
    entry, = pixoracle.results(modulate_with(tmp_path, "if (n > 1000000) pause();"))
    assert any("not judged" in notice for notice in entry["notices"]), entry["notices"]


def test_a_crash_on_a_very_long_row_fails_and_keeps_the_sweeps_counts(pixoracle, tmp_path):
    entry, = pixoracle.results(modulate_with(tmp_path, "if (n > 1000000) abort();"), 1)
    assert list(findings(entry)) == ["crash"]
    assert entry["channels"]["r"]["samples"] == 65536


@pytest.mark.slow
def test_a_hang_on_a_short_row_of_flat_content_fails(pixoracle, tmp_path):
    flat = "n > 320 && n < 400 && !src[0] && !src[1] && !src[4] && !src[5] && src[3] == 255"
    entry, = pixoracle.results(modulate_with(tmp_path, f"if ({flat}) pause();"), 1)
    assert list(findings(entry)) == ["timeout"]
