"""Scaling through the commands, beside Pillow's and OpenCV's floating-point resizes."""
import random
import re
from fractions import Fraction

import cv2
import numpy as np
import pytest
from PIL import Image


def noise(width, height, mode="L"):
    size = width * height * len(mode)
    return Image.frombytes(mode, (width, height), random.Random(width).randbytes(size))


def pillow(resample):
    return lambda image, size: np.asarray(image.convert("F").resize(size, resample))


def opencv(interpolation):
    return lambda image, size: cv2.resize(
        np.asarray(image, np.float32), size, interpolation=interpolation)


PILLOW = "--antialias --edge renormalize"


@pytest.mark.unsanitized
@pytest.mark.parametrize("size", [(4, 3), (9, 8)])
@pytest.mark.parametrize("options, resize", [
    ("nearest", pillow(Image.NEAREST)),
    (f"bilinear {PILLOW}", pillow(Image.BILINEAR)),
    (f"cubic {PILLOW}", pillow(Image.BICUBIC)),
    (f"lanczos {PILLOW}", pillow(Image.LANCZOS)),
    ("nearest --align corner", opencv(cv2.INTER_NEAREST)),
    ("area", opencv(cv2.INTER_AREA)),
    ("bilinear", opencv(cv2.INTER_LINEAR)),
    ("cubic:-3/4", opencv(cv2.INTER_CUBIC)),
    ("lanczos:4", opencv(cv2.INTER_LANCZOS4)),
])
def test_exact_values_agree_with_floating_point_resizes(pixoracle, options, resize, size):
    source = noise(7, 5)
    source.save("source.png")
    theirs = resize(source, size).clip(0, 255)
    for (y, x), value in np.ndenumerate(theirs):
        text = pixoracle.run(f"explain --src source.png --size {size[0]}x{size[1]} --format gray "
                             f"--filter {options} x={x} y={y}").stdout
        exact = Fraction(re.match(r"gray +\w+ ([\d./]+)", text)[1])
        assert abs(exact - float(value)) < 0.001


def test_compare_passes_our_render_and_finds_one_changed_sample(pixoracle):
    noise(40, 30, "RGBA").save("source.png")
    noise(57, 41, "RGBA").save("under.png")
    scale = ("--op scale --src source.png --dst under.png --filter lanczos --blend over "
             "--zoom 1.3,4/3 --translate=-2.5,1 --opacity 200 --edge extend")
    pixoracle.run(f"render {scale} --subject optimized -o out.png")
    pixoracle.run(f"compare {scale} --actual out.png --contract exact")
    image = Image.open("out.png")
    red, green, blue, alpha = image.getpixel((20, 17))
    image.putpixel((20, 17), (red, green ^ 2, blue, alpha))
    image.save("out.png")
    [entry] = pixoracle.results(f"compare {scale} --actual out.png", status=1)
    assert [counts["misrounded"] for counts in entry["channels"].values()] == [0, 1, 0, 0]
    example = entry["counterexamples"][0]
    assert (example["inputs"], example["expected"]) == ({"x": 20, "y": 17}, green)
    assert example["exact"] in pixoracle.replay(example["replay"], status=0).stdout
    diff = np.asarray(Image.open(f"pixoracle-report/{entry['pictures']['files'][3]}"))
    assert np.argwhere(diff != 128).tolist() == [[17, 20, 1]]


def test_own_scalers_say_which_parts_were_exhaustive(pixoracle):
    [entry] = pixoracle.results("check --filter area --effort quick --target best")
    assert not entry["exhaustive"]
    assert {part["name"]: part["exhaustive"] for part in entry["parts"]} == {
        "pairs": True, "lengths": True, "constants": True, "impulses": True,
        "ratios": False, "images": False, "wide": False, "options": False, "layout": False,
        "factors": False, "fractions": False, "content": False, "large": False,
        "more-options": False, "properties": False}
    assert entry["parts"][1]["cases"] == 2 * 32 * 32


@pytest.mark.proof
def test_own_scalers_are_exact_on_every_target(pixoracle):
    results = pixoracle.results("check optimized reference --op scale --contract exact")
    assert len({e["params"]["filter"] for e in results}) == len(pixoracle.listed("Filters"))


def historic(pixoracle, name, status, effort="quick"):
    [entry] = pixoracle.results(f"check historic/piczoom-{name} --effort {effort}", status)
    findings = {finding["kind"]: finding["message"] for finding in entry["findings"]}
    return entry, {part["name"]: part for part in entry["parts"]}, findings


def test_piczoom_divide_is_correct(pixoracle):
    entry, _, _ = historic(pixoracle, "divide", status=0)
    assert list(entry["channels"]["r"]["histogram"]) == ["0"]


@pytest.mark.unsanitized
def test_piczoom_step_drifts_past_256(pixoracle):
    entry, parts, findings = historic(pixoracle, "step", status=1, effort="normal")
    assert (parts["lengths"]["cases"], parts["lengths"]["failed_cases"]) == (2 * 256 * 256, 0)
    assert re.match(r"1000x1 to 613x1 .* 1 of 613 pixels", parts["ratios"]["first_failure"])
    assert list(findings) == ["reads-outside", "size-dependent"]
    assert "1x1 to 257x1" in findings["reads-outside"]
    worst = entry["counterexamples"][1]
    assert f"got {worst['got']}," in pixoracle.replay(worst["replay"], status=1).stdout


@pytest.mark.unsanitized
def test_piczoom_bilinear_truncates(pixoracle):
    # Its 16.16 step also drifts along a line of 70,001 pixels.
    assert list(historic(pixoracle, "bilinear", status=1)[2]) == ["size-dependent", "truncates"]


def test_piczoom_cubic_brightens(pixoracle):
    _, _, findings = historic(pixoracle, "cubic", status=1)
    # Its step drifts too, and its phase is cut to 8 bits.
    assert list(findings) == ["size-dependent", "constant-not-kept", "asymmetric"]
    assert "a flat 200 becomes 203" in findings["constant-not-kept"]


@pytest.mark.parametrize("options, cause", [
    ("", "no size"),
    ("--size 0x4", "from 1 to 1048576"),
    ("--size=-3x4", "from 1 to 1048576"),
    ("--size 1048577x1", "from 1 to 1048576"),
    ("--size 1048576x257", "268435456 in all"),
    ("--size 4", "WIDTHxHEIGHT"),
    ("--size 4x4 --zoom 0", "not positive"),
    ("--size 4x4 --zoom=1,-2", "not positive"),
    ("--size 4x4 --zoom 1/4294967297", "32 bits"),
    ("--size 4x4 --zoom 2 --align ends", "no zoom"),
    ("--size 4x4 --filter cubik", "did you mean 'cubic'"),
    ("--size 4x4 --filter area:2", "cubic:A"),
    ("--size 4x4 --filter lanczos:0", "1 to 16"),
    ("--size 4x4 --edge padded", "LEFT,TOP"),
    ("--size 4x4 --checker 8,red,blue", "RRGGBB"),
    ("--size 4x4 --checker 8,000000,ffffff --blend src", "use 'over'"),
    ("--size 4x4 --dst source.png", "one size"),
    ("--size 4x4 --subject historic/piczoom-cubic --filter area", "it has cubic"),
])
def test_bad_scales_are_refused(pixoracle, options, cause):
    noise(3, 3).save("source.png")
    assert cause in pixoracle.refusal(f"render --op scale --src source.png -o out.png {options}")
