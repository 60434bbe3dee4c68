"""The HTML page, driven in headless Chromium."""

import os
import shutil
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
from playwright.sync_api import expect, sync_playwright
from support import saved, swap

import swingc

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
