"""A port against the code that it replaces."""
import json
import subprocess
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import C_HEADERS, ROOT, findings, write
from library_audit import require_as_recorded
from PIL import Image

MODULATE = "--op modulate --effort quick"
PAIRS = [(s, d) for s in range(256) for d in range(256)]


@pytest.fixture
def twins(faulty):
    return f"check {faulty('twins')}"


def test_shared_inexactness_passes_and_every_part_compares(pixoracle, twins):
    [entry] = pixoracle.results(f"{twins} {MODULATE} --symbol same --same-as original")
    assert entry["differences"] == dict.fromkeys("rgba", 0) and entry["exhaustive"]
    assert entry["channels"]["r"]["misrounded"] > 0 and entry["findings"] == []
    idle = [part["name"] for part in entry["parts"] if part["compared_samples"] == 0]
    assert idle == ["calling-convention"]


def test_the_count_the_referee_and_the_pictures(pixoracle, twins):
    [entry] = pixoracle.results(
        f"{twins} {MODULATE} --symbol other_bias --same-as original --junit j.xml", 1)
    farther = [abs((s * d + 255 >> 8) - Fraction(s * d, 255)) -
               abs((s * (d + 1) >> 8) - Fraction(s * d, 255))
               for s, d in PAIRS if s * d + 255 >> 8 != s * (d + 1) >> 8]
    assert entry["differences"] == dict.fromkeys("rgba", len(farther)) and len(farther) == 31_616
    assert entry["same_as"]["kernel_nearer"] == 4 * sum(by < 0 for by in farther)
    assert entry["same_as"]["twin_nearer"] == 4 * sum(by > 0 for by in farther)
    smallest = entry["counterexamples"][0]
    assert (smallest["inputs"], smallest["got"], smallest["twin"]) == ({"s": 1, "d": 1}, 1, 0)
    assert list(findings(entry)) == ["differs"] and "31,616 of 65,536" in findings(entry)["differs"]
    assert "differs" in ElementTree.parse("j.xml").find(".//failure").get("message")
    pictures = {Path(name).stem: Image.open(f"pixoracle-report/{name}")
                for name in entry["pictures"]["files"]}
    for s, d in PAIRS[::97]:
        assert pictures["expected"].getpixel((s, d))[0] == s * (d + 1) >> 8
        assert pictures["actual"].getpixel((s, d))[0] == s * d + 255 >> 8


@pytest.mark.slow
def test_within_bounds_the_difference(pixoracle, twins):
    command = f"{twins} {MODULATE} --same-as original --symbol"
    [entry] = pixoracle.results(f"{command} other_bias --contract within:1")
    assert entry["differences"]["r"] == 31_616 and "within the contract" in entry["notices"][0]
    pixoracle.run(f"{command} other_bias --contract within:0.9", 1)
    pixoracle.run(f"{command} other_fourth_byte --contract within:254", 1)


@pytest.mark.unsanitized
@pytest.mark.parametrize("cpu", ["x86_64", pytest.param("aarch64", marks=pytest.mark.slow)])
def test_one_input_in_the_tail_alone(pixoracle, cpu):
    [entry] = pixoracle.results(f"check {ROOT}/tests/faulty/twins.c {MODULATE} --cpu {cpu} "
                                "--symbol one_input_in_the_tail --same-as original", 1)
    assert entry["differences"] == dict.fromkeys("rgba", 0)
    smallest = entry["counterexamples"][0]
    assert (smallest["inputs"], smallest["channel"]) == ({"s": 201, "d": 77}, "g")
    assert "only the last width % 8 pixels" in findings(entry)["differs"]
    diff = next(name for name in entry["pictures"]["files"] if name.endswith("diff.png"))
    colours = [colour[:3] for _, colour in Image.open(f"pixoracle-report/{diff}").getcolors()]
    assert any(red == blue == 128 < green for red, green, blue in colours)


@pytest.mark.unsanitized
def test_a_fault_in_half_of_each_vector_names_its_lanes(pixoracle):
    write("k.c", C_HEADERS + """
        void plain(uint8_t* d, const uint8_t* s, int n) {
          for (int i = 0; i < 4 * n; ++i) d[i] = (s[i] * d[i] + 127) / 255;
        }
        void port(uint8_t* d, const uint8_t* s, int n) {
          const int body = n / 4 * 4;
          for (int i = 0; i < 4 * body; ++i) d[i] = (s[i] * d[i] + (i % 16 < 8 ? 127 : 0)) / 255;
          plain(d + 4 * body, s + 4 * body, n - body);
        }""")
    [entry] = pixoracle.results(
        f"check k.c {MODULATE} --call 'port(dst, src, n)' --same-as plain", 1)
    assert "only lanes 2, 3 of whole vectors of 4 pixels" in findings(entry)["differs"]


@pytest.mark.unsanitized
def test_a_picture_that_is_all_transparent_says_so(pixoracle):
    write("k.c", C_HEADERS + """
        void clear(uint8_t* d, const uint8_t* s, int n) {
          for (int i = 0; i < 4 * n; ++i) d[i] = i % 4 == 3 ? 0 : s[i];
        }
        void opaque(uint8_t* d, const uint8_t* s, int n) {
          for (int i = 0; i < 4 * n; ++i) d[i] = i % 4 == 3 ? 255 : s[i];
        }""")
    pixoracle.run(f"check k.c {MODULATE} --call 'clear(dst, src, n)' --same-as opaque", 1)
    page = Path("pixoracle-report/index.html").read_text()
    assert ">Actual (all transparent)<" in page and ">The twin<" in page


@pytest.mark.slow
def test_x_bytes_are_not_compared_and_hidden_colours_are(pixoracle, twins):
    command = f"{twins} {MODULATE} --symbol other_fourth_byte --same-as original"
    pixoracle.run(f"{command} --format rgbx")
    assert pixoracle.results(command, 1)[0]["differences"]["r"] == 0
    [entry] = pixoracle.results(
        f"{twins} --op unpremultiply --effort quick "
        "--symbol unpremultiply_to_white --same-as unpremultiply_to_black", 1)
    assert entry["differences"] == {"r": 1, "g": 1, "b": 1, "a": 0}


@pytest.mark.slow
def test_a_memory_fault_of_either_fails_and_is_laid_at_its_door(pixoracle, twins):
    for port, twin in (("reads_on", "original"), ("original", "reads_on")):
        [entry] = pixoracle.results(f"{twins} {MODULATE} --symbol {port} --same-as {twin}", 1)
        assert list(findings(entry)) == ["reads-outside"]
        assert findings(entry)["reads-outside"].startswith("its twin") == (twin == "reads_on")


@pytest.mark.slow
@pytest.mark.parametrize("op, flags, samples", [
    ("over-opaque", "", 256 ** 3), ("lerp", "--opacity 3-5", 3 * 256 ** 2),
    ("over-premul", "", 256 * 32_896), ("over-straight", "--dst-format rgb", 256 ** 3)])
def test_each_way_to_sweep_counts_an_input_once(pixoracle, op, flags, samples):
    [entry] = pixoracle.results(
        f"check --op {op} {flags} --expr 0 --same-as '1 + 0 * s' --effort quick", 1)
    assert entry["differences"] == dict.fromkeys("rgb", samples)


@pytest.mark.slow
def test_a_twin_may_be_a_call_a_formula_a_target_or_a_subject(pixoracle, twins):
    same = f"{twins} {MODULATE} --call 'same(dst, src, n)' --same-as"
    for twin in ("original", "'original(dst, src, n)'", "'s*(d+1) >> 8'"):
        [entry] = pixoracle.results(f"{same} {twin}")
    assert "a" not in entry["differences"]
    assert "alpha was not compared" in " ".join(entry["notices"])
    pixoracle.run(f"{same} 's*(d+1) >> 8' --alpha-expr 'sa*da >> 8'", 1)
    assert pixoracle.results(f"{same} optimized", 1)[0]["same_as"]["kernel_nearer"] == 0
    results = pixoracle.results(f"check optimized {MODULATE} --same-as scalar")
    assert [entry["target"] for entry in results] + ["scalar"] == pixoracle.listed("Targets")
    assert pixoracle.replay(results[0]["replay"], 0).stdout.count("PASS") == 1


@pytest.mark.slow
def test_a_special_case_that_only_the_twin_has_is_found(pixoracle):
    write("k.c", C_HEADERS + """
void port(uint32_t* dst, const uint32_t* src, size_t n) { while (n--) dst[n] = src[n]; }
void old(uint32_t* dst, const uint32_t* src, size_t n) {
  while (n--) { if (src[n] == 0x80C0FFEE) dst[n] = 0; else dst[n] = src[n]; }
}""")
    [entry] = pixoracle.results("check k.c --op premultiply --effort quick --address-multiple 4 "
                                "--symbol port --same-as old", 1)
    assert "in coverage" in findings(entry)["differs"]


@pytest.mark.slow
def test_scalers(pixoracle, twins):
    same, other = pixoracle.results(
        f"{twins} --filter nearest --align corner --format gray --effort quick "
        "--symbol zoom_same --symbol zoom_exact_tail --symbol zoom --same-as zoom", 1)
    assert same["verdict"] == "pass" and same["channels"]["gray"]["misrounded"] > 0
    assert other["differences"]["gray"] == other["same_as"]["kernel_nearer"] > 0
    assert other["counterexamples"][0]["params"]["size"].endswith("x1") and other["pictures"]


@pytest.mark.slow
def test_shards_merge_to_the_whole_run(pixoracle, twins):
    command = f"{twins} {MODULATE} --symbol other_bias --symbol one_input_in_the_tail " \
              "--same-as original"
    for number in (1, 2, 3):
        write(f"{number}.json", pixoracle.run(f"{command} --shard {number}/3 --json", None).stdout)
    runs = [pixoracle.results(words, 1) for words in (command, "merge 1.json 2.json 3.json")]
    for part in (part for results in runs for entry in results for part in entry["parts"]):
        del part["seconds"]
    assert runs[0] == runs[1]


@pytest.mark.slow
def test_a_baseline_holds_the_difference_and_not_the_inexactness(pixoracle):
    def gate(port, twin, flags="", status=0):
        write("k.c", C_HEADERS + modulate("f", port) + modulate("g", twin))
        done = pixoracle.run(f"check k.c {MODULATE} --symbol f --same-as g --baseline b.json "
                             f"--json {flags}", status)
        return json.loads(done.stdout)["baseline"]["entries"][0]["status"]

    gate(127, 127, "--update-baseline")
    assert gate(0, 0) == "changed"
    gate(127, 120, "--update-baseline")
    assert [gate(127, 120), gate(127, 125), gate(127, 100, status=1)] == ["same", "better", "worse"]


@pytest.mark.parametrize("command, cause", [
    ("check optimized --op lerp --same-as scalr", "names nothing here"),
    ("check optimized --op lerp --target scalar --same-as scalar", "the only kernel"),
    ("check optimized --op lerp --same-as historic", "has no kernel for optimized as lerp"),
])
def test_a_kernel_without_a_twin_is_an_error(pixoracle, command, cause):
    assert cause in pixoracle.refusal(command)


def libyuv(op, call, twin):
    return (f"check --include libyuv/row.h --cflags=-lyuv --op {op} --format bgra "
            f"--call '{call}' --same-as {twin}")


@pytest.mark.slow
def test_libyuvs_ports(pixoracle):
    require_as_recorded(pixoracle, "libyuv/unattenuate --target simd")
    [entry] = pixoracle.results(
        libyuv("over-premul", "ARGBBlendRow_SSSE3(src, dst, dst, n)", "ARGBBlendRow_C"))
    assert entry["exhaustive"] and entry["channels"]["r"]["misrounded"] > 0
    [entry] = pixoracle.results(
        libyuv("unpremultiply", "ARGBUnattenuateRow_SSE2(src, dst, n)", "ARGBUnattenuateRow_C") +
        " --width-multiple 4 --min-width 4", 1)
    assert entry["differences"]["r"] == 15_605 and "15,605 of 32,896" in findings(entry)["differs"]


def modulate(name, bias):
    return (f"void {name}(uint8_t* d, const uint8_t* s, size_t n) {{ "
            f"for (size_t i = 0; i < 4 * n; ++i) d[i] = (d[i] * s[i] + {bias}) / 255; }}\n")


@pytest.mark.slow
def test_two_builds_of_one_library_are_told_apart(pixoracle):
    for name, bias in (("new", 0), ("old", 127)):
        write("k.c", C_HEADERS + modulate("f", bias))
        subprocess.run(f"cc -O2 -shared -fPIC -Wl,-soname,libk.so.1 k.c -o {name}.so".split(),
                       check=True)
    [entry] = pixoracle.results(
        f"check new.so {MODULATE} --threads 1 --call 'f(dst, src, n)' --same-as old.so", 1)
    assert entry["differences"]["r"] == sum(s * d % 255 > 127 for s, d in PAIRS)


@pytest.mark.unsanitized
def test_the_twin_is_the_one_that_the_user_means(pixoracle):
    write("k.c", C_HEADERS + modulate("body", 0) + modulate("tail", 0) + modulate("reference", 0))
    command = f"check k.c {MODULATE} --shard 1/64 --same-as reference"
    pixoracle.run(f"{command} --symbol body")
    assert "write its call out" in pixoracle.refusal(
        f"{command} --call 'if (n > 7) body(dst, src, n); else tail(dst, src, n)'")


@pytest.mark.slow
def test_what_the_twin_needs_or_declines_excuses_no_fault_of_the_port(pixoracle):
    write("t.c", "#include <pixoracle/subject.h>\n" + modulate("f", 0) + """
static int run(const pixoracle_request* r, const void* strays) {
  if (r->dst.width == 37 && !strays) return PIXORACLE_DECLINED;
  for (int y = 0; y < r->dst.height; ++y)
    f(r->dst.data + y * r->dst.stride, r->src.data + y * r->src.stride, r->dst.width);
  if (r->dst.width == 37) r->dst.data[(r->dst.height - 1) * r->dst.stride + 4 * 37] ^= 1;
  return PIXORACLE_DONE;
}
static const pixoracle_kernel kernels[] = {{"name=c op=modulate row_slack=16", run, 0},
                                           {"name=port op=modulate", run, ""}};
const pixoracle_table* pixoracle_subjects(void) {
  static const pixoracle_table table = {1, 2, kernels};
  return &table;
}""")
    [entry] = pixoracle.results(f"check t.c {MODULATE} --same-as c", 1)
    assert list(findings(entry)) == ["writes-outside"]
    assert "the twin declined" in entry["notices"][0]
