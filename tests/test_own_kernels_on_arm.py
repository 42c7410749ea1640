"""Our own kernels, cross-built and checked under qemu as a user's table would be."""
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import ROOT

COMPILER = "aarch64-linux-gnu-g++"
TARGETS = ROOT / "optimized/targets.cc"
ARCHITECTURES = {
    "neon": "-march=armv8-a+crypto",
    "sve": "-march=armv8-a+sve",
    "sve-256": "-march=armv8-a+sve -msve-vector-bits=256",
    "sve2": "-march=armv8-a+sve2+sve2-aes",
    "sve2-128": "-march=armv8-a+sve2+sve2-aes -msve-vector-bits=128",
}


@pytest.fixture(scope="module")
def objects(tmp_path_factory):
    folder = tmp_path_factory.mktemp("arm")
    sources = {*ROOT.glob("optimized/**/*.cc"), ROOT / "tests/own_table.cc"}
    sources -= {TARGETS, *ROOT.glob("optimized/**/*_test.cc")}
    shared = {folder / f"{source.stem}.o": [source] for source in sorted(sources)}
    own = {folder / f"{name}.o": [TARGETS, *flags.split()]
           for name, flags in ARCHITECTURES.items()}

    def build(output, words):
        subprocess.run([COMPILER, "-std=c++20", "-O2", "-ffp-contract=off", f"-I{ROOT}",
                        f"-I{ROOT}/include", "-DHWY_COMPILE_ONLY_STATIC", "-c", *words,
                        "-o", output], check=True)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(build, *zip(*(own | shared).items())))
    return {path.stem: " ".join(map(str, [path, *shared])) for path in own}


@pytest.mark.parametrize("share", [pytest.param("--shard 7/48", marks=pytest.mark.slow),
                                   pytest.param("", marks=pytest.mark.proof)])
@pytest.mark.parametrize("target, cpu", [
    ("neon", "cortex-a72"),
    ("sve", "max,sve-default-vector-length=64"),
    ("sve-256", "max,sve-default-vector-length=32"),
    ("sve2", "max,sve-default-vector-length=32"),
    ("sve2-128", "max,sve-default-vector-length=16"),
])
def test_every_op_is_exact(pixoracle, objects, target, cpu, share):
    results = pixoracle.results(
        f"check {objects[target]} --cc {COMPILER} --runner 'qemu-aarch64 -cpu {cpu}' "
        f"--effort quick --contract exact {share}")
    assert {entry["target"] for entry in results} == {target}
    assert {entry["op"] for entry in results} == set(pixoracle.listed("Ops"))
