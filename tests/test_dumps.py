"""Raw dumps, and PGM, PPM and PAM."""
import struct
from pathlib import Path

import pytest
from PIL import Image

FILL = "--op lerp --format rgb565 --solid --src white.bin --dst under.raw --mask-image mask.raw"


def dump(name, *words):
    Path(name).write_bytes(struct.pack(f"<{len(words)}H", *words))


@pytest.fixture
def screen(pixoracle):
    dump("white.bin", 0xFFFF)
    dump("under.raw", 0, 0, 0)
    Path("mask.raw").write_bytes(bytes([0, 50, 255]))


def test_a_framebuffer_goes_in_and_out_as_it_is(pixoracle, screen):
    pixoracle.run(f"render {FILL} --size 3x1 -o out.raw")
    assert Path("out.raw").read_bytes() == struct.pack("<3H", 0, 6 << 11 | 12 << 5 | 6, 0xFFFF)
    pixoracle.run(f"compare {FILL} --size 3x1 --actual out.raw --contract exact")
    dump("low.raw", 0, 6 << 11 | 11 << 5 | 6, 0xFFFF)
    [entry] = pixoracle.results(f"compare {FILL} --size 3x1 --actual low.raw", 1)
    assert entry["counterexamples"][0]["exact"] == "210/17"
    [entry] = pixoracle.results("diff out.raw low.raw --format rgb565 --size 3x1", 1)
    assert entry["channels"]["g"]["min_error"] == -1


def test_a_png_holds_a_narrow_level_in_its_top_bits(pixoracle, screen):
    pixoracle.run(f"render {FILL} --size 3x1 -o out.png")
    assert Image.open("out.png").getpixel((1, 0))[:3] == (49, 49, 49)  # 6/31 and 12/63
    Image.frombytes("RGB", (3, 1), bytes([7, 3, 7, 48, 51, 55, 248, 252, 248])).save("top.png")
    pixoracle.run(f"compare {FILL} --actual top.png --contract exact")


@pytest.mark.parametrize("size, cause", [
    ("--size 2x2", "it has 6 bytes, but 2x2 in rgb565 needs 8"),
    ("--size 2x1", "it has 6 bytes, but 2x1 in rgb565 needs 4"),
    ("", "--size"),
])
def test_a_dump_of_another_length_is_refused(pixoracle, screen, size, cause):
    assert cause in pixoracle.refusal(f"render {FILL} {size} -o out.raw")


@pytest.mark.parametrize("content, pixels", [
    (b"P5 2 1 255\n\x0a\x20", [(10, 10, 10, 255), (32, 32, 32, 255)]),
    (b"P2\r\n# a comment\r\n2 1\r\n3\r\n1 3\r\n", [(85, 85, 85, 255), (255, 255, 255, 255)]),
    (b"P3 1 1 255 1 2 3", [(1, 2, 3, 255)]),
    (b"P6\n1 1\n65535\n\x00\x00\x80\x80\xff\xff", [(0, 128, 255, 255)]),
    (b"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n\1\2\3\4",
     [(1, 2, 3, 4)]),
    (b"P7\nDEPTH 2\nHEIGHT 1\nWIDTH 1\nMAXVAL 255\nENDHDR\n\7\10", [(7, 7, 7, 8)]),
])
def test_each_kind_of_pnm_is_read(pixoracle, content, pixels):
    Path("in.pnm").write_bytes(content)
    pixoracle.run("render --op convert --src in.pnm -o out.png")
    assert list(Image.open("out.png").convert("RGBA").getdata()) == pixels


@pytest.mark.parametrize("content", [
    b"P6 2 2 255\n\0\0\0", b"P6 2", b"P5 0x1 1 255\n\0", b"P5 1 1 0\n\0", b"P2 1 1 3 4",
    b"P6 99999999 99999999 255\n", b"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 9\nMAXVAL 255\nENDHDR\n"])
def test_a_broken_pnm_is_refused(pixoracle, content):
    Path("in.ppm").write_bytes(content)
    assert "in.ppm" in pixoracle.refusal("render --op convert --src in.ppm -o out.png")


def test_pnm_is_written(pixoracle):
    Image.new("RGBA", (2, 1), (9, 9, 9, 4)).save("in.png")
    for name, format in (("out.ppm", "rgb"), ("out.pgm", "gray")):
        pixoracle.run(f"render --op convert --format {format} --src in.png -o {name}")
        assert Image.open(name).convert("RGB").getpixel((1, 0)) == (9, 9, 9)
    pixoracle.run("render --op convert --src in.png -o out.pam")
    assert Path("out.pam").read_bytes().endswith(b"ENDHDR\n" + bytes([9, 9, 9, 4] * 2))
