"""A program for --exec that ends on any request which 0.1 could not have sent it."""
import struct
import sys

DECLARATIONS = (b"name=blend op=modulate takes=format\n"
                b"name=scaler op=scale filter=nearest alpha=independent takes=format\n")
FORMATS = dict(enumerate(["rgba", "bgra", "argb", "abgr", "rgbx", "bgrx", "rgb", "bgr", "y"]))
FIELDS = 46


def read(size):
    data = sys.stdin.buffer.read(size)
    assert len(data) == size
    return data


def write(data):
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()


def plane(pixels, layout, channel):
    if channel == "a" and channel not in layout:
        return b"\xff" * (len(pixels) // len(layout))
    return pixels[layout.index(channel)::len(layout)]


def check_scale(options, src_size, dst_size):
    """It takes only the formats, so all else is as declared."""
    op, opacity, filter_, _, _, _, antialias, align, edge, *rest = options
    assert (op, opacity, filter_, antialias, align, edge) == (256, 255, 0, 0, 0, 0), options
    assert rest[:6] == [0, 0, 0, 0, 1, 0], options
    for (top, bottom), old, new in zip((rest[6:8], rest[8:10]), src_size, dst_size):
        assert min(bottom, old, new) > 0 and top * old == bottom * new, options
    assert rest[10] == rest[12] == 0 and rest[11] > 0 and rest[13] > 0, options
    assert rest[14:19] == [0, 0, *dst_size, 0], options


def nearest(src_size, dst_size):
    columns, rows = ([(2 * place + 1) * old // (2 * new) for place in range(new)]
                     for old, new in zip(src_size, dst_size))
    return [y * src_size[0] + x for y in rows for x in columns]


def answer(fields, seen):
    kernel, src_size, dst_size, options = fields[0], fields[2:4], fields[5:7], fields[14:FIELDS]
    src_layout, dst_layout = FORMATS[fields[1]], FORMATS[fields[4]]
    assert (src_layout == "y") == (dst_layout == "y")
    seen.write(f"format {fields[1]}\ndst_format {fields[4]}\n")
    src = read(len(src_layout) * src_size[0] * src_size[1])
    dst = bytearray(read(len(dst_layout) * dst_size[0] * dst_size[1]))
    if kernel == 0:
        assert options[:2] == (0, 255) and src_size == dst_size, fields
    else:
        assert kernel == 1
        check_scale(options, src_size, dst_size)
        if dst_size[0] * dst_size[1] > 4096:  # Python is slow
            return struct.pack("<ii", 1, 0)
        places = nearest(src_size, dst_size)
    for channel in dst_layout.replace("x", ""):
        above, under = plane(src, src_layout, channel), plane(dst, dst_layout, channel)
        dst[dst_layout.index(channel)::len(dst_layout)] = (
            [(s * d + 127) // 255 for s, d in zip(above, under)] if kernel == 0
            else [above[place] for place in places])
    return struct.pack("<ii", 0, 0) + dst


def main():
    write(b"PXO1" + struct.pack("<i", len(DECLARATIONS)) + DECLARATIONS)
    with open("seen.txt", "a", buffering=1) as seen:
        while header := sys.stdin.buffer.read(8):
            magic, count = struct.unpack("<4si", header)
            assert magic == b"PXOQ" and count >= FIELDS, header
            write(b"PXOA" + answer(struct.unpack(f"<{count}i", read(4 * count)), seen))


if __name__ == "__main__":
    main()
