"""Prints the C++ files that clang-tidy is to read, each followed by a zero byte.

    scripts/join_sources.py BUILD_DIR

The build compiles most folders as one file of #include lines. Some checks pass over included files,
so this writes a twin of each, which holds their text. It lies beside it, and so gets its flags.
"""
import json
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def with_text_in_place(unit: Path) -> Path:
    names = re.findall(r'^#include "(.+)"', unit.read_text(), re.MULTILINE)
    sources = [ROOT / name for name in names]
    twin = unit.with_suffix(".cpp")
    twin.write_text("".join(f'#line 1 "{source}"\n{source.read_text()}' for source in sources))
    return twin


def main(build_dir: str) -> None:
    commands = json.loads((Path(build_dir) / "compile_commands.json").read_text())
    units = {Path(command["file"]) for command in commands}
    files = [with_text_in_place(unit) if unit.parent.name in ("joined", "Unity") else unit
             for unit in sorted(units) if unit.suffix in (".cc", ".cxx")]
    # The largest first, so that no core waits for one at the end.
    for file in sorted(files, key=lambda file: -file.stat().st_size):
        print(file, end="\0")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
