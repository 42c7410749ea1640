#!/usr/bin/env python3
"""Writes the tables of docs/libraries.md from the results recorded in docs/libraries.json.

    scripts/audit.py                              only writes the tables
    scripts/audit.py build/pixoracle [WORD ...]   first records the rows that hold any word, or all
"""
import json
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterable, NamedTuple

PAGE = Path(__file__).resolve().parent.parent / "docs/libraries.md"
RECORD = PAGE.with_suffix(".json")

LIBRARIES = {"gdk-pixbuf": "gdk-pixbuf", "pixman": "pixman", "libyuv": "libyuv", "sdl": "SDL",
             "qt": "Qt", "opencv": "OpenCV", "swscale": "libswscale", "zimg": "zimg",
             "pillow": "Pillow"}


def kernels(prefix: str, names: str) -> list[str]:
    return [f"{prefix}/{name}" for name in names.split()]


# A row is named by the words that `pixoracle check` takes for it.
BLENDS = [
    *kernels("gdk-pixbuf/blend", "bilinear-rgbx bilinear-rgb nearest-rgb nearest-rgba"),
    "pixman/over", "libyuv/blend --target simd", "libyuv/attenuate --target simd",
    "libyuv/unattenuate --target simd", "libyuv/unattenuate --target c",
    *kernels("sdl", "blit-xrgb blit-argb"), *kernels("opencv", "premultiply unpremultiply"),
    *kernels("pillow", "alpha-composite paste multiply premultiply unpremultiply")]
MASKS = [
    "pixman/over --mask a8", *kernels("pixman", "r5g6b5/over narrow widen a8/in a8/plus"),
    *kernels("sdl", "blit-565 fade-565 narrow"), "qt/over-rgb16",
    "libyuv/blend-plane --target simd", "libyuv/add --target simd"]
OPERATORS = ("clear src dst plus in dst-in out dst-out over dst-over atop dst-atop xor multiply "
             "screen darken lighten difference hard-light overlay exclusion color-dodge color-burn "
             "soft-light").split()
SCALERS = {
    "gdk-pixbuf": kernels("gdk-pixbuf/scale", "nearest-rgb tiles-rgb tiles-rgba bilinear-rgb "
                          "bilinear-rgba hyper-rgb hyper-rgba"),
    "pixman": kernels("pixman", "nearest bilinear bilinear-pad"),
    "libyuv": [f"{name} --target simd"
               for name in kernels("libyuv", "nearest bilinear-down bilinear-up")],
    "sdl": kernels("sdl", "stretch stretch-linear"),
    "opencv": kernels("opencv", "nearest area linear cubic lanczos4"),
    "swscale": kernels("swscale", "point point-accurate area area-accurate bilinear "
                       "bilinear-accurate bicubic bicubic-accurate lanczos lanczos-accurate"),
    "zimg": kernels("zimg", "point bilinear catmull-rom mitchell lanczos"),
    "pillow": kernels("pillow", "nearest box-rgb box-rgba bilinear-rgb bilinear-rgba hamming-rgb "
                      "hamming-rgba bicubic-rgb bicubic-rgba lanczos-rgb lanczos-rgba"),
}
ROWS = [*BLENDS, *MASKS,
        *(f"{library}/{name} --brief" for library in ("pixman", "qt") for name in OPERATORS),
        *(row for rows in SCALERS.values() for row in rows)]
# The quick effort would only sample these.
LARGE_DOMAINS = {"gdk-pixbuf/blend/nearest-rgba", "pillow/alpha-composite", "pixman/over --mask a8"}


class Outcome(NamedTuple):
    """Counts are of the red channel, or the only one. Errors are of any channel and any part."""
    version: str
    cpu: str
    call: str
    exhaustive: bool
    samples: int
    misrounded: int
    lowest: float
    highest: float
    example: str
    findings: list[str]


def this_cpu(row: str) -> str:
    """Libraries choose their code by the instruction set, and each code rounds in its own way."""
    flags = Path("/proc/cpuinfo").read_text().split()
    # In the recorded versions, no other library holds an AVX-512 instruction.
    wider = ["avx512bw"] if row.startswith(("opencv/", "zimg/")) else []
    widest = next((flag for flag in (*wider, "avx2", "ssse3") if flag in flags), "")
    return f"{platform.machine()} {widest}".strip()


def version_and_call(program: str, row: str) -> tuple[str, str]:
    subject = row.split()[0]
    listed = subprocess.check_output([program, "list"], text=True)
    found = re.search(rf"^ +{subject} +\S+ +(\S+): (.*)", listed, re.MULTILINE)
    if found is None:
        raise LookupError(f"`pixoracle list` has no {subject}; install its library and build again")
    return found[1], found[2]


def example_text(example: dict[str, Any]) -> str:
    params = example.get("params", {})
    if "from" in params:
        inputs = f"{params['from']} to {params['size']}"
    else:
        inputs = " ".join(f"{name}={level}" for name, level in example["inputs"].items())
    return f"{inputs}: {example['got']} for {example['expected']}"


def measure(program: str, row: str) -> Outcome:
    version, call = version_and_call(program, row)
    effort = "normal" if row in LARGE_DOMAINS or row.endswith("--brief") else "quick"
    with tempfile.TemporaryDirectory() as report:
        done = subprocess.run([program, "check", *row.split(), "--effort", effort, "--json",
                               "--out", report], stdout=subprocess.PIPE)
    if done.returncode not in (0, 1):
        raise RuntimeError(f"pixoracle check {row} exited with {done.returncode}")
    [entry] = json.loads(done.stdout)["results"]
    channels = entry["channels"]
    counted = next(channels[name] for name in ("r", "gray", "a") if name in channels)
    tallies = [tally for part in (entry, *entry["parts"])
               for tally in part.get("channels", {}).values()]
    examples = entry["counterexamples"]
    # A part's figures are listed only if it stands out, but its worst sample always is.
    errors = [tally[end] for tally in tallies for end in ("min_error", "max_error")]
    errors += [example["error"] for example in examples]
    return Outcome(version, this_cpu(row), call, entry["exhaustive"], counted["samples"],
                   counted["misrounded"], min(errors), max(errors),
                   example_text(examples[0]) if examples else "",
                   [finding["kind"] for finding in entry["findings"]])


def load_record() -> dict[str, Outcome]:
    return {row: Outcome(**fields) for row, fields in json.loads(RECORD.read_text()).items()}


def save_record(record: dict[str, Outcome]) -> None:
    lines = [f"{json.dumps(row)}: {json.dumps(record[row]._asdict())}"
             for row in ROWS if row in record]
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def table(headings: list[str], rows: Iterable[list[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def share(outcome: Outcome) -> str:
    return f"{100 * outcome.misrounded / outcome.samples:.3g}%"


def is_right(outcome: Outcome) -> bool:
    return not outcome.example and not outcome.findings


def kernel_table(record: dict[str, Outcome], rows: list[str], with_counts: bool) -> str:
    def cells(row: str, outcome: Outcome) -> list[str]:
        count = share(outcome)
        if with_counts:
            count = (f"{outcome.misrounded:,} of {outcome.samples:,}"
                     + ("" if outcome.exhaustive else " sampled")
                     + (f" ({count})" if outcome.misrounded else ""))
        error = "" if is_right(outcome) else f"{outcome.lowest:.3g} to {outcome.highest:.3g}"
        return [f"`{row}`", outcome.call, count, error, outcome.example,
                ", ".join(outcome.findings)]

    return table(["subject", "call", "misrounded", "error", "smallest example", "findings"],
                 (cells(row, record[row]) for row in rows))


def operator_table(record: dict[str, Outcome]) -> str:
    def cell(outcome: Outcome) -> str:
        if is_right(outcome):
            return "0"
        findings = f" ({', '.join(outcome.findings)})" if outcome.findings else ""
        return f"{share(outcome)}; {max(-outcome.lowest, outcome.highest):.3g}{findings}"

    alike: dict[tuple[str, ...], list[str]] = {}
    for name in OPERATORS:
        pixman, qt = (record[f"{library}/{name} --brief"] for library in ("pixman", "qt"))
        inputs = "all" if pixman.exhaustive and qt.exhaustive else f"{qt.samples:,}"
        alike.setdefault((inputs, cell(pixman), cell(qt)), []).append(f"`{name}`")
    return table(["operator", "inputs", "pixman", "Qt"],
                 ([", ".join(names), *cells] for cells, names in alike.items()))


def version_table(record: dict[str, Outcome]) -> str:
    def cells(library: str) -> list[str]:
        outcomes = [record[row] for row in ROWS if row.startswith(library + "/")]
        return [LIBRARIES[library], ", ".join(sorted({outcome.version for outcome in outcomes})),
                ", ".join(sorted({outcome.cpu for outcome in outcomes}))]

    return table(["library", "version", "CPU"], map(cells, LIBRARIES))


def with_tables(page: str, record: dict[str, Outcome]) -> str:
    """Fills what lies between each `<!-- audit: NAME -->` and the next `<!-- end -->`."""
    tables = {"versions": version_table(record), "blends": kernel_table(record, BLENDS, True),
              "masks": kernel_table(record, MASKS, True), "operators": operator_table(record)}
    for library, rows in SCALERS.items():
        tables[f"{library} scalers"] = kernel_table(record, rows, False)
    for name, text in tables.items():
        start = f"<!-- audit: {name} -->\n"
        before, rest = page.split(start)
        page = f"{before}{start}\n{text}\n{rest[rest.index('<!-- end -->'):]}"
    return page


def main(arguments: list[str]) -> None:
    if arguments and arguments[0].startswith("-"):
        sys.exit(__doc__)
    record = load_record()
    if arguments:
        program, *words = arguments
        for row in ROWS:
            if not words or any(word in row for word in words):
                print(row, flush=True)
                record[row] = measure(program, row)
                save_record(record)  # so that an interrupted run loses one row
    PAGE.write_text(with_tables(PAGE.read_text(), record))


if __name__ == "__main__":
    main(sys.argv[1:])
