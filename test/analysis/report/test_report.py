"""The report in a real browser."""

import shutil
from dataclasses import replace

import pytest
from playwright.sync_api import sync_playwright

from helpers import report_of, run, vd
from vd_analysis.report.page import write_comparison, write_report
from vd_core.version import version
from vd_runner.reporting import with_passive
from vd_runner.scenario import load_scenario

HOSTILE = '</script><img src=x onerror="document.title=1"><b>bold</b>{{7*7}}'


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def show(browser, tmp_path):
    page, troubles = browser.new_page(offline=True), []
    page.on("pageerror", lambda error: troubles.append(error))
    page.on("console", lambda line: line.type == "error" and troubles.append(line.text))
    page.on(
        "request",
        lambda request: request.url.endswith("report.html") or troubles.append(request.url),
    )

    def show():
        page.goto((tmp_path / "report.html").as_uri())
        page.wait_for_selector("body[data-ready]", timeout=90_000)
        return page

    yield show
    page.close()
    assert not troubles


def picture(page):
    """Once what was asked for has been drawn."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate("document.querySelector('canvas').toDataURL()")


def clock(page):
    picture(page)
    return float(page.text_content(".clock").removesuffix(" s"))


def scale(page):
    """In pixels to the metre, as the scale bar gives it."""
    picture(page)
    bar = page.locator(".scale")
    return bar.bounding_box()["width"] / float(bar.text_content().removesuffix(" m"))


def spot(page, selector, share):
    (element := page.locator(selector).first).evaluate("e => e.scrollIntoView({block: 'center'})")
    box = element.bounding_box()
    return box["x"] + share * box["width"], box["y"] + box["height"] / 2


def drag(page, selector, start, end):
    page.mouse.move(*spot(page, selector, start))
    page.mouse.down()
    page.mouse.move(*spot(page, selector, end), steps=3)
    page.mouse.up()


def cursors(page):
    """Each one's place along its plot, from 0 to 1."""
    return page.eval_on_selector_all(
        "figure:has(.cursor)",
        """figures => figures.map(figure => {
            const [cursor, area] = [".cursor", ".nsewdrag"].map(
                name => figure.querySelector(name).getBoundingClientRect());
            return (cursor.left - area.left) / area.width;
        })""",
    )


def opens_with_the_facts(page):
    assert page.text_content("#verdict") == "pass"
    assert page.locator("h2").all_text_contents()[:3] == ["Checks", "Playback", "Key plots"]
    for fact in ("compact", "Stability control", "True", "Direct simulation", f"vd {version()}"):
        assert fact in page.text_content("#about")
    assert "Peak side slip: at most 5 deg" in page.locator(".annotation").all_text_contents()
    assert "passive" in page.locator(".legendtext").all_text_contents()
    assert "passive" in page.text_content(".speeds") and "Cone" in page.text_content(".symbols")
    assert "mode: xyza" in page.text_content("#settings")


def plays_and_scrubs(page, speed):
    first = picture(page)
    page.keyboard.press("Space")
    page.wait_for_function("() => document.querySelector('.slider').value > 0.1")
    page.click(".play")
    assert clock(page) == clock(page) > 0.1 and picture(page) != first
    drag(page, ".slider", 0.2, 0.5)
    assert clock(page) == pytest.approx(4, abs=0.1)
    assert f"{3.6 * speed.at(clock(page)):.0f} km/h" in page.text_content(".speeds li")
    assert len(places := cursors(page)) > 15
    assert places == pytest.approx([clock(page) / 8] * len(places), abs=0.01)
    page.mouse.click(*spot(page, ".nsewdrag", 0.75))
    assert clock(page) == pytest.approx(6, abs=0.05)


def zooms_and_pans(page):
    before = scale(page)
    page.click(".zoom-in")
    assert scale(page) == pytest.approx(1.5 * before, rel=0.02)
    page.mouse.move(*spot(page, "canvas", 0.5))
    page.keyboard.down("Control")
    page.mouse.wheel(0, 100)
    page.keyboard.up("Control")
    assert scale(page) < 1.3 * before
    before, top = scale(page), page.evaluate("scrollY")
    page.mouse.wheel(0, 40)
    page.wait_for_function("top => scrollY > top", arg=top)
    assert scale(page) == pytest.approx(before)
    still = picture(page)
    drag(page, "canvas", 0.4, 0.6)
    assert picture(page) != still
    page.click(".whole")
    assert 170 < page.locator("canvas").bounding_box()["width"] / scale(page) < 230  # m


def zooms_time_everywhere(page):
    def span(title):
        plot = page.locator(f"figure:has(figcaption:text-is('{title}')) .plot")
        return plot.evaluate("box => box.layout.xaxis.range")

    path = span("Path from above")
    drag(page, ".nsewdrag", 0.25, 0.5)
    page.wait_for_selector(".whole-run")
    slider = [float(page.get_attribute(".slider", end)) for end in ("min", "max")]
    assert span("Wing angle") == pytest.approx([2, 4], abs=0.05) == slider
    assert span("Path from above") == path and clock(page) == pytest.approx(4, abs=0.05)
    page.click(".whole-run")
    page.wait_for_selector(".whole-run", state="hidden")
    assert span("Wing angle") == [0, 8]


def fits_a_phone_and_pinches(page):
    page.set_viewport_size({"width": 390, "height": 844})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 390")
    before, (x, y) = scale(page), spot(page, "canvas", 0.5)
    touch = page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 40), ("touchMove", 60), ("touchMove", 80)):
        fingers = [{"x": x + side * apart, "y": y, "id": side + 1} for side in (-1, 1)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert scale(page) == pytest.approx(2 * before, rel=0.05)


@pytest.mark.processes
def test_a_reader_plays_scrubs_and_zooms(show, tmp_path):
    result = with_passive(load_scenario("lane_change_1"), run("lane_change_1"))
    write_report(result, tmp_path)
    page = show()  # once, since drawing its plots is most of this test's time
    opens_with_the_facts(page)
    plays_and_scrubs(page, result.run.signals["state/chassis.vx"])
    zooms_and_pans(page)
    zooms_time_everywhere(page)
    fits_a_phone_and_pinches(page)


@pytest.mark.processes
def test_names_that_hold_html_stay_text(show, tmp_path):
    result = run("traction_miniature")
    odd = replace(
        result.run,
        name=HOSTILE,
        notes=[HOSTILE],
        settings=result.run.settings | {"description": HOSTILE},
    )
    write_comparison([result, replace(result, run=odd)], tmp_path)
    page = show()
    assert page.title() == "Comparison" and page.locator("img, b:text-is('bold')").count() == 0
    assert HOSTILE in page.text_content("#runs") and HOSTILE in page.text_content(".speeds")
    assert any(HOSTILE in text for text in page.locator(".legendtext").all_text_contents())


def test_one_command_compares_a_papers_variants(tmp_path):
    done = vd("compare", "braking_step_240", "--out", tmp_path)
    verdicts = {each["name"]: each["verdict"] for each in report_of(tmp_path)["runs"]}
    assert done.returncode == 0 and verdicts == {"passive": "fail", "xyz": "pass", "xyza": "pass"}
    assert (tmp_path / "report.html").stat().st_size < 10e6
