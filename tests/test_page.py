"""The HTML page, driven in headless Chromium."""

import base64
import io
import os
import re
import shutil
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
from matplotlib.image import imread
from playwright.sync_api import expect, sync_playwright
from support import saved, swap

import swingc
from swingc.pictures.curves import LINK, curve
from swingc.pictures.geometry import Geometry

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        stop = pytest.fail if os.environ.get("SWINGC_REQUIRE_BROWSER") else pytest.skip
        stop("no Chromium on PATH, so the page is not tested in a browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def show(browser):
    """Opens a.html. The console must stay clean, and nothing else may be requested."""
    page, noise = browser.new_page(viewport={"width": 1300, "height": 900}), []
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", lambda error: noise.append(str(error)))
    page.on("request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or noise.append(request.url))

    def open_page():
        page.goto(Path("a.html").absolute().as_uri())
        page.wait_for_selector("body[data-ready]")
        return page

    yield open_page
    page.close()
    assert noise == []


def pixels(page):
    return page.locator(".torus").first.evaluate("canvas => canvas.toDataURL()")


def colour_at(page, point):
    """The point is in widths of the picture."""
    image = imread(io.BytesIO(base64.b64decode(pixels(page).partition(",")[2])))
    x, y = (point * image.shape[1]).astype(int)
    return image[y, x]


def test_stepping_by_key_button_and_play(show):
    swingc.compile(16, ports=1).write("a.html")
    page = show()
    before = pixels(page)
    page.keyboard.press("ArrowRight")
    page.click("#next")
    expect(page.locator("#step-name")).to_have_text("step 2 of 0\N{EN DASH}7")
    expect(page.locator(".caption")).to_contain_text(["up to 3 hops", "up to 4 hops"])
    expect(page.locator(".caption")).to_contain_text([": 2 messages", ": 4 messages"])
    assert pixels(page) != before
    page.keyboard.press("Home")
    assert pixels(page) == before
    page.click("#play")
    expect(page.locator("#step-name")).not_to_contain_text("step 0")


def test_predicted_times_are_those_of_compare(show):
    swingc.compile("8x8").write("a.html")
    page = show()
    page.select_option("#size", str(128 << 10))
    result = swingc.compare("8x8", algorithms="swing-bw,recdoub-bw", sizes="128KiB")
    expect(page.locator(".total")).to_contain_text([f"{each.time_us[0]:.1f} µs" for each in result.algorithms.values()])


def test_clicking_a_rank_and_following_a_chunk(show):
    swingc.compile("3x3").write("a.html", view=swingc.View(versus="none"))
    page = show()
    page.locator(".torus").click()
    details = page.locator(".details")
    expect(details).to_contain_text("Rank 4 at (1, 1)")
    expect(details).to_contain_text("sends to 3")
    expect(details).to_contain_text("12 partly summed 24 sent on")
    page.locator(".strip").click(position={"x": 2, "y": 5})
    expect(details).to_contain_text("copies of chunk 0 after this step:3 partly summed 6 sent on")
    page.keyboard.press("End")
    expect(details).to_contain_text("9 complete")
    expect(details).to_contain_text("36 complete")
    page.keyboard.press("Escape")
    expect(details).to_be_empty()


def test_a_faulty_foreign_file_with_an_awkward_name(show):
    name = '</script><img id="injected" src="x"> "q"'
    swingc.render(saved(swap(4, name=escape(name, {'"': "&quot;"}))), "a.html")
    page = show()
    expect(page.locator("h2")).to_have_text(name)
    expect(page.locator("#injected")).to_have_count(0)
    expect(page.locator("#findings")).to_contain_text("it hangs from a call size")
    expect(page.locator("#blocks .faulty")).to_have_text("0: s i0 ×4")


@pytest.mark.parametrize(("dims", "collective"), [("1", "reduce"), ("2x2x3x2", "allgather"), ("64x64", "allreduce")])
def test_small_deep_and_large_shapes(show, dims, collective):
    swingc.compile(dims, collective).write("a.html")
    page = show()
    page.keyboard.press("End")
    page.fill("#rank", "0")
    expect(page.locator(".details").first).to_contain_text("complete")


def test_a_link_between_slices_shows_its_load(show):
    swingc.compile("4x3x3", algorithm="bucket", ports=1).write("a.html", view=swingc.View(versus="none", rank=35))
    page = show()
    geometry = Geometry((4, 3, 3))
    slant = curve(geometry, 4, 13, LINK).slants[0].mean(axis=0) / geometry.width
    dark, between_slices = [], []
    for _ in range(7):
        a, b = re.search(r"\((\d+) → (\d+)", page.locator(".caption").inner_text()).groups()
        between_slices.append(int(a) // 9 != int(b) // 9)
        dark.append(colour_at(page, slant)[:3].sum() < 1.2)
        page.keyboard.press("ArrowRight")
    assert dark == between_slices
    assert sum(dark) == 3


def test_a_slow_side_has_the_busiest_links_and_sets_the_times(show):
    network = swingc.Network(bandwidth="3200,400", hop_latency="100ns,2us")
    swingc.render(swingc.compile("4x4").schedule, "a.html", network=network)
    page = show()
    expect(page.locator(".caption").first).to_contain_text("(0 → 1, tied with 31 more)")
    result = swingc.compare("4x4", algorithms="swing-bw", sizes="2MiB", network=network)
    expect(page.locator(".total").first).to_contain_text(f"{result.algorithms['swing-bw'].time_us[0]:.3g} µs")
    expect(page.locator("footer")).to_contain_text("3200, 400 Gb/s along its sides")


@pytest.mark.parametrize("source", ["a.json", "a.xml"])
def test_an_alltoall_shows_messages_and_no_sums(show, source):
    swingc.compile("3x3", "alltoall").write(source)
    swingc.render(source, "a.html", dims="3x3", view=swingc.View(rank=4, chunk=5, versus="direct"))
    details = show().locator(".details").last
    expect(details).to_contain_text("receives from 0")
    expect(details).not_to_contain_text(re.compile("adds|complete|summed"))
