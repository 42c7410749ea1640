"""`check` on the built-in blends, against counts that independent programs made."""
import json

import pytest
from conftest import ROOT

ALL_STRAIGHT = 4_294_901_760  # without the hidden colours
PROOF = pytest.mark.proof
BASELINE = f"--baseline={ROOT / 'baseline.json'}"


def straight(name, *counts):
    return pytest.param(name, ALL_STRAIGHT, *counts, marks=PROOF)


@pytest.mark.unsanitized
@pytest.mark.parametrize("name, samples, misrounded, span, ties_down", [
    ("pixops-to8", 2**24, 0, (0, 0), 0),
    ("pixops-22-4a4", 2**24, 15_096_274, (-2, 0), 0),
    ("pixops-22-4a4-fix", 2**24, 3_294_380, (-1, 1), 0),
    ("pixops-22-4a4-alt", 2**24, 8_285_719, (-1, 2), 0),
    ("pixops-premul", 8_421_376, 0, (0, 0), 0),
    straight("pixops-straight", 0, (-1, 0), 416_138),
    straight("pixops-straight-branchless", 11_567, (-1, 0), None),
    straight("pillow-double", 0, (-1, 0), 73_407),
    straight("pillow-truncating", 2_655_263_446, (-255, 127), None),
    straight("pillow-rounded", 2_045_661_486, (-255, 5), None),
    straight("pillow-12bit", 136_548_695, (-255, 2), None),
    straight("pillow-7bit", 6_921_706, (-1, 1), None),
])
def test_historic_counts(pixoracle, name, samples, misrounded, span, ties_down):
    effort = "quick" if samples <= 2**24 else "normal"
    [entry] = pixoracle.results(f"check historic/{name} --effort {effort}", int(misrounded > 0))
    assert entry["exhaustive"]
    for channel in "rgb":
        counts = entry["channels"][channel]
        deviations = [int(key) for key in counts["histogram"]]
        assert (counts["samples"], counts["misrounded"]) == (samples, misrounded)
        assert (min(deviations), max(deviations)) == span
        assert ties_down in (None, counts["ties_down"])


@pytest.mark.unsanitized
def test_the_result_for_composite_line_22_4a4(pixoracle):
    [entry] = pixoracle.results("check historic/pixops-22-4a4", status=1)
    assert entry["params"] == {"format": "rgba", "dst_format": "rgbx"}
    assert list(entry["channels"]) == ["r", "g", "b"]
    red = entry["channels"]["r"]
    assert red["histogram"] == {"-2": 1615406, "-1": 13480868, "0": 1680942}
    assert [red["min_error"], red["max_error"], red["mean_error"]] == pytest.approx(
        [-1.99216, 0, -0.99609], abs=1e-5)
    smallest, worst = entry["counterexamples"]
    assert smallest["inputs"] == {"s": 0, "sa": 0, "d": 1}
    assert (smallest["exact"], smallest["expected"], smallest["got"]) == ("1", 1, 0)
    assert worst["error"] == red["min_error"]
    assert f"got {worst['got']}," in pixoracle.replay(worst["replay"], status=1).stdout
    assert "15,096,274" in pixoracle.replay(entry["replay"], status=1).stdout


@pytest.mark.slow
@pytest.mark.parametrize("contract, status", [
    ("nearest", 1), ("faithful", 0), ("within:254/255", 0), ("within:0.996", 1)])
def test_contracts_on_errors_of_up_to_254_255ths(pixoracle, contract, status):
    pixoracle.run(f"check historic/pixops-22-4a4-fix --effort quick --contract {contract}", status)


@pytest.mark.slow
def test_own_kernels_are_exact_at_quick_effort_and_the_historic_ones_as_recorded(pixoracle):
    results = pixoracle.results(["check", "optimized", "historic", "--effort=quick",
                                 "--contract=exact", BASELINE])
    own = [entry for entry in results if not entry["subject"].startswith("historic")]
    assert {entry["verdict"] for entry in own} == {"pass"}
    assert len({entry["id"] for entry in results}) == len(results)
    ops = pixoracle.listed("Ops")
    targets = pixoracle.listed("Targets")
    assert {(e["op"], e["target"]) for e in own if e["subject"] == "optimized"} == {
        (op, target) for op in ops for target in targets}
    assert {e["params"].get("filter", "").partition(":")[0] for e in own} == {
        "", *pixoracle.listed("Filters")}
    exhaustive = {entry["op"] for entry in own if entry["exhaustive"]}
    assert exhaustive >= {"modulate", "lerp", "over-premul"} and "over-straight" not in exhaustive


@pytest.mark.slow
@pytest.mark.parametrize("share", ["--shard=1/8", pytest.param(BASELINE, marks=PROOF, id="whole")])
def test_the_reference_in_double_is_exact_at_quick_effort(pixoracle, share):
    results = pixoracle.results(["check", "reference", "--effort=quick", "--contract=exact", share])
    assert {entry["verdict"] for entry in results} == {"pass"}
    assert len({entry["id"] for entry in results}) == len(results)
    assert {entry["op"] for entry in results} == set(pixoracle.listed("Ops"))


@PROOF
@pytest.mark.parametrize("selection", [
    "optimized reference --op over-straight",
    "--op over-opaque --opacity all --target best",
    "--op over-premul --opacity all --target best",
    "--op over-straight --opacity 254 --target best",
])
def test_own_blends_are_exact_on_the_largest_domains(pixoracle, selection):
    for entry in pixoracle.results(f"check {selection} --contract exact"):
        assert entry["exhaustive"]
        assert entry["channels"]["b"]["histogram"]["0"] > 2**31


PORTER_DUFF = "clear src dst over dst-over in dst-in out dst-out atop dst-atop xor plus".split()
PLAIN_MODES = "multiply screen darken lighten difference exclusion hard-light overlay".split()
WEIGHTED = ["lerp", "over-premul", "over-mixed", "over-opaque"]


@PROOF
@pytest.mark.parametrize("selection", [
    *(f"--op {name}-premul --dst-format {dst}"
      for name in PORTER_DUFF + PLAIN_MODES for dst in ("rgba", "rgb565")),
    *(f"--op {op} --mask a8 {solid} {dst}" for op in WEIGHTED for solid in ("", "--solid")
      for dst in ("", "--dst-format rgb565")),
    *(f"--op {op} --dst-format rgb565" for op in ("convert", "lerp", "over-opaque")),
    *(f"--op {name}-premul --format a8 --mask {mask}"
      for name in ("plus", "in") for mask in ("none", "a8")),
    "--op over-premul --solid",
    *(f"--op lerp --mask a8 --format {name}" for name in ("gray", "rgb565")),
])
def test_each_fast_path_is_exact_on_its_whole_domain(pixoracle, selection):
    [entry] = pixoracle.results(f"check {selection} --target best --contract exact")
    assert entry["exhaustive"]


@pytest.mark.slow
def test_results_follow_the_seed_and_not_the_threads(pixoracle):
    def results(options):
        [entry] = pixoracle.results(f"check historic/pillow-12bit --effort quick {options}", 1)
        for part in entry["parts"]:
            del part["seconds"]
        return entry

    assert results("--threads 1") == results("--threads 5")
    assert results("--seed 1")["channels"] != results("--seed 2")["channels"]


@pytest.mark.unsanitized
def test_json_on_stdout_is_the_reports_file(pixoracle):
    done = pixoracle.run("check --op modulate --json --out 'a report'")
    with open("a report/results.json") as file:
        assert json.load(file) == json.loads(done.stdout)
    assert done.stderr == ""
