"""Assembly that computes rightly, and breaks the calling convention."""
import json
import subprocess
from pathlib import Path

import pytest
from conftest import MULTIPLY, findings, write

SOME = "--op modulate --effort quick --shard 1/64"
CALLS_C = {
    "x86_64": "push %rdx\n call multiply@PLT\n pop %rdx",
    "aarch64": "stp x2, x30, [sp, #-16]!\n bl multiply\n ldp x2, x30, [sp], #16",
    "riscv64": "addi sp, sp, -16\n sd ra, 0(sp)\n call multiply\n ld ra, 0(sp)\n addi sp, sp, 16",
}
ROUNDING = "leaves the rounding mode changed"
STACK = "overwrites the stack of its caller"
POINTER = "changes the stack pointer"


def assembly(cpu, endings):
    """A function for each ending, which first blends through the C code."""
    write("k.c", MULTIPLY)
    write("k.s", ".text\n" + "".join(f".globl f{i}\nf{i}:\n {CALLS_C[cpu]}\n {ending}\n ret\n"
                                     for i, ending in enumerate(endings)))
    return "k.c k.s " + " ".join(f"--symbol f{i}" for i in range(len(endings)))


def places(entry):
    assert set(findings(entry)) <= {"breaks-abi"}
    assert all(channel["misrounded"] == 0 for channel in entry["channels"].values())
    return {place for finding in entry["findings"] for place in finding["places"]}


def changing(instruction, registers):
    return "\n".join(instruction.format(register) for register in registers)


def numbered(prefix, first, last):
    return [f"{prefix}{number}" for number in range(first, last + 1)]


X86 = {
    changing("xor %{0}, %{0}", ["rax", "rcx", "rdx", "rsi", "rdi", *numbered("r", 8, 11)]): set(),
    "xor %r15, %r15": {"changes r15"},
    changing("mov %e{0}, %e{0}", ["bx", "bp"]): {"changes rbx", "changes rbp"},
    "xchg %r12, %r13\n cmp $1921, %rdx\n jne 1f\n inc %r14\n 1:":
        {"changes r12", "changes r13", "changes r14"},
    "movq $0, 8(%rsp)": {STACK},
    "ret $8": {POINTER},
    "push $0x7F80\n ldmxcsr (%rsp)\n pop %rax": {ROUNDING},
    "push $0x9FC0\n ldmxcsr (%rsp)\n pop %rax":
        {"leaves the floating-point mode changed (flush-to-zero or precision or traps)"},
    "push $0x1FA0\n ldmxcsr (%rsp)\n pop %rax": set(),
    "pxor %mm3, %mm3": {"leaves MMX or x87 registers in use (no emms)"},
    "pxor %mm3, %mm3\n emms": set(),
}
AARCH64 = {
    changing("mov {}, #1", numbered("x", 0, 18)) + "\n movi v16.2d, #0\n mov v8.d[1], x0": set(),
    changing("mov {}, #1", numbered("x", 19, 29)): {f"changes x{n}" for n in range(19, 30)},
    "movi v9.2d, #0\n str xzr, [sp]\n mov x0, #0x400000\n msr fpcr, x0\n sub sp, sp, #16":
        {"changes d9 (the low half of v9)", STACK, ROUNDING, POINTER},
}
RISCV64 = {
    changing("li {}, 1", numbered("t", 0, 6) + numbered("a", 0, 7)) + "\n fmv.d.x ft0, a0": set(),
    changing("li {}, 1", numbered("s", 0, 11)): {f"changes s{n}" for n in range(12)},
    "fmv.d.x fs11, zero\n sd zero, 0(sp)\n fsrmi 1\n addi sp, sp, -16\n li gp, 0":
        {"changes fs11", "changes gp", STACK, ROUNDING, POINTER},
}


@pytest.mark.unsanitized
def test_each_fault_is_named_on_x86(pixoracle):
    results = pixoracle.results(f"check {assembly('x86_64', X86)} --op modulate --effort quick", 1)
    assert [places(entry) for entry in results] == list(X86.values())
    assert "r15" in findings(results[1])["breaks-abi"]
    assert "r14" in findings(results[3])["breaks-abi"]


@pytest.mark.slow
@pytest.mark.parametrize("cpu, faults", [("aarch64", AARCH64), ("riscv64", RISCV64)])
def test_each_fault_is_named_on_other_cpus(pixoracle, cpu, faults):
    results = pixoracle.results(f"check {assembly(cpu, faults)} --cpu {cpu} {SOME}", 1)
    assert [places(entry) for entry in results] == list(faults.values())


def test_a_library_and_a_call_are_tested_as_a_symbol_is(pixoracle):
    assembly("x86_64", ["xor %r15, %r15", "pxor %mm0, %mm0"])
    subprocess.run("cc -O2 -shared -fPIC -z noexecstack k.c k.s -o k.so".split(), check=True)
    [entry] = pixoracle.results(f"check k.so --symbol f0 {SOME}", 1)
    assert places(entry) == {"changes r15"}
    write("k.h", "void f0(void*, void*, long), f1(void*, void*, long);")
    broken, cleaned = pixoracle.results(
        f"check k.so --include k.h {SOME} --call 'if (n > 0) f0(dst, src, n)' "
        """--call 'f1(dst, src, n); __asm__("emms")'""", 1)
    assert (places(broken), places(cleaned)) == ({"changes r15"}, set())


@pytest.mark.unsanitized
def test_the_judge_never_runs_in_a_mode_that_a_kernel_left(pixoracle):
    write("k.c", MULTIPLY + """#include <fenv.h>
void truncates(uint8_t* dst, const uint8_t* src, size_t n) {
  for (size_t i = 0; i < 4 * n; ++i) dst[i] = dst[i] * src[i] / 255;
}
void leaves(uint8_t* d, const uint8_t* s, size_t n) { truncates(d, s, n); fesetround(FE_UPWARD); }
""")
    clean, leaves = pixoracle.results(
        "check k.c --op modulate --effort quick --symbol truncates --symbol leaves", 1)
    assert leaves["channels"] == clean["channels"]
    assert findings(leaves).keys() == findings(clean).keys() | {"breaks-abi"}


# The count is argument 3 of `near`, and argument 9, on the stack, of `far`.
UPPER_HALVES = {
    "x86_64": """near: jmp multiply@PLT
far: mov 24(%rsp), %rdx\n jmp multiply@PLT
extends: mov 24(%rsp), %edx\n jmp multiply@PLT\n""",
    "aarch64": """near: b multiply
far: ldr x2, [sp]\n b multiply
extends: ldr w2, [sp]\n b multiply\n""",
}


@pytest.mark.unsanitized
@pytest.mark.parametrize("cpu, header", [
    ("x86_64", "k.h"), ("x86_64", "k.hpp"), pytest.param("aarch64", "k.h", marks=pytest.mark.slow)])
def test_noise_goes_only_into_the_upper_half_of_a_narrow_argument(pixoracle, cpu, header):
    write("k.c", MULTIPLY)
    write("k.s", ".globl near, far, extends, wide\nwide:\n" + UPPER_HALVES[cpu])
    many = "void*, const void*, int, int, int, int, long, long, int"
    write(header, ('extern "C" ' if header == "k.hpp" else "") +
          f"void near(void*, void*, int), wide(void*, void*, size_t), "
          f"far({many}), extends({many});")
    write("unseen.c", "int unseen;")
    names = ["near", "wide", "extends"] + (["far"] if cpu == "x86_64" else [])
    calls = " ".join(f"--call '{name}(dst, src, {'1, 2, 3, 4, 5, 6, ' * (name in 'far extends')}n)'"
                     for name in names)
    results = pixoracle.results(f"check k.c unseen.c k.s --include {header} {calls} --cpu {cpu} "
                                f"{SOME}", 1)
    assert [places(entry) for entry in results] == [
        {"trusts the upper half of argument 3"}, set(), set(),
        {"trusts the upper half of argument 9"}][:len(names)]


@pytest.mark.unsanitized
def test_a_macro_is_expanded_and_said_to_be_untested(pixoracle):
    assembly("x86_64", ["inc %rbx"])
    write("k.c", MULTIPLY + """void f0(void*, void*, long);
void hidden(void* d, void* s, long n) {}
#define hidden(d, s, n) multiply(d, s, n)
#define renamed f0
#define NOTE(n) (void)(n)
""")
    macro, renamed = pixoracle.results(f"check k.c k.s {SOME} --call 'hidden(dst, src, n)' "
                                       "--call 'NOTE(n); renamed(dst, src, n)'", 1)
    assert macro["verdict"] == "pass" and "calling convention" in macro["notices"][0]
    assert places(renamed) == {"changes rbx"} and not renamed["notices"]


@pytest.mark.unsanitized
def test_a_baseline_accepts_the_recorded_faults_alone(pixoracle):
    gate = "--op modulate --effort quick --baseline b.json"
    pixoracle.run(f"check {assembly('x86_64', ['inc %r15'])} {gate} --update-baseline")
    assert json.loads(Path("b.json").read_text())["entries"][0]["abi_faults"] == ["changes r15"]
    pixoracle.run(f"check {assembly('x86_64', ['dec %r15'])} {gate}")
    assert "changes rbx" in pixoracle.run(
        f"check {assembly('x86_64', ['inc %r15; inc %rbx'])} {gate}", 1).stdout


@pytest.mark.unsanitized
def test_assembly_behind_a_wrapper_is_said_to_be_untested(pixoracle):
    assembly("x86_64", [""])
    write("k.c", MULTIPLY + "void f0(void*, void*, long);\n"
          "void wrapper(void* d, void* s, long n) { f0(d, s, n); }")
    wrapper, bare = pixoracle.results(f"check k.c k.s {SOME} --symbol wrapper --symbol f0")
    assert "into assembly were not tested" in wrapper["notices"][0] and not bare["notices"]
