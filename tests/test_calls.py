"""Kernels with their own signatures, in any kind of file."""
import re
import shlex
import subprocess

import pytest
from conftest import C_HEADERS, MULTIPLY, findings, write
from PIL import Image

pytestmark = pytest.mark.unsanitized
QUICK = "--op modulate --effort quick"
WORDS = C_HEADERS + """
void on_words(const uint32_t* above, uint32_t* below, int count) {
  for (int i = 0; i < 4 * count; ++i) {
    uint8_t* byte = (uint8_t*)below + i;
    *byte = (uint8_t)((*byte * ((const uint8_t*)above)[i] + 127) / 255);
  }
}
"""
NASM = """
section .data
bias: dd 127
section .text
global multiply
multiply:
    lea r8, [4 * rdx]
    mov r9d, 255
.next:
    sub r8, 1
    jc .done
    movzx eax, byte [rdi + r8]
    movzx ecx, byte [rsi + r8]
    mul ecx
    add eax, [%s bias]
    div r9d
    mov [rdi + r8], al
    jmp .next
.done:
    ret
"""


def build(command):
    subprocess.run(shlex.split(command), check=True)


@pytest.mark.parametrize("name", ["k.c", "k.cc", "k.h", "k.hpp"])
def test_a_call_converts_its_pointers_and_replays(pixoracle, name):
    right, swapped = pixoracle.results(
        f"check {write(name, WORDS)} {QUICK} --call 'on_words(src, dst, n)' "
        "--call 'on_words(dst, dst, n) // by itself'", 1)
    assert (right["verdict"], right["exhaustive"], right["notices"]) == ("pass", True, [])
    assert right["subject"] == f"{name}/on_words(src, dst, n)" and right["unreached"] == []
    assert swapped["verdict"] == "fail"
    assert pixoracle.replay(right["replay"], 0).stdout.count("PASS") == 1


def test_a_call_without_n_gets_whole_images_and_their_strides(pixoracle):
    write("k.c", MULTIPLY + """
void plane(int w, int h, uint8_t* dst, int dst_step, const uint8_t* src, long src_step) {
  for (int y = 0; y < h; ++y) multiply(dst + y * dst_step, src + y * src_step, w);
}""")
    right, wrong = pixoracle.results(
        f"check k.c {QUICK} --call 'plane(width, height, dst, dst_stride, src, src_stride)' "
        "--call 'plane(width, height, dst, dst_stride, src, 4 * width)'", 1)
    assert right["verdict"] == "pass" and "ignores-stride" in findings(wrong)


def test_a_scaler_by_call_in_every_command(pixoracle):
    write("k.cc", C_HEADERS + """
namespace zoom { struct Plane { uint8_t* data; int w, h; ptrdiff_t step; };
template <int kStep> void nearest(Plane from, Plane to) {
  for (int64_t y = 0; y < to.h; ++y)
    for (int64_t x = 0; x < to.w; x += kStep)
      to.data[y * to.step + x] = from.data[y * from.h / to.h * from.step + x * from.w / to.w];
} }""")
    code = ("--filter nearest --align corner --format gray --call 'zoom::Plane "
            "from{src, src_width, src_height, src_stride}, to{dst, width, height, dst_stride}; "
            "zoom::nearest<1>(from, to)'")
    [entry] = pixoracle.results(f"check k.cc {code} --effort quick --contract exact")
    assert entry["notices"] == []
    Image.frombytes("L", (2, 1), bytes([10, 200])).save("in.png")
    pixoracle.run(f"render --op scale --subject k.cc {code} --size 4x1 --src in.png -o out.png")
    assert Image.open("out.png").convert("L").tobytes() == bytes([10, 10, 200, 200])
    assert "nearest" in pixoracle.run(f"identify k.cc {code}").stdout
    assert "k.cc" in pixoracle.run(f"bench k.cc {code} --from 8x8 --size 9x9").stdout


def test_a_call_that_names_k_takes_an_opacity_and_explain_runs_it(pixoracle):
    call = ("--op over-opaque --format rgba --call 'for (int i = 0; i < 4 * n; ++i) dst[i] = "
            "(src[i] * src[i | 3] * k + dst[i] * (65025 - src[i | 3] * k) + 32512) / 65025'")
    assert "got 32," in pixoracle.run(f"explain {call} s=255 sa=128 d=0 k=64").stdout
    [entry] = pixoracle.results(f"check {call} --effort quick --shard 1/64")
    assert "options" in [part["name"] for part in entry["parts"]]


def test_a_premultiply_that_does_not_name_src_works_in_place(pixoracle):
    write("k.c", C_HEADERS + """
static void in_place(uint8_t* p, int n) {
  for (int i = 0; i < 4 * n; ++i) p[i] = i % 4 == 3 ? p[i] : (p[i] * p[i | 3] + 127) / 255;
}""")
    pixoracle.run("check k.c --op premultiply --effort quick --call 'in_place(dst, n)'")


def test_archives_in_any_order_with_a_symbol_a_header_or_a_table(pixoracle):
    write("k.h", 'void outer(uint8_t* dst, const uint8_t* src, size_t n);\n')
    write("inner.c", MULTIPLY)
    write("outer.c", C_HEADERS + """void multiply(uint8_t*, const uint8_t*, size_t);
void outer(uint8_t* dst, const uint8_t* src, size_t n) { multiply(dst, src, n); }""")
    write("table.c", """
typedef struct { unsigned char* data; long stride; int format, width, height; } image;
void outer(void*, void*, long);
static int run(const image* at, const void* context) {
  for (int y = 0; y < at->height; ++y)
    outer(at[0].data + y * at[0].stride, at[1].data + y * at[1].stride, at->width);
  return 0;
}
static const void* kernel[] = {"op=modulate", run, 0};
static struct { int version, count; const void* kernels; } table = {1, 1, kernel};
const void* pixoracle_subjects(void) { return &table; }""")
    for name in ("inner", "outer", "table"):
        build(f"cc -O2 -c {name}.c")
        build(f"ar rc lib{name}.a {name}.o")
    command = f"check libinner.a libouter.a {QUICK}"
    pixoracle.run(f"{command} --symbol outer")
    pixoracle.run(f"{command} --include k.h --call 'outer(dst, src, n)'")
    pixoracle.run(f"{command} libtable.a")


def test_c_and_cxx_sources_each_keep_their_language(pixoracle):
    write("over.c", C_HEADERS + """int helper(int, int);
void over(uint8_t* dst, const void* new, size_t n) {
  const uint8_t* src = new;
  for (size_t i = 0; i < 4 * n; ++i) dst[i] = helper(dst[i], src[i]);
}""")
    write("helper.cpp", 'extern "C" int helper(int a, int b) { return (a * b + 127) / int{255}; }')
    [entry] = pixoracle.results(f"check over.c helper.cpp {QUICK} --symbol over "
                                "--cflags=-std=c++17")
    assert entry["unreached"] == []


def test_a_cxx_symbol_may_take_words(pixoracle):
    write("k.cc", WORDS + "void over(uint32_t* d, const uint32_t* s, int n) { on_words(s, d, n); }")
    pixoracle.run(f"check k.cc {QUICK} --symbol over")


@pytest.mark.parametrize("addressing", ["rel", "abs"])
def test_a_nasm_file_with_relative_or_absolute_addresses(pixoracle, addressing):
    [entry] = pixoracle.results(f"check {write('k.asm', NASM % addressing)} {QUICK} "
                                "--symbol multiply")
    assert entry["exhaustive"]


def test_one_function_does_not_need_what_the_rest_of_its_file_does(pixoracle):
    write("big.c", MULTIPLY + """extern int elsewhere(void), level;
int other(void) { return elsewhere() + level; }
int (*const dispatch[])(void) = {other, elsewhere};""")
    assert pixoracle.results(f"check big.c {QUICK} --symbol multiply")[0]["unreached"] == []
    assert "elsewhere" in pixoracle.run(f"check big.c {QUICK} --call 'dst[0] = other()'", 2).stderr


def test_each_thread_has_its_own_copy_of_a_library_that_a_call_uses(pixoracle):
    write("k.c", MULTIPLY + """#include <pthread.h>
void alone(uint8_t* dst, const uint8_t* src, size_t n) {
  static pthread_t owner;
  if (owner && owner != pthread_self()) __builtin_trap();
  owner = pthread_self();
  multiply(dst, src, n);
}""")
    build("cc -O2 -shared -fPIC -Wl,-soname,libk.so.1 k.c -o libk.so")
    [entry] = pixoracle.results(f"check libk.so {QUICK} --threads 2 --call 'alone(dst, src, n)'")
    assert "upper halves of the arguments were not tested" in entry["notices"][0]


@pytest.mark.parametrize("name, call, error", [
    ("k.c", "on_words(src, dst, pixels)", r"--call:1:\d+: error: .pixels. undeclared"),
    ("k.cc", "on_words(src, dst, pixels)", r"--call:1:\d+: error: .pixels. was not declared"),
    ("k.c", "on_words(src, n, dst)", "makes pointer from integer"),
    ("k.c", "absent(src, dst, n)", "absent"),
    ("k.c", "on_words(src, src, n)", "does not name dst"),
])
def test_a_bad_call_shows_the_error_and_the_variables(pixoracle, name, call, error):
    errors = pixoracle.run(f"check {write(name, WORDS)} {QUICK} --call '{call}'", 2).stderr
    assert re.search(error, errors) and "dst_stride and src_stride" in errors
    assert "PIXORACLE_" not in errors


def test_a_counter_named_k_is_no_opacity(pixoracle):
    [entry] = pixoracle.results(
        "check --op over-opaque --effort quick --shard 1/64 --call 'for (int k = 0; k < 4 * n; ++k)"
        " dst[k] = (src[k] * src[k | 3] + dst[k] * (255 - src[k | 3]) + 127) / 255'")
    assert "options" not in [part["name"] for part in entry["parts"]]


def test_a_header_without_a_guard_that_the_source_includes_too(pixoracle):
    write("k.h", "typedef struct { int unused; } context;")
    write("k.c", '#include "k.h"\n' + MULTIPLY)
    pixoracle.run(f"check k.c --include k.h {QUICK} --shard 1/64 --call 'multiply(dst, src, n)'")


def test_swapped_arguments_get_a_hint(pixoracle):
    [entry] = pixoracle.results(f"check {write('k.c', WORDS)} {QUICK} --symbol on_words", 1)
    assert any("takes the source first" in notice for notice in entry["notices"])
