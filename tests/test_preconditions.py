"""What a kernel needs of its caller, and what it promises."""
import pytest
from conftest import MULTIPLY, ROOT, findings, write

MODULATE = "--op modulate --effort quick"
ZOOM = "--filter nearest --align corner --format gray --effort quick"


@pytest.mark.parametrize("symbol, flags, kind, needed, words", [
    ("peels_words", MODULATE, "crash", "--address-multiple 4",
     "it fails only at addresses that 4 does not divide"),
    pytest.param("does_while", f"{MODULATE} --width-multiple 8", "writes-outside", "--min-width 1",
                 "only on an empty row", marks=pytest.mark.slow),
    pytest.param("does_while", MODULATE, "writes-outside", "--min-width 1 --row-slack 28",
                 "28 bytes after each row", marks=pytest.mark.slow),
    pytest.param("has_no_tail", MODULATE, "position-dependent", "--width-multiple 16",
                 "at widths that 16 does not divide", marks=pytest.mark.slow),
    pytest.param("overlaps_the_end", MODULATE, "writes-outside", "--min-width 8",
                 "on rows of under 8 pixels", marks=pytest.mark.slow),
    pytest.param("needs_two_columns", ZOOM, "reads-outside", "--min-width 2", "under 2 pixels",
                 marks=pytest.mark.slow),
    pytest.param("spins_when_opaque", "--op lerp --format gray --effort quick --timeout 0.4",
                 "timeout", "--opacity 0-252", "at an opacity outside 0-252",
                 marks=pytest.mark.slow),
])
def test_a_need_is_named_first_and_then_met(pixoracle, faulty, symbol, flags, kind, needed, words):
    command = f"check {faulty('needs')} --symbol {symbol} {flags}"
    first_line = pixoracle.run(command, 1).stdout.splitlines()[1]
    assert words in first_line and first_line.endswith(f"try {needed}")
    [entry] = pixoracle.report()
    assert entry["suggested_flags"] == needed and kind in findings(entry)
    assert kind != "timeout" or "opacity 25" in findings(entry)[kind]

    shown = pixoracle.run(f"{command} {needed}").stdout
    [entry] = pixoracle.report()
    flag, value = needed.split()[:2]
    assert str(entry["assumed"][flag[2:].replace("-", "_")]) == value
    assert needed in shown.split("assumes")[1] and f"{flag} {value}" in entry["replay"]
    assert entry["exhaustive"] == (entry["op"] != "scale")


@pytest.mark.slow
def test_a_precondition_allows_no_more_than_it_says(pixoracle, faulty):
    command = f"check {faulty('needs')} {MODULATE} --symbol"
    [entry] = pixoracle.results(f"{command} does_while --min-width 1 --row-slack 27", 1)
    assert "byte 28 past the end" in findings(entry)["writes-outside"]
    pixoracle.run(f"{command} overlaps_the_end --min-width 7", 1)
    [entry] = pixoracle.results(f"{command} wrong_in_its_tail --min-width 8", 1)
    assert entry["counterexamples"][0]["inputs"] == {"s": 201, "d": 77}
    assert "suggested_flags" not in entry


@pytest.mark.slow
def test_nothing_is_suggested_that_leaves_such_a_failure(pixoracle, faulty):
    [entry] = pixoracle.results(
        f"check {faulty('needs')} {MODULATE} --symbol strays_at_one_width", 1)
    assert "writes-outside" in findings(entry) and "suggested_flags" not in entry
    [entry] = pixoracle.results(
        f"check {faulty('needs')} {MODULATE} --symbol counts_its_tail_in_a_byte", 1)
    assert "suggested_flags" not in entry


def test_in_place_is_tested_only_if_it_is_promised(pixoracle, faulty):
    command = f"check {faulty('needs')} {MODULATE} --shard 1/64 --symbol"
    pixoracle.run(f"{command} clears_first")
    pixoracle.run(f"{command} peels_words --address-multiple 4 --in-place")
    [entry] = pixoracle.results(f"{command} clears_first --in-place", 1)
    assert list(findings(entry)) == ["fails-in-place"]


@pytest.mark.slow
@pytest.mark.parametrize("runner", ["", "--runner env"])
def test_bottom_up_is_tested_only_if_it_is_promised(pixoracle, runner):
    write("k.c", MULTIPLY + """
void plane(uint8_t* dst, ptrdiff_t dst_step, const uint8_t* src, ptrdiff_t src_step, int w, int h) {
  for (int y = 0; y < h; ++y) multiply(dst + y * dst_step, src + y * src_step, w);
}""")
    command = (f"check k.c {MODULATE} {runner} --shard 1/64 "
               "--call 'plane(dst, dst_stride, src, src_stride, width, height)' "
               "--call 'plane(dst, dst_stride, src, (unsigned)src_stride, width, height)'")
    pixoracle.run(command)
    signed, unsigned = pixoracle.results(f"{command} --bottom-up", 1)
    assert signed["verdict"] == "pass" and "negative" in findings(unsigned)["crash"]


@pytest.mark.slow
def test_a_table_declares_its_terms(pixoracle):
    write("t.c", f'#include "{ROOT}/tests/faulty/needs.c"' + """
#include <pixoracle/subject.h>
static int run(const pixoracle_request* r, const void* context) {
  if (r->dst.width < 3 || r->options.opacity < 200) __builtin_trap();
  for (int y = 0; y < r->dst.height; ++y) {
    uint8_t* row = r->dst.data + y * r->dst.stride;
    spins_when_opaque(row, r->src.data + y * r->src.stride, r->dst.width, r->options.opacity);
    row[r->dst.width + 1] = 0;
  }
  return PIXORACLE_DONE;
}
static const pixoracle_kernel kernel = {
    "op=lerp format=gray opacity=250-252 min_width=3 row_slack=2 in_place=yes bottom_up=yes", run};
const pixoracle_table* pixoracle_subjects(void) {
  static const pixoracle_table table = {1, 1, &kernel};
  return &table;
}""")
    [entry] = pixoracle.results("check t.c --effort quick")
    assert entry["assumed"] == {"min_width": 3, "row_slack": 2, "opacity": "250-252"}
    assert entry["channels"]["gray"]["samples"] == 3 * 256 * 256
    assert {"in-place", "bottom-up"} <= {part["name"] for part in entry["parts"]}
    assert "250-252" in pixoracle.refusal("check t.c --opacity 255")


@pytest.mark.parametrize("flags, cause", [
    ("--op lerp --opacity 9-3", "lower end first"),
    ("--op modulate --min-width 999", "--min-width"),
    ("--op modulate --row-slack=-1", "--row-slack"),
    ("--op modulate --format rgba --dst-format bgra --in-place", "laid out differently"),
    ("--op scale --in-place", "it scales"),
])
def test_bad_terms_are_refused(pixoracle, faulty, flags, cause):
    assert cause in pixoracle.refusal(f"check {faulty('needs')} --symbol has_no_tail {flags}")
