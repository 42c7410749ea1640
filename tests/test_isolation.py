"""A user's code may crash, hang, exit, print or babble, and the run goes on and cleans up."""
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
from conftest import findings

KERNELS = """
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
void good(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (size_t i = 0; i < 4 * pixels; ++i) dst[i] = (uint8_t)((dst[i] * src[i] + 127) / 255);
}
void bad(uint8_t* dst, const uint8_t* src, size_t pixels) {
  good(dst, src, pixels);
  ACCIDENT;
}
"""
PROGRAM = """
import struct, sys, time
out = sys.stdout.buffer
out.write(b"PXO1" + struct.pack("<i", 0))
out.flush()
sys.stdin.buffer.read(8)
ACCIDENT
out.flush()
time.sleep(100)
"""


def processes_in(folder):
    found = []
    for link in Path("/proc").glob("[0-9]*/cwd"):
        try:
            if link.readlink() == folder and int(link.parent.name) != os.getpid():
                found.append(link.parent.name)
        except OSError:
            continue
    return found


@pytest.fixture(autouse=True)
def nothing_stays_behind(tmp_path, monkeypatch):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    yield
    assert list((tmp_path / "temporary").iterdir()) == []
    assert processes_in(tmp_path) == []


@pytest.mark.unsanitized
@pytest.mark.parametrize("runner", ["", pytest.param("--runner env", marks=pytest.mark.slow)])
@pytest.mark.parametrize("accident, kind, words", [
    ("if (pixels == 17) *(volatile int*)8 = 0", "crash", "signal 11"),
    ("if (pixels == 17) abort()", "crash", "signal 6"),
    ("if (pixels == 17) exit(0)", "crash", "exited with status 0"),
    ("if (pixels == 17) { fork(); for (;;) pause(); }", "timeout", "no answer in 1 s"),
    ("if (pixels == 17) (void)((const volatile uint8_t*)src)[68]", "reads-outside", "byte 1 past"),
    ("if (pixels == 17) (void)((const volatile uint8_t*)src)[-1]", "reads-outside", "1 before"),
    # Another value would spoil the row above where there is no padding, which is a second fault.
    ("if (pixels == 17) ((volatile uint8_t*)dst)[-2] += 0", "writes-outside", "2 before"),
    ("if (pixels == 17) *(volatile uint8_t*)src = *src", "writes-outside", "of the source"),
])
def test_an_accident_is_a_finding(pixoracle, runner, accident, kind, words):
    Path("k.c").write_text(KERNELS.replace("ACCIDENT", accident))
    bad, good = pixoracle.results(
        f"check k.c --op modulate --symbol bad --symbol good --timeout 1 --effort quick {runner}",
        1)
    assert list(findings(bad)) == [kind]
    assert words in findings(bad)[kind] and "width 17" in findings(bad)[kind]
    assert good["verdict"] == "pass"


@pytest.mark.unsanitized
@pytest.mark.parametrize("runner", ["", "--runner env"])
def test_printing_is_noted_and_spoils_nothing(pixoracle, runner):
    Path("k.c").write_text(KERNELS.replace("ACCIDENT", 'puts("debug"); fflush(stdout)'))
    [entry] = pixoracle.results(f"check k.c --op modulate --symbol bad --effort quick {runner}")
    assert entry["notices"] == ['the kernel printed "debug"']


@pytest.mark.slow
def test_threads_do_not_share_a_static_buffer(pixoracle):
    Path("k.c").write_text(KERNELS.replace("ACCIDENT", """
  static volatile uint8_t kept[1 << 22];
  for (size_t i = 0; i < 4 * pixels; ++i) kept[i] = dst[i];
  usleep(pixels > 60000 ? 2000 : 0);
  for (size_t i = 0; i < 4 * pixels; ++i) dst[i] = kept[i]"""))
    pixoracle.run("check k.c --op modulate --symbol bad --threads 4 --effort quick")


@pytest.mark.parametrize("accident, kind, words", [
    ("print('hello', flush=True)", "crash", 'it starts "hello'),
    ("out.write(b'PXOA' + struct.pack('<ii', 9, 0))", "crash", "status 9"),
    ("out.write(b'PXOA' + struct.pack('<ii', 0, 2**31 - 1))", "crash", "2147483647 bytes"),
    ("raise ValueError('no good')", "crash", "ValueError: no good"),
    ("out.write(b'PXOA')", "timeout", "no answer"),
])
def test_a_broken_reply_is_a_finding(pixoracle, accident, kind, words):
    Path("p.py").write_text(PROGRAM.replace("ACCIDENT", accident))
    [entry] = pixoracle.results("check --exec '/usr/bin/python3 p.py' --op lerp --timeout 1", 1)
    assert words in findings(entry)[kind]


@pytest.mark.parametrize("command, cause", [
    ("check --exec ./absent --op modulate", "not found"),
    ("check --exec 'echo hello' --op modulate", "greeting is malformed"),
    ("check --expr s", "needs --op"),
    ("check --expr s --op scale", "is for blends"),
    ("check absent.c", "no file 'absent.c'"),
    ("check --expr s --op modulate --cc absent-cc", "absent-cc"),
    ("check --expr s --op modulate --runner absent-runner", "absent-runner"),
])
def test_code_that_cannot_start_is_refused(pixoracle, command, cause):
    assert cause in pixoracle.refusal(command)


def test_ctrl_c_ends_the_children(pixoracle):
    Path("k.c").write_text(KERNELS.replace("ACCIDENT", 'fclose(fopen("running", "w")); pause()'))
    process = subprocess.Popen([pixoracle.path, *"check k.c --op modulate --symbol bad".split()])
    while process.poll() is None and not Path("running").exists():
        time.sleep(0.01)
    process.send_signal(signal.SIGINT)
    assert process.wait() == -signal.SIGINT
