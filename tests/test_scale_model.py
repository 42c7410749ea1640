"""`render --op scale` against an independent model, on tiny seeded images with seeded options."""
import random
from fractions import Fraction

import pytest
from PIL import Image

from scale_model import MARGIN_EDGES, REPEATING_EDGES, WIDENED, Options, scale

FILTERS = ("nearest", "area", "bilinear", "cubic", "lanczos", "pixops-bilinear", "pixops-hyper",
           "hyper", "trilinear", "bc", "mitchell", "b-spline", "box", "hamming", "gaussian",
           "mks2013")
EDGES = ("clamp", "renormalize", "zero", *MARGIN_EDGES, *REPEATING_EDGES)
WITH_ALPHA = ("rgba", "bgra", "argb", "abgr")
COLOUR_FORMATS = (*WITH_ALPHA, "rgbx", "bgrx", "rgb", "bgr", "xrgb", "xbgr")
CASES_EACH = 2


def draw_image(rng, size, pixel_format):
    """Few distinct levels make ties, overshoot and clear pixels common."""
    palettes = (range(256), range(256), (0, 255), (0, 1, 2, 127, 128, 254, 255))
    levels = rng.choice(palettes)
    alphas = rng.choice((*palettes, (255,), (0, 0, 1))) if pixel_format in WITH_ALPHA else (255,)

    def pixel():
        colour = [rng.choice(levels) for _ in range(3)]
        return (*(colour[:1] * 3 if pixel_format == "gray" else colour), rng.choice(alphas))

    return [[pixel() for _ in range(size[0])] for _ in range(size[1])]


def draw_parameter(rng, filter_name):
    return {"cubic": Fraction(rng.choice(("-1/2", "-3/4", "-1", "0", "-0.6"))),
            "lanczos": rng.randint(1, 4),
            "bc": (Fraction(rng.randint(-3, 9), 7), Fraction(rng.randint(-2, 8), 5))
            }.get(filter_name)


def draw_options(rng, filter_name, edge, src_size, dst_format):
    def fraction(low, high):
        denominator = rng.choice((1, 2, 2, 3, 4, 7, 10, 1000))
        return Fraction(rng.randint(low * denominator, high * denominator), denominator)

    def colour():
        levels = [rng.randrange(256) for _ in range(3)]
        return tuple(levels[:1] * 3 if dst_format == "gray" else levels)

    size = (rng.randint(1, rng.choice((4, 9, 20))), rng.randint(1, 6))
    o = dict(size=size, filter=filter_name, edge=edge, dst_has_alpha=dst_format in WITH_ALPHA,
             align=rng.choice(("center", "center", "corner", "ends")),
             alpha=rng.choice(("straight", "independent")),
             blend=rng.choice(("src", "src", "over", "over-clear")),
             opacity=rng.choice((255, 255, 255, 0, 1, 128, rng.randrange(256))))
    o["parameter"] = draw_parameter(rng, filter_name)
    o["antialias"] = filter_name in WIDENED and rng.random() < 0.5
    if filter_name != "trilinear" and rng.random() < 0.3:
        other = rng.choice([name for name in FILTERS if name != "trilinear"])
        o["enlarge_filter"] = (other, draw_parameter(rng, other))
    if filter_name != "trilinear" and o["blend"] == "src" and rng.random() < 0.5:
        o["light"] = "linear"
    if rng.random() < 0.2:
        o["enlarge_align"] = rng.choice(("center", "corner", "ends"))
    may_move = "ends" not in (o["align"], o.get("enlarge_align"))
    if may_move and rng.random() < 0.5:
        o["zoom"] = tuple(max(fraction(0, rng.choice((1, 3))), Fraction(1, 5)) for _ in "xy")
    if may_move and rng.random() < 0.5:
        o["translate"] = (fraction(-2, 3), fraction(-1, 2))
    if edge == "padded":
        o["padding"] = tuple(rng.randint(0, side // 3) for side in src_size * 2)
    if o["blend"] != "src" and rng.random() < 0.25:
        o["checker"] = (rng.randint(1, 3), colour(), colour(), *rng.choices(range(-5, 6), k=2))
    if rng.random() < 0.2:
        x, y = rng.randrange(size[0]), rng.randrange(size[1])
        o["rect"] = (x, y, rng.randint(1, size[0] - x), rng.randint(1, size[1] - y))
    return Options(**o)


def flags(o):
    def listed(values):
        return ",".join(bytes(v).hex() if isinstance(v, tuple) else str(v) for v in values)

    def named(name, parameter):
        if parameter is None:
            return name
        return f"{name}:{listed(parameter) if name == 'bc' else parameter}"

    words = [f"--size {o.size[0]}x{o.size[1]} --align {o.align} --alpha {o.alpha}",
             f"--blend {o.blend} --opacity {o.opacity}",
             f"--filter {named(o.filter, o.parameter)} --light {o.light}",
             f"--edge {o.edge}" + (f":{listed(o.padding)}" if o.edge == "padded" else "")]
    if o.antialias:
        words.append("--antialias")
    if o.enlarge_filter:
        words.append(f"--enlarge-filter {named(*o.enlarge_filter)}")
    if o.enlarge_align:
        words.append(f"--enlarge-align {o.enlarge_align}")
    for name in ("zoom", "translate", "checker", "rect"):
        if any(getattr(o, name) or ()):
            words.append(f"--{name}={listed(getattr(o, name))}")
    return " ".join(words)


def save(name, rows):
    image = Image.new("RGBA", (len(rows[0]), len(rows)))
    image.putdata([pixel for row in rows for pixel in row])
    image.save(name)


def check_case(pixoracle, filter_name, edge, seed):
    rng = random.Random(f"{filter_name} {edge} {seed}")
    src_format, dst_format = (rng.choice(WITH_ALPHA + COLOUR_FORMATS) for _ in range(2))
    if rng.random() < 0.1:
        src_format = dst_format = "gray"
    src_size = (rng.randint(1, rng.choice((4, 12, 12))), rng.randint(1, 10))
    o = draw_options(rng, filter_name, edge, src_size, dst_format)
    src, dst = draw_image(rng, src_size, src_format), None
    save("src.png", src)
    command = (f"render --op scale --src src.png -o out.png --format {src_format} "
               f"--dst-format {dst_format} {flags(o)}")
    if rng.random() < 0.8:
        dst = draw_image(rng, o.size, dst_format)
        save("dst.png", dst)
        command += " --dst dst.png"
    expected = [pixel for row in scale(src, dst, o, src_format in WITH_ALPHA) for pixel in row]
    target = "scalar" if seed % 2 else "best"  # Their arithmetic differs.
    for subject in ("", f" --subject optimized --target {target}"):
        pixoracle.run(command + subject)
        with Image.open("out.png") as image:
            assert list(image.convert("RGBA").getdata()) == expected, (seed, command + subject)


@pytest.mark.unsanitized
@pytest.mark.parametrize("edge", EDGES)
@pytest.mark.parametrize("filter_name", FILTERS)
def test_render_matches_the_model(pixoracle, filter_name, edge):
    for seed in range(CASES_EACH):
        check_case(pixoracle, filter_name, edge, seed)


@pytest.mark.parametrize("options, narrow, wide", [
    (dict(filter="nearest", align="corner"), "0 40 255", "0 0 40 40 255 255 255 10"),
    (dict(filter="area"), "16 212 108", "0 16 40 212 255 255 108 10"),
    (dict(align="ends"), "0 255 10", "0 23 71 194 255 255 150 10"),
    (dict(antialias=True, edge="renormalize"), "17 207 115", "0 18 53 188 255 255 117 10"),
    (dict(filter="cubic", parameter=-1), "0 255 92", "0 0 56 190 255 255 117 0"),
    (dict(filter="lanczos", parameter=3), "0 255 81", "2 0 50 191 255 255 110 0"),
    (dict(filter="pixops-hyper"), "18 210 108", "1 18 62 188 255 243 117 13"),
    (dict(filter="hyper"), "9 230 112", "0 4 49 201 255 255 112 0"),
    (dict(filter="trilinear"), "45 170 130", "0 18 53 188 255 255 117 10"),
    (dict(filter="mitchell", antialias=True), "20 208 113", "0 11 59 191 255 249 116 7"),
    (dict(filter="b-spline"), "16 219 102", "4 21 77 177 242 221 121 32"),
    (dict(filter="box", antialias=True), "20 255 133", "0 0 40 255 255 255 10 10"),
    (dict(filter="hamming", antialias=True), "15 224 100", "0 14 41 225 255 255 98 10"),
    (dict(filter="gaussian", antialias=True), "31 191 111", "2 19 66 187 249 235 117 22"),
    (dict(filter="mks2013", antialias=True), "3 247 122", "0 0 45 206 255 255 110 0"),
    (dict(filter="cubic", antialias=True, parameter=-0.5, edge="wrap"),
     "0 225 110", "0 5 49 198 255 255 114 0"),
    (dict(filter="cubic", antialias=True, parameter=-0.5, edge="reflect"),
     "8 225 101", "0 5 49 198 255 255 113 0"),
    (dict(filter="cubic", antialias=True, parameter=-0.5, edge="mirror"),
     "2 222 126", "0 3 49 198 255 255 96 29"),
    (dict(filter="area", light="linear"), "23 232 170", "0 23 40 232 255 255 170 10"),
])
def test_the_model_gives_the_known_answers(options, narrow, wide):
    src = [[(level, level, level, 255) for level in (0, 40, 255, 255, 10)]] * 5
    for side, known in ((3, narrow), (8, wide)):
        row = scale(src, None, Options((side, side), **options))[0]
        assert " ".join(str(pixel[0]) for pixel in row) == known
