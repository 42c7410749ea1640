"""`identify`, on libraries whose conventions are documented, and on their images."""
import json
import random
import re

import cv2
import numpy
import pytest
from PIL import Image

from conftest import findings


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
    text = pixoracle.run("identify --src src.png --actual other.png").stdout
    assert text.startswith("Nothing we know fits other.png") and "more than filter" in text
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
    for name in ("nearest", "area", "lanczos:5", "pixops-bilinear", "trilinear", "bc:1/2,1/4"):
        assert best_flags(f"--filter {name}")[0] == f"--op scale --filter {name}"


def own_renders(count):
    """Each filter in turn, with seeded options."""
    filters = ("nearest area bilinear cubic cubic:-2/3 lanczos lanczos:2 pixops-bilinear "
               "pixops-hyper hyper trilinear bc:0.2,0.4 mitchell b-spline box hamming gaussian "
               "mks2013").split()
    for seed in range(count):
        pick = random.Random(seed).choice
        name = filters[seed % len(filters)]
        edge = pick(("clamp", "renormalize", "zero", "wrap", "reflect", "mirror"))
        light = "stored" if name == "trilinear" else pick(("stored", "linear"))
        yield (pick((((31, 31), "13x13"), ((13, 13), "31x31"), ((40, 30), "20x15"),
                     ((40, 20), "17x33"))),
               f"--filter {name} {pick(('', '--antialias'))} --edge {edge} --light {light} "
               f"--align {pick(('center', 'corner', 'ends'))} "
               f"--alpha {pick(('straight', 'independent'))}")


def same_pixels(first, second):
    return Image.open(first).tobytes() == Image.open(second).tobytes()


def expect_reproduced(pixoracle, sizes, flags):
    noise("src.png", "RGBA", sizes[0])
    render = f"render --src src.png --size {sizes[1]}"
    pixoracle.run(f"{render} {flags} -o a.png")
    best = matches(pixoracle, "--src src.png --actual a.png")[0]
    pixoracle.run(f"{render} {best['flags']} -o b.png")
    assert best["fits"] and same_pixels("a.png", "b.png"), (flags, best["flags"])


@pytest.mark.unsanitized
@pytest.mark.parametrize("sizes, flags", [
    *own_renders(36),
    (((31, 31), "13x13"), "--filter lanczos --antialias --edge renormalize --alpha independent"),
    (((40, 20), "17x33"), "--filter area --enlarge-filter bilinear --enlarge-align ends"),
    (((48, 48), "70x23"), "--filter hyper --enlarge-filter cubic:-2/3"),
    (((60, 50), "48x40"), "--filter mitchell --zoom 2 --translate=-30,-21"),
    # Other parameters nearly make up for another edge; a known filter is near; so is C = 1/9.
    (((13, 13), "31x31"), "--filter bc:0.2,0.4 --align ends --edge mirror --light linear"),
    (((13, 13), "31x31"), "--filter bc:1/2,1/4 --align ends --edge reflect --alpha independent"),
    (((40, 30), "20x15"), "--filter bc:0.7,0.1 --antialias --align corner --alpha independent"),
])
def test_the_first_match_reproduces_our_own_render(pixoracle, sizes, flags):
    expect_reproduced(pixoracle, sizes, flags)


@pytest.mark.proof
def test_the_first_match_reproduces_a_thousand_of_our_renders(pixoracle):
    for sizes, flags in own_renders(1000):
        expect_reproduced(pixoracle, sizes, flags)


def test_a_crop_is_a_zoom_and_a_translation(pixoracle):
    src = noise("src.png", "RGB", (100, 80))
    src.resize((90, 75), Image.BICUBIC, box=(20, 10, 80, 60)).save("a.png")
    best = matches(pixoracle, "--src src.png --actual a.png")[0]
    assert best["fits"] and best["flags"].endswith("cubic:-1/2 --zoom 3/2,3/2 --translate=-30,-15")
    assert [finding["kind"] for finding in best["findings"]] == ["clamps-between-passes"]


def test_a_clear_border_hides_the_edge_rule(pixoracle):
    framed = Image.new("RGBA", (60, 60))
    framed.paste(noise("inner.png", "RGBA", (36, 36)), (12, 12))
    framed.save("src.png")
    pixoracle.run("render --filter mitchell --edge wrap --size 83x71 --src src.png -o a.png")
    text = pixoracle.run("identify --src src.png --actual a.png").stdout
    assert text.count("--filter mitchell") == 1
    assert "from --edge renormalize or zero or wrap or reflect or mirror" in text


def test_a_filter_that_we_lack_is_measured_and_drawn(pixoracle):
    src = numpy.asarray(noise("src.png", "L", (90, 70)), float)

    def welch(count, length):
        v = (numpy.arange(count)[:, None] + 0.5) * length / count - 0.5 - numpy.arange(length)
        weights = numpy.sinc(v) * numpy.maximum(0, 1 - (v / 2) ** 2)
        return weights / weights.sum(1, keepdims=True)

    scaled = welch(101, 70) @ src @ welch(131, 90).T
    Image.fromarray(scaled.round().clip(0, 255).astype("uint8")).save("a.png")
    found = matches(pixoracle, "--src src.png --actual a.png")
    assert not any(match["fits"] for match in found) and Image.open(found[0]["plot"]).width > 500
    text = pixoracle.run("identify --src src.png --actual a.png").stdout
    assert "none of our filters" in text
    # sinc(v) * (1 - v*v/4) is lowest at 1.3, and about -0.12 there.
    lowest, where = map(float, re.search(r"the lowest is (\S+), at (\S+)", text).groups())
    assert lowest == pytest.approx(-0.115, abs=0.015) and where == pytest.approx(1.3, abs=0.11)


def test_a_blend_that_ignores_an_alpha_does_not_fit(pixoracle):
    src, dst = noise("src.png", "RGBA", (40, 30)), noise("dst.png", "RGB", (40, 30))
    blended = Image.alpha_composite(dst.convert("RGBA"), src)
    blended.putalpha(204)
    blended.save("a.png")
    assert not any(match["fits"] for match in matches(
        pixoracle, "--src src.png --dst dst.png --actual a.png"))


def test_a_subject_that_enlarges_in_another_way_gets_one_set_of_flags(pixoracle):
    pair = "--filter area --enlarge-filter bilinear --enlarge-align ends"
    best = matches(pixoracle, f"optimized {pair}")[0]
    assert best["fits"] and best["flags"] == f"--op scale {pair}"


@pytest.mark.parametrize("made_with, kind", [
    ("--light linear", "other-convention"), ("--translate 1/2,1/2", "shifted"),
    ("--alpha independent", "hidden-color-leaks")])
def test_compare_names_the_cause_and_its_flags_pass(pixoracle, made_with, kind):
    noise("src.png", "RGBA", (50, 40))
    pixoracle.run(f"render {made_with} --size 73x61 --src src.png -o a.png")
    [entry] = pixoracle.results("compare --op scale --src src.png --actual a.png", 1)
    assert list(findings(entry)) == [kind] and made_with in entry["suggested_flags"]
    pixoracle.run(f"compare {entry['suggested_flags']} --src src.png --actual a.png")


def test_compare_names_truncation_and_premultiplied_bytes(pixoracle):
    src = noise("src.png", "RGB", (40, 30))
    quarters = numpy.asarray(src, int).reshape(15, 2, 20, 2, 3).sum((1, 3))
    Image.fromarray((quarters // 4).astype("uint8")).save("a.png")
    command = "compare --op scale --edge renormalize --src src.png --actual a.png"
    assert list(findings(pixoracle.results(command, 1)[0])) == ["truncates"]
    noise("src.png", "RGBA", (40, 30)).resize((73, 61), Image.BILINEAR).save("a.png")
    assert list(findings(pixoracle.results(command, 1)[0])) == ["rounds-twice"]
    best = matches(pixoracle, "--src src.png --actual a.png")[0]
    assert best["fits"] and best["max_error"] < 3


def ramp(name):
    y, x = numpy.mgrid[:40, :48]
    Image.fromarray(numpy.dstack([5 * x, 6 * y, 2 * x + 3 * y]).astype("uint8")).save(name)
    return Image.open(name)


@pytest.mark.parametrize("size", [(96, 80), (31, 27), (150, 131)])
def test_on_a_smooth_picture_rounding_is_not_taken_for_a_filter_or_a_shift(pixoracle, size):
    src = numpy.asarray(ramp("src.png"))
    exact = cv2.resize(src.astype(float), size)
    for pixels in (cv2.resize(src, size), (exact + 1e-4).astype("uint8")):
        Image.fromarray(pixels).save("a.png")
        best = matches(pixoracle, "--src src.png --actual a.png")[0]
        assert best["filter"] == "bilinear" or "--filter bilinear" in best["alike"]
        assert "translate" not in best and best["light"] == "stored"


def test_suggested_flags_keep_the_format(pixoracle):
    noise("src.png", "RGBA", (40, 30))
    pixoracle.run("render --format rgb --filter cubic --size 61x47 --src src.png -o a.png")
    files = "--src src.png --actual a.png"
    [entry] = pixoracle.results(f"compare --op scale --format rgb {files}", 1)
    pixoracle.run(f"compare {entry['suggested_flags']} {files}")
    pixoracle.run(f"compare --op scale --format rgb {entry['suggested_flags']} {files}")
