"""Kernels for other CPUs. `.ci/run` installs what the slow tests need."""
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import C_HEADERS, MULTIPLY, ROOT, findings, write

ROWS = re.findall(r"^\|.*?`--cpu (\S+)`.*\.\./(examples/ports/\S+\.c)\)",
                  (ROOT / "docs/porting.md").read_text(), re.MULTILINE)
SOME = "--effort quick --shard 1/64"


def test_the_manual_has_a_row_for_each_cpu(pixoracle):
    assert {cpu.split(":")[0] for cpu, _ in ROWS} | {"x86_64"} == set(pixoracle.listed("CPUs"))


@pytest.mark.slow
@pytest.mark.parametrize("cpu, port", ROWS)
def test_each_row_of_the_manual(pixoracle, cpu, port):
    [entry] = pixoracle.results(
        f"check {ROOT}/{port} {ROOT}/examples/ports/premultiply.c --op premultiply --effort quick "
        f"--symbol premultiply_port --same-as premultiply_c --cpu {cpu}")
    assert entry["cpu"] == cpu.split(":")[0] and entry["exhaustive"]
    assert entry["channels"]["r"]["misrounded"] == 0


@pytest.mark.slow
def test_the_vector_length_is_the_one_that_is_named(pixoracle):
    write("k.c", MULTIPLY + """#include <riscv_vector.h>
void assumes_256(uint8_t* d, const uint8_t* s, size_t n) {
  if (__riscv_vsetvlmax_e8m1() != 32) __builtin_trap();
  multiply(d, s, n);
}""")
    command = f"check k.c --op modulate --symbol assumes_256 {SOME} --cpu"
    assert pixoracle.results(f"{command} riscv64:256")[0]["target"] == "vlen-256"
    assert "crash" in findings(pixoracle.results(f"{command} riscv64:128", 1)[0])


@pytest.mark.slow
def test_a_little_endian_habit_fails_on_a_big_endian_cpu(pixoracle):
    command = f"check {ROOT}/examples/ports/s390x.c {ROOT}/examples/ports/premultiply.c " \
              f"--op premultiply --symbol premultiply_port {SOME}"
    pixoracle.run(command, 1)
    assert "calling convention" in pixoracle.results(f"{command} --cpu s390x")[0]["notices"][0]


@pytest.mark.slow
def test_webassembly_has_canaries_and_says_what_it_lacks(pixoracle):
    write("k.cc", MULTIPLY + """#include <stdio.h>
void after(uint8_t* d, const uint8_t* s, size_t n) { multiply(d, s, n); d[4 * n + 1] ^= 1; }
void before(uint8_t* d, const uint8_t* s, size_t n) { multiply(d, s, n); if (n == 9) d[-1] ^= 1; }
void prints(uint8_t* d, const uint8_t* s, size_t n) { multiply(d, s, n); if (!n) puts("hello"); }
void traps(uint8_t* d, const uint8_t* s, size_t n) { __builtin_trap(); }
""")
    after, before, prints, traps = pixoracle.results(
        f"check k.cc --op modulate --cpu wasm32 {SOME} --symbol after --symbol before "
        "--symbol prints --symbol traps", 1)
    assert "past the end" in findings(after)["writes-outside"]
    assert "writes before the destination" in before["findings"][0]["places"]
    assert prints["verdict"] == "pass" and "hello" in prints["notices"][-1]
    assert any("no guard pages" in notice for notice in prints["notices"])
    assert "unreachable" in findings(traps)["crash"]


@pytest.mark.parametrize("cpu, has, package", [
    ("arm", [], "qemu-user"), ("arm", ["qemu-arm"], "gcc-arm-linux-gnueabihf"),
    ("wasm32", [], "nodejs"), ("riscv64", ["qemu-riscv64"], "clang-19")])
def test_a_missing_package_is_named(pixoracle, monkeypatch, cpu, has, package):
    for program in has:
        Path(program).symlink_to(shutil.which("true"))
    monkeypatch.setenv("PATH", str(Path.cwd()))
    refusal = pixoracle.refusal(f"check --op modulate --expr s --cpu {cpu}")
    assert f"the package {package}" in refusal


@pytest.mark.parametrize("flags, cause", [
    ("--expr s --cpu riscv", "riscv64"), ("--expr s --cpu arm:128", "one length"),
    ("--expr s --cpu riscv64:200", "power of two"), ("optimized --cpu arm", "code that is built")])
def test_a_bad_cpu_is_refused(pixoracle, flags, cause):
    assert cause in pixoracle.refusal(f"check --op modulate {flags}")


@pytest.mark.slow
def test_one_baseline_holds_each_cpu_apart(pixoracle):
    write("k.c", C_HEADERS + """void f(uint8_t* d, const uint8_t* s, size_t n) {
  for (size_t i = 0; i < 4 * n; ++i)
#ifdef __aarch64__
    d[i] = (s[i] * d[i] + 255) >> 8;
#else
    d[i] = (s[i] * (d[i] + 1)) >> 8;
#endif
}""")
    native = "check k.c --op modulate --symbol f --effort quick"
    emulated = f"{native} --cc aarch64-linux-gnu-gcc --runner qemu-aarch64"
    for name, command in (("x86.json", native), ("arm.json", emulated)):
        write(name, pixoracle.run(f"{command} --shard 1/1 --json", 1).stdout)

    def statuses(shard, flags="", status=0):
        done = pixoracle.run(f"merge {shard} --baseline b.json --json {flags}", status)
        return [item["status"] for item in json.loads(done.stdout)["baseline"]["entries"]]

    def records():
        return [(entry["id"], entry.get("cpu"))
                for entry in json.loads(Path("b.json").read_text())["entries"]]

    statuses("x86.json", "--update-baseline")
    assert statuses("arm.json", status=1) == ["worse"]
    statuses("arm.json", "--update-baseline")
    name = "k.c/f modulate format=rgba dst_format=rgba native"
    assert records() == [(name, "aarch64"), (name, "x86_64")]
    assert statuses("arm.json") == statuses("x86.json") == ["same"]

    # A record without a CPU, as version 0.1 wrote them, is not lost to another CPU's.
    Path("b.json").unlink()
    statuses("x86.json", "--update-baseline")
    subprocess.run(["sed", "-i", '/"cpu":/d', "b.json"], check=True)
    statuses("arm.json", "--update-baseline")
    assert statuses("arm.json") == statuses("x86.json") == ["same"]
    statuses("x86.json", "--update-baseline")
    assert records() == [(name, "aarch64"), (name, "x86_64")]


@pytest.mark.slow
def test_one_baseline_holds_each_vector_length_apart(pixoracle):
    command = "check --op modulate --expr 's*d/255' --effort quick --baseline b.json --cpu aarch64"
    for length in (":128", ":256", ""):
        pixoracle.run(f"{command}{length} --update-baseline")
    assert [entry["of"]["target"] for entry in json.loads(Path("b.json").read_text())["entries"]] \
        == ["native", "vlen-128", "vlen-256"]


def test_a_fault_of_the_emulator_is_not_blamed_on_the_kernel(pixoracle):
    write("k.c", C_HEADERS + """#include <stdio.h>
#include <unistd.h>
void f(uint8_t* d, const uint8_t* s, size_t n) {
  fputs("qemu-riscv64: translate.c:213: decode_save_opc: Assertion failed.\\n", stderr);
  _exit(1);
}""")
    assert "the emulator itself failed" in pixoracle.refusal(
        "check k.c --op modulate --symbol f --runner env")
