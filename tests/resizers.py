"""Runs the resizers that people use, from Debian's packages, on PNG files."""
import random
import subprocess
from pathlib import Path

import cv2
import numpy
import pytest
from PIL import Image

ICONS = [path for size in ("512x512", "256x256", "96x96", "48x48")
         for path in sorted(Path("/usr/share/icons/Adwaita", size).glob("places/*trash*.png"))]


def noise(name, mode, size):
    samples = random.Random(name).randbytes(len(mode) * size[0] * size[1])
    Image.frombytes(mode, size, samples).save(name)
    return name


def icon(name):
    if not ICONS:
        pytest.skip("this adwaita-icon-theme has no PNG of a trash can")
    Image.open(ICONS[0]).convert("RGBA").resize((96, 96), Image.LANCZOS).save(name)
    return name


def run(*words):
    subprocess.run(words, check=True, capture_output=True)


# Each takes the filter's name in that program, or None for its default.

def imagemagick(src, out, size, name):
    run("convert", src, *(("-filter", *name.split()) if name else ()), "-resize",
        "{}x{}!".format(*size), "-depth", "8", f"PNG32:{out}")


def libvips(src, out, size, name):
    width, height = Image.open(src).size
    run("vips", "resize", src, out, str(size[0] / width), "--vscale", str(size[1] / height),
        *(("--kernel", name) if name else ()))


def ffmpeg(src, out, size, name):
    run("ffmpeg", "-y", "-nostdin", "-i", src, "-vf",
        "scale={}:{}".format(*size) + (f":flags={name}" if name else ""), out)


def pillow(src, out, size, name):
    Image.open(src).resize(size, *((getattr(Image, name),) if name else ())).save(out)


def opencv(src, out, size, name):
    options = {"interpolation": getattr(cv2, name)} if name else {}
    Image.fromarray(cv2.resize(numpy.asarray(Image.open(src)), size, **options)).save(out)


def cairo_paint(src, out, size, name):
    import cairo  # only the slow tests install it
    source = cairo.ImageSurface.create_from_png(src)
    surface = cairo.ImageSurface(cairo.FORMAT_ARGB32, *size)
    context = cairo.Context(surface)
    context.scale(size[0] / source.get_width(), size[1] / source.get_height())
    context.set_source_surface(source)
    if name:
        context.get_source().set_filter(getattr(cairo, name))
    context.paint()
    surface.write_to_png(out)


# The filters that each shares with us: its name, and ours when reducing and when enlarging.
SHARED_FILTERS = {
    imagemagick: [("Point", "nearest"), ("Box", "box"), ("Triangle", "bilinear"),
                  ("Catrom", "cubic:-1/2"), ("Hermite", "cubic:0"), ("Mitchell", "mitchell"),
                  ("Spline", "b-spline"), ("Gaussian", "gaussian"), ("Lanczos", "lanczos:3"),
                  ("Lanczos2", "lanczos:2")],
    libvips: [("nearest", "nearest"), ("linear", "bilinear"), ("cubic", "cubic:-1/2"),
              ("mitchell", "mitchell", "cubic:-1/2"), ("lanczos2", "lanczos:2", "cubic:-1/2"),
              ("lanczos3", "lanczos:3", "cubic:-1/2")],
    ffmpeg: [("neighbor", "nearest"), ("bilinear", "bilinear"), ("bicubic", "cubic:-3/5"),
             ("area", "area", "bilinear"), ("lanczos", "lanczos:3")],
    pillow: [("NEAREST", "nearest"), ("BOX", "box"), ("BILINEAR", "bilinear"),
             ("HAMMING", "hamming"), ("BICUBIC", "cubic:-1/2"), ("LANCZOS", "lanczos:3")],
    opencv: [("INTER_NEAREST", "nearest"), ("INTER_LINEAR", "bilinear"), ("INTER_AREA", "area"),
             ("INTER_CUBIC", "cubic:-3/4"), ("INTER_LANCZOS4", "lanczos:4")],
    cairo_paint: [("FILTER_NEAREST", "nearest"), ("FILTER_BILINEAR", "bilinear"),
                  ("FILTER_GOOD", "area", "bilinear"), ("FILTER_BEST", "cubic:-1/2", None)],
}
