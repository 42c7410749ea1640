"""Runs a few real checks and tells what they show. This is `scripts/run` without arguments.

    scripts/story.py PIXORACLE BASELINE

It exits with 0 if every result is as the baseline records it, and with 1 otherwise.
"""
import json
import subprocess
import sys
from typing import Any

Entry = dict[str, Any]
SHIPPED = "historic/pixops-22-4a4"
REPAIRS = {"-fix": "round up before the shift", "-alt": "step from d towards s"}


def figures(entry: Entry) -> str:
    green = entry["channels"]["g"]
    return (f"{green['misrounded']:,} of {green['samples']:,} inputs misrounded, "
            f"by {green['min_error']:+.2f} to {green['max_error']:+.2f} levels")


def story(entries: list[Entry]) -> str:
    by_name = {entry["subject"]: entry for entry in entries}
    ours = [entry for entry in entries if entry["subject"] == "optimized"]
    shipped = by_name[SHIPPED]
    lines = [
        "gdk-pixbuf blends a colour s, whose alpha is sa, onto a colour d in "
        "composite_line_22_4a4:",
        "", "    (s*sa + d*(255-sa)) >> 8", "",
        "We ran that formula on every input, beside the exact value:",
        f"    {figures(shipped)}.",
        f"    The cause: {', '.join(finding['kind'] for finding in shipped['findings'][:1])}. "
        "A level is 1/255, so white over white becomes 254.",
        "", "The library's own notes propose two repairs:"]
    lines += [f"    {how:<27}{figures(by_name[SHIPPED + suffix])}"
              for suffix, how in REPAIRS.items()]
    lines += ["", "Our kernels for the same blend, on each instruction set of this CPU:"]
    lines += [f"    {entry['target']:<27}{figures(entry)}" for entry in ours]
    lines += ["", "The pictures:  pixoracle-report/index.html", "", "Try your own formula next:",
              "    scripts/run check --op over-opaque --expr '(s*sa + d*(255-sa) + 127) / 255'"]
    return "\n".join(lines)


def is_as_recorded(results: dict[str, Any]) -> bool:
    """Our kernels only have to be exact, since this CPU may have a target with no record."""
    return results["verdict"] == "pass" and all(
        item["status"] == "same" or item["id"].startswith("optimized ")
        for item in results["baseline"]["entries"])


def main(program: str, baseline: str) -> int:
    subjects = [SHIPPED, *(SHIPPED + suffix for suffix in REPAIRS), "optimized"]
    done = subprocess.run(
        [program, "check", *subjects, "--op", "over-opaque", "--effort", "quick", "--contract",
         "exact", "--baseline", baseline, "--json"], stdout=subprocess.PIPE)
    if done.returncode not in (0, 1):
        return 1
    results = json.loads(done.stdout)
    print(story(results["results"]))
    if is_as_recorded(results):
        return 0
    print("\nSome results are not as recorded. The report says which.")
    return 1


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(main(*sys.argv[1:]))
