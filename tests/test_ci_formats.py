"""JUnit XML and Markdown, read by independent parsers."""
import re
import shlex
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

from markdown_it import MarkdownIt
from PIL import Image

FORMULAS = ("check --op over-opaque --expr '(s*sa + d*(255-sa) + 127) / 255' "
            "--expr '(s*sa + d*(255-sa)) >> 8' --expr '(s*sa + d*(255-sa) + 255) >> 8'")
NAME = "`a <b> & \"c\" ]]> ``d` | \\| *e* [f](g) @h #123 www.j.com :k: $(touch i) '\x01é.png"


def code_spans():
    """Of summary.md. A forge finds mentions, issues and links in all else, escaped or not."""
    markdown = Path("pixoracle-report/summary.md").read_text()
    inline = [child for token in MarkdownIt().enable("table").parse(markdown)
              for child in token.children or []]
    assert {child.type for child in inline} == {"text", "code_inline"}
    prose = " ".join(child.content for child in inline if child.type == "text")
    assert not re.search(r"[@#`<]|www|:k:", prose)
    return [child.content for child in inline if child.type == "code_inline"]


def test_junit_has_a_case_for_each_entry(pixoracle):
    results = pixoracle.results(f"{FORMULAS} --junit j.xml", 1)
    root = ElementTree.parse("j.xml").getroot()
    assert (root.tag, root.get("tests"), root.get("failures")) == ("testsuites", "3", "2")
    cases = {case.get("name"): case for case in root.iterfind("testsuite/testcase")}
    for entry in results:
        case = cases[entry["id"]]
        assert case.get("classname") == entry["subject"] and float(case.get("time")) >= 0
        assert (case.find("failure") is None) == (entry["verdict"] == "pass")
    failure = cases[results[1]["id"]].find("failure")
    assert "divides-by-256" in failure.get("message") and "s=0 sa=0 d=1" in failure.text


def test_junit_and_markdown_follow_the_baseline(pixoracle):
    command = f"{FORMULAS} --baseline b.json --junit j.xml"
    pixoracle.run(f"{command} --update-baseline")
    count = 15_096_274  # of the second formula, which is gdk-pixbuf's
    Path("b.json").write_text(Path("b.json").read_text().replace(f"{count}", f"{count - 1}"))
    pixoracle.run(command, 1)
    [failure] = ElementTree.parse("j.xml").iterfind(".//failure")
    assert failure.get("message") == f"misrounded in r,g,b: {count:,}, from {count - 1:,}"
    summary = Path("pixoracle-report/summary.md").read_text()
    assert "divides-by-256" in summary.replace("\\", "") and " 255) " not in summary
    assert f"{count:,}, from {count - 1:,}" in Path("pixoracle-report/index.html").read_text()


def test_every_format_shows_a_changed_output_and_follows_frozen(pixoracle):
    Image.new("L", (2, 1), 9).save("a.png")
    command = "diff a.png b.png --baseline b.json --junit j.xml"
    for pixels, flags, status in [(b"\x09\x0a", "--update-baseline", 0), (b"\x0a\x09", "", 0),
                                  (b"\x0a\x09", "--frozen", 1)]:
        Image.frombytes("L", (2, 1), pixels).save("b.png")
        summary = pixoracle.run(f"{command} {flags}", status).stdout
        if flags == "--update-baseline":
            continue
        assert "changed  the output differs in image" in summary
        assert ("--frozen refuses" in summary) == (status == 1)
        case = ElementTree.parse("j.xml").find(".//testcase")
        assert "the output differs" in case.find("failure" if status else "system-out").text
        assert "| changed | `b" in Path("pixoracle-report/summary.md").read_text()
        page = Path("pixoracle-report/index.html").read_text()
        assert "<b>changed</b>" in page
        assert ("The frozen output has changed" in page) == (status == 1)


def test_names_stay_text(pixoracle):
    Image.new("RGB", (2, 2), "red").save("a.png")
    Image.new("RGB", (2, 2), "blue").save("b.png")
    shutil.copy("b.png", NAME)
    pixoracle.run(["diff", "a.png", NAME, "--junit", "j.xml"], 1)
    shown = NAME.replace("\x01", "\\x01")
    assert ElementTree.parse("j.xml").find(".//testcase").get("classname") == shown
    assert sum(code.startswith(shown) for code in code_spans()) == 2  # the row and the heading


def test_the_name_of_a_baseline_stays_text(pixoracle):
    Image.new("RGB", (2, 2), "red").save("a.png")
    for flags in (["--update-baseline"], []):
        pixoracle.run(["diff", "a.png", "a.png", "--baseline", NAME, *flags])
        assert NAME.replace("\x01", "\\x01") in code_spans()


def test_a_replay_command_survives_the_shell(pixoracle):
    Image.new("RGB", (2, 2), "red").save("a.png")
    Image.new("RGB", (2, 2), "blue").save(NAME)
    [entry] = pixoracle.results(["diff", "a.png", NAME], 1)
    command = entry["replay"].replace("pixoracle", shlex.quote(pixoracle.path), 1)
    assert subprocess.run(command, shell=True, capture_output=True).stdout.startswith(b"FAIL")
    assert not Path("i").exists()
