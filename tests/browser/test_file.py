"""What only the page without a server has."""

import json
import re
from urllib.request import urlopen

import pytest
from playwright.sync_api import expect

from explorer import FILE, SETTLED, choose, click, download, executable, fill, opened, press

ASK = """async (question) => {
  const { ask } = await import("link.js");
  return JSON.stringify(await ask("run", new TextEncoder().encode(JSON.stringify(question))));
}"""


def test_it_makes_no_request(chromium):
    page, requests = chromium.new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(FILE.as_uri())
    page.wait_for_selector(SETTLED)
    choose(page, "#example", "template")
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [FILE.as_uri()]
    page.close()


def test_a_downloaded_page_opens_on_its_scenario_and_text_stays_text(browser, tmp_path):
    title, page = "</script><!--<script>document.title='x'</script> $& größer", opened(browser, FILE.as_uri())
    for generation in range(2):
        text = re.sub("title = .*", f'title = "{title}{generation}"', page.input_value("#scenario"))
        fill(page, "#scenario", text)
        press(page, "#depth", "PageUp")
        before = page.input_value("#scenario"), page.inner_html("#picture")
        file = download(page, "#save-page", tmp_path)
        assert file.stat().st_size < FILE.stat().st_size + 10_000
        page.close()
        page = opened(browser, file.as_uri())
        assert (page.input_value("#scenario"), page.inner_html("#picture")) == before
        assert (page.inner_text("#title"), page.title()) == (f"{title}{generation}", f"{title}{generation} – polyflow")
    page.close()


def test_the_served_page_offers_no_download_of_itself(browser, server):
    page = opened(browser, server)
    expect(page.locator("#save-page")).to_be_hidden()
    page.close()


def test_lack_of_memory_gives_a_message_and_a_fresh_engine(chromium):
    # Pages of 64 kB.
    small = chromium.browser_type.launch(
        executable_path=executable("chromium"), args=["--js-flags=--wasm-max-mem-pages=256"]
    )
    page = opened(small, FILE.as_uri())
    text = page.input_value("#scenario").replace('start = "tour"\ndepth = 0.1', "starts = { random = 5000 }")
    fill(page, "#scenario", text)
    expect(page.locator("#error")).to_contain_text("lack of memory")
    assert page.input_value("#scenario") == text
    click(page, "#undo")
    expect(page.locator("#error")).to_be_hidden()
    expect(page.locator("#visits button").first).to_be_visible()
    small.close()


def test_every_example_has_the_native_engines_answer(chromium, server):
    page = opened(chromium, FILE.as_uri())
    for name, text in json.load(urlopen(server + "examples"))["examples"]:
        question = {"scenario": text, "showing": ""}
        native = json.load(urlopen(server + "run", json.dumps(question).encode()))
        ours = json.loads(page.evaluate(ASK, question))
        assert "error" not in ours, name
        shown, expected = ours["shown"], native["shown"]
        for key in ["title", "verdict", "sentences", "figures", "paths"]:
            assert shown[key] == expected[key], name
        # The scenario's own expectations cover its other runs.
        verdicts = [re.findall(r".*expectation.*", each["summary"]) for each in [shown, expected]]
        assert verdicts[0] == verdicts[1], name
        if path := expected["path"]:
            labels = [[visit["label"] for visit in each["visits"]] for each in [shown["path"], path]]
            assert labels[0] == labels[1] and shown["path"]["visitCount"] == path["visitCount"], name
            for end in [0, -1]:
                # Where a path stops depends on its steps, which the last bit of a logarithm can change.
                slacks, near = (each["points"][end]["slacks"] for each in [shown["path"], path])
                assert slacks == pytest.approx(near, rel=1e-6 if end == 0 else 1e-3, abs=0), name
    page.close()
