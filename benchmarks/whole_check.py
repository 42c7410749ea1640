"""The time of a whole check, compiling included, over another build's. Prints a table of the docs.

    benchmarks/whole_check.py build/pixoracle OTHER/pixoracle [WORDS]    only rows with these words
"""
import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SOURCE = shlex.quote(str(Path(__file__).resolve().parent / "kernels/whole_check.c"))
ROWS = {
    "a blend of 2^24 inputs in plain C": f"{SOURCE} --op over-opaque --symbol over_plain",
    "the same with SSE2": f"{SOURCE} --op over-opaque --symbol over_sse2",
    "`--symbol`, a `nearest` scaler": f"{SOURCE} --op scale --filter nearest --symbol nearest",
    "`--symbol`, a `bilinear` scaler":
        f"{SOURCE} --op scale --filter bilinear --alpha independent --symbol bilinear",
    "`--expr` on 2^24 inputs": "--op over-opaque --expr '(s*sa + d*(255-sa) + 127) / 255'",
}
ROUNDS = 5


def measure(program: str, arguments: str) -> tuple[float, int]:
    """Seconds, and the peak memory in MB of the largest process."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        child = subprocess.Popen([program, "check", *shlex.split(arguments), "--out", folder],
                                 stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            sys.exit(f"the check did not pass: {arguments}")
        return time.perf_counter() - start, usage.ru_maxrss // 1024


def main(program: str, other: str, words: str = "") -> None:
    print("| check | seconds | over the other build's | peak MB |\n| --- | --- | --- | --- |")
    for name, arguments in ROWS.items():
        if words not in name:
            continue
        # In turn, so that a busy moment of the machine meets both.
        ours, theirs = zip(*((measure(program, arguments), measure(other, arguments))
                             for _ in range(ROUNDS)))
        print(f"| {name} | {min(ours)[0]:.2f} | {min(ours)[0] / min(theirs)[0]:.2f} "
              f"| {max(memory for _, memory in ours)} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(*sys.argv[1:])
