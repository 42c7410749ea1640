"""Baselines: a run fails on what got worse, and on nothing else."""
import json
from pathlib import Path

import pytest
from conftest import ROOT, Program

TABLE = """
#include <pixoracle/subject.h>
static int run(const pixoracle_request* r, const void* context) {
  for (int y = 0; y < r->dst.height; ++y) {
    for (int i = 0; i < 4 * r->dst.width; ++i) {
      uint8_t* out = r->dst.data + y * r->dst.stride + i;
      const int s = r->src.data[y * r->src.stride + i], d = *out;
      *out = context ? (s * d + 127) / 255 : (FORMULA);
    }
  }
  return PIXORACLE_DONE;
}
static const pixoracle_kernel kernels[] = {{"name=mine op=modulate", run, 0}, OTHERS};
const pixoracle_table* pixoracle_subjects(void) {
  static const pixoracle_table table = {1, sizeof kernels / sizeof *kernels, kernels};
  return &table;
}
"""
KNOWN = "(s * d + 100) / 255"
RIGHT = '{"name=right op=modulate", run, ""}'
GATE = "check k.c --effort quick --baseline b.json"


def write(formula=KNOWN, others=RIGHT):
    Path("k.c").write_text(TABLE.replace("FORMULA", formula).replace("OTHERS", others))


def statuses(pixoracle, command=GATE, status=0):
    results = json.loads(pixoracle.run(f"{command} --json", status).stdout)
    assert results["verdict"] == ["pass", "fail"][status]
    return {item["id"].split()[0].removeprefix("k.c/"): (item["status"], "; ".join(item["changes"]))
            for item in results["baseline"]["entries"]}


@pytest.fixture(scope="module")
def first_baseline(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("gate"))
        write()
        Program().run(f"{GATE} --update-baseline")
        return Path("b.json").read_bytes()


@pytest.fixture
def gated(pixoracle, first_baseline):
    write()
    Path("b.json").write_bytes(first_baseline)
    return pixoracle


@pytest.mark.unsanitized
def test_a_known_fault_passes_and_an_update_changes_nothing(gated):
    before = Path("b.json").read_bytes()
    assert statuses(gated) == {"mine": ("same", ""), "right": ("same", "")}
    text = gated.run(f"{GATE} --update-baseline").stdout
    assert "KNOWN k.c/mine" in text and "1 passed, 0 failed, 1 known to fail" in text
    assert f"      known    error {-154 / 255:.3f} to +{100 / 255:.3f}" in text
    assert Path("b.json").read_bytes() == before


@pytest.mark.unsanitized
def test_a_known_fault_shows_an_error_that_the_sweep_does_not_have(pixoracle):
    write("r->dst.width == 5 ? 0 : (s * d + 127) / 255")
    assert "      known    error -255 to " in pixoracle.run(f"{GATE} --update-baseline").stdout


@pytest.mark.unsanitized
@pytest.mark.parametrize("formula, change", [
    ("(s * d + 99) / 255", "misrounded in r"),
    (f"s == 1 && d == 130 ? 9 : {KNOWN}", "largest error in r"),  # wrong before, too
    (f"r->dst.width == 5 ? 7 : {KNOWN}", "new finding: position-dependent"),
    (f"s == 1 && d == 130 ? *(volatile int*)8 : {KNOWN}", "new finding: crash"),
])
def test_what_got_worse_fails(gated, formula, change):
    write(formula)
    assert "FAIL  k.c/mine" in gated.run(f"{GATE} --kernel mine", 1).stdout
    item, = json.loads(Path("pixoracle-report/results.json").read_text())["baseline"]["entries"]
    assert item["status"] == "worse" and change in "; ".join(item["changes"])


@pytest.mark.slow
def test_an_improvement_is_reported_and_then_held(gated):
    write("(s * d + 110) / 255")
    assert statuses(gated)["mine"][0] == "better"
    assert "--update-baseline" in gated.run(GATE).stdout
    gated.run(f"{GATE} --update-baseline")
    write()
    gated.run(GATE, 1)


@pytest.mark.unsanitized
def test_a_known_fault_in_the_tail_may_not_spread(pixoracle):
    formula = "(s * d + (r->dst.width < 256 && i / 4 >= FIRST ? 0 : 127)) / 255"
    write(formula.replace("FIRST", "r->dst.width / 8 * 8"))
    pixoracle.run(f"{GATE} --update-baseline")
    write(formula.replace("FIRST", "r->dst.width / 16 * 16"))
    assert "failing samples in layout" in statuses(pixoracle, status=1)["mine"][1]


def test_a_kernel_that_crashes_cannot_be_accepted(pixoracle):
    write("*(volatile int*)8")
    assert "stopped early" in pixoracle.refusal(f"{GATE} --update-baseline")
    assert not Path("b.json").exists()


@pytest.mark.unsanitized
def test_a_new_subject_has_to_pass(gated):
    write(others=RIGHT + ', {"name=good op=modulate", run, ""}, {"name=bad op=modulate", run, 0}')
    found = statuses(gated, status=1)
    assert (found["good"][0], found["bad"][0]) == ("new", "worse")


@pytest.mark.slow
def test_a_subject_vanishes_only_if_it_was_selected(gated):
    write(others="")
    for flags in ["", "--op modulate", "--format rgba", "--target best"]:
        assert statuses(gated, f"{GATE} {flags}", 1)["right"][0] == "vanished"
    gated.run(f"{GATE} --kernel mine --update-baseline")
    gated.run("check --op modulate --target best --effort quick "
              "--baseline b.json --update-baseline")
    gated.run(GATE, 1)
    gated.run(f"{GATE} --update-baseline")
    assert "k.c/right" not in Path("b.json").read_text()
    assert "optimized" in Path("b.json").read_text()


@pytest.mark.unsanitized
def test_a_target_that_this_cpu_lacks_is_skipped_by_name_and_kept(pixoracle):
    command = "check --op modulate --effort quick --baseline b.json"
    pixoracle.run(f"{command} --update-baseline")
    lacked = "avx2" if "neon" in pixoracle.run("list").stdout else "neon"
    Path("b.json").write_text(Path("b.json").read_text().replace("scalar", lacked))
    assert f"this CPU lacks {lacked}" in pixoracle.run(f"{command} --update-baseline").stdout
    assert lacked in Path("b.json").read_text()


@pytest.mark.unsanitized
@pytest.mark.parametrize("flags, cause", [
    ("--effort max", "--effort quick --seed 1"), ("--seed 2", "--seed 1"),
    ("--contract faithful", "--contract nearest"), ("--seed 2 --update-baseline", "--seed 1"),
    ("--shard 1/2", "merge"), ("--junit b.json", "one file"), ("--junit k.c", "one file"),
    ("--junit o/index.html --out o", "one file"),
])
def test_unlike_runs_are_not_compared(gated, flags, cause):
    before = Path("b.json").read_bytes()
    command = GATE.replace("--effort quick", "") if "--effort" in flags else GATE
    assert cause in gated.refusal(f"{command} {flags}")
    assert Path("b.json").read_bytes() == before


@pytest.mark.unsanitized
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_baseline_opens_as_windows_saves_it(gated, encoding):
    text = Path("b.json").read_text().replace("\n", "\r\n")
    Path("línea base.json").write_bytes(text.encode(encoding))
    command = "check k.c --kernel mine --effort quick --baseline 'línea base.json'"
    assert statuses(gated, command)["mine"][0] == "same"


@pytest.mark.parametrize("change, cause", [
    (lambda text: text[:200], "cut off"),
    (lambda text: "", "empty"),
    (lambda text: '{"mine": 1}', "no baseline"),
    (lambda text: text.replace('baseline": 1', 'baseline": 2'), "newer"),
    (lambda text: text.replace('"revision": 2', '"revision": 3'), "newer"),
    (lambda text: text.replace('"digest":"', '"digest":"x'), "digest"),
    (lambda text: text.replace('"misrounded":0', '"misrounded":-1'), "count"),
    (lambda text: text.replace("k.c/right", "k.c/mine"), "twice"),
    (lambda text: text.replace('  "seed"', "<<<<<<< ours"), "line 4"),
])
def test_a_damaged_baseline_is_refused_and_kept(gated, change, cause):
    text = change(Path("b.json").read_text())
    Path("b.json").write_text(text)
    assert cause in gated.refusal(f"{GATE} --update-baseline")
    assert Path("b.json").read_text() == text


def test_our_own_baseline_accepts_no_fault_of_our_kernels():
    entries = json.loads((ROOT / "baseline.json").read_text())["entries"]
    own = [entry for entry in entries if entry["of"]["subject"] == "optimized"]
    assert own and {(entry["contract"], entry["verdict"]) for entry in own} == {("exact", "pass")}


def test_a_missing_baseline_is_no_pass(pixoracle):
    assert "--update-baseline" in pixoracle.refusal("check --op modulate --baseline absent.json")
