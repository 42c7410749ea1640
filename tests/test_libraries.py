"""The installed libraries, against counts that independent programs made on Debian 12, x86-64."""
import platform
import re
import shutil

import pytest
from conftest import findings
from PIL import Image, ImageChops

LIBRARIES = ["gdk-pixbuf", "pixman", "libyuv", "sdl", "qt", "opencv", "swscale", "zimg", "pillow"]


def require_version(pixoracle, subject, version):
    installed = re.search(rf"{subject} +\S+ +(\S+):", pixoracle.run("list").stdout)[1]
    if installed != version or platform.machine() != "x86_64":
        pytest.skip(f"the count is known for {version} on x86-64")


@pytest.mark.slow
@pytest.mark.parametrize("subject, version, target, misrounded", [
    ("gdk-pixbuf/blend/bilinear-rgbx", "2.42.10", "native", 15_096_274),
    ("gdk-pixbuf/blend/bilinear-rgb", "2.42.10", "native", 8_164_890),
    ("gdk-pixbuf/blend/nearest-rgb", "2.42.10", "native", 0),
    ("pixman/over", "0.42.2", "native", 0),
    ("libyuv/blend", "1857", "simd", 1_993_746),
    ("libyuv/attenuate", "1857", "simd", 19_625),
    ("libyuv/unattenuate", "1857", "simd", 14_924),
    ("libyuv/unattenuate", "1857", "c", 7_306),
    ("sdl/blit-xrgb", "2.26.5", "native", 16_383_264),
    pytest.param("pillow/alpha-composite", "9.4.0", "native", 6_921_706, marks=pytest.mark.proof),
])
@pytest.mark.unsanitized
def test_known_counts(pixoracle, subject, version, target, misrounded):
    require_version(pixoracle, subject, version)
    effort = "normal" if subject.startswith("pillow") else "quick"
    [entry] = pixoracle.results(f"check {subject} --target {target} --effort {effort}",
                                int(misrounded > 0))
    green = entry["channels"]["g"]
    assert entry["exhaustive"] and green["misrounded"] == misrounded
    if subject.startswith("pillow"):
        assert max(green["max_error"], -green["min_error"]) == pytest.approx(0.50887, abs=1e-5)


@pytest.mark.parametrize("subject, samples, misrounded, cause", [
    pytest.param("pixman/over --mask a8", 2_155_872_256, 588_951_768, "rounds-twice",
                 marks=pytest.mark.proof),
    pytest.param("pixman/r5g6b5/over", 1_052_672, 189_394, "drops-bits", marks=pytest.mark.slow),
])
def test_known_counts_of_pixmans_masks_and_16_bits(pixoracle, subject, samples, misrounded, cause):
    require_version(pixoracle, subject.split()[0], "0.42.2")
    [entry] = pixoracle.results(f"check {subject}", 1)
    red = entry["channels"]["r"]
    assert (red["samples"], red["misrounded"]) == (samples, misrounded)
    assert entry["exhaustive"] and cause in findings(entry)


def test_every_library_is_there(pixoracle):
    listed = pixoracle.run("list").stdout
    assert all(f"  {name}/" in listed for name in LIBRARIES) and "missing" not in listed


def test_the_program_starts_without_its_adapters(pixoracle):
    pixoracle.path = shutil.copy(pixoracle.path, "./pixoracle")
    assert re.search("pixman +missing: .* libpixman-1-dev", pixoracle.run("list").stdout)
    assert "libsdl2-dev" in pixoracle.refusal("check sdl")


def test_vectors_hold_the_whole_domain_for_a_program_that_takes_files(pixoracle):
    advice = pixoracle.run("vectors --op modulate --out inputs").stdout.splitlines()[-1].strip()
    src, dst = Image.open("inputs/src.png"), Image.open("inputs/dst.png")
    for above, below in zip(src.split(), dst.split()):
        assert len(set(zip(above.tobytes(), below.tobytes()))) == 2**16
    ImageChops.multiply(src, dst).save("out.png")  # it rounds down
    wrong = sum(s * d % 255 > 127 for s in range(256) for d in range(256))
    assert f"{3 * wrong:,} of {3 * 2**16:,} misrounded" in pixoracle.replay(advice, 1).stdout
