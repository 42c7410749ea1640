"""Our kernels beside the libraries, through `pixoracle bench`. Prints the table of the docs.

    benchmarks/peers.py build/pixoracle [WORDS]     only the rows that hold these words
"""
import json
import subprocess
import sys
from typing import Any

FULL_HD = "--size 1920x1080"
UP = "--from 800x600 --size 1024x768"
LINEAR = "libyuv pixman opencv --filter bilinear --alpha independent"
AREA = "opencv --filter area --alpha independent --from 4000x3000"
ROWS = [
    ("over-straight, 1920x1080", f"gdk-pixbuf pillow --op over-straight {FULL_HD}"),
    ("over-premul, 1920x1080", f"libyuv pixman --op over-premul {FULL_HD}"),
    ("over-premul, 256x256", "libyuv pixman --op over-premul --size 256x256"),
    ("over-opaque, 1920x1080", f"sdl --op over-opaque {FULL_HD}"),
    ("premultiply, 1920x1080", f"libyuv --op premultiply {FULL_HD}"),
    ("unpremultiply, 1920x1080", f"libyuv --op unpremultiply {FULL_HD}"),
    ("nearest, 800x600 to 1024x768", f"libyuv opencv --filter nearest {UP}"),
    ("bilinear, independent alpha, the same", f"{LINEAR} {UP}"),
    ("bilinear, 797x601 to 1021x769", f"{LINEAR} --from 797x601 --size 1021x769"),
    ("bilinear, 1920x1080 to 1280x720", f"{LINEAR} --from 1920x1080 --size 1280x720"),
    ("cubic:-3/4, independent alpha, 800x600 to 1024x768",
     f"opencv --filter cubic:-3/4 --alpha independent {UP}"),
    ("pixops-bilinear, straight alpha, the same",
     f"gdk-pixbuf --filter pixops-bilinear --format rgba {UP}"),
    ("pixops-bilinear, blended onto RGB",
     f"gdk-pixbuf --filter pixops-bilinear --blend over --dst-format rgb {UP}"),
    ("area, 4000x3000 to 850x638", f"{AREA} --size 850x638"),
    ("area, 4000x3000 to 40x30", f"{AREA} --size 40x30"),
    ("antialiased lanczos, RGB, 4000x3000 to 850x638",
     "pillow --filter lanczos --antialias --format rgb --from 4000x3000 --size 850x638"),
]


def row(program: str, work: str, arguments: str) -> str:
    command = [program, "bench", "optimized", *arguments.split(), "--target", "best", "--json"]
    results: list[dict[str, Any]] = json.loads(subprocess.check_output(command))["results"]

    def speeds(content: str) -> tuple[dict[str, float], dict[str, Any], float]:
        timed = [result for result in results if result["content"] == content]
        ours = [result for result in timed if result["subject"] == "optimized"]
        if any(result["misrounded"] for result in ours):
            sys.exit(f"our kernel misrounds: {work}")
        peers = [result for result in timed if result["subject"] not in ("optimized", "copy")]
        peer = max(peers, key=lambda result: float(result["mpixels_per_s"]))
        ratios = {one["target"]: one["mpixels_per_s"] / peer["mpixels_per_s"] for one in ours}
        return ratios, peer, timed[-1]["mpixels_per_s"] / peer["mpixels_per_s"]

    noise, peer, copy = speeds("noise")
    best = next(iter(noise.values()))
    cells = [work, peer["subject"].split("/")[0], f"{peer['misrounded'] / peer['samples']:.1%}",
             f"{best * peer['mpixels_per_s']:.{1 if best * peer['mpixels_per_s'] < 10 else 0}f}",
             f"**{best:.2f}**", f"{copy:.2f}",
             f"{next(iter(speeds('picture')[0].values())):.2f}"]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    print("| work | fastest peer | it misrounds | ours, Mpixel/s | ratio | a copy | picture |"
          "\n" + "| --- " * 7 + "|")
    for work, arguments in ROWS:
        if " ".join(sys.argv[2:]) in work:
            print(row(sys.argv[1], work, arguments), flush=True)


if __name__ == "__main__":
    main()
