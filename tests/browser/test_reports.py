"""Opens reports in Chromium: no error, no outside request, no sideways overflow, no colliding labels.

Needs a release build, pytest, playwright, and `chromium` on the PATH.
"""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "floodstudy"
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
HOSTILE = "=1+1 | <script>alert(1)</script> " + "W" * 90
EXAMPLES = [
    "rhine_meuse",
    "historical_floods",
    "bulletin_17c",
    "changing_floods",
    "peaks_over_threshold",
    "regional",
    "rhine_methods",
]

LEAST_TEXT = """() => Math.min(99, ...[...document.querySelectorAll('figure > svg text')].map(
  text => parseFloat(getComputedStyle(text).fontSize) * text.ownerSVGElement.getScreenCTM().a))"""

COLLISIONS = """() => [...document.querySelectorAll('figure > svg')].flatMap(svg => {
  const frame = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll('text')].filter(t => t.textContent).map(t => [t.textContent, t.getBoundingClientRect()]);
  const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
  return texts.flatMap(([text, box], k) => [
    ...(box.left < frame.left - 1 || box.right > frame.right + 1 ? [`${text} is cut off`] : []),
    ...texts.slice(0, k).filter(([, other]) => overlap(box, other)).map(([other]) => `${text} meets ${other}`),
  ]);
})"""


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    families = ["exponential", "rayleigh", "normal", "lognormal", "gamma", "weibull", "gumbel", "generalised-gamma", "gev"]
    records = {
        "brook": [0.31, 0.22, 0.45, 0.28, 0.19, 0.52, 0.33, 0.27, 0.38, 0.24],
        "arid": [0, 3, 850, 0, 12, 14000, 140, 0, 7, 2300, 45, 0.5, 310, 0, 66],
        "failed": [1, 2],
    }
    text = f"title = '{HOSTILE}'\n[analysis]\ndistributions = {families}\n"
    text += f"references = [{{ return_period = 100, value = 0.6, label = '{HOSTILE}' }}]\n"
    text += "classical = [{ distribution = 'gev', method = 'l-moments' }]\n"
    more = {f"more{k}": [x * 9**k for x in records["brook"] * 2] for k in range(9)}
    for k, (name, values) in enumerate({**records, **more}.items()):
        text += f"[[stations]]\nid = '{name}'\nname = '{HOSTILE}'\nunit = 'm3/s'\ndata = {{ values = {values}, first_year = 2000 }}\n"
        text += f"attributes = {{ latitude = {50 + k % 4}, longitude = {k} }}\n"
    (folder / "odd.toml").write_text(text)
    dutch = f"[report]\nlanguage = 'nl'\npaper = 'logistic'\naxis = 'logarithmic'\nclient = '{HOSTILE}'\n[analysis]"
    (folder / "dutch.toml").write_text(text.replace("[analysis]", dutch))
    studies = [*(ROOT / "studies" / f"{name}.toml" for name in EXAMPLES), "odd.toml", "dutch.toml"]
    assert subprocess.run([PROGRAM, "run", "--quiet", *studies], cwd=folder, check=False).returncode == 1
    subprocess.run([PROGRAM, "backtest", "--quiet", studies[0]], cwd=folder, check=True)
    return folder / "reports"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.mark.parametrize("width", [1440, 360])
@pytest.mark.parametrize(
    "name",
    [
        "index.html",
        *(f"{name}/report.html" for name in EXAMPLES),
        "regional/regions/island.html",
        "dutch/report.html",
        "dutch/stations/arid.html",
        "rhine_meuse.backtest/report.html",
        "odd/report.html",
        "odd/stations/brook.html",
        "odd/stations/arid.html",
        "odd/stations/failed.html",
    ],
)
def test_a_page_is_sound(reports, browser, name, width):
    page = browser.new_page(viewport={"width": width, "height": 900})
    trouble, requests = [], []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: requests.append(request.url))
    page.goto((reports / name).as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
    assert trouble == []
    assert requests == [(reports / name).as_uri()]
    assert page.locator("script").count() == page.locator(".sortable").count()
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("[...document.querySelectorAll('nav a')].every(a => document.getElementById(a.hash.slice(1)))")
    assert page.evaluate(COLLISIONS) == []
    assert page.evaluate(LEAST_TEXT) >= 8.5
    page.close()


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_answer_is_on_the_first_screen(reports, browser, name):
    page = browser.new_page(viewport={"width": 390, "height": 844})
    page.goto((reports / name / "report.html").as_uri())
    assert page.get_by_text("-year discharge").first.bounding_box()["y"] < 700
    page.close()


def stations_shown(page):
    return [link.get_attribute("href")[len("stations/") : -len(".html")] for link in page.locator(".sortable a:visible").all()]


@pytest.mark.parametrize("width", [1440, 360])
@pytest.mark.parametrize(("study", "column", "count"), [("odd", "Discharge", "1 of 12"), ("dutch", "Afvoer", "1 van 12")])
def test_the_index_sorts_by_number_and_is_searched(reports, browser, study, column, count, width):
    page = browser.new_page(viewport={"width": width, "height": 900})
    page.goto((reports / study / "report.html").as_uri())
    rising = [f"more{k}" for k in range(9)]
    for expected in [rising, rising[::-1]]:
        page.get_by_role("button", name=column).click()
        shown = stations_shown(page)
        assert [name for name in shown if name in rising] == expected
        assert shown[-1] == "failed"
    page.get_by_role("searchbox").fill("ARID")
    assert stations_shown(page) == ["arid"]
    assert page.locator("output").inner_text() == count
    page.get_by_role("searchbox").fill("")
    assert len(stations_shown(page)) == 12
    page.close()


def test_the_index_is_whole_without_scripts(reports, browser):
    page = browser.new_page(java_script_enabled=False)
    page.goto((reports / "odd" / "report.html").as_uri())
    assert len(stations_shown(page)) == 12
    assert page.locator("input, button").count() == 0
    page.close()
