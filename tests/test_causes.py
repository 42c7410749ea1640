"""The cause that `check` names must be the kernel's own, with nothing large left unsaid.

Kinds, bounds and bits follow from each kernel's source. A formula in a message is held to the
kernel by checking it as a kernel of its own: both must give the same output on every input.
"""
import functools
import json
import re
from typing import NamedTuple

import pytest
from conftest import Program, findings

pytestmark = pytest.mark.unsanitized

IDENTITIES = {"opaque-not-kept", "transparent-changes-dest"}
MIX = "s*sa + d*(255-sa)"
FOLDED = "((sa*k + 127) / 255)"
STRAIGHT_ALPHA = "(sa + (da*(255-sa) + 127)/255)"


class Case(NamedTuple):
    op: str
    kernel: str
    kinds: str = ""  # all of them, but for the identities, which most faults break as well
    words: tuple = ()


QT = Case("modulate", "(s*d + (s*d>>8) + 128) >> 8", words=("bias comes too late",))
PIXMAN = Case("over-premul --opacity 100", f"(s*k+127)/255 + (d*(255-{FOLDED})+127)/255",
              "rounds-twice", ("the source times the opacity",))
LVGL = Case("over-opaque", f"sa>=253 ? s : sa<=2 ? d : ({MIX}) >> 8", "threshold divides-by-256",
            ("sa <= 2 ", "sa >= 253 ", f"sa from 3 to 252 equal ({MIX}) >> 8", "leaves none"))
SIGNED_SHIFT = Case("over-opaque", f"(uint16_t)({MIX} + 128 + ((int16_t)({MIX} + 128) >> 8)) >> 8",
                    words=("only where the right result is at least 128",))
TRANSLUCENT = Case("over-premul", "s + ((d*da + 127)/255 * (255-sa) + 127)/255",
                   words=("only where the destination is translucent",))

# One formula holds for every input of these.
FORMULAS = [
    QT,
    Case("premultiply", "(s*sa*257 + 0x8000) >> 16", words=("bias comes too late",)),
    Case("modulate", "(s*d + 128) / 255", words=("The bias is 128",)),
    Case("modulate", "(s*d*257) >> 16", "truncates"),
    Case("premultiply", "(s*257u * (sa*257u)) >> 24", "truncates"),
    Case("modulate", "(s*d + 200) >> 8", "divides-by-256"),
    Case("premultiply", "(s*sa*1028 + 70000) >> 18"),
    Case("over-premul", "s + (d*(256-sa) >> 8)", "divides-by-256"),
    Case("over-opaque", "d + ((s-d)*sa + 127) / 255", words=("towards zero",)),
    PIXMAN,
    Case("over-opaque", "(s*sa + 127)/255 + (d*(255-sa) + 127)/255", "rounds-twice",
         ("each product",)),
    Case("over-opaque --opacity 77", "(s*(sa*k>>8) + d*(255-(sa*k>>8))) >> 8",
         "rounds-twice divides-by-256"),
    Case("lerp", "d + ((s-d)*((k+4)>>3) >> 5)", "coarse-weights", ("5 bits",)),
    Case("lerp", "(s*(k>>1) + d*(128-(k>>1)) + 64) >> 7", "coarse-weights", ("7 bits",)),
    Case("over-opaque", "(s*(sa>>4)*17 + d*(255-(sa>>4)*17) + 127) / 255", "coarse-weights",
         ("4 bits",)),
    Case("unpremultiply", "sa ? (s*(0xff00/sa) + 128) >> 8 : 0", "coarse-weights", ("8 bits",)),
]
OTHERS = [
    LVGL,
    Case("over-premul", "sa < 8 ? d : s + (d*(255-sa) + 127)/255", "threshold", ("sa <= 7 ",)),
    Case("lerp", "k >= 250 ? s : k <= 15 ? d : (s*k + d*(255-k)) / 255", "threshold truncates",
         ("k <= 15 ", "k >= 250 ")),
    Case("over-opaque", "sa >= 248 ? s : (s*(sa>>3) + d*(32-(sa>>3))) >> 5",
         "threshold coarse-weights", ("sa >= 248 ", "5 bits")),
    # At sa = 1 this gives d, and no threshold is to blame.
    Case("over-opaque", "d + (s-d)*sa / 256", "divides-by-256"),
    # No family holds this, but its steps show.
    Case("over-opaque", "lround(d + (s-d) * (sa/10*10 / 255.0))", "coarse-weights",
         ("only 26 different outputs",)),
    Case("over-straight",
         f"sa ? ((s*sa + 127)/255 + ((d*da + 127)/255*(255-sa) + 127)/255)*255 / {STRAIGHT_ALPHA}"
         " : d", "rounds-twice truncates", ("each colour times its alpha",)),
    # A small cause must not hide a large error, whether that is common or rare.
    Case("modulate", "s > 200 && d < 100 ? s : s*d >> 8", "divides-by-256",
         ("unexplained", "s is at least 201", "d is at most 99")),
    Case("modulate", "s == 77 && d == 200 ? 0 : s*d >> 8", "divides-by-256",
         ("the worst error, of -60, has a cause of its own",)),
    Case("over-opaque", "lround(d + (int8_t)(s-d) * sa / 255.0)", words=("|s-d| is at least 128",)),
    # A fine reciprocal equals this, and a weight of 1 bit equals the next where it is nearly right.
    Case("unpremultiply", "sa ? fmin(255, (s*256 + sa/2) / sa) : 0", words=("scales to 256",)),
    Case("over-premul", "255", "", ("unexplained",)),
    SIGNED_SHIFT,
    TRANSLUCENT,
]

BLENDS = {
    "fades-to-bytes": ("rounds-twice", "below full opacity equal ((s*k + 127) / 255) + "),
    "shares-red-mask": ("crosstalk divides-by-256", "That happens in channel g,b"),
    "pair-lacks-inner-mask": ("crosstalk", "channel r depends on the source's b"),
    "lanes-borrow": ("crosstalk", "That happens in channel g,b"),
    "alpha-ignores-opacity": ("transparent-changes-dest", "ignores the opacity"),
    "tail-stores-one-byte": ("position-dependent truncates", "only the last width % 4 pixels"),
    "takes-254-for-opaque": ("wrong-shortcut", "alphas are all 254"),
}
SCALERS = {
    "bilinear-bytes-between": ("rounds-twice", "across first and rounds to bytes between"),
    "area-bytes-between": ("rounds-twice", "across first and rounds to bytes between"),
    "premultiplied-bytes": ("rounds-twice", "premultiplied colours in 8 bits"),
    "premultiplied-and-between": ("rounds-twice", "in 8 bits", "between the passes"),
    "phase-in-4-bits": ("coarse-weights", "rounds each sample point to 4 bits"),
    "phase-in-7-bits": ("coarse-weights", "truncates each sample point to 7 bits"),
    "weights-in-6-bits": ("coarse-weights", "rounds each weight to 6 bits"),
}
EFFECTS = IDENTITIES | {"constant-not-kept", "asymmetric"}


@pytest.fixture(scope="module")
def check(tmp_path_factory, faulty):
    @functools.cache
    def run(*words, status=1, table=None):
        out = str(tmp_path_factory.mktemp("causes"))
        if table:
            words = (faulty(table, f"-DFAULTY={status}"), *words)
        return Program().results(["check", *words, "--effort", "quick", "--out", out], status)

    return run


def checked_formula(check, op, kernel):
    return check("--op", *op.split(), "--expr", kernel)[0]


def checked_kernel(check, name):
    entry, = check("--kernel", name, table="causes" if name in BLENDS else "scale_causes")
    return entry


def said_of(entry):
    return "\n".join([*findings(entry).values(), *entry.get("notices", [])])


def each(cases):
    quick = (QT, PIXMAN, LVGL, SIGNED_SHIFT, TRANSLUCENT)
    return pytest.mark.parametrize("case", [
        pytest.param(case, id=case.kernel, marks=[] if case in quick else pytest.mark.slow)
        for case in cases])


@each(FORMULAS + OTHERS)
def test_a_formula_gets_its_causes_and_no_others(check, case):
    entry = checked_formula(check, case.op, case.kernel)
    assert set(findings(entry)) - IDENTITIES == set(case.kinds.split()), said_of(entry)
    assert all(words in said_of(entry) for words in case.words), said_of(entry)


@each(FORMULAS)
def test_the_stated_formula_is_the_kernels(check, case):
    entry = checked_formula(check, case.op, case.kernel)
    assert not re.search("unexplained|no known cause", said_of(entry))
    stated = re.search(r" equal (.+?)\. ", said_of(entry))[1]
    twin = checked_formula(check, case.op, f"sa ? {stated} : 0" if "/ sa" in stated else stated)
    assert twin["channels"] == entry["channels"]


@pytest.mark.slow
@pytest.mark.parametrize("name", BLENDS | SCALERS)
def test_a_kernel_gets_its_causes_and_no_others(check, name):
    kinds, *phrases = (BLENDS | SCALERS)[name]
    entry = checked_kernel(check, name)
    assert set(kinds.split()) <= set(findings(entry)) <= set(kinds.split()) | EFFECTS
    assert all(words in said_of(entry) for words in phrases), said_of(entry)


@pytest.mark.slow
@pytest.mark.parametrize("table", ["causes", "scale_causes"])
def test_the_mended_kernels_get_no_finding(check, table):
    for entry in check(table=table, status=0):
        assert said_of(entry) == ""


def test_ties_that_go_down_get_no_cause(check):
    entry, = check("--op", "unpremultiply", "--expr", "sa ? (s*255 + (sa-1)/2) / sa : 0",
                   "--contract", "exact")
    assert findings(entry) == {} and "ties that go down" in said_of(entry)


def test_a_weight_is_blamed_only_when_it_is_wrong(check):
    entry = checked_formula(check, SIGNED_SHIFT.op, SIGNED_SHIFT.kernel)
    assert IDENTITIES <= set(findings(entry)) and "weight" not in said_of(entry)
    assert "weight" not in said_of(checked_kernel(check, "lanes-borrow"))
    leaky = checked_formula(check, "over-opaque", "(s*(sa&0xfc) + d*(255-(sa&0xfc)) + 127) / 255")
    assert "by up to 3 levels with the destination" in findings(leaky)["opaque-not-kept"]


def test_a_tail_that_loses_bytes_is_blamed_with_its_own_error(check):
    entry = checked_kernel(check, "tail-stores-one-byte")
    assert abs(entry["counterexamples"][-1]["error"]) == 255
    assert "an error of +255" in findings(entry)["position-dependent"]
    assert "same arithmetic" not in said_of(entry)


def test_a_failure_that_needs_other_bytes_shows_them(check):
    worst = checked_kernel(check, "shares-red-mask")["counterexamples"][-1]
    src, dst = ([int(level) for level in pixel.split(",")]
                for pixel in re.findall(r"\((.+?)\)", worst["setting"]))
    channel = "rgb".index(worst["channel"])
    assert (src[0] > dst[0]) != (src[channel] > dst[channel]) and worst["got"] == dst[channel]


def assert_replays(pixoracle, entry):
    for example in entry["counterexamples"]:
        if example["replay"].startswith("pixoracle explain"):
            text = pixoracle.replay(example["replay"], 1).stdout
            assert re.search(rf"{example['channel']} +got {example['got']}, .*FAILS", text), text
            continue
        again, = json.loads(pixoracle.replay(example["replay"] + " --json", 1).stdout)["results"]
        assert (example["inputs"], example["got"]) in [
            (other["inputs"], other["got"]) for other in again["counterexamples"]]


@each([QT, PIXMAN, LVGL])
def test_the_replays_of_a_formula_reproduce(pixoracle, check, case):
    assert_replays(pixoracle, checked_formula(check, case.op, case.kernel))


@pytest.mark.slow
@pytest.mark.parametrize("name", [
    "fades-to-bytes", "pair-lacks-inner-mask", "alpha-ignores-opacity", "tail-stores-one-byte",
    "premultiplied-bytes"])
def test_the_replays_of_a_kernel_reproduce(pixoracle, check, name):
    assert_replays(pixoracle, checked_kernel(check, name))
