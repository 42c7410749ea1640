"""What a new user meets first: the story of `scripts/run`, and the usual slips."""
import json
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import C_HEADERS, MULTIPLY, ROOT, write
from PIL import Image


@pytest.fixture
def picture(pixoracle):
    image = Image.new("RGB", (4, 3), (9, 90, 200))
    image.save("a.png")
    return image


def told(pixoracle, baseline):
    return subprocess.run([sys.executable, ROOT / "scripts/story.py", pixoracle.path, baseline],
                          capture_output=True, text=True)


@pytest.mark.slow
def test_the_story_needs_no_record_of_this_cpu_but_notices_any_other_change(pixoracle):
    baseline = json.loads((ROOT / "baseline.json").read_text())
    baseline["entries"] = [entry for entry in baseline["entries"]
                           if entry["of"]["subject"] != "optimized"]
    assert told(pixoracle, write("b.json", json.dumps(baseline))).returncode == 0
    # With one more in the record, today's count is an improvement, which a gate would accept.
    better = json.dumps(baseline).replace("15096274", "15096275")
    done = told(pixoracle, write("b.json", better))
    assert done.returncode == 1 and "not as recorded" in done.stdout


@pytest.mark.slow
def test_the_story_tells_the_known_counts(pixoracle):
    done = told(pixoracle, ROOT / "baseline.json")
    assert done.returncode == 0 and done.stdout.count("\n") < 30
    for count in ("15,096,274", "3,294,380", "8,285,719", " 0"):
        assert f"{count} of 16,777,216" in done.stdout
    assert "divides-by-256" in done.stdout
    page = Path("pixoracle-report/index.html").read_text()
    assert 'class="known"' in page and "\\x0a" not in page.split("<script")[0]


@pytest.mark.unsanitized
def test_a_check_without_an_op_gives_the_command_to_run(pixoracle):
    message = pixoracle.refusal(f"check {write('k.c', MULTIPLY)} --symbol multiply")
    command = message.split("run: ")[1]
    assert "--op modulate" in command
    pixoracle.replay(command, 0)


@pytest.mark.unsanitized
@pytest.mark.parametrize("formula, trap", [
    ("(s*d+127)//255", "starts a comment"), ("s*d*0,5", "a comma"), ("min(s, d)", None)])
def test_traps_in_a_formula_are_noted(pixoracle, formula, trap):
    said = pixoracle.run(["explain", "--op", "modulate", "--expr", formula, "s=0", "d=0"], None)
    assert trap in said.stderr if trap else said.stderr == ""


def test_a_report_to_our_own_output_is_added_to_a_log(pixoracle, picture):
    write("log", "earlier\n")
    with open("log", "a") as log:
        subprocess.run([pixoracle.path, "diff", "a.png", "a.png", "--junit", "/dev/stdout"],
                       stdout=log, check=True)
    text = Path("log").read_text()
    assert text.startswith("earlier\n<?xml") and "PASS" in text


def test_a_report_to_any_other_descriptor_is_added_to_its_log(pixoracle, picture):
    write("log", "earlier\n")
    command = '"$0" diff a.png a.png --junit /dev/fd/3 3>>log'
    subprocess.run(["bash", "-c", command, pixoracle.path], check=True)
    assert Path("log").read_text().startswith("earlier\n<?xml")


@pytest.mark.unsanitized
@pytest.mark.parametrize("subject", ["--filter nearest --target best", "pixman/nearest"])
def test_too_large_a_check_says_what_to_do_in_any_process(pixoracle, subject):
    command = f'ulimit -v 1000000; "$0" check {subject} --from 16000x16000 --size 16000x16000'
    done = subprocess.run(["bash", "-c", command, pixoracle.path], capture_output=True, text=True)
    assert done.returncode == 2 and "out of memory; use smaller images" in done.stderr


@pytest.mark.parametrize("command, text", [
    ("check --op modulate --baseline", '{"pixoracle_baseline": 1}'),
    ("merge", '{"schema": 1, "shard": {}}')])
def test_a_damaged_file_is_described_in_plain_words(pixoracle, command, text):
    message = pixoracle.refusal(f"{command} {write('f.json', text)}")
    assert "not found; restore it" in message and "json.exception" not in message


@pytest.mark.unsanitized
def test_many_threads_in_little_address_space(pixoracle):
    command = 'ulimit -v 1000000; "$0" check --op modulate --target best --threads 64'
    assert subprocess.run(["bash", "-c", command, pixoracle.path]).returncode == 0


def test_notes_on_files_and_a_hint_of_a_fraction(pixoracle, picture):
    picture.save("moving.png", save_all=True, append_images=[picture.rotate(90)])
    assert "only its first frame" in pixoracle.run("diff moving.png a.png").stderr
    render = "render --src a.png --size 2x2"
    assert "holds a PNG" in pixoracle.run(f"{render} --op scale -o r.jpg").stderr
    assert "such as 1/3" in pixoracle.refusal(f"{render} --zoom 0.333333333333 -o r.png")


def test_a_failure_that_is_only_ties_says_so(pixoracle):
    Image.frombytes("L", (2, 1), bytes([0, 1])).save("two.png")
    Image.new("L", (1, 1)).save("low.png")
    command = "compare --op scale --src two.png --actual low.png --contract exact"
    assert "only rounds some exact halves down" in " ".join(
        pixoracle.run(command, 1).stdout.split())
    assert "ties go down" in Path("pixoracle-report/index.html").read_text()


# Exact at full opacity. Below it, the weight is shifted.
FILL = C_HEADERS + """
void fill(uint16_t* dst, uint16_t color, const uint8_t* mask, int n, int k) {
  for (int i = 0; i < n; ++i) {
    const int w = k == 255 ? mask[i] : mask[i] * k >> 8, d = dst[i];
#define MIX(at, top) ((color >> at & top) * w + (d >> at & top) * (255 - w) + 127) / 255 << at
    dst[i] = MIX(11, 31) | MIX(5, 63) | MIX(0, 31);
  }
}
"""
CHECK_FILL = "check f.c --format rgb565 --effort quick --call 'fill(dst, color, mask, n, k)'"


def test_a_sweep_at_one_opacity_says_so(pixoracle):
    write("f.c", FILL)
    text = pixoracle.run(f"{CHECK_FILL} --op lerp --solid --mask a8", 1).stdout
    assert "all 1,048,576 inputs at opacity 255" in text
    assert "it is exact in the sweep, at opacity 255, but fails at opacity" in text
    assert "exhaustive at opacity 255. Other opacities were only sampled" in text


def test_a_rounded_weight_is_named_with_one_remedy(pixoracle):
    weight = "(m*k >> 8)"
    text = pixoracle.run("check --op lerp --mask a8 --format rgb565 --opacity 100 --effort quick "
                         f"--expr '(s*{weight} + d*(255 - {weight}) + 127) / 255'", 1).stdout
    assert "rounds-twice: that also rounds to a byte on the way: the mask times the opacity" in text
    assert "the source times" not in text and "(s*m*k + d*(65025 - m*k) + 32512) / 65025" in text


def test_a_variable_that_needs_a_flag_names_it(pixoracle):
    write("f.c", FILL)
    refusal = pixoracle.refusal(f"{CHECK_FILL} --op lerp")
    assert "needs --mask" in refusal and "needs --solid" in refusal
