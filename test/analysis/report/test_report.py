"""The report in a real browser."""

import shutil
from dataclasses import replace

import pytest
from playwright.sync_api import sync_playwright

from helpers import report_of, run, vd
from vd_analysis.report.page import write_comparison, write_report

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


@pytest.mark.processes
def test_the_verdict_comes_first_and_time_plots_zoom_together(show, tmp_path):
    write_report(run("braking_step_240"), tmp_path)
    page = show()
    assert page.text_content("#verdict") == "pass"
    assert page.locator("h2").all_text_contents() == ["Checks", "Metrics", "Plots"]
    assert {"Yaw rate", "Tyre use", "Path from above", "g-g diagram"} <= set(
        page.locator("figcaption").all_text_contents()
    )
    assert "mode: xyza" in page.text_content("#settings")

    def span(title):
        low, high = page.locator(f"figure:has-text('{title}') .plot").first.evaluate(
            "box => box.layout.xaxis.range"
        )
        return high - low

    path = span("Path from above")
    area = page.locator(".nsewdrag").first
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    page.mouse.move(box["x"] + 0.5 * box["width"], box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 50, steps=4)
    page.mouse.up()
    page.wait_for_timeout(500)
    assert span("Wing angle") == pytest.approx(2, abs=0.1) and span("Path from above") == path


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
    assert page.title() == "Comparison" and page.locator("img, b").count() == 0
    assert HOSTILE in page.text_content("#runs")
    assert any(HOSTILE in text for text in page.locator(".legendtext").all_text_contents())


def test_one_command_compares_a_papers_variants(tmp_path):
    done = vd("compare", "braking_step_240", "--out", tmp_path)
    verdicts = {each["name"]: each["verdict"] for each in report_of(tmp_path)["runs"]}
    assert done.returncode == 0 and verdicts == {"passive": "fail", "xyz": "pass", "xyza": "pass"}
    assert (tmp_path / "report.html").stat().st_size < 10e6
