"""`--ideal`, held to the built-in ops."""
import pytest
from conftest import MULTIPLY, write

# Each with a formula that is often wrong, so that there is much to agree on.
OPS = [
    ("--op modulate", "s*d/255", "s*d/255", "s*d >> 8"),
    ("--op lerp --format rgb565", "(s*k + d*(255-k))/255", None, "(s*k + d*(255-k)) >> 8"),
    ("--op lerp --format rgb565 --mask a8", "d + (s-d)*m/255", None, "d + ((s-d)*m >> 8)"),
    ("--op convert --format rgb565 --dst-format rgb", "s*dmax/smax", None, "s*256/(smax+1)"),
    ("--op darken-opaque --format argb4444 --dst-format rgb565",
     "d + (min(s*dmax/smax, d) - d)*sa/15", None, "min(s*2, d)"),
    ("--op color-dodge-opaque --format xrgb1555 --dst-format xrgb1555",
     "d == 0 ? 0 : s == smax ? dmax : d/(1 - s/smax)", None, "min(dmax, d*32/(32-s))"),
    ("--op difference-opaque --format gray", "abs(s - d) * 0.5 * 0x2", None, "abs(s-d) | 1"),
]


def figures(entry):
    return {name: [channel[key] for key in ("samples", "misrounded", "ties_down", "histogram")]
            for name, channel in entry["channels"].items()}


@pytest.mark.parametrize("flags, ideal, alpha, formula", [
    OPS[0], *(pytest.param(*op, marks=pytest.mark.slow) for op in OPS[1:])])
def test_an_ideal_counts_what_its_op_counts(pixoracle, flags, ideal, alpha, formula):
    kernel = f"--effort quick --expr '{formula}'" + (f" --alpha-expr '{formula}'" if alpha else "")
    [built_in] = pixoracle.results(f"check {flags} {kernel}", 1)
    own = f"--ideal '{ideal}'" + (f" --alpha-ideal '{alpha}'" if alpha else "")
    [entry] = pixoracle.results(f"check {own} {' '.join(flags.split()[2:])} {kernel}", 1)
    assert entry["exhaustive"] and figures(entry) == figures(built_in)
    pixoracle.replay(entry["counterexamples"][0]["replay"], 1)


def test_a_function_is_judged_by_an_ideal_and_unjudged_alpha_is_named(pixoracle):
    command = f"check {write('k.c', MULTIPLY)} --symbol multiply --effort quick --ideal"
    [entry] = pixoracle.results(f"{command} 's*d/255'")
    assert any("alpha was not judged" in notice for notice in entry["notices"])
    [entry] = pixoracle.results(f"{command} 's == 200 && d == 3 ? 9 : s*d/255'", 1)
    assert entry["channels"]["g"]["misrounded"] == 1


@pytest.mark.parametrize("ideal, cause", [
    ("255*s/(sa - 7)", "divides by zero at s="),
    ("s" + "*s" * 20, "overflows at s="),
    ("1/" + "/".join(["(s+1)"] * 9), "overflows at s="),
    ("s >> 1", "exact value"),
    ("sqrt(s)", "has 'sqrt'"),
    ("s); system(\"x\"", "closes nothing"),
    ("", "empty"),
])
def test_a_bad_ideal_gives_no_verdict(pixoracle, ideal, cause):
    done = pixoracle.run(["check", "--ideal", ideal, "--expr", "s"], 2)
    assert cause in done.stderr and done.stdout == ""


@pytest.mark.parametrize("ideal, value", [
    ("(s>1 && d>1) + (s>5 || d>5)", "2"), ("d + -(s>1 && d>1) / (2*(s && d))", "17/2")])
def test_a_truth_is_a_number_like_any_other(pixoracle, ideal, value):
    assert f"exactly {value}" in pixoracle.run(["explain", "--ideal", ideal, "s=9", "d=9"]).stdout
