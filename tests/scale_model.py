"""Scaling as docs/scaling.md defines it, one pixel at a time, in fractions.

It was written from the definition and shares nothing with the C++, so that each checks the other.
An image is a list of rows of (r, g, b, a); a format without alpha has a = 255.
"""
import math
from dataclasses import dataclass, replace
from fractions import Fraction

HALF = Fraction(1, 2)
CLEAR = (0, 0, 0, 0)
IRRATIONAL = ("lanczos", "hyper", "hamming", "gaussian")  # These are evaluated in floats.
WIDENED = ("bilinear", "cubic", "lanczos", "bc", "mitchell", "b-spline", "box", "hamming",
           "gaussian", "mks2013")
NAMED_CUBICS = {"mitchell": (Fraction(1, 3), Fraction(1, 3)), "b-spline": (1, 0)}
REPEATING_EDGES = ("wrap", "reflect", "mirror")
MARGIN_EDGES = ("no-write", "fill-zero", "op-nearest", "extend", "padded")


@dataclass(frozen=True)
class Options:
    size: tuple
    filter: str = "bilinear"
    parameter: object = None  # Cubic's A, lanczos's N, or bc's B and C.
    antialias: bool = False
    align: str = "center"
    zoom: tuple = None
    translate: tuple = (0, 0)
    edge: str = "clamp"
    padding: tuple = (0, 0, 0, 0)  # Left, top, right, bottom.
    alpha: str = "straight"
    blend: str = "src"
    opacity: int = 255
    checker: tuple = None  # Size, first colour, second colour, x, y.
    rect: tuple = None
    dst_has_alpha: bool = True
    enlarge_filter: tuple = None  # A filter and its parameter.
    enlarge_align: str = None
    light: str = "stored"
    slack: float = 0  # How near a half is a tie. `scale` sets it.


def clamp(value, low=0, high=255):
    return min(max(value, low), high)


def to_bytes(values, o):
    return tuple(clamp(math.floor(value + HALF + o.slack)) for value in values)


def sinc(v):
    return math.sin(math.pi * v) / (math.pi * v) if v else 1.0


def decoded(level):
    c = level / 255
    return 255 * (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4)


def encoded(light):
    share = light / 255
    return 255 * (12.92 * share if share <= 0.0031308 else 1.055 * share ** (1 / 2.4) - 0.055)


def pixel_read(i, length, edge):
    if edge not in REPEATING_EDGES:
        return clamp(i, 0, length - 1)
    ahead = list(range(length))
    cycle = ahead + {"wrap": [], "reflect": ahead[::-1], "mirror": ahead[-2:0:-1]}[edge]
    return cycle[i % len(cycle)]


def tent_integral(v):
    """The area under the tent, left of v."""
    v = Fraction(clamp(v, -1, 1))
    return (1 + v) ** 2 / 2 if v < 0 else 1 - (1 - v) ** 2 / 2


class Axis:
    def __init__(self, o, which, length):
        self.zoom = Fraction(o.zoom[which]) if o.zoom else Fraction(o.size[which], length)
        if self.zoom > 1:
            name, parameter = o.enlarge_filter or (o.filter, o.parameter)
            o = replace(o, filter=name, parameter=parameter, align=o.enlarge_align or o.align)
        self.o, self.length, self.dst_length = o, length, o.size[which]
        self.shift = Fraction(o.translate[which])
        self.reach = HALF / self.zoom  # Half of the footprint.
        self.filter = "bilinear" if o.filter == "trilinear" else o.filter
        if o.filter == "pixops-bilinear":
            self.filter = "bilinear" if self.zoom > 1 else "area"
        widened = o.filter == "hyper" or (o.antialias and o.filter in WIDENED)
        self.stretch = max(1, 1 / self.zoom) if widened else 1
        self.radius = self.stretch * {
            "nearest": HALF, "bilinear": 1, "cubic": 2, "hyper": 2, "lanczos": o.parameter,
            "bc": 2, "mitchell": 2, "b-spline": 2, "box": HALF, "hamming": 1, "gaussian": 2,
            "mks2013": 5 * HALF, "area": HALF + self.reach,
            "pixops-hyper": 1 + self.reach}[self.filter]
        self.margins = [max(self.radius - HALF, side) for side in o.padding[which::2]]

    def point(self, x):
        if self.o.align == "ends":
            return HALF + Fraction(x * (self.length - 1), max(1, self.dst_length - 1))
        if self.o.align == "corner":
            return (x - self.shift) / self.zoom + (0 if self.filter == "nearest" else HALF)
        return (x + HALF - self.shift) / self.zoom

    def is_inner(self, u):
        return self.margins[0] <= u < self.length - self.margins[1]

    def weight(self, u, i):
        v = u - i - HALF
        r = abs(v) / self.stretch
        if self.filter == "nearest":
            return Fraction(i == math.floor(u))
        if self.filter == "area":
            return max(0, min(u + self.reach, i + 1) - max(u - self.reach, i))
        if self.filter == "pixops-hyper":
            return tent_integral(v + self.reach) - tent_integral(v - self.reach)
        if self.filter == "box":
            return Fraction(-self.radius <= v < self.radius)
        if abs(v) >= self.radius:
            return 0
        if self.filter in ("bc", *NAMED_CUBICS):
            b, c = NAMED_CUBICS.get(self.filter, self.o.parameter)
            if r < 1:
                return ((12 - 9*b - 6*c) * r**3 + (12*b + 6*c - 18) * r**2 + 6 - 2*b) / 6
            return ((-b - 6*c) * r**3 + (6*b + 30*c) * r**2 - (12*b + 48*c) * r + 8*b + 24*c) / 6
        if self.filter == "hamming":
            return sinc(r) * (0.54 + 0.46 * math.cos(math.pi * r))
        if self.filter == "gaussian":
            return math.exp(-2 * r * r)
        if self.filter == "mks2013":
            if r < HALF:
                return Fraction(17, 16) - 7 * r**2 / 4
            return (4 * r**2 - 11 * r + 7) / 4 if r < 3 * HALF else -(r - 5 * HALF) ** 2 / 8
        if self.filter == "bilinear":
            return 1 - r
        if self.filter == "cubic":
            a = self.o.parameter
            return 1 - (a + 3) * r**2 + (a + 2) * r**3 if r <= 1 else a * (r - 1) * (r - 2) ** 2
        if self.filter == "lanczos":
            return sinc(r) * sinc(r / self.o.parameter)
        y = math.pi**2 * r / 5
        return sinc(r) * y / math.sinh(y) if r else 1.0

    def taps(self, u, length):
        """Normalised weights by pixel, in a level whose side is `length`."""
        u = u * length / self.length
        weights, total = {}, Fraction(0)
        for i in range(math.floor(u - self.radius) - 1, math.ceil(u + self.radius) + 1):
            inside, weight = 0 <= i < length, self.weight(u, i)
            if inside or self.o.edge != "renormalize":
                total += weight
            if weight and (inside or self.o.edge not in ("renormalize", "zero")):
                read = pixel_read(i, length, self.o.edge)
                weights[read] = weights.get(read, 0) + weight
        if abs(total) <= (1e-9 if self.filter in IRRATIONAL else 0):
            return {}
        return {i: weight / total for i, weight in weights.items()}


def mipmaps(src, zoom_x, zoom_y, o):
    """The levels that trilinear mixes, each with its share."""
    rho = 1 / (zoom_x * zoom_y)
    while rho > 1 and (len(src[0]), len(src)) != (1, 1):
        size = (max(1, len(src[0]) // 2), max(1, len(src) // 2))
        smaller = scale(src, None, Options(size, filter="area", alpha=o.alpha))
        if rho < 4:
            return [(src, 1 - (rho - 1) / 3), (smaller, (rho - 1) / 3)]
        src, rho = smaller, rho / 4
    return [(src, 1)]


def filtered(levels, across, down, u, v, o):
    """The sample at (u, v): clamped, but not rounded."""
    sums = [Fraction(0)] * 4
    for image, share in levels:
        columns = across.taps(u, len(image[0]))
        for j, row_weight in down.taps(v, len(image)).items():
            for i, column_weight in columns.items():
                weight, pixel = share * row_weight * column_weight, image[j][i]
                if across.filter == down.filter == "nearest":
                    return pixel  # Whole, even when it is clear.
                for c in range(4):
                    by_alpha = pixel[3] if c < 3 and o.alpha == "straight" else 1
                    value = decoded(pixel[c]) if c < 3 and o.light == "linear" else pixel[c]
                    sums[c] += weight * (value * by_alpha)
    *colour, alpha = sums
    if o.alpha == "straight":
        if alpha <= o.slack:
            return CLEAR
        colour = [c / alpha for c in colour]
    encode = encoded if o.light == "linear" else clamp
    return [encode(clamp(value)) for value in colour] + [clamp(alpha)]


def blend(sample, under, o):
    """The unrounded result of putting `sample` on the pixel `under`."""
    (*s, sa), (*d, da) = sample, under
    if o.blend == "src":
        if o.dst_has_alpha or o.alpha == "independent":
            return sample
        return [c * sa * Fraction(1, 255) for c in s] + [255]
    g = Fraction(o.opacity, 255)
    a = g * sa / 255
    b = (1 - a) * da / 255
    if o.alpha == "independent":
        return [g * min(s[c], sa) + (1 - a) * d[c] for c in range(3)] + [255 * (a + b)]
    if a + b == 0:
        return CLEAR if o.blend == "over-clear" else under
    return [(a * s[c] + b * d[c]) / (a + b) for c in range(3)] + [255 * (a + b)]


def board(checker, x, y):
    size, first, second, left, top = checker
    return (*(second if ((x + left) // size + (y + top) // size) % 2 else first), 255)


def scale(src, dst, o, src_has_alpha=True):
    """The destination afterwards. Without `dst`, it starts as zero bytes."""
    across, down = Axis(o, 0, len(src[0])), Axis(o, 1, len(src))
    if o.light == "linear" or across.filter in IRRATIONAL or down.filter in IRRATIONAL:
        o = replace(o, slack=1e-9)
    levels = mipmaps(src, across.zoom, down.zoom, o) if o.filter == "trilinear" else [(src, 1)]
    left, top, width, height = o.rect or (0, 0, *o.size)

    def sample(x, y):
        """None where the pixel stays unwritten."""
        u, v = across.point(x), down.point(y)
        if not (left <= x < left + width and top <= y < top + height):
            return None
        if o.edge in MARGIN_EDGES:
            if not (0 <= u < across.length and 0 <= v < down.length):
                return None
            if o.edge != "extend" and not (across.is_inner(u) and down.is_inner(v)):
                return {"fill-zero": CLEAR if src_has_alpha else (0, 0, 0, 255),
                        "op-nearest": src[math.floor(v)][math.floor(u)]}.get(o.edge)
        return filtered(levels, across, down, u, v, o)

    def pixel(x, y):
        result = dst[y][x] if dst else CLEAR
        if not o.dst_has_alpha:
            result = (*result[:3], 255)
        top_pixel = sample(x, y)
        if top_pixel is not None and o.checker:
            result = blend(top_pixel, board(o.checker, x, y), replace(o, blend="over"))
        elif top_pixel is not None:
            result = blend(top_pixel, result, o)
        return to_bytes(result if o.dst_has_alpha else (*result[:3], 255), o)

    return [[pixel(x, y) for x in range(o.size[0])] for y in range(o.size[1])]
