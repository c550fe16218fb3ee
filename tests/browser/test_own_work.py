"""What users bring: their files, barriers and iterates."""

import gzip
import json
import math
import subprocess

import pytest
from playwright.sync_api import expect

from explorer import BINARY, answered, choose, click, download, fill, press, scenario

LP = "max\n 3 x + 5 y\nst\n a: x <= 4\n b: 2 y <= 12\n c: 3 x + 2 y <= 18\ngeneral\n x\nend\n"
MPS = "NAME t\nROWS\n N cost\n L a\nCOLUMNS\n x cost -1 a 1\n y cost -2 a 1\nRHS\n r a 4\nENDATA\n"
INE = "H-representation\nbegin\n3 3 integer\n0 1 0\n0 0 1\n2 -1 -1\nend\nmaximize 0 1 3\n"
TOML = "[polytope]\nconstraints = ['0 <= x <= 7', '0 <= y <= 1']\n[objective]\nmaximize = 'x + y' # größer\n"

GIVE = """(body, [name, bytes, isDropped]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  if (isDropped) return body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  document.getElementById("file").files = dataTransfer.files;
  document.getElementById("file").dispatchEvent(new Event("change"));
}"""


def give(page, name, content, is_dropped=False):
    with answered(page):
        page.locator("body").evaluate(GIVE, [name, list(content), is_dropped])


def test_files_of_each_format_open_and_undo_brings_back_what_was_there(page):
    for count, (name, content, verdict) in enumerate(
        [
            ("Wyndor.LP", LP.encode("utf-16"), "Maximum 36"),
            ("small.mps.gz", gzip.compress(MPS.encode()), "Minimum -8"),
            ("triangle.ine", INE.encode(), "Maximum 6"),
            ("mine.toml", TOML.encode(), "Maximum 8"),
        ]
    ):
        before = page.input_value("#scenario")
        give(page, name, content, is_dropped=count % 2 == 1)
        expect(page.locator("#verdict strong")).to_have_text(verdict)
        expect(page.locator("#picture svg").first).to_be_visible()
        assert ("integ" in page.inner_text("#description")) == (count == 0)
    assert page.input_value("#scenario") == TOML
    click(page, "#undo")
    assert page.input_value("#scenario") == before


def test_the_button_asks_for_a_file(chromium, page, tmp_path):
    (tmp_path / "<b>.lp").write_text(LP)
    with answered(page), page.expect_file_chooser() as asking:
        page.click("#open")
        asking.value.set_files(tmp_path / "<b>.lp")
    expect(page.locator("#title")).to_have_text("<b>")


def test_a_file_that_cannot_be_read_costs_nothing(page):
    before = page.input_value("#scenario")
    for name, content, cause in [
        ("bad.lp", LP.replace("3 x + 2 y", "3 x * y").encode(), "bad.lp:6"),
        ("a.csv", b"1,2\n3,4\n", "holds a table"),
        ("picture.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        ("vast.mps.gz", gzip.compress(b"*" * 10_000_000), "too large"),
    ]:
        give(page, name, content)
        expect(page.locator("#error")).to_contain_text(cause)
        assert page.input_value("#scenario") == before
    press(page, "#depth", "ArrowRight")
    expect(page.locator("#error")).to_be_hidden()


@pytest.mark.parametrize("example", ["", "template"])
def test_a_gentle_barrier_goes_deeper_than_f64_and_back(page, tmp_path, example):
    if example:
        choose(page, "#example", example)
    choose(page, "#barrier", "entropy")
    press(page, "#depth", "End")
    expect(page.locator("#depth-value")).to_have_text("1e-1000000")
    file = download(page, "#save-scenario", tmp_path)
    ran = subprocess.run([BINARY, "run", file, "--json"], cwd=tmp_path, check=True, capture_output=True)
    assert json.loads(ran.stdout)["flows"][0]["visit_count"] == page.locator("#visits button").count()
    assert example or page.locator("#visits button").count() == 8
    choose(page, "#barrier", "log")
    expect(page.locator("#notes")).to_contain_text("gentler barrier")
    press(page, "#depth", "Home")
    assert scenario(page)["flow"][0]["depth"] == 0.1 and "log10_depth" not in scenario(page)["flow"][0]
    choose(page, "#barrier", "formula")
    page.fill("#formula", "-2 sqrt(s)")
    press(page, "#formula", "Enter")
    press(page, "#depth", "End")
    expect(page.locator("#depth-value")).to_contain_text("1e-49")
    expect(page.locator("#formula")).to_have_value("-2 sqrt(s)")


@pytest.mark.parametrize(
    "rows",
    [
        "x\ty\n-1\t1\n1\t3\n1.9\t5.9",
        "array([[-1. ,  1. ],\n  [ 1. ,  3. ],\n  [ 1.9,  5.9]])",
        "[(np.float64(-1.0), np.float64(1.0)), (1, 3), array([1.9, 5.9])]",
    ],
)
def test_pasted_iterates_become_a_run(page, rows):
    choose(page, "#example", "template")
    page.click("#paste summary")
    page.fill("#pasted", "1 2\n3 x")
    click(page, "#add-pasted")
    expect(page.locator("#notes")).to_contain_text("cannot be done")
    page.fill("#pasted", rows)
    click(page, "#add-pasted")
    assert scenario(page)["iterates"] == [{"name": "iterates", "x": [[-1, 1], [1, 3], [1.9, 5.9]]}]
    expect(page.locator("#picture")).to_contain_text("outside the set")
    expect(page.locator("#chosen")).to_have_value("iterates")
    page.press("#pasted", "Control+z")
    click(page, "#lens")
    assert "iterates" in scenario(page)
    click(page, "#remove")
    assert "iterates" not in scenario(page)


def test_the_direction_of_arrival_at_a_degenerate_vertex(page):
    choose(page, "#example", "template")
    fill(page, "#program", "max x + y\nx + y <= 2\nx <= 1\ny <= 1\nx, y >= -5")
    fill(page, "#scenario", page.input_value("#scenario").replace("[1, 0.2]", "[0, -1]"))
    expect(page.locator("#arrival-about")).to_contain_text("where 3 inequalities meet")
    # The multipliers (1 - t, t, t) have their center at t = 2/3, and the slacks go as their reciprocals.
    parts = [f"{part / math.sqrt(6):.4}" for part in [2, 1, 1]]
    for column in [2, 3]:
        expect(page.locator(f"#arrival td:nth-child({column})")).to_have_text(parts)
    for figure in ["zoom", "arrival"]:
        choose(page, "#showing", figure)
        expect(page.locator("#picture")).to_contain_text("predicted")
