"""Shards merge into exactly the whole run, and nothing else merges."""
import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT

FAULTY = ROOT / "tests/faulty"
VARIED = f"{FAULTY}/regressions.c --symbol varied_modulate --op modulate --effort quick"


def shard(pixoracle, flags, number, count, name=None):
    command = f"check {flags} --shard {number}/{count} --out part --json"
    done = pixoracle.run(command, status=None)
    assert done.returncode in (0, 1), done.stderr
    path = Path(name or f"{number}.json")
    path.write_text(done.stdout)
    return path


def report(folder):
    files = {path.relative_to(folder): path.read_bytes()
             for path in Path(folder).rglob("*") if path.is_file()}
    return {name: re.sub(rb'"seconds": [\d.]+', b"", content) for name, content in files.items()}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize("flags, count", [
    slow("historic/pixops-22-4a4 historic/pixops-to8 --effort quick", 3),
    slow("historic/pillow-12bit historic/pixops-straight --effort quick --seed 5", 2),
    slow("historic/piczoom-step historic/piczoom-cubic --effort quick", 3),
    ("--op modulate --target best --effort quick", 5),
    slow("libyuv/bilinear-up --effort quick --target best", 2),
    ("--op lerp --opacity 9 --expr '(s*k + d*(255-k)) / 255' --expr 's*k + d*(255-k) >> 8'", 2),
    slow("{blends} --kernel one-wrong-input --effort quick", 4),
    slow("{paths} --kernel tail-reciprocal --effort quick", 3),
    slow("{rows} --kernel stores-whole-vector --effort quick", 2),
    (f"{VARIED} --cflags '-g -DBIAS=is_flat?0:127'", 3),
    slow(f"{VARIED} --cflags '-DSTRAY=touch(pixels%2?src+bytes:pixels>999?dst+bytes:dst)'", 3),
    slow(f"{VARIED} --cflags '-DSTRAY=touch(pixels>200000?0:dst)' --threads 1", 3),
])
def test_merging_gives_the_whole_result_and_report(pixoracle, faulty, flags, count):
    flags = re.sub(r"{(\w+)}", lambda table: faulty(table[1]), flags)
    whole = pixoracle.run(f"check {flags} --out whole", status=None)
    paths = [shard(pixoracle, flags, number, count) for number in range(count, 0, -1)]
    merged = pixoracle.run(["merge", *paths, "--out", "merged"], whole.returncode)
    assert merged.stdout.replace("merged/", "whole/") == whole.stdout
    assert report("merged") == report("whole")


@pytest.mark.unsanitized
def test_shards_share_the_work_and_none_is_exhaustive(pixoracle):
    entries = [json.loads(shard(pixoracle, "historic/pixops-to8", n, 4).read_text())["results"][0]
               for n in range(1, 5)]
    assert [entry["channels"]["r"]["samples"] for entry in entries] == [2**22] * 4
    assert not any(part["exhaustive"] for entry in entries for part in [entry, *entry["parts"]])


@pytest.mark.unsanitized
def test_a_merged_run_meets_the_baseline_of_a_whole_one(pixoracle):
    flags = "--op modulate --expr 's*d >> 8' --expr '(s*d + 127) / 255' optimized --target best"
    pixoracle.run(f"check {flags} --baseline b.json --update-baseline")
    first, second = (shard(pixoracle, flags, number, 2) for number in (1, 2))
    second.write_bytes(second.read_text().encode("utf-16"))
    done = pixoracle.run(f"merge {first} {second} --baseline b.json --frozen")
    assert "nothing got worse. The output is as recorded." in done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("second, number, count, cause", [
    ("", 1, 2, "given twice"), ("", 2, 3, "numbers of shards"), ("--seed 2", 2, 2, "seeds"),
    ("--effort max", 2, 2, "efforts"), ("--contract exact", 2, 2, "contracts"),
    ("--format bgra", 2, 2, "subjects"), ("--format rgba", 2, 2, "options"),
])
def test_shards_of_other_runs_are_refused(pixoracle, second, number, count, cause):
    flags = "--op modulate --target best"
    shard(pixoracle, flags, 1, 2, "a.json")
    shard(pixoracle, f"{flags} {second}", number, count, "b.json")
    assert cause in pixoracle.refusal("merge a.json b.json")


@pytest.mark.unsanitized
@pytest.mark.parametrize("change, cause", [
    ("0", "different code for k.c/f"),
    ("127 + 9 * (d[n] == 1 && s[n] == 127)", "different files of code"),  # one input
])
def test_a_kernel_that_changed_between_shards_is_refused(pixoracle, change, cause):
    for number, bias in [(1, change), (2, "127")]:
        Path("k.c").write_text("void f(unsigned char* d, const unsigned char* s, long n) {"
                               f"for (n *= 4; n--;) d[n] = (d[n] * s[n] + {bias}) / 255; }}")
        shard(pixoracle, "k.c --symbol f --op modulate", number, 2)
    assert cause in pixoracle.refusal("merge 1.json 2.json")


@pytest.mark.slow
@pytest.mark.parametrize("runner", ["", "--runner env"])
def test_a_header_that_changed_between_shards_is_refused(pixoracle, runner):
    Path("k.c").write_text("""#include "bias.h"
        void f(unsigned char* d, const unsigned char* s, long n) {
          for (n *= 4; n--;) d[n] = (d[n] * s[n] + 127 + (n == 4000003) * BIAS) / 255;
        }""")
    for name, number, bias in [("a", 1, 1), ("b", 2, 1), ("c", 2, 2)]:
        Path("bias.h").write_text(f"#define BIAS {bias}")
        shard(pixoracle, f"k.c --symbol f --op modulate --effort quick --cflags=-g {runner}",
              number, 2, name)
    assert "under the contract" in pixoracle.run("merge a b", None).stdout
    assert "different files of code" in pixoracle.refusal("merge a c")


@pytest.mark.slow
def test_a_script_that_changed_between_shards_is_refused(pixoracle):
    for number in (1, 2):
        Path("p.py").write_text((ROOT / "tests/released/program.py").read_text() + f"# {number}")
        shard(pixoracle, "--exec 'python3 p.py' --kernel blend --effort quick", number, 2)
    assert "different files of code" in pixoracle.refusal("merge 1.json 2.json")


def test_a_merge_does_not_replace_its_own_shard(pixoracle):
    shard(pixoracle, "--op modulate --target best", 1, 1)
    assert "one file" in pixoracle.refusal("merge part/results.json --out part")


def test_missing_and_damaged_shards_are_refused(pixoracle):
    text = shard(pixoracle, "--op modulate --target best", 2, 3).read_text()
    assert "missing: 1 3" in pixoracle.refusal("merge 2.json")
    for content, cause in [(text[:5000], "cut off"), ('{"schema": 1}', "no shard"),
                           (text.replace('base64": "e', 'base64": "f'), "damaged")]:
        Path("2.json").write_text(content)
        assert cause in pixoracle.refusal("merge 2.json")


@pytest.mark.unsanitized
def test_gnu_parallel_resumes_after_a_shard_is_killed(pixoracle):
    # The first time that shard 2 runs, it is killed once its kernel has been called.
    Path("k.c").write_text("""#include <stdlib.h>
        #include <signal.h>
        #include <unistd.h>
        void f(unsigned char* d, const unsigned char* s, size_t n) {
          if (getenv("DOOMED") && n > 100) kill(getppid(), SIGKILL);
          for (n *= 4; n--;) d[n] = d[n] * s[n] / 255;
        }""")
    Path("wrapper").write_text(f"""#!/bin/sh
        echo "$*" >>calls
        case "$*" in *"--shard 2/3"*) mkdir killed 2>/dev/null && export DOOMED=1 ;; esac
        exec '{pixoracle.path}' "$@"
        """)
    os.chmod("wrapper", 0o755)
    recipe = [ROOT / "examples/shards.sh", "3", "my shards", "k.c", "--symbol=f", "--op=modulate"]
    environment = os.environ | {"PIXORACLE": "./wrapper", "TMPDIR": os.getcwd()}
    first, second = (subprocess.run(recipe, env=environment, capture_output=True, text=True)
                     for _ in range(2))
    assert first.returncode != 0 and first.stdout == ""
    assert second.stdout == pixoracle.run("check k.c --symbol f --op modulate", 1).stdout
    assert sorted(re.findall(r"--shard (\d)", Path("calls").read_text())) == list("1223")
