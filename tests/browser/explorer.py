"""Working the explorer in a headless browser, as `polyflow explore` serves it or as one file."""

import os
import re
import shutil
import subprocess
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.request import urlopen

from playwright.sync_api import Browser, BrowserType, Page, Playwright

BINARY = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parents[2] / "target")).resolve() / "release/polyflow"
FILE = Path(__file__).resolve().parents[2] / "target/web/polyflow.html"
COPIES = tempfile.TemporaryDirectory()
SETTLED = "body[data-settled=true]"

# Firefox's protocol tells of no download, so the file is taken from the link that the page clicks.
SAVE = """button => new Promise((done) => {
  const [click, createObjectURL] = [HTMLAnchorElement.prototype.click, URL.createObjectURL];
  URL.createObjectURL = (blob) => {
    HTMLAnchorElement.prototype.click = async function () {
      [HTMLAnchorElement.prototype.click, URL.createObjectURL] = [click, createObjectURL];
      done([this.download, await blob.text()]);
    };
    return "";
  };
  button.click();
})"""


# In Firefox, Playwright fills a box key by key, which takes seconds and passes through texts of its own.
PASTE = """(box, text) => {
  box.focus();
  box.select();
  box.dispatchEvent(new InputEvent("beforeinput", { inputType: "insertText" }));
  box.value = text;
  box.dispatchEvent(new InputEvent("input", { bubbles: true }));
}"""


def executable(name: str) -> str:
    """`name` is "chromium" or "firefox". Each is the machine's own, or the one that CHROMIUM or FIREFOX names."""
    commands = {"chromium": ["chromium", "google-chrome"], "firefox": ["firefox-esr", "firefox"]}[name]
    return os.environ.get(name.upper()) or next(filter(None, map(shutil.which, commands)), name)


def launch(playwright: Playwright, name: str) -> Browser:
    path = executable(name)
    if name == "chromium":
        return playwright.chromium.launch(executable_path=path)
    # Playwright drives an unpatched Firefox over WebDriver BiDi, for which its Python package has no public name.
    engine = playwright._impl_obj._initializer["_bidiFirefox"]._object
    engine._playwright = playwright._impl_obj
    return BrowserType(engine).launch(executable_path=path)


@contextmanager
def served(binary: Path, *arguments: str) -> Iterator[str]:
    """The address of a server."""
    command = [str(binary), "explore", *arguments, "--port", "0", "--no-open"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


def opened(browser: Browser, address: str) -> Page:
    """With the scenario and the summary unfolded."""
    page = browser.new_page()
    page.set_viewport_size({"width": 1366, "height": 768})
    page.set_default_timeout(60_000)
    # In Firefox, Playwright evaluates text, which the page's policy forbids. Chromium tests the page with its policy.
    if browser.browser_type.name != "chromium" and address.startswith("file:"):
        text = re.sub('<meta http-equiv="Content-Security-Policy".*?>', "", urlopen(address).read().decode(), count=1)
        copy = Path(tempfile.mkdtemp(dir=COPIES.name)) / "page.html"
        copy.write_text(text)
        address = copy.as_uri()
    elif browser.browser_type.name != "chromium":
        page.route(address, lambda route: route.fulfill(body=urlopen(address).read(), content_type="text/html"))
    page.goto(address)
    page.wait_for_selector(SETTLED)
    page.evaluate("for (const id of ['scenario-fold', 'summary-fold']) document.getElementById(id).open = true")
    return page


@contextmanager
def answered(page: Page) -> Iterator[None]:
    """Waits until the page shows the answer to what is done inside."""
    page.evaluate("delete document.body.dataset.settled")
    yield
    page.wait_for_selector(SETTLED)


def middle(page: Page, selector: str) -> tuple[float, float]:
    box = page.locator(selector).first.evaluate("element => element.getBoundingClientRect().toJSON()")
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def scenario(page: Page) -> dict[str, Any]:
    return tomllib.loads(page.input_value("#scenario"))


def program(page: Page) -> list[str]:
    return page.input_value("#program").splitlines()


def press(page: Page, selector: str, key: str) -> None:
    with answered(page):
        page.press(selector, key)


def fill(page: Page, box: str, text: str) -> None:
    with answered(page):
        page.locator(box).evaluate(PASTE, text)


def choose(page: Page, menu: str, value: str) -> None:
    with answered(page):
        page.select_option(menu, value)


def click(page: Page, selector: str) -> None:
    with answered(page):
        page.mouse.click(*middle(page, selector))


def drag(page: Page, start: tuple[float, float], by: tuple[float, float]) -> None:
    page.mouse.move(*start)
    page.mouse.down()
    with answered(page):
        page.mouse.move(start[0] + by[0], start[1] + by[1])
    page.mouse.up()
    page.wait_for_selector(SETTLED)


def download(page: Page, button: str, folder: Path) -> Path:
    name, text = page.locator(button).evaluate(SAVE)
    (folder / name).write_text(text)
    return Path(folder / name)
