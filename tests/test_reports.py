"""The report folder, and what reaches a terminal."""
import os
import pty
import subprocess
from pathlib import Path

import pytest
from PIL import Image

REPORT = Path("pixoracle-report")


def pictures(entry):
    return {Path(name).name: Image.open(REPORT / name) for name in entry["pictures"]["files"]}


def test_diff_images_hold_the_signed_difference_at_the_stated_gain(pixoracle):
    Image.new("RGBA", (3, 2), (10, 10, 10, 100)).save("a.png")
    Image.new("RGBA", (3, 2), (8, 10, 11, 101)).save("b.png")
    [entry] = pixoracle.results("diff a.png b.png", status=1)
    drawn, gain = pictures(entry), entry["pictures"]["colour_gain"]
    assert drawn["diff.png"].getpixel((2, 1)) == (128 - 2 * gain, 128, 128 + gain)
    assert drawn["diff-alpha.png"].getpixel((2, 1)) == 128 + entry["pictures"]["alpha_gain"]
    assert f"128 + {gain} *" in drawn["diff.png"].text["Comment"]
    assert drawn["actual.png"].tobytes() == Image.open("b.png").tobytes()
    assert drawn["expected.png"].tobytes() == Image.open("a.png").tobytes()


@pytest.mark.unsanitized
def test_the_pictures_of_22_4a4_are_low_nearly_everywhere(pixoracle):
    [entry] = pixoracle.results("check historic/pixops-22-4a4", status=1)
    drawn = pictures(entry)
    diff = drawn["diff.png"].tobytes()
    assert max(diff) == 128 and sum(level < 128 for level in diff) > 0.8 * len(diff)
    heat = drawn["heatmap.png"].getdata()
    assert sum(blue > red + 40 > green - 60 for red, green, blue in heat) > 0.9 * 512 * 512


@pytest.mark.unsanitized
def test_a_new_report_removes_old_pictures_and_nothing_else(pixoracle):
    [entry] = pixoracle.results("check historic/pixops-22-4a4", status=1)
    folder = (REPORT / entry["pictures"]["files"][0]).parent
    (folder / "mine.txt").write_text("keep")
    pixoracle.run("check --op modulate --target best")
    assert os.listdir(folder) == ["mine.txt"]


@pytest.mark.unsanitized
def test_progress_shows_on_a_terminal_alone(pixoracle):
    command = "check historic/pillow-7bit --effort quick --threads 1"
    assert pixoracle.run(command, status=1).stderr == ""
    ours, theirs = pty.openpty()
    subprocess.run([pixoracle.path, *command.split()], stdout=subprocess.DEVNULL, stderr=theirs)
    os.set_blocking(ours, False)
    assert b" left  historic/" in os.read(ours, 4096)
