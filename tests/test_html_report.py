"""index.html, copied away from its report and read in headless Chromium."""
import base64
import io
import os
import random
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
from conftest import ROOT, findings
from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import WebDriverWait

PAGE = Path("pixoracle-report/index.html")
FLAGS = ("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
         "--disable-component-update --disable-sync")
MIXED = ("check historic/pixops-to8 optimized historic/pixops-22-4a4 --op over-opaque "
         "--effort quick")
COMPARE = "compare --op over-straight --src src.png --dst dst.png --actual actual.png"
PREMULTIPLIES = """#include <pixoracle/subject.h>
static int run(const pixoracle_request* r, const void* rounds) {
  for (int y = 0; y < r->dst.height; ++y)
    for (int i = 0; i < 4 * r->dst.width; ++i) {
      const uint8_t* s = r->src.data + y * r->src.stride;
      const int bias = *(const char*)rounds == '1' ? 127 : 0;
      r->dst.data[y * r->dst.stride + i] = i % 4 == 3 ? s[i] : (s[i] * s[i | 3] + bias) / 255;
    }
  return PIXORACLE_DONE;
}
static const pixoracle_kernel kernels[] = {ROWS};
const pixoracle_table* pixoracle_subjects(void) {
  static const pixoracle_table table = {1, sizeof kernels / sizeof *kernels, kernels};
  return &table;
}"""


class Browser:
    def __init__(self, driver):
        self.driver = driver

    def open(self, width=1400, scripts=True):
        Path("elsewhere").mkdir(exist_ok=True)
        copy = Path(shutil.copy(PAGE, "elsewhere")).resolve()
        self.driver.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": not scripts})
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": 1000, "deviceScaleFactor": 1, "mobile": False})
        self.driver.get(copy.as_uri())

    def all(self, selector, within=None):
        return (within or self.driver).find_elements(By.CSS_SELECTOR, selector)

    def texts(self, selector, within=None):
        return [element.text for element in self.all(selector, within)]

    def wake_viewer(self):
        self.driver.execute_script(
            "document.querySelector('.pane').scrollIntoView({block: 'center'})")
        WebDriverWait(self.driver, 10, 0.05).until(lambda _: self.all(".readout table"))

    def box(self, selector):
        return self.driver.execute_script(
            "return document.querySelector(arguments[0]).getBoundingClientRect().toJSON()",
            selector)

    def place_of(self, x, y):
        """Where a pixel of the first picture is on the screen."""
        box = self.box(".pane img")
        side = box["width"] / self.all(".pane img")[0].get_property("naturalWidth")
        return {"x": box["left"] + (x + 0.5) * side, "y": box["top"] + (y + 0.5) * side}

    # WebDriver's own actions go to whole screen pixels, which are too coarse without zoom.
    def mouse(self, kind, place, **more):
        self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", {"type": kind, **place, **more})

    def point_at(self, x, y):
        self.mouse("mouseMoved", self.place_of(x, y))

    def tap(self, x, y):
        for kind, points in ("touchStart", [self.place_of(x, y)]), ("touchEnd", []):
            self.driver.execute_cdp_cmd(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    def readout(self):
        caption, rows = self.driver.execute_script("""
            const table = document.querySelector('.readout table');
            return [table.caption.textContent,
                    [...table.rows].map(row => [...row.cells].map(cell => cell.textContent))]""")
        return caption, {name: [None if text == "\u2013" else float(text) for text in cells]
                         for name, *cells in rows[1:]}

    def scrolls_sideways(self):
        return self.driver.execute_script("""
            return [document.documentElement, ...document.querySelectorAll('.sheet')]
                .some(element => element.scrollWidth > element.clientWidth)""")


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    program, driver_program = shutil.which("chromium"), shutil.which("chromedriver")
    assert program and driver_program, "install chromium and chromium-driver"
    if program.startswith("/snap/"):
        pytest.skip("this Chromium is a snap, which cannot read the tests' temporary folders")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in FLAGS.split() + [f"--user-data-dir={tmp_path_factory.mktemp('profile')}"]:
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(driver_program), options=options) as driver:
        yield driver


@pytest.fixture
def browser(chromium):
    yield Browser(chromium)
    assert chromium.get_log("browser") == []


def noise(name, size):
    pixels = random.Random(name).randbytes(4 * size[0] * size[1])
    image = Image.frombytes("RGBA", size, pixels)
    image.save(name)
    return image


def over_straight(src, dst):
    a = Fraction(src[3], 255)
    b = (1 - a) * Fraction(dst[3], 255)
    return [(a * s + b * d) / (a + b) for s, d in zip(src[:3], dst[:3])] + [255 * (a + b)]


def assert_judged(rows, exact, got):
    count = len(exact)
    assert rows["exact"][:count] == pytest.approx(exact, abs=6e-4)
    assert rows["expected"][:count] == [int(value + Fraction(1, 2)) for value in exact]
    assert rows["got"][:count] == list(got)
    assert rows["error"][:count] == pytest.approx([g - e for g, e in zip(got, exact)], abs=6e-4)


@pytest.mark.unsanitized
def test_failures_come_first_and_need_no_script(pixoracle, browser):
    entries = pixoracle.results(MIXED, status=1)
    [failed] = [entry for entry in entries if entry["verdict"] == "fail"]
    browser.open(scripts=False)
    assert f"1 failed, {len(entries) - 1} passed" in browser.texts("h1")[0]
    assert browser.texts("#verdicts tbody th") == [
        "historic/pixops-22-4a4", "historic/pixops-to8", "optimized"]
    assert {entry["target"] for entry in entries} <= set(browser.texts("#verdicts thead th"))
    verdicts = [text.split()[-1] for text in browser.texts(".verdict")]
    assert verdicts == ["FAIL"] + ["pass"] * (len(entries) - 1)

    browser.all(".verdict a")[0].click()
    assert browser.all("section:target") == browser.all("section")
    shown = dict(zip(browser.texts(".findings dt"), browser.texts(".findings dd")))
    assert findings(failed) and shown == findings(failed)
    assert failed["counterexamples"][0]["replay"] in browser.texts("pre")
    assert f"{3 * failed['channels']['r']['histogram']['-2']:,}" in browser.texts(".levels td")
    assert "seeded sample" in browser.texts(".fine")[0]
    assert f"becomes {failed['drift']['levels'][-1]}" in browser.texts(".drift")[0]
    assert [image.get_property("naturalWidth") for image in browser.all("img")] == [256] * 5
    assert browser.all(".readout") == []


@pytest.mark.slow
def test_the_page_is_small_marked_and_the_same_each_time(pixoracle):
    pixoracle.run(MIXED + " --target scalar", status=1)
    page = PAGE.read_bytes()
    assert page.startswith(b"<!doctype html>") and len(page) < 200_000
    assert b'<meta name="generator" content="pixoracle">' in page[:200]
    assert b"default-src 'none'" in page
    assert set(re.findall(rb'(?:src|href)="(data:|#|.)', page)) == {b"data:", b"#"}
    pixoracle.run(MIXED + " --target scalar --threads 1", status=1)
    assert PAGE.read_bytes() == page


@pytest.mark.unsanitized
def test_the_readout_of_a_sweep_and_its_zoom(pixoracle, browser):
    pixoracle.run("check historic/pixops-22-4a4", status=1)
    browser.open()
    browser.wake_viewer()
    assert min(browser.readout()[1]["error"][:3]) == -1.992
    actual = Image.open(next(PAGE.parent.glob("*/actual.png")))

    def assert_reads(x, y):
        browser.point_at(x, y)
        caption, rows = browser.readout()
        assert caption == f"x={x} y={y}, opacity 255"
        assert rows["source"] == [x, x, x, y] and rows["exact"][3] is None
        exact = [Fraction(x * y + int(d) * (255 - y), 255) for d in rows["destination"][:3]]
        assert_judged(rows, exact, actual.getpixel((x, y))[:3])

    assert_reads(255, 255)
    assert_reads(100, 77)
    width = browser.box(".pane img")["width"]
    for kind in "mousePressed", "mouseReleased":
        browser.mouse(kind, browser.place_of(100, 77), button="left", clickCount=1)
    for _ in range(4):
        browser.all(".zoom-in")[0].click()
    assert [image.rect["width"] for image in browser.all(".pane img")] == pytest.approx(
        [16 * width] * 3, abs=1)
    cursor, pinned = browser.box(".cursor"), browser.place_of(100, 77)
    assert cursor["left"] < pinned["x"] < cursor["right"]
    assert_reads(103, 75)

    browser.mouse("mousePressed", pinned, button="left", clickCount=1)
    moved = {"x": pinned["x"] - 60, "y": pinned["y"]}
    browser.mouse("mouseMoved", moved, button="left")
    browser.mouse("mouseReleased", moved, button="left", clickCount=1)
    assert browser.place_of(100, 77) == pytest.approx(moved, abs=1)
    ActionChains(browser.driver).send_keys(Keys.RIGHT, Keys.UP, Keys.UP, "-").perform()
    assert browser.readout()[0].startswith("x=101 y=75")
    assert browser.box(".pane img")["width"] == pytest.approx(8 * width, abs=1)


def test_translucent_pixels_are_read_exactly_by_touch_on_a_phone(pixoracle, browser):
    src, dst, actual = (noise(name, (9, 7)) for name in ("src.png", "dst.png", "actual.png"))
    actual.putpixel((8, 6), (201, 77, 13, 2))  # a canvas would not give these back
    actual.save("actual.png")
    pixoracle.run(COMPARE, status=1)
    browser.open(width=390)
    browser.wake_viewer()
    for place in (0, 0), (8, 6):
        browser.tap(*place)
        caption, rows = browser.readout()
        assert caption.startswith("x={} y={}".format(*place))
        given = src.getpixel(place), dst.getpixel(place)
        assert (tuple(rows["source"]), tuple(rows["destination"])) == given
        assert_judged(rows, over_straight(*given), actual.getpixel(place))
    assert "189 colour values of the pixels shown" in browser.texts(".fine")[0]
    assert not browser.scrolls_sideways()


def test_a_scale_gives_its_sample_point(pixoracle, browser):
    Image.frombytes("L", (2, 1), bytes([10, 111])).save("src.png")
    Image.frombytes("L", (4, 1), bytes([10, 37, 86, 111])).save("actual.png")
    pixoracle.run("compare --filter bilinear --format gray --src src.png --actual actual.png", 1)
    browser.open()
    browser.wake_viewer()
    caption, rows = browser.readout()
    assert caption == "x=1 y=0, sampled at 0.750, 0.500"
    assert rows == {"source there": [10], "exact": [35.25], "expected": [35], "got": [37],
                    "error": [1.75]}


def test_a_large_image_shows_a_window_with_low_in_blue_and_high_in_orange(pixoracle, browser):
    image = Image.new("RGB", (600, 300), (90, 90, 90))
    image.save("a.png")
    image.putpixel((400, 150), (90, 81, 90))
    image.putpixel((401, 150), (90, 90, 91))
    image.save("b.png")
    pixoracle.run("diff a.png b.png", status=1)
    browser.open()
    browser.wake_viewer()
    assert "256x256 window at x=272 y=22 of a 600x300 image" in browser.texts("section")[0]
    caption, rows = browser.readout()
    assert caption == "x=400 y=150" and rows["error"][:3] == [0, -9, 0]
    uri = browser.all(".pane img")[2].get_attribute("src")
    diff = Image.open(io.BytesIO(base64.b64decode(uri.partition(",")[2]))).convert("RGB")
    same, low, high = (diff.getpixel((x, 128)) for x in (127, 128, 129))
    assert same == (255, 255, 255) and low[2] > low[1] > low[0] and high[0] > high[1] > high[2]


def test_names_stay_text(pixoracle, browser):
    name = b"</script><img src=x onerror=alert(1)>&amp;\"'{}\xc3\xa9\xff\xe2\x82\n" + b"w" * 150
    path = Path(os.fsdecode(name + b".png"))
    path.parent.mkdir()
    noise("a.png", (3, 2))
    noise("b.png", (3, 2))
    os.rename("b.png", path)
    assert subprocess.run([pixoracle.path, "diff", "a.png", path],
                          capture_output=True).returncode == 1
    PAGE.read_bytes().decode("utf-8")
    browser.open(width=390)
    browser.wake_viewer()
    shown = "</script><img src=x onerror=alert(1)>&amp;\"'{}\u00e9\\xff\\xe2\\x82\\x0a" + "w" * 150
    assert browser.texts("#verdicts tbody th") == browser.texts("h2 bdi") == [shown + ".png"]
    assert len(browser.all("script")) == 1 and browser.all("img") == browser.all(".pane img")
    assert not browser.scrolls_sideways()


def test_a_kernel_that_stops_early_has_its_message_as_text(pixoracle, browser):
    Path("k.c").write_text("""
        #include <stdint.h>
        #include <stdio.h>
        #include <stdlib.h>
        void bad(uint8_t* dst, const uint8_t* src, size_t pixels) {
          fputs("<h1>oops</h1>", stderr);
          abort();
        }""")
    [entry] = pixoracle.results("check k.c --op modulate --symbol bad", status=1)
    browser.open()
    assert "stopped early" in browser.texts("#verdicts td")
    assert browser.texts(".findings dd") == [findings(entry)["crash"]]
    assert "<h1>oops</h1>" in browser.texts("section")[0] and len(browser.all("h1")) == 1


@pytest.mark.slow
def test_a_mixed_run_fits_a_phone(pixoracle, browser):
    pixoracle.run("check historic/piczoom-bilinear historic/pillow-truncating historic/pixops-to8 "
                  "--effort quick", status=1)
    browser.open(width=390)
    browser.wake_viewer()
    browser.driver.execute_script(
        "for (const part of document.querySelectorAll('details')) part.open = true")
    assert any("exhaustive" in text for text in browser.texts(".parts dd"))
    assert not browser.scrolls_sideways()


@pytest.mark.unsanitized
def test_a_long_run_is_grouped_folded_and_filtered(pixoracle, browser):
    def check(wrong, flags, status):
        """Thirty kernels that premultiply; the first `wrong` of them round down."""
        rows = ", ".join(f'{{"name=k{i} op=premultiply", run, "{"0" if i < wrong else "1"}"}}'
                         for i in range(30))
        Path("k.c").write_text(PREMULTIPLIES.replace("ROWS", rows))
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", f"-I{ROOT}/include", "k.c", "-o", "k.so"],
                       check=True)
        return pixoracle.run(f"check k.so --brief --baseline b.json {flags}", status).stdout

    check(1, "--update-baseline", 0)
    summary = check(14, "", 1)
    assert "It accepts 1 known failure." in summary
    assert re.search(r"first finding:\n  truncates: k.so/k1, .*k.so/k13\n", summary, re.DOTALL)
    assert Path("pixoracle-report/summary.md").read_text().count("\n| worse |") == 13
    browser.open()

    def shown():
        names = browser.texts("#verdicts tbody th")
        return [name.removeprefix("k.so/") for name in names if name]

    assert [text.split()[0] for text in browser.texts(".heading")] == ["New", "Known", "Passed"]
    assert shown() == [f"k{i}" for i in [*range(1, 14), 0]]
    browser.all(".heading button")[0].click()
    assert len(shown()) == 30
    browser.all("#row-filter input")[0].send_keys("K2 pass")
    assert shown() == [f"k{i}" for i in range(20, 30)]
    assert browser.texts("#row-filter output") == ["10 of 30 rows"]
    assert all(name.startswith("k.so/k2") for name in browser.texts("h2 bdi") if name)
