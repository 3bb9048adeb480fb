"""nusView and the report, in a headless browser and as figures."""

import shutil
import time
from pathlib import Path

import numpy as np
import pytest
from helpers import load, make_schedule, save

from pipefilters.formats.header import Axis, Header
from pipefilters.formats.reading import read
from pipefilters.report.spectra import picture

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("needs chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_QUIET)


@pytest.fixture
def opened(browser):
    """Opens a file; any error or network request then fails the test."""
    page, trouble = browser.new_page(viewport={"width": 1200, "height": 800}), []
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("request", lambda sent: sent.url.startswith(("file:", "data:", "blob:")) or trouble.append(sent.url))

    def call(path):
        page.goto(Path(path).resolve().as_uri())
        page.wait_for_selector("body[data-ready]")
        return page

    yield call
    page.close()
    assert not trouble


def spectrum(path, sizes, labels=("HN", "15N", "13C", "1H")):
    """Noise, a positive peak a quarter of the way along each axis, and a negative one at three quarters."""
    axes = [
        Axis(order, size, is_frequency=True, label=label, sw=1000, obs=100, car=10 + 40 * order).centered()
        for order, (size, label) in enumerate(zip(sizes, labels))
    ]
    values = np.random.default_rng(0).standard_normal(sizes[::-1], np.float32)
    for quarter, height in ((1, 100), (3, -60)):
        values[tuple(slice(quarter * size // 4, quarter * size // 4 + 2) for size in sizes[::-1])] = height
    save(path, Header.new(axes), values)


def changes(page, action, drawn="document.querySelector('#panels .imagelayer image').href.baseVal"):
    before = page.evaluate(drawn)
    action()
    return page.wait_for_function(f"before => {drawn} !== before", arg=before, timeout=10_000)


def test_every_control_changes_the_picture(cli, opened):
    spectrum("a.ft4", (64, 32, 16, 12))
    cli("nusView a.ft4 a.ft4 -out page.html")
    page = opened("page.html")
    across, down = page.evaluate("['xaxis', 'yaxis'].map(axis => spectra[0].panel.layout[axis].range)")
    assert across[0] > across[1]
    assert down[0] > down[1]
    assert "12.500, 52.500: 1.00e+2" in page.inner_text("#panels")

    def drag():
        page.mouse.move(120, 300)
        page.mouse.down()
        page.mouse.move(420, 600, steps=3)
        page.mouse.up()

    page.mouse.move(300, 400)
    assert changes(page, lambda: page.keyboard.press("ArrowUp"))
    assert changes(page, lambda: page.mouse.wheel(0, 100))
    assert changes(page, drag)
    assert page.evaluate("spectra[1].panel.layout.xaxis.range[0]") < across[0]
    assert changes(page, lambda: page.click("#reset"))
    assert changes(page, lambda: page.mouse.click(300, 500), "spectra[0].panel.data[1].y.join()")
    assert changes(page, lambda: page.locator("#plane-2").fill("4"))
    assert changes(page, lambda: page.locator("#plane-2").fill("12"))
    assert changes(page, lambda: page.check("#project-2"))
    assert changes(page, lambda: page.uncheck("#negative"))
    assert changes(page, lambda: page.select_option("#down", "2"))


def test_a_large_3d_opens_quickly_and_stays_small(cli, opened):
    spectrum("a.ft3", (512, 128, 128))
    cli("nusView a.ft3 -out page.html")
    assert Path("page.html").stat().st_size < 20e6
    started = time.perf_counter()
    page = opened("page.html")
    assert time.perf_counter() - started < 20  # on a busy machine
    assert "thinned" not in page.inner_text("#remarks")
    cli("nusView a.ft3 a.ft3 -out two.html")
    assert Path("two.html").stat().st_size < 20e6
    assert "a.ft3 is thinned for display" in Path("two.html").read_text()


def test_thinning_keeps_peaks_of_both_signs_in_place():
    spectrum("a.ft3", (101, 40, 30))
    small = picture(read("a.ft3"), "a", 9000)
    assert small.values.size <= 9000
    assert (small.values.min(), small.values.max()) == (-60, 100)
    top = np.unravel_index(small.values.argmax(), small.values.shape)
    assert [scale.places[at] for scale, at in zip(small.scales, top)] == pytest.approx([12.5, 52.5, 92.5], abs=0.4)


def test_names_stay_text(cli, opened):
    name = "<img_src=x>$&<!--<script>.ft2"
    spectrum(name, (32, 32), ("<b>$x^$", "</script"))
    cli(f"nusView {name} -out page.html")
    cli(f"nusView {name} -out figure.png")
    page = opened("page.html")
    assert page.inner_text("h1") == name
    assert page.text_content(".xtitle") == "<b>$x^$ (ppm)"


@pytest.mark.parametrize("command", ["nusBayes -validate", "nusNESTA"])
def test_a_filters_report(cli, opened, command):
    make_schedule((16, 16), 0.3)
    cli("nusSimulate -sample nuslist -xT 64 -peaks 10 -out in.ft1")
    cli(f"{command} -in in.ft1 -sample nuslist -out plain.ft1")
    cli(f"{command} -in in.ft1 -sample nuslist -out out.ft1 -report report.html")
    assert np.array_equal(load("out.ft1"), load("plain.ft1"))
    page = opened("report.html")
    assert "77 of 16 x 16 increments" in page.inner_text("#methods")
    assert page.locator(".charts .js-plotly-plot").count() == 3 + ("validate" in command)
    before, after = page.evaluate("spectra.map(spectrum => spectrum.largest / spectrum.knee)")
    assert after > before


def test_figures(cli):
    from matplotlib.image import imread

    spectrum("a.ft3", (64, 32, 16))
    cli("nusView a.ft3 -axes xz -level 20 -out a.png")
    red, _, blue, _ = np.moveaxis(imread("a.png"), 2, 0)
    positive, negative = (np.argwhere(lead > 0.3).mean(0) for lead in (blue - red, red - blue))
    assert positive[0] > negative[0]  # the higher shift is lower down
    assert positive[1] < negative[1]  # and further left
    cli("nusView a.ft3 -zPlane 92.5 -out a.pdf")
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")
    cli("nusView a.ft3 -out a.png", fails="add -ov")
    cli("nusView a.ft3 -out a.doc", fails="must end in")
    cli("nusView a.ft3 -axes xa -out b.png", fails="-axes")
    cli("nusView a.ft3 -zPlane 3 -out b.png", fails="outside")
