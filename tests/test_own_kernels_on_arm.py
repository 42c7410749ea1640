"""Our own kernels, cross-built and checked under qemu as a user's table would be."""
import functools
import subprocess

import pytest
from conftest import ROOT

COMPILER = "aarch64-linux-gnu-g++"
TARGETS = ROOT / "optimized/targets.cc"
EXACT = ROOT / "optimized/scale/exact.cc"
TABLE = ROOT / "tests/own_table.cc"
# The compiler's flags, and qemu's CPU.
ARCHITECTURES = {
    "neon": ("-march=armv8-a+crypto", "cortex-a72"),
    "sve": ("-march=armv8-a+sve", "max,sve-default-vector-length=64"),
    "sve-256": ("-march=armv8-a+sve -msve-vector-bits=256", "max,sve-default-vector-length=32"),
    "sve2": ("-march=armv8-a+sve2+sve2-aes", "max,sve-default-vector-length=32"),
    "sve2-128": ("-march=armv8-a+sve2+sve2-aes -msve-vector-bits=128",
                 "max,sve-default-vector-length=16"),
}
# One target with fixed vectors, and one whose length is known only at run time.
SAMPLED = ["neon", "sve"]


def joined_sources(into):
    """All but TARGETS, in one file for each folder, as the build has them."""
    yield EXACT
    for folder in sorted({source.parent for source in ROOT.glob("optimized/**/*.cc")}):
        sources = {*folder.glob("*.cc")} - {TARGETS, EXACT, *folder.glob("*_test.cc")}
        joined = into / f"{folder.name}.cc"
        joined.write_text("".join(f'#include "{source}"\n' for source in sorted(sources)))
        yield joined


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    @functools.cache
    def build(source, flags=""):
        output = tmp_path_factory.mktemp("arm") / f"{source.stem}.o"
        subprocess.run([COMPILER, "-std=c++20", "-O2", "-ffp-contract=off", f"-I{ROOT}",
                        f"-I{ROOT}/include", "-DHWY_COMPILE_ONLY_STATIC", "-c", source,
                        *flags.split(), "-o", output], check=True)
        return str(output)

    common = [*map(build, joined_sources(tmp_path_factory.mktemp("joined")))]
    return lambda architecture, table_flags: [
        build(TARGETS, architecture), build(TABLE, table_flags), *common]


def checked(pixoracle, built, target, table_flags, flags):
    architecture, cpu = ARCHITECTURES[target]
    objects = built(architecture, table_flags)
    results = pixoracle.results(
        f"check {' '.join(objects)} --cc {COMPILER} --runner 'qemu-aarch64 -cpu {cpu}' "
        f"--effort quick --contract exact {flags}")
    assert {entry["target"] for entry in results} == {target}
    return {entry["op"] for entry in results}


def runs(sample, whole):
    return [*(pytest.param(target, sample, marks=pytest.mark.slow) for target in SAMPLED),
            *(pytest.param(target, whole, marks=pytest.mark.proof) for target in ARCHITECTURES)]


@pytest.mark.parametrize("target, share", runs("--shard 7/48", ""))
def test_the_first_ops_and_the_scalers_are_exact(pixoracle, built, target, share):
    assert checked(pixoracle, built, target, "", share) == {*pixoracle.listed("Ops")[:8], "scale"}


@pytest.mark.parametrize("target, share", runs("--shard 1/16", ""))
def test_a_sample_of_each_fast_path_is_exact(pixoracle, built, target, share):
    assert len(checked(pixoracle, built, target, "-DFAST_PATHS", f"--brief {share}")) == 24
