"""report.html in a real browser."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from fluxbench.benches import CATALOGUE
from fluxbench.report.timing import timing_svg
from fluxbench.runner.report import write_reports
from fluxbench.runner.result import Evidence, Plot, Result
from fluxbench.runner.verdicts import Conformance

FAILING, PASSING = "am9582.acquisition", "tc8600f.type0.erase_on"
BROWSER = os.environ.get("CHROME_BIN") or next(
    filter(None, map(shutil.which, ("chromium", "google-chrome", "chromium-browser"))), None
)


def made_run(folder):
    """A default run in which every row holds, but for one."""
    results = {c.name: Result(c.name, 1, True) for c in CATALOGUE.select([], regression=False)}
    for case in CATALOGUE.select([], regression=False):
        for row in filter(lambda row: row.names(case), CATALOGUE.rows.values()):
            value = row.maximum if row.minimum is None else row.minimum
            results[case.name].rows[row.id] = Evidence(value, value)
    failed = next(result for result in results.values() if FAILING in result.rows)
    failed.rows[FAILING] = Evidence(3, 40, ["took <b>40</b> bit cells"])
    failed.problems = ["took <b>40</b> bit cells"]
    plotted = next(result for result in results.values() if PASSING in result.rows)
    svg = timing_svg({"ERASE": [(0, "0"), (50, "1")]}, 0, 100)
    plotted.plots = [Plot("First", "", svg, key=True), Plot("Erase", "", svg, [PASSING])]
    plotted.waves = "erase.vcd"
    (folder / "waves").mkdir()
    (folder / "waves" / "erase.vcd").touch()
    return Conformance(CATALOGUE, results.values())


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    if not BROWSER:
        pytest.skip("there is no Chromium or Chrome on the PATH, and CHROME_BIN names none")
    folder = tmp_path_factory.mktemp("report")
    write_reports(made_run(folder), folder)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=BROWSER).new_page()
        yield page, (folder / "report.html").as_uri()


@pytest.fixture
def page(opened):
    page, address = opened
    trouble = []
    page.on("pageerror", trouble.append)
    page.on("request", lambda request: request.url == address or trouble.append(request.url))
    page.goto("about:blank")
    page.goto(address)
    yield page
    assert not trouble


def shown_rows(page):
    return page.locator("tr[data-status]:visible").evaluate_all("rows => rows.map(row => row.id)")


def test_it_opens_on_the_verdict_the_parts_and_the_key_plots(page):
    assert page.inner_text("#verdict").startswith("FAIL")
    assert page.locator("#parts tr", has_text="Am9582").locator("td").nth(1).inner_text() == "fail"
    assert "took <b>40</b> bit cells" in page.inner_text("pre")
    assert page.locator("img:visible").evaluate_all("all => all.map(i => i.naturalWidth)") == [700]
    assert not shown_rows(page)
    assert page.evaluate("document.body.scrollHeight") < 2000


def test_a_default_run_lists_no_coverage_bin(page):
    assert "Coverage point" not in page.content()


def test_rows_are_filtered_by_verdict_and_by_text(page):
    page.select_option("#filter select", "fail")
    assert shown_rows(page) == [FAILING]
    page.fill("#filter input", "TYPE0 erase_on")
    assert not shown_rows(page)
    page.select_option("#filter select", "")
    assert shown_rows(page) == [PASSING]


def test_a_range_is_drawn_against_its_limits(page):
    page.select_option("#filter select", "fail")
    allowed, measured = (
        page.locator(f"[id='{FAILING}'] rect.{name}").bounding_box()
        for name in ("allowed", "measured")
    )
    assert measured["x"] < allowed["x"] + allowed["width"] < measured["x"] + measured["width"]


def test_a_phone_shows_the_verdict_of_a_row_without_scrolling_sideways(page):
    page.set_viewport_size({"width": 390, "height": 720})
    page.select_option("#filter select", "fail")
    verdict = page.locator(f"[id='{FAILING}'] span.fail").bounding_box()
    page.set_viewport_size({"width": 1280, "height": 720})
    assert verdict["x"] + verdict["width"] <= 390


def test_a_row_leads_to_its_plot_and_its_waves(page):
    page.fill("#filter input", PASSING)
    row = page.locator(f"[id='{PASSING}']")
    assert row.get_by_text("erase.vcd").get_attribute("href") == "waves/erase.vcd"
    row.get_by_title("Erase", exact=True).click()
    assert page.get_by_alt_text("Erase").is_visible()
