"""The search for hidden special cases, and the naming of branches that no input takes.

What is expected of each kernel follows from its source in coverage/.
"""
import functools
import json
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import ROOT, Program, findings

pytestmark = pytest.mark.unsanitized

KERNELS = ROOT / "tests/coverage"
COMPILERS = ["gcc", pytest.param("clang", marks=pytest.mark.slow)]
OVER = ["--op", "over-premul", "--effort", "quick"]
NEAREST = ["--filter", "nearest", "--alpha", "independent", "--effort", "quick"]

# `%s` is a statement at the start of a correct kernel.
PLAIN = """#include <stddef.h>
#include <stdint.h>
#include <unistd.h>
void over(uint8_t* dst, const uint8_t* src, size_t n) {
  %s
  for (size_t i = 0; i < 4 * n; ++i) dst[i] = src[i] + (dst[i] * (255 - src[i | 3]) + 127) / 255;
}
"""


def names_in(file):
    return re.findall(r"^(?:\w+_CASE\(|void )(\w+)", (KERNELS / file).read_text(), re.MULTILINE)


BLENDS = names_in("hidden_blends.c")
SCALERS = names_in("hidden_scalers.c")


def lines_with(file, text):
    lines = (KERNELS / file).read_text().splitlines()
    return [f"{KERNELS / file}:{number}" for number, line in enumerate(lines, 1) if text in line]


def failures_by_part(entry):
    return {part["name"]: part.get("failed_samples", part.get("failed_cases", 0))
            for part in entry["parts"]}


def plain(statement):
    Path("k.c").write_text(PLAIN % statement)
    return ["check", "k.c", "--symbol", "over", *OVER]


@pytest.fixture(scope="module")
def hidden(tmp_path_factory):
    @functools.cache
    def check(name, compiler, fault):
        file, flags = "hidden_scalers.c", NEAREST
        if name in BLENDS:
            file, flags = "hidden_blends.c", OVER + ["--opacity", "all"] * ("opacity" in name)
        [entry] = Program().results(
            ["check", str(KERNELS / file), "--symbol", name, *flags, "--cc", compiler,
             f"--cflags=-DFAULT={fault}", "--out", str(tmp_path_factory.mktemp("hidden"))], fault)
        return entry

    return check


QUICK = ["one_width", "remainder_of_long_rows", "colour_key", "vector_of_keys", "tall_fifth"]


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("name", [
    name if name in QUICK else pytest.param(name, marks=pytest.mark.slow)
    for name in BLENDS + SCALERS])
def test_a_hidden_special_case_is_found_by_the_search_alone(hidden, name, compiler):
    entry = hidden(name, compiler, 1)
    assert [part for part, count in failures_by_part(entry).items() if count] == ["coverage"]
    assert entry["unreached"] == []


@pytest.mark.slow
def test_a_fault_of_four_megapixels_is_blamed_on_the_size_alone(hidden):
    assert list(findings(hidden("many_pixels", "gcc", 1))) == ["size-dependent"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["address_and_width", "key_on_key", "run_of_keys", "one_stride"])
def test_a_special_case_that_is_right_passes(hidden, name):
    assert hidden(name, "gcc", 0)["unreached"] == []


def test_the_replay_of_a_found_case_fails_again(hidden, pixoracle):
    replay = hidden("tall_fifth", "gcc", 1)["counterexamples"][0]["replay"]
    assert "--case coverage:" in replay
    pixoracle.replay(replay, 1)


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("symbol, flags", [
    ("over_sse2", OVER), ("over_avx2", OVER),
    ("bilinear", ["--filter", "bilinear", "--alpha", "independent", "--effort", "quick"])])
def test_an_ordinary_kernel_has_every_branch_taken(pixoracle, compiler, symbol, flags):
    if "avx2" in symbol and "avx2" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("this CPU lacks AVX2")
    done = pixoracle.run(["check", str(KERNELS / "ordinary.c"), "--symbol", symbol, *flags,
                          "--cc", compiler, "--cflags=-Wall -Werror", "--require-coverage"])
    assert "The inputs took every branch in the code that ran." in done.stdout
    assert done.stderr == ""


@pytest.mark.parametrize("compiler", COMPILERS)
def test_each_kernel_has_its_own_unreached_lines_and_none_that_the_sweep_takes(pixoracle, compiler):
    symbols = ["clamps", "never_skips", "one_tuple"]
    entries = pixoracle.results(["check", str(KERNELS / "unreachable.c"), *OVER, "--cc", compiler,
                                 *(f"--symbol={symbol}" for symbol in symbols)])
    assert [entry["unreached"] for entry in entries] == [
        lines_with("unreachable.c", f"/* {symbol} */") for symbol in symbols]
    assert [len(entry["unreached"]) for entry in entries] == [2, 1, 0]


@pytest.mark.slow
@pytest.mark.parametrize("compiler", ["g++", pytest.param("clang++", marks=pytest.mark.slow)])
def test_a_table_in_cxx_is_searched_and_sent_only_what_it_declares(pixoracle, compiler):
    command = ["check", str(KERNELS / "guarded_table.cc"), "--effort", "quick", "--cc", compiler]
    [entry] = pixoracle.results([*command, "--kernel", "over", "--cflags=-DFAULT=1"], 1)
    assert failures_by_part(entry)["coverage"] > 0
    assert entry["unreached"] == []
    [entry] = pixoracle.results([*command, "--kernel", "strict", "--cflags=-DFAULT=0"])
    assert entry["unreached"] == lines_with("guarded_table.cc", "std::abort()")


def test_every_report_names_the_place_as_text(pixoracle):
    header = 'a<b&"é k.c'
    command = plain("if (!dst) return;")
    Path("k.c").rename(header)
    Path("k.c").write_text(f"#include <{header}>\n")
    place = header + ":5"
    done = pixoracle.run([*command, "--cflags=-I.", "--require-coverage", "--junit", "j.xml"], 1)
    assert f"unreached no input took a branch at {place};" in done.stdout
    assert "no known cause" not in done.stdout
    assert "--require-coverage" in done.stdout.split("replay")[1]
    report = Path("pixoracle-report")
    assert json.loads((report / "results.json").read_text())["results"][0]["unreached"] == [place]
    assert place in ElementTree.parse("j.xml").find(".//failure").get("message")
    assert place in (report / "summary.md").read_text()
    page = (report / "index.html").read_text()
    assert "é k.c:5" in page and "a<b" not in page


def test_a_branch_in_a_second_source_is_named_in_its_own_file(pixoracle):
    Path("more.c").write_text("int fits(unsigned long n) {\n  if (n >> 40) return 0;\n"
                              "  return 1;\n}\nint unused(int n) { if (n) return 2; return n; }\n")
    command = plain("int fits(unsigned long); n *= fits(n);")
    assert pixoracle.results([*command, "more.c"])[0]["unreached"] == ["more.c:2"]


def test_a_branch_that_runs_only_at_loading_is_not_the_kernels(pixoracle):
    command = plain("")
    with open("k.c", "a") as source:
        source.write("int seen;\n"
                     "__attribute__((constructor)) void start(void) { if (seen) _exit(1); }\n")
    assert pixoracle.results(command)[0]["unreached"] == []


def test_code_that_builds_only_when_optimised_is_still_searched(pixoracle):
    command = plain("\n#ifndef __OPTIMIZE__\n#error\n#endif\nif (n == 1777) return;")
    assert failures_by_part(pixoracle.results(command, 1)[0])["coverage"] > 0


def refusing_compiler():
    Path("cc").write_text('#!/bin/sh\n'
                          'case "$*" in *sanitize-coverage*) echo no >&2; exit 1;; esac\n'
                          'exec gcc "$@"\n')
    Path("cc").chmod(0o755)
    return [*plain(""), "--cc", "./cc"]


def built(name, *flags):
    plain("")
    subprocess.run(["gcc", "-O2", "-fPIC", *flags, "k.c", "-o", name], check=True)
    return ["check", name, "--symbol", "over", *OVER]


UNMEASURED = {
    "could not build": refusing_compiler,
    "not C or C++ source": lambda: built("k.o", "-c"),
    "a built library": lambda: built("k.so", "-shared"),
    "inline assembly": lambda: plain('__asm__ volatile("jz 1f\\n1:");'),
    "copy crashed": lambda: plain("\n#ifndef __OPTIMIZE__\nif (n == 1777) _exit(3);\n#endif"),
}


@pytest.mark.slow
@pytest.mark.parametrize("why", UNMEASURED)
def test_what_cannot_be_measured_says_why_and_fails_only_if_required(pixoracle, why):
    command = UNMEASURED[why]()
    [entry] = pixoracle.results(command)
    assert "unreached" not in entry
    assert why in entry["why_no_coverage"]
    done = pixoracle.run([*command, "--require-coverage"], 1)
    assert re.search(f"coverage not measured, since .*{re.escape(why)}", done.stdout)
    assert done.stderr == ""


@pytest.mark.parametrize("subject", [["optimized", "--target", "best"],
                                     ["--expr", "s + (d*(255-sa) + 127) / 255"]])
def test_a_formula_or_a_built_in_kernel_mentions_coverage_only_if_required(pixoracle, subject):
    assert "coverage" not in pixoracle.run(["check", *subject, *OVER]).stdout
    done = pixoracle.run(["check", *subject, *OVER, "--require-coverage"], 1)
    assert "coverage not measured" in done.stdout


def test_what_was_found_before_the_copy_crashed_is_judged(pixoracle):
    command = plain("if (n == 1777) {\n#ifndef __OPTIMIZE__\n_exit(3);\n#endif\nreturn; }")
    assert failures_by_part(pixoracle.results(command, 1)[0])["coverage"] > 0


@pytest.mark.slow
def test_a_hang_on_a_large_shape_that_the_search_found_is_a_notice(pixoracle):
    command = plain("\n#ifdef __OPTIMIZE__\n#define WAIT sleep(60)\n#else\n#define WAIT\n#endif\n"
                    "if (n == 300007) { WAIT; n += 0 * getpid(); }")
    [entry] = pixoracle.results([*command, "--timeout", "2"])
    assert any("were not judged" in notice for notice in entry["notices"])
    assert entry["unreached"] == ["k.c:11"]


@pytest.mark.slow
def test_shards_and_threads_find_the_same_calls(pixoracle):
    command = ["check", str(KERNELS / "hidden_blends.c"), "--symbol", "key_in_one_width", *OVER]
    for number in (1, 2):
        done = pixoracle.run([*command, "--shard", f"{number}/2", "--threads", str(number),
                              "--json"], None)
        Path(f"{number}.json").write_text(done.stdout)

    def found(entry):
        [part] = (part for part in entry["parts"] if part["name"] == "coverage")
        return part["digest"], part["failed_samples"], entry["unreached"]

    assert found(pixoracle.results("merge 1.json 2.json", 1)[0]) == found(
        pixoracle.results(command, 1)[0])
