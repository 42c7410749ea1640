"""Pillow's blends and resizes, served over the protocol of docs/protocol.md."""
import struct
import sys
import time
from typing import BinaryIO, Callable

import PIL
from PIL import Image, ImageChops

Kernel = Callable[[Image.Image, Image.Image, int], Image.Image]  # source, destination, opacity
MODES = {0: "RGBA", 6: "RGB"}


def paste(src: Image.Image, dst: Image.Image, opacity: int) -> Image.Image:
    dst.paste(src, mask=Image.new("L", src.size, opacity))
    return dst


def resize(resample: str) -> Kernel:
    return lambda src, dst, _: src.resize(dst.size, getattr(Image, resample))


def list_kernels() -> list[tuple[str, str, Kernel]]:
    kernels: list[tuple[str, str, Kernel]] = [
        ("name=alpha-composite op=over-straight", "alpha_composite",
         lambda src, dst, _: Image.alpha_composite(dst, src)),
        ("name=paste op=lerp", "paste with a mask", paste),
        ("name=multiply op=modulate", "ImageChops.multiply",
         lambda src, dst, _: ImageChops.multiply(src, dst)),
        ("name=premultiply op=premultiply", "convert to RGBa",
         lambda src, dst, _: src.convert("RGBa")),
        ("name=unpremultiply op=unpremultiply", "convert from RGBa",
         lambda src, dst, _: src.convert("RGBA")),
        ("name=nearest op=scale filter=nearest", "resize, NEAREST", resize("NEAREST")),
    ]
    for name, ours in [("bilinear", "bilinear"), ("bicubic", "cubic"), ("lanczos", "lanczos"),
                       ("box", "box"), ("hamming", "hamming")]:
        for mode in ["rgb", "rgba"]:
            kernels.append((f"name={name}-{mode} op=scale filter={ours} antialias=yes "
                            f"edge=renormalize format={mode}",
                            f"resize, {name.upper()}", resize(name.upper())))
    return kernels


def read_image(requests: BinaryIO, code: int, width: int, height: int) -> Image.Image:
    mode = MODES[code]
    pixels = requests.read(width * height * len(mode))
    return Image.frombytes(mode, (width, height), pixels) if pixels else Image.new(mode, (0, 0))


def serve(requests: BinaryIO, replies: BinaryIO) -> None:
    kernels = list_kernels()
    table = "".join(f"{line} about='{PIL.__version__}: {call}'\n" for line, call, _ in kernels)
    replies.write(b"PXO1" + struct.pack("<i", len(table)) + table.encode())
    replies.flush()
    while header := requests.read(8):
        count = struct.unpack("<4si", header)[1]
        fields = struct.unpack(f"<{count}i", requests.read(4 * count))
        src = read_image(requests, *fields[1:4])
        dst = read_image(requests, *fields[4:7])
        declaration, _, kernel = kernels[fields[0]]
        if "op=unpremultiply" in declaration and dst.width:
            src = Image.frombytes("RGBa", src.size, src.tobytes())
        start = time.perf_counter_ns()
        result = kernel(src, dst, fields[15]) if dst.width else None
        message = f"nanoseconds={time.perf_counter_ns() - start + 1}".encode()
        pixels = result.tobytes() if result else b""
        replies.write(b"PXOA" + struct.pack("<ii", 0, len(message)) + message + pixels)
        replies.flush()


if __name__ == "__main__":
    serve(sys.stdin.buffer, sys.stdout.buffer)
