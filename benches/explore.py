"""How long the explorer takes to its first picture, and from a move of the pointer to the redrawn frame."""

import gzip
import statistics
import sys
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from harness import BINARY, ROOT, report

sys.path.append(str(ROOT / "tests" / "browser"))
from explorer import FILE, answered, launch, middle, opened, served

STOPWATCH = """picture => {
  picture.addEventListener("pointermove", () => {
    const started = performance.now();
    window.redrawn = new Promise((done) => {
      const painted = () => requestAnimationFrame(() => setTimeout(() => done(performance.now() - started)));
      new MutationObserver((_, watcher) => (watcher.disconnect(), painted())).observe(picture, { childList: true });
    });
  }, true);
}"""

WORK = [
    ("klee-minty-tour-2d", "#picture", "a start in a polygon, through the lens"),
    ("template", '.corner[data-label="2-3"]', "a polygon's vertex"),
    ("klee-minty-tour", "#picture", "a solid to turn it"),
]


FIRST_PICTURE = """window.pictured = new Promise((done) => {
  const painted = () => requestAnimationFrame(() => setTimeout(() => done(performance.now())));
  const watcher = new MutationObserver(() => document.querySelector("#picture svg") && (watcher.disconnect(), painted()));
  watcher.observe(document, { childList: true, subtree: true });
});"""


def drag_times(browser: Browser, address: str, example: str, handle: str) -> list[float]:
    page = opened(browser, address)
    with answered(page):
        page.select_option("#example", example)
    x, y = middle(page, handle)
    page.mouse.move(x, y)
    page.mouse.down()
    with answered(page):
        page.mouse.move(x - 4, y + 4)
    page.locator("#picture").evaluate(STOPWATCH)
    times = []
    for step in range(1, 61):
        page.mouse.move(x - 4 - step, y + 4 + step)
        times.append(page.locator("body").evaluate("() => window.redrawn"))
    page.close()
    return times


def first_picture(browser: Browser) -> float:
    """Milliseconds from the start of loading, with nothing cached."""
    page = browser.new_page()
    page.add_init_script(FIRST_PICTURE)
    page.goto(FILE.as_uri())
    time = float(page.locator("body").evaluate("() => window.pictured"))
    page.close()
    return time


def drags(_folder: Path) -> None:
    text = FILE.read_bytes()
    report("The page as one file", f"{len(text) / 1e6:.2f} MB, {len(gzip.compress(text)) / 1e6:.2f} compressed", "", "")
    with served(BINARY) as server, sync_playwright() as playwright:
        browser = launch(playwright, "chromium")
        times = [first_picture(browser) for _ in range(5)]
        report("Its first picture", f"median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms", "", "")
        for example, handle, work in WORK:
            both = [drag_times(browser, address, example, handle) for address in [FILE.as_uri(), server]]
            own, other = (f"median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms" for times in both)
            ratio = statistics.median(both[1]) / statistics.median(both[0])
            report(f"Dragging {work}, in the file", own, f"served: {other}", f"{ratio:.2f}")
