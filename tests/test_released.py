"""Programs written against 0.1.0 keep working, and what it stored keeps its meaning.

Later releases add parts, findings and keys, so these tests ask that nothing be lost or changed.
"""
import html
import json
import os
import shutil
import subprocess
import tarfile
from collections import defaultdict
from pathlib import Path

import pytest

from conftest import ROOT, findings

RELEASED = ROOT / "tests/released"
CHECK = {"blend": "check blends.c --op over-premul --effort quick",
         "scale": "check scalers.c --filter bilinear --format rgb --seed 10 --effort quick"}
FORMATS = {"format": set(range(9)), "dst_format": set(range(9))}
each_op = pytest.mark.parametrize("op", CHECK)
each_contract = pytest.mark.parametrize("symbols, flags", [
    (["exact", "inexact", "tail"], ""),
    (["loose"], "--contract within:1"),
], ids=["nearest", "loose"])


@pytest.fixture(autouse=True)
def released_files(pixoracle):
    """Entries are keyed by relative paths, so the files go into the folder of the run."""
    shutil.copytree(RELEASED, ".", dirs_exist_ok=True)


def call(*words):
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def build_plugin():
    call("cc", "-O2", "-shared", "-fPIC", "plugin.c", "-o", "plugin.so")


def load(path):
    return json.loads(Path(path).read_text())


def gate(pixoracle, command, baseline, status):
    """The status of each entry that ran or was missed, none of which may be new."""
    path = f"{baseline}.baseline.json"
    report = json.loads(pixoracle.run(f"{command} --baseline {path} --json", status).stdout)
    statuses = {entry["id"]: entry["status"] for entry in report["baseline"]["entries"]}
    assert statuses.keys() <= {entry["id"] for entry in load(path)["entries"]}
    assert Path(path).read_bytes() == (RELEASED / path).read_bytes()
    return statuses


def assert_green(statuses, count):
    assert len(statuses) == count
    assert not {"worse", "vanished", "skipped"} & set(statuses.values()), statuses


def take_seen():
    """The values that the kernels were sent since the last call."""
    seen = defaultdict(set)
    for line in Path("seen.txt").read_text().splitlines():
        field, value = line.split()
        seen[field].add(int(value))
    os.remove("seen.txt")
    return seen


def up_to(**counts):
    return {field: set(range(count)) for field, count in counts.items()}


@pytest.mark.slow
@pytest.mark.parametrize("kernel, entries, values", [
    ("blends", 8, up_to(op=8, opacity=256)),
    ("scaler", 12, {"op": {256}} | up_to(filter=9, align=3, edge=8, alpha=2, blend=3, antialias=2,
                                         uses=7)),
    ("blend_formats", 1, {"op": {0}, "opacity": {255}}),
    ("scaler_formats", 1, {"op": {256}, "opacity": {255}}
     | up_to(filter=1, align=1, edge=1, alpha=1, blend=1, antialias=1, uses=0)),
], ids=["blends", "scaler", "blend_formats", "scaler_formats"])
def test_a_plugin_is_sent_every_value_of_its_release_and_no_other(pixoracle, kernel, entries,
                                                                  values):
    build_plugin()
    command = f"check plugin.so --kernel {kernel} --effort quick"
    assert_green(gate(pixoracle, command, "plugin", 0), entries)
    seen = take_seen()
    assert {field: seen[field] for field in FORMATS | values} == FORMATS | values
    if kernel == "scaler":
        assert seen["opacity"] > {0, 255}


@pytest.mark.parametrize("flag, heading, released", [
    ("--filter", "Filters",
     "nearest area bilinear cubic lanczos pixops-bilinear pixops-hyper hyper trilinear"),
    ("--edge", "Edges", "clamp renormalize zero no-write fill-zero op-nearest extend padded"),
    ("--format", "Formats", "rgba bgra argb abgr rgbx bgrx rgb bgr gray"),
], ids=["filters", "edges", "formats"])
def test_naming_a_later_value_does_not_send_it(pixoracle, flag, heading, released):
    listing = pixoracle.run("list").stdout.replace("\n ", " ").splitlines()
    line, = (line for line in listing if line.startswith(heading))
    names = {word.split(":")[0].split("[")[0] for word in line.split(":", 1)[1].split()}
    assert names >= set(released.split())
    later = names - set(released.split())
    if later:
        build_plugin()
    for name in later:
        done = pixoracle.run(f"check plugin.so --kernel scaler --effort quick {flag} {name}", None)
        # It is refused, unless it only spells an old value anew.
        assert done.returncode in (0, 2), done.stdout + done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("kernel", ["blend", "scaler"])
def test_a_strict_program_is_sent_every_format_and_passes(pixoracle, kernel):
    command = f"check --exec 'python3 program.py' --kernel {kernel} --effort quick"
    assert_green(gate(pixoracle, command, "program", 0), 1)
    assert take_seen() == FORMATS


@pytest.mark.unsanitized
def test_a_client_builds_and_gets_its_answers():
    library = Path(os.environ["PIXORACLE_BUILD_DIR"]) / "optimized/libpixoracle_kernels.a"
    call("c++", "-std=c++20", f"-I{ROOT}/include", "client.cc", library, "-lhwy", "-o", "client")
    call("./client")


def test_a_client_of_the_matcher_compiles():
    call("c++", "-std=c++20", f"-I{ROOT}/include", "-fsyntax-only", "check_client.cc")


def test_a_plugin_compiles_as_c_against_the_current_header():
    shutil.copy(ROOT / "include/pixoracle/subject.h", ".")
    call("cc", "-std=c99", "-pedantic-errors", f"-I{ROOT}/include", "-fsyntax-only", "plugin.c")


def check_of(op, symbols):
    return CHECK[op] + "".join(f" --symbol {symbol}" for symbol in symbols)


@pytest.mark.unsanitized
@each_op
@each_contract
def test_a_baseline_stays_green(pixoracle, op, symbols, flags):
    assert_green(gate(pixoracle, f"{check_of(op, symbols)} {flags}", op, 0), len(symbols))


@pytest.mark.slow
@each_op
@each_contract
def test_a_baseline_still_catches_a_worse_kernel(pixoracle, op, symbols, flags):
    statuses = gate(pixoracle, f"{check_of(op, symbols)} {flags} --cflags '-O2 -DWORSE=1'", op, 1)
    assert list(statuses.values()) == ["worse"] * len(symbols)


@pytest.mark.slow
@pytest.mark.parametrize("flags, entries", [("--op modulate", 2), ("--kernel scaler_formats", 1),
                                            ("--kernel scaler --filter nearest", 1)])
def test_a_baseline_with_failures_among_the_options_stays_green(pixoracle, flags, entries):
    command = f"check plugin.c --cflags '-O2 -DINEXACT=1' --effort quick {flags}"
    assert_green(gate(pixoracle, command, "inexact-plugin", 0), entries)


def unpacked_shards(op):
    with tarfile.open(f"{op}.shards.tar.xz") as archive:
        for member in archive:
            Path(member.name).write_bytes(archive.extractfile(member).read())
        return " ".join(archive.getnames())


def assert_holds(now, old):
    """`now` may have more keys than `old`, and may word a replay differently."""
    for key in old.keys() - {"replay"}:
        assert now[key] == (pytest.approx(old[key]) if isinstance(old[key], float) else old[key])


@each_op
def test_shards_merge_into_the_results_of_their_release(pixoracle, op):
    pixoracle.run(f"merge {unpacked_shards(op)} --out merged", 1)
    merged, stored = load("merged/results.json"), load(f"{op}.results.json")
    assert merged["verdict"] == stored["verdict"] == "fail"
    pages = [html.unescape(Path("merged", name).read_text())
             for name in ("summary.md", "index.html")]
    for now, old in zip(merged["results"], stored["results"], strict=True):
        assert_holds(now, {key: old[key] for key in ("id", "verdict", "contract", "exhaustive")})
        assert now["channels"].keys() == old["channels"].keys()
        for name, channel in old["channels"].items():
            assert_holds(now["channels"][name], channel)
        examples = {example["kind"]: example for example in now["counterexamples"]}
        for example in old["counterexamples"]:
            assert_holds(examples[example["kind"]], example)
        assert findings(now).keys() >= findings(old).keys()
        assert all(old["subject"] in page for page in pages)
        assert len(now["pictures"]["files"]) >= len(old["pictures"]["files"])
        assert all(Path("merged", name).stat().st_size for name in now["pictures"]["files"])


@each_op
def test_shards_pass_the_baseline_of_their_release(pixoracle, op):
    assert_green(gate(pixoracle, f"merge {unpacked_shards(op)}", op, 0), 1)


@pytest.mark.unsanitized
def test_shards_of_the_release_do_not_mix_with_later_files(pixoracle):
    command = check_of("blend", ["tail"])
    first, second = unpacked_shards("blend").split()
    Path("new.json").write_text(pixoracle.run(f"{command} --shard 2/2 --json", 1).stdout)
    assert load("new.json")["shard"]["format"] > load(first)["shard"]["format"]
    assert "different versions" in pixoracle.refusal(f"merge {first} new.json")
    pixoracle.run(f"{command} --baseline new.baseline.json --update-baseline")
    assert "older" in pixoracle.refusal(f"merge {first} {second} --baseline new.baseline.json")


@pytest.mark.unsanitized
def test_an_update_keeps_the_old_entries_that_did_not_run(pixoracle):
    gated = "--baseline blend.baseline.json"
    assert "not yet recorded" in pixoracle.run(f"{check_of('blend', ['tail'])} {gated}").stdout
    pixoracle.run(f"{check_of('blend', ['tail'])} {gated} --update-baseline")
    old, now = (load(path / "blend.baseline.json")["entries"] for path in (RELEASED, Path()))
    assert now[:-1] == old[:-1]
    assert keys_of(old[-1]) < keys_of(now[-1])
    assert now[-1]["failed_samples"] == old[-1]["failed_samples"]
    assert now[-1]["worst_error"] == old[-1]["worst_error"]


def keys_of(value, path=""):
    """The path of every value, with its JSON type. A histogram's keys are data."""
    if path.endswith(".histogram"):
        return {path}
    if isinstance(value, dict):
        return {path}.union(*(keys_of(inner, f"{path}.{key}") for key, inner in value.items()))
    if isinstance(value, list):
        return {f"{path}[]"}.union(*(keys_of(inner, f"{path}[]") for inner in value))
    return {f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"}


@pytest.mark.unsanitized
@pytest.mark.parametrize("name, command", [
    ("blend", check_of("blend", ["tail"])),
    ("scale", check_of("scale", ["tail"])),
    ("formulas", "check --op over-premul --expr 's + (d*(255-sa) >> 8)' "
                 "--expr 's + d*(255-sa) / 255' --effort quick"),
], ids=["blend", "scale", "formulas"])
def test_results_keep_every_key(pixoracle, name, command):
    pixoracle.run(command, 1)
    now, old = load("pixoracle-report/results.json"), load(f"{name}.results.json")
    keys = keys_of(now)
    if name == "blend":
        # The worst sample of 0.1 was an alpha, whose inputs have other names than a colour's.
        pixoracle.run("check --op over-premul --expr 's + (d*(255-sa) + 127) / 255' "
                      "--alpha-expr 'sa + da*(255-sa) / 255' --effort quick", 1)
        keys |= {key for key in keys_of(load("pixoracle-report/results.json")) if ".inputs." in key}
    assert keys_of(old) - keys == set()
    assert now["schema"] == old["schema"]


@each_op
def test_a_stored_replay_still_shows_its_fault(pixoracle, op):
    for entry in load(f"{op}.results.json")["results"]:
        pixoracle.replay(entry["counterexamples"][0]["replay"], 1)
