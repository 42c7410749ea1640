"""The oracle's own test: it fails each broken kernel of faulty/, names its fault and nothing
false, and passes the correct kernels beside them.

The kinds listed here follow from each kernel's source, not from what the program printed.
"""
import re
from typing import NamedTuple

import pytest
from conftest import ROOT, findings

IDENTITIES = "opaque-not-kept transparent-changes-dest"
MISPLACED = "shifted asymmetric position-dependent"


class Fault(NamedTuple):
    """`required` kinds must be found. `allowed` ones are true of the kernel too."""
    required: str = ""
    allowed: str = ""
    contract: str = "nearest"


BROKEN = {
    "blends/truncated-over": Fault("truncates"),
    "blends/truncated-premultiply": Fault("truncates"),
    "blends/truncated-unpremultiply": Fault("truncates"),
    "blends/truncated-apart": Fault("truncates rounds-twice"),
    "blends/green-truncates": Fault("truncates"),
    "blends/alpha-truncates": Fault("truncates"),
    "blends/rounded-up-lerp": Fault("rounds-up"),
    "blends/rounded-up-over": Fault("rounds-up"),
    "blends/shifted-over": Fault(f"divides-by-256 {IDENTITIES}", "truncates"),
    "blends/shifted-modulate": Fault("divides-by-256", "truncates opaque-not-kept"),
    "blends/shifted-apart": Fault(f"divides-by-256 rounds-twice {IDENTITIES}", "truncates"),
    "blends/shifted-with-half": Fault(f"divides-by-256 {IDENTITIES}"),
    "blends/shifted-with-shortcuts": Fault("divides-by-256", "truncates"),
    "blends/rounded-apart": Fault("rounds-twice"),
    "blends/half-added-late": Fault(),
    "blends/one-wrong-input": Fault(),
    "blends/coarse-reciprocal": Fault("", "coarse-weights"),
    "blends/scaled-to-256": Fault("wraps", "opaque-not-kept"),
    "blends/white-overflows": Fault("wraps"),
    "blends/difference-in-a-byte": Fault("", "wraps"),
    "blends/never-opaque": Fault("opaque-not-kept"),
    "blends/never-clear": Fault("transparent-changes-dest"),
    "blends/opaque-too-soon": Fault("threshold"),
    "blends/alpha-forced-opaque": Fault("transparent-changes-dest"),
    "blends/stores-bgra": Fault("channel-swap", "opaque-not-kept"),
    "blends/loads-bgra": Fault("channel-swap", "opaque-not-kept"),
    "blends/opacity-folded": Fault("rounds-twice"),
    "blends/three-bytes-truncate": Fault("", "truncates"),

    "correct_blends/ties-to-even": Fault(contract="exact"),
    "correct_blends/ties-down": Fault(contract="exact"),
    "correct_blends/float-alpha": Fault(contract="exact"),

    "rows/tail-truncates": Fault("position-dependent", "truncates"),
    "rows/tail-skipped": Fault("position-dependent", IDENTITIES),
    "rows/tail-overlaps": Fault("position-dependent"),
    "rows/body-shifts": Fault(
        "position-dependent", f"divides-by-256 rounds-twice truncates {IDENTITIES}"),
    "rows/one-lane": Fault("position-dependent", "rounds-up"),
    "rows/one-width": Fault("position-dependent", "truncates"),
    "rows/after-opaque": Fault("position-dependent", "truncates"),
    "rows/skips-by-first-lane": Fault("position-dependent", "opaque-not-kept"),
    "rows/across-cache-lines": Fault("position-dependent", "truncates"),
    "rows/one-row-address": Fault("position-dependent", "truncates"),
    "rows/x-in-16-bits": Fault("position-dependent", f"size-dependent {IDENTITIES}"),
    "rows/loads-whole-vector": Fault("reads-outside"),
    "rows/loads-previous-pixel": Fault("reads-outside"),
    "rows/stores-whole-vector": Fault("writes-outside"),
    "rows/stores-one-byte-more": Fault("writes-outside"),
    "rows/source-as-scratch": Fault("writes-outside"),
    "rows/packed-source": Fault(
        "ignores-stride", "reads-outside position-dependent opaque-not-kept"),
    "rows/packed-destination": Fault(
        "ignores-stride", "reads-outside writes-outside position-dependent opaque-not-kept"),
    "rows/stride-in-pixels": Fault(
        "ignores-stride", f"reads-outside writes-outside position-dependent {IDENTITIES}"),

    "accidents/divides-by-zero-alpha": Fault("crash"),
    "accidents/needs-alignment": Fault("crash"),
    "accidents/aborts-on-one-input": Fault("crash"),
    "accidents/hangs-at-one-width": Fault("timeout"),
    "accidents/dithered": Fault("nondeterministic", "position-dependent"),
    "accidents/every-third-call": Fault("nondeterministic", "truncates"),

    "scalers/corner": Fault("other-convention", "shifted asymmetric"),
    "scalers/ends-floored": Fault("other-convention truncates", "shifted asymmetric"),
    "scalers/step-drifts": Fault("size-dependent", "shifted asymmetric"),
    "scalers/coarse-phase": Fault("shifted coarse-weights", "asymmetric"),
    "scalers/eighth-too-low": Fault("shifted", "asymmetric"),
    "scalers/restarts-at-clip": Fault("", MISPLACED),
    "scalers/x-in-16-bits": Fault("size-dependent", MISPLACED),
    "scalers/one-size-pair": Fault("size-dependent", MISPLACED),
    "scalers/sharper-cubic": Fault("other-convention"),
    "scalers/black-edge": Fault("other-convention", "constant-not-kept"),
    "scalers/far-edge-wraps": Fault("asymmetric"),
    # In a large reduction every weight is cut to 0.
    "scalers/weights-in-8-bits": Fault("constant-not-kept coarse-weights", "size-dependent"),
    "scalers/peak-overflows": Fault("constant-not-kept size-dependent", "wraps position-dependent"),
    "scalers/ignores-alpha": Fault("hidden-color-leaks", "other-convention"),
    "scalers/premultiplied-in-8-bits": Fault("constant-not-kept rounds-twice"),
    # A step between the passes treats the axes differently, which shows in a transposed image.
    "scalers/clamps-between": Fault("clamps-between-passes", "asymmetric"),
    "scalers/rounds-between": Fault("rounds-twice", "asymmetric"),
    "scalers/floored": Fault("truncates"),
    "scalers/ceiled": Fault("rounds-up"),
    "scalers/unclamped": Fault("wraps"),
    "scalers/tail-truncates": Fault("position-dependent", "truncates asymmetric"),
    "scalers/stores-bgra": Fault("channel-swap", "constant-not-kept"),
    "scalers/stores-whole-vector": Fault("writes-outside"),
    "scalers/loads-row-below": Fault("reads-outside"),
    "scalers/packed-source": Fault(
        "ignores-stride", "reads-outside position-dependent constant-not-kept asymmetric"),
}

CORRECT = [
    "correct_blends/in-float",
    "correct_blends/in-double",
    "correct_blends/two-shifts",
    "correct_blends/times-257",
    "correct_blends/times-reciprocal",
    "correct_blends/from-table",
    "correct_blends/with-shortcuts",
    "correct_blends/ties-to-even",
    "correct_blends/ties-down",
    "correct_blends/float-alpha",
    "correct_scalers/nearest-ties-down",
    "correct_scalers/area-ties-to-even",
    "correct_scalers/cubic-ties-down",
    "correct_scalers/integer-bilinear",
]

# Its sizes are past those that `quick` tries in full.
BEYOND_QUICK = {"scalers/one-size-pair"}

# One for each group of questions in the diagnosis, on a small domain.
QUICK = {
    "blends/shifted-modulate", "blends/stores-bgra", "blends/scaled-to-256", "rows/tail-skipped",
    "rows/stores-whole-vector", "rows/packed-source", "accidents/divides-by-zero-alpha",
    "accidents/dithered", "scalers/rounds-between", "correct_blends/from-table",
}
SANITIZED = {"blends/shifted-modulate", "rows/stores-whole-vector", "scalers/rounds-between"}


def cases(kernels):
    def marks(kernel):
        if kernel in SANITIZED:
            return []
        return pytest.mark.unsanitized if kernel in QUICK else pytest.mark.slow

    return [pytest.param(kernel, marks=marks(kernel)) for kernel in kernels]


@pytest.fixture
def judged(pixoracle, faulty):
    def check(kernel, contract, status):
        table, name = kernel.split("/")
        flags = "--timeout 1" if table == "accidents" else ""
        effort = "normal" if kernel in BEYOND_QUICK else "quick"
        entry, = pixoracle.results(f"check {faulty(table)} --kernel {name} --contract {contract} "
                                   f"--effort {effort} {flags}", status)
        return entry

    return check


def test_every_kernel_is_listed():
    tables = {kernel.split("/")[0] for kernel in [*BROKEN, *CORRECT]}
    assert {*BROKEN, *CORRECT} == {
        f"{table}/{name}" for table in tables
        for name in re.findall(r'"name=([\w-]+)', (ROOT / f"tests/faulty/{table}.c").read_text())}


@pytest.mark.parametrize("kernel", cases(BROKEN))
def test_a_broken_kernel_fails_and_its_fault_is_named(judged, kernel):
    fault = BROKEN[kernel]
    entry = judged(kernel, fault.contract, 1)
    found = findings(entry)
    required = set(fault.required.split())
    assert entry["verdict"] == "fail"
    assert required <= set(found), found
    assert set(found) <= required | set(fault.allowed.split()), found


@pytest.mark.parametrize("kernel", cases(CORRECT))
def test_a_correct_kernel_passes(judged, kernel):
    entry = judged(kernel, "nearest", 0)
    assert (entry["verdict"], findings(entry)) == ("pass", {})


def test_the_faults_are_many_and_cover_every_kind(pixoracle):
    kinds = set(pixoracle.listed("Findings"))
    assert all(f"`{kind}`" in (ROOT / "docs/findings.md").read_text() for kind in kinds)
    assert len(BROKEN) >= 40
    required = {kind for fault in BROKEN.values() for kind in fault.required.split()}
    in_other_tests = {"wrong-shortcut", "crosstalk", "breaks-abi", "differs", "fails-in-place",
                      "drops-bits"}
    assert required | in_other_tests == kinds
    assert {kind for fault in BROKEN.values() for kind in fault.allowed.split()} <= kinds
