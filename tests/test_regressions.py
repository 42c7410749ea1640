"""Changes that leave the counts of a sweep as they were, and that a gate must still see."""
import json
import os
import platform
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT
from PIL import Image

pytestmark = pytest.mark.slow

MODULATE = "varied_modulate --op modulate"
NEAREST = "varied_nearest --filter nearest"
ONE_SIZE = f"{NEAREST} --from 9x7 --size 20x13"
LOOSE = "--contract within:1"
AT_ONE_WIDTH = "if (pixels == 17)"  # the sweep has no guards to catch a write
PAST_SOURCE = "touch(src + bytes)"


@pytest.fixture(autouse=True)
def kernels(pixoracle):
    shutil.copy(ROOT / "tests/faulty/regressions.c", "k.c")


def check(kernel, macros):
    cflags = shlex.join(f"-D{name}={value}" for name, value in macros.items())
    return f"check k.c --effort quick --symbol {kernel} --cflags {shlex.quote('-O2 ' + cflags)}"


def record(pixoracle, kernel, **macros):
    pixoracle.run(f"{check(kernel, macros)} --baseline b.json --update-baseline")


def held(pixoracle, command, status):
    report = json.loads(pixoracle.run(f"{command} --baseline b.json --json", status).stdout)
    [item] = report["baseline"]["entries"]
    assert item["accepted"] == (status == 0)
    return item | {"changes": "; ".join(item["changes"]), "entry": report["results"][0]}


def gate(pixoracle, kernel, status, **macros):
    return held(pixoracle, check(kernel, macros), status)


def as_in_the_first_release():
    """Leaves in the baseline only the keys that 0.1 wrote."""
    baseline = json.loads(Path("b.json").read_text())
    for entry in baseline["entries"]:
        for key in ("revision", "parts", "memory_faults"):
            entry.pop(key, None)
        for channel in entry["channels"].values():
            for key in ("min_error", "max_error", "levels_off"):
                channel.pop(key, None)
    Path("b.json").write_text(json.dumps(baseline))


def test_a_mirrored_bias_is_worse(pixoracle):
    kernel = "biased_over --op over-opaque"
    record(pixoracle, kernel)
    item = gate(pixoracle, kernel, 1, MIRROR_BIAS=1)
    highest = max(x / 255 - ((x + (x >> 8) + 128) >> 8) for x in range(255 * 255 + 1))
    assert item["status"] == "worse" and item["output_changed"]
    assert f"highest error in r,g,b: {highest:.3f}, from " in item["changes"]


@pytest.mark.parametrize("kernel, before, after, change", [
    (MODULATE, {"BIAS": 0}, {"BIAS": 254}, "highest error in r"),
    (f"{MODULATE} {LOOSE}", {"BIAS": "i < bytes / 16 * 16 ? 127 : 254"},
     {"BIAS": "i < bytes / 16 * 16 ? 127 : 0"}, "lowest error in colour of tails"),
    (f"{ONE_SIZE} {LOOSE}", {"SCALE_OFFSET": 1}, {"SCALE_OFFSET": -1}, "lowest error in r"),
], ids=["blend", "tail", "scaler"])
def test_errors_that_change_their_side_are_worse(pixoracle, kernel, before, after, change):
    record(pixoracle, kernel, **before)
    assert change in gate(pixoracle, kernel, 1, **after)["changes"]


def test_errors_that_grow_below_the_largest_are_worse(pixoracle):
    offset = "s == 9 && d == 9 ? 50 : s == 100 ? {}: 0"
    record(pixoracle, MODULATE, OFFSET=offset.format(1))
    changes = gate(pixoracle, MODULATE, 1, OFFSET=offset.format(3))["changes"]
    assert f"levels off in r,g,b: {50 + 3 * 256}, from {50 + 256}" in changes


def test_a_small_error_in_place_of_a_large_one_on_the_other_side_is_no_worse(pixoracle):
    record(pixoracle, f"{MODULATE} {LOOSE}", BIAS=0)
    assert gate(pixoracle, f"{MODULATE} {LOOSE}", 0, BIAS=128)["status"] == "changed"


def test_a_tail_that_truncates_is_worse_under_a_loose_contract(pixoracle):
    kernel = f"loose_modulate --op modulate {LOOSE}"
    record(pixoracle, kernel)
    item = gate(pixoracle, kernel, 1, TRUNCATE_TAIL=1)
    assert item["entry"]["verdict"] == "pass"
    assert item["status"] == "worse" and "misrounded in colour of tails" in item["changes"]


@pytest.mark.parametrize("kernel, macros, part", [
    (MODULATE, {"BIAS": "is_flat ? 0 : 127"}, "source-runs"),
    (MODULATE, {"BIAS": "pixels > 200000 ? 0 : 127"}, "shapes"),
    (NEAREST, {"SCALE_OFFSET": "width == 7 * src_width && height == 5 * src_height"}, "factors"),
], ids=["flat", "long", "factor"])
def test_an_error_on_any_path_is_worse_under_a_loose_contract(pixoracle, kernel, macros, part):
    record(pixoracle, f"{kernel} {LOOSE}")
    item = gate(pixoracle, f"{kernel} {LOOSE}", 1, **macros)
    assert item["entry"]["verdict"] == "pass"
    assert f"misrounded in colour of {part}" in item["changes"]


def test_an_error_that_only_coverage_finds_is_worse(pixoracle):
    kernel = f"{MODULATE} {LOOSE}"
    record(pixoracle, kernel)
    item = gate(pixoracle, kernel, 1, BIAS="pixels == 12347 ? 0 : 127")
    assert item["entry"]["verdict"] == "pass" and item["output_changed"]
    assert "lowest error in colour of coverage: -0.996, from within 0.5" in item["changes"]


def test_a_new_branch_with_the_same_output_stays_frozen(pixoracle):
    record(pixoracle, MODULATE, BIAS=100)
    item = gate(pixoracle, f"{MODULATE} --frozen", 0, BIAS=100,
                STRAY="if (pixels == 12347) touch(src)")
    assert item["status"] == "same"


@pytest.mark.parametrize("runner", ["", "--runner env"])
def test_a_second_stray_read_is_worse(pixoracle, runner):
    kernel = f"stray_modulate --op modulate {runner}"
    record(pixoracle, kernel)
    item = gate(pixoracle, kernel, 1, READ_BEFORE_DESTINATION=1)
    assert item["changes"] == "new memory fault: it reads before the destination"
    [finding] = item["entry"]["findings"]
    assert finding["places"] == ["reads after the source", "reads before the destination"]
    assert "reads before the destination" in finding["message"]


@pytest.mark.parametrize("kernel, known, added, place", [
    (MODULATE, PAST_SOURCE, "touch(dst + bytes)", "reads after the destination"),
    (f"{MODULATE} --runner env", "touch(src - 1)", "touch(dst - 1)",
     "reads before the destination"),
    (MODULATE, "spoil(dst + bytes)", PAST_SOURCE, "reads after the source"),
    (MODULATE, "spoil(dst + bytes)", "spoil(src)", "writes into the source"),
    (MODULATE, "spoil(dst + bytes)", "spoil(dst - 40)", "writes before the destination"),
    (MODULATE, PAST_SOURCE, "spoil(src + bytes)", "writes after the source"),
    (ONE_SIZE, "spoil(dst - 1)", "spoil(dst + 80)", "writes between the rows of the destination"),
])
def test_one_memory_fault_hides_no_other_of_the_same_call(pixoracle, kernel, known, added, place):
    macro, when = ("SCALE_STRAY", "") if kernel == ONE_SIZE else ("STRAY", AT_ONE_WIDTH)
    record(pixoracle, kernel, **{macro: f"{when} {known}"})
    item = gate(pixoracle, kernel, 1, **{macro: f"{when} ({known}, {added})"})
    assert f"new memory fault: it {place}" in item["changes"]


def test_a_read_that_a_mended_write_lays_bare_is_no_new_fault(pixoracle):
    record(pixoracle, MODULATE, STRAY=f"{AT_ONE_WIDTH} (spoil(src), {PAST_SOURCE})")
    item = gate(pixoracle, MODULATE, 0, STRAY=f"{AT_ONE_WIDTH} {PAST_SOURCE}")
    assert item["status"] == "better" and "gone: it writes into the source" in item["changes"]


@pytest.mark.parametrize("flags, macros", [
    ("", {"AS_ON_ARM": 1}),
    pytest.param("--cc aarch64-linux-gnu-gcc --runner qemu-aarch64", {}, marks=pytest.mark.skipif(
        not (shutil.which("qemu-aarch64") and shutil.which("aarch64-linux-gnu-gcc")),
        reason="needs qemu-user and gcc-aarch64-linux-gnu")),
], ids=["here", "qemu"])
@pytest.mark.skipif(platform.machine() != "x86_64", reason="the baseline is of the x86 formula")
def test_a_port_with_other_results_is_not_frozen(pixoracle, flags, macros):
    assert sum((s * (d + 1)) >> 8 != (s * d + 255) >> 8
               for s in range(256) for d in range(256)) == 31_616
    kernel = "ported_modulate --op modulate"
    record(pixoracle, kernel)
    item = gate(pixoracle, f"{kernel} {flags} --frozen", 1, **macros)
    assert item["output_changed"] and "the output differs in sweep" in item["changes"]
    assert item["status"] != "better"


def test_an_image_that_is_no_worse_is_reported_and_fails_when_frozen(pixoracle):
    # The same error moves from one pixel to the other.
    for name, pixel in [("a", (0, 0)), ("b", (1, 0))]:
        image = Image.new("RGB", (2, 1), (9, 9, 9))
        image.putpixel(pixel, (10, 9, 9))
        image.save(f"{name}.png")
    Image.new("RGB", (2, 1), (9, 9, 9)).save("grey.png")
    Image.new("RGB", (2, 1), "white").save("white.png")
    for command in ["diff grey.png out.png",
                    "compare --filter area --src grey.png --actual out.png",
                    "compare --op modulate --src grey.png --dst white.png --actual out.png"]:
        shutil.copy("a.png", "out.png")
        Path("b.json").unlink(missing_ok=True)
        pixoracle.run(f"{command} --baseline b.json --update-baseline")
        assert held(pixoracle, f"{command} --frozen", 0)["status"] == "same"
        shutil.copy("b.png", "out.png")
        assert held(pixoracle, command, 0)["status"] == "changed"
        item = held(pixoracle, f"{command} --frozen", 1)
        assert (item["status"], item["changes"]) == ("changed", "the output differs in image")
        assert "--frozen" not in item["entry"]["replay"]


@pytest.mark.parametrize("kernel, macros", [
    (MODULATE, {"BIAS": 100}), (NEAREST, {"SCALE_OFFSET": "x == 50"}),
], ids=["blend", "scaler"])
def test_a_frozen_output_may_not_even_get_better(pixoracle, kernel, macros):
    record(pixoracle, f"{kernel} --threads 1", **macros)
    item = gate(pixoracle, f"{kernel} --frozen --threads 3", 0, **macros)
    assert (item["status"], item["output_changed"], item["unrecorded"]) == ("same", False, [])
    assert gate(pixoracle, f"{kernel} --frozen", 1)["status"] == "better"


@pytest.mark.parametrize("kernel", [NEAREST, "varied_unpremultiply --op unpremultiply"])
def test_colours_that_are_not_judged_are_not_frozen(pixoracle, kernel):
    record(pixoracle, kernel)
    assert gate(pixoracle, f"{kernel} --frozen", 0, HIDDEN=77)["status"] == "same"


def test_hidden_colours_are_frozen_where_the_contract_judges_them(pixoracle):
    kernel = "varied_unpremultiply --op unpremultiply --contract exact"
    record(pixoracle, kernel, HIDDEN=77)
    assert gate(pixoracle, f"{kernel} --frozen", 1)["output_changed"]


def test_an_x_byte_is_not_frozen(pixoracle):
    kernel = f"{MODULATE} --format rgbx"
    record(pixoracle, kernel)
    assert gate(pixoracle, f"{kernel} --frozen", 0, OFFSET="i % 4 == 3")["status"] == "same"


def test_what_cannot_be_frozen_is_refused(pixoracle):
    frozen = f"{check(MODULATE, {})} --frozen"
    assert "--baseline" in pixoracle.refusal(frozen)
    record(pixoracle, MODULATE)
    frozen += " --baseline b.json"
    assert "drop one" in pixoracle.refusal(f"{frozen} --update-baseline")
    assert "'--format rgba'" in pixoracle.refusal(f"{frozen} --format rgba")
    new = gate(pixoracle, "loose_modulate --op modulate --frozen", 1)
    assert new["status"] == "new" and "not frozen" in new["changes"]
    as_in_the_first_release()
    assert "needs digests" in pixoracle.refusal(frozen)
    record(pixoracle, "loose_modulate --op modulate")
    assert "has none for k.c/varied_modulate" in pixoracle.refusal(frozen)


# Each shows only in a part that 0.1 did not have.
LATER_FAULTS = {"error": {"OFFSET": "is_flat ? 9 : 0"},
                "read": {"STRAY": f"if (pixels > 200000) {PAST_SOURCE}"},
                "crash": {"STRAY": "if (pixels > 200000) touch(0)"}}


@pytest.mark.parametrize("fault", LATER_FAULTS.values(), ids=LATER_FAULTS)
def test_an_old_baseline_of_a_failing_kernel_stays_green_and_can_be_updated(pixoracle, fault):
    record(pixoracle, MODULATE, BIAS=100)
    assert gate(pixoracle, MODULATE, 1, BIAS=100, **fault)["status"] == "worse"
    as_in_the_first_release()
    item = gate(pixoracle, MODULATE, 0, BIAS=100, **fault)
    assert item["status"] == "same" and "part shapes (fails)" in item["unrecorded"]
    record(pixoracle, MODULATE, BIAS=100, **fault)
    item = gate(pixoracle, f"{MODULATE} --frozen", 0, BIAS=100, **fault)
    assert (item["status"], item["unrecorded"]) == ("same", [])


def test_a_crash_that_only_the_diagnosis_meets_leaves_the_counts(pixoracle):
    # Only the report's picture has a row of 256 greys in order.
    crash = ("if (pixels == 256 && src[0] == 0 && src[5] == 1 && src[402] == 100 "
             "&& src[1020] == 255) touch(0)")
    record(pixoracle, MODULATE, BIAS=100)
    item = gate(pixoracle, MODULATE, 1, BIAS=100, STRAY=crash)
    assert "new finding: crash" in item["changes"]
    assert [part["name"] for part in item["entry"]["parts"] if "stopped" in part] == ["properties"]
    as_in_the_first_release()
    assert "finding crash" in gate(pixoracle, MODULATE, 0, BIAS=100, STRAY=crash)["unrecorded"]


def test_a_recorded_crash_in_one_part_does_not_hide_one_in_another(pixoracle):
    longest = "pixels > 200000"
    picture = "pixels == 256 && src[0] == 0 && src[5] == 1 && src[402] == 100 && src[1020] == 255"
    record(pixoracle, MODULATE, BIAS=100, STRAY=f"if ({longest}) touch(0)")
    item = gate(pixoracle, MODULATE, 1, BIAS=100, STRAY=f"if ({longest} || ({picture})) touch(0)")
    assert "properties stopped early" in item["changes"]


def test_a_part_with_declined_calls_is_still_compared(pixoracle, faulty):
    def command(*flags):
        shutil.copy(faulty("varied_table", "-DDECLINES=(width == 900)", *flags), "k.so")
        return f"check k.so --effort quick {LOOSE}"

    truncating = "-DBIAS=(width > 400 && width < 500 ? 0 : 127)"
    pixoracle.run(f"{command()} --baseline b.json --update-baseline")
    assert "misrounded in colour of tails" in held(pixoracle, command(truncating), 1)["changes"]
    pixoracle.run(f"{command(truncating)} --baseline b.json --update-baseline")
    assert held(pixoracle, command(), 0)["status"] == "better"


def test_an_old_baseline_of_a_passing_kernel_turns_red_for_a_real_fault_alone(pixoracle):
    kernel = f"{MODULATE} {LOOSE}"
    record(pixoracle, kernel)
    as_in_the_first_release()
    assert "part source-runs" in gate(pixoracle, kernel, 0, BIAS="is_flat ? 0 : 127")["unrecorded"]
    item = gate(pixoracle, kernel, 1, **LATER_FAULTS["error"])
    assert "it passed, and fails now" in item["changes"]


def test_an_old_baseline_takes_other_names_but_no_new_stray_read(pixoracle):
    record(pixoracle, MODULATE, BIAS=0)
    as_in_the_first_release()
    Path("b.json").write_text(Path("b.json").read_text().replace("truncates", "wraps"))
    item = gate(pixoracle, MODULATE, 0, BIAS=0)
    assert item["status"] == "same" and "finding truncates" in item["unrecorded"]
    item = gate(pixoracle, MODULATE, 1, BIAS=0, STRAY=PAST_SOURCE)
    assert item["changes"] == "new finding: reads-outside"


HEADED = """#include "bias.h"
void f(unsigned char* d, const unsigned char* s, long n) {
  for (n *= 4; n--;) d[n] = (d[n] * s[n] + BIAS) / 255;
}"""
ONE_WRONG_INPUT = "#define BIAS (127 + 9 * (d[n] == 1 && s[n] == 127))"


def run_shards(pixoracle, count=2, flags=""):
    words = [ROOT / "examples/shards.sh", str(count), "shards",
             *f"f.c --symbol f --op modulate --effort quick {flags}".split()]
    return subprocess.run(words, capture_output=True, text=True,
                          env=os.environ | {"PIXORACLE": pixoracle.path, "TMPDIR": os.getcwd()})


@pytest.mark.parametrize("was_finished", [True, False], ids=["finished", "interrupted"])
@pytest.mark.parametrize("header, status", [(ONE_WRONG_INPUT, 1), ("#error broken", 2)],
                         ids=["wrong", "uncompilable"])
def test_old_shards_give_no_verdict_on_a_broken_kernel(pixoracle, header, status, was_finished):
    Path("f.c").write_text(HEADED)
    Path("bias.h").write_text("#define BIAS 127")
    assert run_shards(pixoracle).stdout.startswith("PASS")
    if not was_finished:
        log = Path("shards/joblog").read_text().splitlines(keepends=True)
        Path("shards/joblog").write_text("".join(row for row in log if not row.startswith("2")))
    Path("bias.h").write_text(header)
    done = run_shards(pixoracle)
    assert done.returncode == status and "PASS" not in done.stdout, done.stderr


def test_old_shards_give_no_verdict_under_other_flags(pixoracle):
    Path("f.c").write_text(HEADED)
    Path("bias.h").write_text("#define BIAS 0")
    assert run_shards(pixoracle, 3, LOOSE).returncode == 0
    assert run_shards(pixoracle, 2).returncode == 1
