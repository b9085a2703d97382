"""Time what live figures add to a page, and how soon the paper's 300 bars settle."""

import re
import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, sync_playwright

from lite_reader import CLOSED_NETWORK, chromium, served

SITE = Path(__file__).parents[1] / "_build" / "html"
FIGURE = re.compile(r"<(asrs-[\w-]+) .*?</\1>\s*<script>.*?</script>", re.DOTALL)
READY = """async () => {
  await window.MathJax?.startup?.promise;
  await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
  return performance.now() / 1000;
}"""
# The figure rounds its largest gap to three places, so this is under 0.01.
SETTLED = re.compile(r"largest gap 0\.00\d")


def seconds_to_ready(browser: Browser, url: str) -> float:
    """Time a first visit, until the mathematics is set and the page is painted."""
    with browser.new_page() as page:
        page.goto(url)
        return float(page.evaluate(READY))


def page_rows(browser: Browser, url: str, changes: Path) -> list[str]:
    rows = []
    for path in sorted((SITE / "book").glob("*.html")):
        bare, figures = FIGURE.subn("", path.read_text(encoding="utf-8"))
        if not figures:
            continue
        (changes / "book" / f"bare-{path.name}").write_text(bare, encoding="utf-8")
        pair = f"{url}book/{path.name}", f"{url}book/bare-{path.name}"
        rounds = [[seconds_to_ready(browser, page) for page in pair] for _ in range(5)]
        live, without = map(statistics.median, zip(*rounds, strict=True))
        rows.append(
            f"| `{path.stem}` | {figures} | {live:.2f} | {live / without:.2f} |"
        )
    return rows


def seconds_to_settle(browser: Browser, url: str) -> float:
    """Return the longest wait, over the choices of λ, from Play at top speed."""
    with browser.new_page(reduced_motion="reduce") as page:
        page.goto(f"{url}book/figure-6.html")
        page.evaluate(READY)
        rack = page.locator(".live-figure").first
        rack.get_by_role("slider", name="speed").press("End")
        waits = []
        for rate in rack.get_by_role("group", name="λ").get_by_role("button").all():
            rate.click()
            start = time.perf_counter()
            rack.get_by_role("button", name="Play").click()
            rack.get_by_text(SETTLED).wait_for()
            waits.append(time.perf_counter() - start)
            rack.get_by_role("button", name="Pause").click()
        return max(waits)


def table() -> str:
    with TemporaryDirectory() as changes, sync_playwright() as playwright:
        (Path(changes) / "book").mkdir()
        launch = playwright.chromium.launch
        browser = launch(executable_path=chromium(), args=[CLOSED_NETWORK])
        with served(SITE, Path(changes)) as url:
            rows = page_rows(browser, url, Path(changes))
            wait = seconds_to_settle(browser, url)
    head = "| Page | Live figures | Seconds until ready | Time ÷ without them |"
    return "\n".join([head, "|:--|--:|--:|--:|", *rows]) + (
        "\n\nAt top speed, all 300 bars of the live rack are within 0.01 of the exact "
        f"curve after {wait:.1f} s, for the slowest of its five values of λ."
    )


if __name__ == "__main__":
    print(table())
