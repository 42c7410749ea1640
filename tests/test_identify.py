"""`identify`, on libraries whose conventions are documented, and on their images."""
import json
import random

import cv2
import numpy
import pytest
from PIL import Image


def matches(pixoracle, command):
    return json.loads(pixoracle.run(f"identify {command} --json").stdout)["matches"]


def convention(match):
    return match["filter"], match["antialias"], match["align"], match["edge"]


def noise(name, mode, size):
    samples = random.Random(name).randbytes(len(mode) * size[0] * size[1])
    image = Image.frombytes(mode, size, samples)
    image.save(name)
    return image


@pytest.mark.parametrize("subject, expected", [
    ("opencv/cubic", ("cubic:-3/4", False, "center", "clamp")),
    ("opencv/lanczos4", ("lanczos:4", False, "center", "clamp")),
    ("opencv/nearest", ("nearest", False, "corner", "clamp")),
    ("pillow/bicubic-rgb", ("cubic:-1/2", True, "center", "renormalize")),
    ("libyuv/bilinear-up", ("bilinear", False, "ends", "clamp")),
    ("libyuv/bilinear-down", ("bilinear", False, "center", "clamp")),
    ("optimized --filter cubic:-3/5 --edge zero", ("cubic:-3/5", False, "center", "zero")),
])
def test_a_subjects_convention(pixoracle, subject, expected):
    best = matches(pixoracle, subject)[0]
    assert convention(best) == expected and (best["shift_x"], best["shift_y"]) == (0, 0)
    assert Image.open(best["plot"]).width > 500


def test_the_shift_of_gdk_pixbuf(pixoracle):
    best = matches(pixoracle, "gdk-pixbuf/scale/bilinear-rgb --from 100x100 --size 61x61")[0]
    assert convention(best) == ("area", False, "center", "clamp")
    assert (best["shift_x"], best["shift_y"]) == pytest.approx((-1 / 32, -1 / 32), abs=0.004)


def test_a_formulas_op_and_rounding(pixoracle):
    best = matches(pixoracle, "--expr 's + d*(255-sa)/255'")[0]
    assert (best["op"], best["rounding"]) == ("over-premul", "truncates")


@pytest.mark.parametrize("size", [(61, 47), (170, 150)])
def test_a_scaled_image_and_the_flags_that_compare_suggests(pixoracle, size):
    src = noise("src.png", "RGB", (100, 80))
    scaled = cv2.resize(numpy.asarray(src), size, interpolation=cv2.INTER_CUBIC)
    Image.fromarray(scaled).save("a.png")
    files = "--src src.png --actual a.png"
    assert convention(matches(pixoracle, files)[0]) == ("cubic:-3/4", False, "center", "clamp")
    [entry] = pixoracle.results(f"compare --op scale {files}", 1)
    pixoracle.run(f"compare {entry['suggested_flags']} {files} --contract faithful")


def test_a_shifted_image(pixoracle):
    src = noise("src.png", "RGB", (90, 90))
    to_source = (1.5, 0, 0.25, 0, 1.5, -0.5)
    src.transform((60, 60), Image.AFFINE, to_source, Image.BILINEAR).save("a.png")
    best = matches(pixoracle, "--src src.png --actual a.png")[0]
    assert best["filter"] == "bilinear"
    assert (best["shift_x"], best["shift_y"]) == pytest.approx((0.25, -0.5), abs=0.01)


def test_a_blended_image(pixoracle):
    src, dst = noise("src.png", "RGBA", (40, 30)), noise("dst.png", "RGBA", (40, 30))
    Image.alpha_composite(dst, src).save("over.png")
    Image.blend(dst, src, 77 / 255).save("mix.png")
    files = "--src src.png --dst dst.png --actual"
    assert matches(pixoracle, f"{files} over.png")[0]["op"] == "over-straight"
    assert matches(pixoracle, f"{files} mix.png")[0]["flags"] == "--op lerp --opacity 77"
    [entry] = pixoracle.results(f"compare --op over-mixed {files} over.png", 1)
    assert entry["suggested_flags"] == "--op over-straight"


def test_an_unrelated_image_fits_nothing(pixoracle):
    noise("src.png", "RGB", (40, 30))
    noise("other.png", "RGB", (25, 20))
    assert "Nothing fits well" in pixoracle.run("identify --src src.png --actual other.png").stdout
    assert "suggested_flags" not in pixoracle.results(
        "compare --op scale --src src.png --actual other.png", 1)[0]


def test_an_exact_halving_is_the_first_filter_that_gives_it(pixoracle):
    noise("src.png", "RGB", (40, 30))
    pixoracle.run("render --filter bilinear --size 20x15 --src src.png -o half.png")
    assert matches(pixoracle, "--src src.png --actual half.png")[0]["filter"] == "area"


@pytest.mark.unsanitized
def test_ops_and_filters_are_found_in_our_own_kernel(pixoracle):
    def best_flags(selection):
        done = pixoracle.run(f"identify optimized {selection} --json")
        return [match["flags"] for match in json.loads(done.stdout)["matches"]
                if match["rounding"] == "nearest"]

    ops = pixoracle.listed("Ops")
    for op in ops[:9] + ops[9:-1:5]:  # of the four kinds in turn
        assert f"--op {op}" in best_flags(f"--op {op}")
    for name in pixoracle.listed("Filters"):
        assert any(f"--filter {name}" in flags for flags in best_flags(f"--filter {name}")), name
