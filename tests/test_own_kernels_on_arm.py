"""Our own kernels, cross-built and checked under qemu as a user's table would be."""
import functools
import subprocess

import pytest
from conftest import ROOT

COMPILER = "aarch64-linux-gnu-g++"
TARGETS = ROOT / "optimized/targets.cc"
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


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    @functools.cache
    def build(source, flags=""):
        output = tmp_path_factory.mktemp("arm") / f"{source.stem}.o"
        subprocess.run([COMPILER, "-std=c++20", "-O2", "-ffp-contract=off", f"-I{ROOT}",
                        f"-I{ROOT}/include", "-DHWY_COMPILE_ONLY_STATIC", "-c", source,
                        *flags.split(), "-o", output], check=True)
        return str(output)

    return build


def checked(pixoracle, built, target, table_flags, flags):
    architecture, cpu = ARCHITECTURES[target]
    sources = {*ROOT.glob("optimized/**/*.cc")} - {TARGETS, *ROOT.glob("optimized/**/*_test.cc")}
    objects = [built(TARGETS, architecture), built(TABLE, table_flags),
               *map(built, sorted(sources))]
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


@pytest.mark.parametrize("target, share", runs("--shard 1/4", ""))
def test_a_sample_of_each_fast_path_is_exact(pixoracle, built, target, share):
    assert len(checked(pixoracle, built, target, "-DFAST_PATHS", f"--brief {share}")) == 24
