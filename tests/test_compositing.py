"""Operators, masks, solid colours and 16-bit formats, through each way in."""
import re
import shlex
import sys
from pathlib import Path

import pytest
from conftest import C_HEADERS, ROOT, findings, write
from PIL import Image

SOURCE = ROOT / "tests/faulty/composites.c"
LERP = "--op lerp --mask a8 --format gray --effort quick"
FILL = "--op lerp --mask a8 --solid --format rgb565 --address-multiple 2 --effort quick"
SMALL = "--format argb4444 --effort quick"


def fill(name):
    return f"check {SOURCE} --call '{name}(dst, color, mask, n)' {FILL}"


def test_a_masked_fill_is_swept_over_each_channels_own_levels(pixoracle):
    [entry] = pixoracle.results(f"{fill('fill')} --contract exact")
    assert entry["exhaustive"]
    assert entry["params"] == {"format": "rgb565", "dst_format": "rgb565", "mask": "a8",
                               "solid": True}
    assert [entry["channels"][name]["samples"] for name in "rgb"] == [2**18, 2**20, 2**18]
    assert {"a-mask-of-0-changes-nothing", "opaque-is-copied"} <= {
        law["name"] for law in entry["properties"]}


@pytest.mark.unsanitized
def test_a_solid_kernel_is_swept_in_its_vector_body(pixoracle):
    [entry] = pixoracle.results(fill("fill_one_wrong_input"), 1)
    assert [entry["channels"][name]["misrounded"] for name in "rgb"] == [0, 1, 0]
    assert entry["counterexamples"][0]["inputs"] == {"s": 50, "d": 41, "m": 77}


@pytest.mark.unsanitized
def test_a_weight_of_five_bits_is_counted_named_and_replayed(pixoracle):
    [entry] = pixoracle.results(fill("fill_in_five_bits"), 1)
    wrong = sum(2 * abs(255 * (d + ((s - d) * ((m + 4) >> 3) >> 5)) - s * m - d * (255 - m)) > 255
                for s in range(32) for d in range(32) for m in range(256))
    assert entry["channels"]["b"]["misrounded"] == wrong
    assert "coarse-weights" in findings(entry)
    for example in entry["counterexamples"]:
        assert f"got {example['got']}," in pixoracle.replay(example["replay"], 1).stdout


@pytest.mark.slow
@pytest.mark.parametrize("name, required, allowed", [
    ("lerp", "", ""),
    ("lerp_shifted", "divides-by-256", "truncates opaque-not-kept transparent-changes-dest"),
    ("lerp_reads_past_the_mask", "reads-outside", ""),
    ("lerp_copies_too_soon", "wrong-shortcut", "position-dependent"),
    ("lerp_restarts_the_mask", "position-dependent", "opaque-not-kept transparent-changes-dest"),
])
def test_a_fault_with_the_mask_is_named(pixoracle, faulty, name, required, allowed):
    [entry] = pixoracle.results(f"check {faulty('composites')} --symbol {name} {LERP}",
                                int(bool(required)))
    assert set(required.split()) <= set(findings(entry)) <= {*required.split(), *allowed.split()}
    if "reads" in name:
        assert "reads after the mask" in entry["findings"][0]["places"]


ROWS = "fill_rows(dst, dst_stride, color, mask, {}, width, height)"
WEAKEN = "--op src-premul --mask per-channel --effort quick"


@pytest.mark.slow
@pytest.mark.parametrize("call, flags, kind, words", [
    ("fill_peels_the_mask(dst, color, mask, n)", FILL, "position-dependent", "mask at offset 1"),
    (ROWS.format("width"), FILL, "ignores-stride", "rows of the mask are padded"),
    (ROWS.format("(mask_stride < 0) == (dst_stride < 0) ? mask_stride : 0"), f"{FILL} --bottom-up",
     "ignores-stride", "stride is negative"),
    ("weaken(dst, src, mask, n, 0x3012)", WEAKEN, "channel-swap", "in the mask it takes b for r"),
    ("weaken(dst, src, mask, n, 0x3111)", WEAKEN, "crosstalk", "depends on the mask's g"),
])
def test_a_fault_in_reading_the_mask_is_blamed_on_the_mask(pixoracle, call, flags, kind, words):
    [entry] = pixoracle.results(f"check {SOURCE} --call '{call}' {flags}", 1)
    assert words in findings(entry)[kind]


def test_a_formula_that_rounds_once_is_not_said_to_round_twice(pixoracle):
    [entry] = pixoracle.results("check --op src-premul --mask a8 --expr 's*m >> 8'", 1)
    assert "divides-by-256" in findings(entry) and "rounds-twice" not in findings(entry)
    assert not any("unexplained" in notice for notice in entry["notices"])


def test_a_formula_hears_of_an_input_that_is_sampled_or_absent(pixoracle):
    [entry] = pixoracle.results("check --op in-premul --expr '(s*da + 127)/255 + 0*sa'")
    assert any("names sa" in notice for notice in entry["notices"])
    pixoracle.run("check --op modulate --expr 's*m/255'", 2)


def test_the_other_fade_is_suggested_for_the_op_that_was_named(pixoracle):
    [entry] = pixoracle.results("check --op src-premul --mask a8 --format a8 --effort quick "
                                "--expr '(s*m + d*(255-m) + 127)/255'", 1)
    assert {"src-premul", "result"} <= set(entry["suggested_flags"].split())


@pytest.mark.slow
def test_a_masked_kernel_goes_through_shards_a_baseline_and_another_cpu(pixoracle):
    command = fill("fill_in_five_bits")
    [whole] = pixoracle.results(command, 1)
    for number in (1, 2):
        pixoracle.run(f"{command} --shard {number}/2 --out {number}", None)
    [merged] = pixoracle.results("merge 1/results.json 2/results.json", 1)
    assert [merged[key] for key in ("channels", "counterexamples")] == [
        whole[key] for key in ("channels", "counterexamples")]
    pixoracle.run("merge 1/results.json 2/results.json --baseline b.json --update-baseline")
    pixoracle.run(f"{command} --baseline b.json --frozen --cpu aarch64")


def test_a_formula_sees_the_stored_numbers(pixoracle):
    exact, dropped = pixoracle.results(
        "check --op convert --format rgb --dst-format rgb565 --expr '(s*dmax + smax/2) / smax' "
        "--expr 's * (dmax + 1) >> 8'", 1)
    assert exact["verdict"] == "pass"
    for name, top in (("r", 31), ("g", 63)):
        assert dropped["channels"][name]["misrounded"] == sum(
            s * (top + 1) >> 8 != (s * top + 127) // 255 for s in range(256))
    assert set(findings(dropped)) == {"drops-bits"}
    assert "faithful" in findings(dropped)["drops-bits"]


def test_a_program_gets_its_mask_and_one_pixel_through_the_protocol(pixoracle):
    write("subject.py", """
import struct, sys
read, out = sys.stdin.buffer.read, sys.stdout.buffer
line = b"op=in-premul format=a8 mask=a8 solid=yes"
out.write(b"PXO1" + struct.pack("<i", len(line)) + line)
out.flush()
while header := read(8):
    count = struct.unpack("<4si", header)[1]
    fields = struct.unpack(f"<{count}i", read(4 * count))
    size = fields[5] * fields[6]
    src, dst, mask = read(fields[2] * fields[3]), read(size), read(size)
    result = bytes((src[0] * d * m + int(sys.argv[1])) // 65025 for d, m in zip(dst, mask))
    out.write(b"PXOA" + struct.pack("<ii", 0, 0) + result)
    out.flush()
""")
    for bias, status in ((32512, 0), (0, 1)):
        pixoracle.run(f"check --exec '{sys.executable} subject.py {bias}' --brief", status)


def test_a_table_is_checked_in_each_form_that_it_takes(pixoracle):
    write("table.c", C_HEADERS + """#include <pixoracle/subject.h>
static int run(const pixoracle_request* r, const void* context) {
  const pixoracle_image* mask = pixoracle_mask_of(r);
  if (r->options.mask == PIXORACLE_MASK_PER_CHANNEL) return PIXORACLE_DECLINED;
  for (int y = 0; y < r->dst.height; ++y) {
    for (int x = 0; x < r->dst.width; ++x) {
      const int s = r->src.data[r->options.solid ? 0 : y * r->src.stride + x];
      const int m = mask ? mask->data[y * mask->stride + x] : 255;
      uint8_t* d = r->dst.data + y * r->dst.stride + x;
      const int sum = *d + (s * m + (r->options.solid ? 0 : 127)) / 255;
      *d = sum > 255 ? 255 : sum;
    }
  }
  return PIXORACLE_DONE;
}
const pixoracle_table* pixoracle_subjects(void) {
  static const pixoracle_kernel kernel = {"op=plus-premul format=a8 takes=mask,solid", run, 0};
  static const pixoracle_table table = {PIXORACLE_SUBJECT_VERSION, 1, &kernel};
  return &table;
}""")
    verdicts = {(entry["params"].get("mask"), "solid" in entry["params"]): entry["verdict"]
                for entry in pixoracle.results("check table.c --brief", 1)}
    assert verdicts == {(None, False): "pass", (None, True): "pass", ("a8", False): "pass",
                        ("a8", True): "fail"}


def test_the_c_enumerators_have_the_numbers_of_their_names(pixoracle):
    write("numbers.c", "#include <pixoracle/subject.h>\n" + "".join(
        f'_Static_assert(PIXORACLE_OP_{name.upper().replace("-", "_")} == {number}, "{name}");\n'
        for number, name in enumerate(pixoracle.listed("Ops")[:-1])) + C_HEADERS
        + "void keep(uint8_t* dst, const uint8_t* src, size_t n) {}\n")
    pixoracle.run("check numbers.c --symbol keep --op dst-premul --brief")


@pytest.mark.parametrize("command, lines", [
    ("--op convert --format rgb565 --dst-format rgb s=3", ["765/31", "so 25"]),
    ("--op over-opaque --dst-format rgb565 s=255 sa=255 d=0 k=50", ["g       exactly 210/17"]),
    ("--op in-premul --mask a8 --fade result s=200 sa=220 d=40 da=160 m=100", ["so 74", "so 151"]),
    ("--op xor-straight s=1 sa=255 d=2 da=255", ["has no value"]),
])
def test_explain(pixoracle, command, lines):
    printed = pixoracle.run(f"explain {command}").stdout
    assert all(line in printed for line in lines), printed


@pytest.mark.parametrize("command, cause", [
    ("check --op over-straight --mask per-channel", "straight result"),
    ("check --op premultiply --mask a8", "no weight"),
    ("check --op lerp --fade result", "OPERATOR-KIND"),
    ("check --op over-opaque --format a8 --dst-format a8", "a8"),
    ("check --filter cubic --format rgb565", "nearest"),
    ("check --op xor", "xor-premul"),
    ("explain --op lerp --format rgb565 s=64 d=0 k=1", "from 0 to 63"),
    (f"check {SOURCE} --call 'fill(dst, color, 0, n)' {FILL}", "does not name mask"),
])
def test_what_has_no_formula_is_refused_in_one_line(pixoracle, command, cause):
    assert cause in pixoracle.refusal(command)


def test_vectors_and_compare_carry_a_mask(pixoracle):
    advice = pixoracle.run("vectors --op lerp --mask a8 --format argb4444 --out in").stdout
    compare = advice.splitlines()[-1].strip()
    images = [Image.open(f"in/{name}.png") for name in ("src", "dst", "mask")]
    src, dst, mask = (image.getchannel(0) for image in images)
    assert len(set(zip(src.tobytes(), dst.tobytes(), mask.tobytes()))) == 16 * 16 * 256
    mixed = Image.composite(*(image.point(lambda level: level >> 4) for image in images[:2]), mask)
    mixed.point(lambda level: 17 * level).save("out.png")
    assert "PASS" in pixoracle.replay(compare, 0).stdout
    images[1].save("out.png")
    pixoracle.replay(compare, 1)


@pytest.mark.parametrize("flags", [
    "--op xor-premul", "--op overlay-straight", "--op dst-atop-premul --fade result"])
def test_identify_names_the_operator(pixoracle, flags):
    for seed, name in enumerate(("src", "dst")):
        alpha, *colours = (Image.effect_noise((24, 24), 70 + seed + i) for i in range(4))
        Image.frombytes("RGBA", (24, 24), Image.merge("RGBA", [*colours, alpha]).convert("RGBa")
                        .tobytes()).save(f"{name}.png")
    Image.effect_noise((24, 24), 80).save("mask.png")
    images = "--src src.png --dst dst.png" + (" --mask-image mask.png" if "fade" in flags else "")
    pixoracle.run(f"render {flags} {images} -o out.png")
    best = pixoracle.run(f"identify {images} --actual out.png --json").stdout
    assert set(shlex.split(flags)) <= set(re.search('"flags": "(.*?)"', best)[1].split())


def test_bench_times_a_masked_solid_call(pixoracle):
    results = pixoracle.results("bench optimized pixman --op over-premul --mask a8 --solid "
                                "--format bgra --dst-format rgb565 --size 64x16")
    wrong = {entry["subject"]: entry.get("misrounded") for entry in results
             if entry["content"] == "noise"}
    assert wrong["optimized"] == 0 and wrong["pixman/r5g6b5/over"] > 0


def test_a_failure_is_drawn_in_visible_levels(pixoracle):
    [entry] = pixoracle.results(f"check --op in-premul --expr 's*da >> 4' {SMALL}", 1)
    [expected] = [name for name in entry["pictures"]["files"] if name.endswith("expected.png")]
    assert Image.open(Path("pixoracle-report", expected)).convert("L").getextrema()[1] > 200


@pytest.mark.slow
@pytest.mark.parametrize("flags", ["", "--mask a8 --solid"])
def test_a_narrow_kernel_is_sent_only_valid_pixels_while_it_is_diagnosed(pixoracle, flags):
    write("k.c", C_HEADERS + """#include <stdlib.h>
void xor(uint16_t* dst, const uint16_t* src, int step, const uint8_t* mask, int n) {
  for (int x = 0; x < n; ++x) {
    const int above = src[x * step], sa = above >> 12, da = dst[x] >> 12, m = mask ? mask[x] : 255;
    int word = 0;
    for (int shift = 0; shift < 16; shift += 4) {
      const int s = above >> shift & 15, d = dst[x] >> shift & 15;
      if (s > sa || d > da) abort();
      word |= (s * m * (15 - da) + d * (15 * 255 - sa * m)) / (15 * 255) << shift;
    }
    dst[x] = word;
  }
}""")
    call = "xor(dst, src, 0, mask, n)" if flags else "xor(dst, src, 1, 0, n)"
    [entry] = pixoracle.results(
        f"check k.c --call '{call}' --op xor-premul {SMALL} --address-multiple 2 {flags}", 1)
    assert set(findings(entry)) == {"truncates"}


@pytest.mark.slow
def test_a_narrowed_run_misses_no_record_that_it_passes_over(pixoracle):
    gate = "--effort quick --brief --baseline b.json"
    pixoracle.run(f"check sdl/blit-565 sdl/blit-xrgb {gate} --update-baseline")
    pixoracle.run(f"check sdl --op over-opaque {gate}")
    assert "is not in the baseline" in pixoracle.run(f"check sdl/narrow {gate}", 1).stdout
