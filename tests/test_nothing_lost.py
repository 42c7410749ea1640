"""A full disk, Ctrl-C and oversized input cost nothing that was there."""
import os
import resource
import signal
import subprocess
import zlib
from pathlib import Path

import pytest
from png_writer import chunk, header

FIRST = ("check historic/piczoom-cubic --from 90x70 --size 200x150 --baseline b.json "
         "--update-baseline --junit j.xml")
RUN = f"{FIRST} historic/piczoom-step"


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def run_within(pixoracle, command, limit, amount):
    return subprocess.run([pixoracle.path, *command.split()], capture_output=True, text=True,
                          preexec_fn=lambda: resource.setrlimit(limit, (amount, amount)))


@pytest.fixture
def old_files(pixoracle):
    pixoracle.run(FIRST)
    return everything()


@pytest.mark.unsanitized
@pytest.mark.parametrize("largest_file", [100, 20_000, 250_000])
def test_a_failed_write_leaves_the_old_files(pixoracle, old_files, largest_file):
    done = run_within(pixoracle, RUN, resource.RLIMIT_FSIZE, largest_file)
    assert done.returncode == 2 and "cannot write" in done.stderr
    assert everything() == old_files


@pytest.mark.unsanitized
def test_a_full_disk_is_no_success(pixoracle, old_files):
    assert "No space left" in pixoracle.refusal(RUN.replace("j.xml", "/dev/full"))
    assert everything() == old_files
    with open("/dev/full", "w") as full:
        assert subprocess.run([pixoracle.path, "list"], stdout=full).returncode == 2


@pytest.mark.unsanitized
def test_ctrl_c_while_writing_leaves_the_old_files(pixoracle, old_files):
    os.mkfifo("pipe")
    process = subprocess.Popen([pixoracle.path, *RUN.replace("j.xml", "pipe").split()])
    # The baseline's draft comes first, and then the program waits for a reader of the pipe.
    while process.poll() is None and not list(Path().glob(".pixoracle-*")):
        pass
    process.send_signal(signal.SIGINT)
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    assert process.wait() == -signal.SIGINT
    os.close(reader)
    os.remove("pipe")
    assert everything() == old_files


@pytest.mark.parametrize("name", ["index.html", "summary.md", "results.json"])
def test_a_file_of_another_program_is_not_replaced(pixoracle, name):
    Path(name).write_text('{"mine": 1}')
    assert "not a pixoracle report" in pixoracle.refusal("check --op modulate --out .")
    assert Path(name).read_text() == '{"mine": 1}'


@pytest.mark.unsanitized
@pytest.mark.parametrize("command, cause", [
    ("diff huge.png huge.png", "past the limits"),
    ("diff hollow.png hollow.png", "too short for 16000x16000"),
    ("check --op scale --size 2000000x2", "from 1 to 1048576"),
    ("check --baseline huge.json", "larger than 16 MB"),
    ("check --baseline /dev/zero", "larger than 16 MB"),
    ("check --baseline deep.json", "more than 32 deep"),
    ("merge huge.json", "larger than 256 MB"),
    ("merge long.json", "more than 1000000 values"),
    ("check --op lerp --exec ./greedy", "the limit is 1048576"),
])
def test_oversized_input_is_refused_in_little_memory(pixoracle, command, cause):
    data = chunk(b"IDAT", zlib.compress(bytes(99)))
    Path("huge.png").write_bytes(header(2**20, 2**20, 8, 6) + data)
    Path("hollow.png").write_bytes(header(16_000, 16_000, 8, 6) + data)
    with open("huge.json", "w") as file:
        file.truncate(2**32)
    Path("deep.json").write_text("[" * 2**20)
    Path("long.json").write_text("[" + "0," * 2**21)
    Path("greedy").write_text("#!/bin/sh\nprintf 'PXO1\\377\\377\\377\\177'; cat")
    os.chmod("greedy", 0o755)
    done = run_within(pixoracle, command, resource.RLIMIT_AS, 200 << 20)
    assert done.returncode == 2 and cause in done.stderr


def test_vectors_replace_only_vectors(pixoracle):
    for op in ["modulate", "premultiply"]:
        pixoracle.run(f"vectors --op {op} --out .")
    Path("src.png").write_text("mine")
    assert "src.png" in pixoracle.refusal("vectors --op modulate --out .")
    assert Path("src.png").read_text() == "mine"
