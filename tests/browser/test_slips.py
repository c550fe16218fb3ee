"""No dead end, and no change that was not asked for."""

import subprocess

from playwright.sync_api import expect

from explorer import (
    BINARY,
    SETTLED,
    choose,
    click,
    download,
    drag,
    fill,
    middle,
    opened,
    press,
    program,
    scenario,
)
from test_own_work import give

BOUNDED = "max 3x + 5y\nx <= 4\ny <= 6\nx, y >= 0"
UNBOUNDED = "max 3x + 5y\nx - y <= 2\nx, y >= 0"
INFEASIBLE = "max x\nx + y <= 1\nx + y >= 2\nx, y >= 0"


def run_download(page, folder):
    """Some runs of an example may not finish on another program, which is no refusal."""
    file = download(page, "#save-scenario", folder)
    ran = subprocess.run([BINARY, "run", file], cwd=folder, check=False, capture_output=True, text=True)
    assert ran.returncode in (0, 1), ran.stderr


def test_any_program_can_be_typed_over_any_example(chromium, server, tmp_path):
    page = opened(chromium, server)
    for name in page.locator("#example option").evaluate_all("options => options.slice(1).map(option => option.value)"):
        choose(page, "#example", name)
        for text, verdict in [(BOUNDED, "Maximum 42"), (UNBOUNDED, "Unbounded"), (INFEASIBLE, "Infeasible")]:
            if page.is_visible("#program"):
                fill(page, "#program", text)
                shown = page.text_content("#error"), page.inner_text("#verdict strong"), page.inner_text("#title")
                assert shown == ("", verdict, "My linear program"), name
                run_download(page, tmp_path)
    page.close()


def test_a_run_that_cannot_be_made_waits_until_it_can(page, tmp_path):
    choose(page, "#example", "template")
    choose(page, "#field", "projective-rescaling")
    choose(page, "#insert", "mehrotra")
    fill(page, "#program", UNBOUNDED)
    expect(page.locator("#notes")).to_contain_text("“Mehrotra” was set aside")
    choose(page, "#insert", "path")
    fill(page, "#program", BOUNDED)
    assert sorted(run["field"] for run in scenario(page)["flow"]) == ["linear-rescaling", "projective-rescaling"]
    assert scenario(page)["primal_dual"][0]["method"] == "mehrotra" and "aside" not in page.input_value("#scenario")
    fill(page, "#program", "x₁, x₂ ≥ 0\nx₁ + x₂ ≤ 1")
    run_download(page, tmp_path)
    fill(page, "#program", "max x\nx <=")
    expect(page.locator("#save-scenario")).to_be_disabled()
    rows = "".join(f" c{row}: x + {row} y <= 1000\n" for row in range(300))
    give(page, "long.lp", f"max\n x\nst\n{rows}end".encode())
    expect(page.locator("#program")).to_be_hidden()
    click(page, "#undo")
    expect(page.locator("#program")).to_be_visible()


def test_a_deep_start_keeps_its_depth(page):
    choose(page, "#example", "template")
    page.click("#tool-start")
    deep = "{ log10_slacks = { 4 = 0, 5 = -800 } }\nbarrier = 'entropy'"
    fill(page, "#scenario", page.input_value("#scenario").replace("[1, 0.2]", deep))
    before = scenario(page)
    expect(page.locator("#sentence")).to_contain_text("1e-800")
    click(page, ".handle")
    choose(page, "#barrier", "formula")
    expect(page.locator("#notes")).to_be_hidden()
    assert scenario(page) == before
    press(page, "#picture", "ArrowRight")
    logs = scenario(page)["flow"][0]["start"]["log10_slacks"]
    assert logs["5"] == -800 and logs["4"] > 0


def test_passing_through_a_value_loses_nothing(page):
    choose(page, "#barrier", "entropy")
    choose(page, "#orbit", "yes")
    before = scenario(page)
    for field in ["central-path", "projective-rescaling", "linear-rescaling"]:
        choose(page, "#field", field)
    assert scenario(page) == before
    choose(page, "#example", "klee-minty-tour")
    press(page, "#nu", "ArrowRight")
    before = scenario(page)
    for key in ["End", *["ArrowLeft"] * 23]:
        press(page, "#nu", key)
    assert scenario(page) == before


def test_words_stay_true_and_comments_stay_with_their_lines(page):
    choose(page, "#example", "template")
    choose(page, "#insert", "central-path")
    choose(page, "#field", "barrier")
    expect(page.locator("#picture")).not_to_contain_text("central path")
    fill(page, "#program", "max x + y\n0 <= x <= 4 # plant 1\n0 <= y <= 6 # plant 2\nx + y <= 9 # plant 3")
    drag(page, middle(page, '.side[data-number="2"]'), (-20, 0))
    assert [line for line in program(page) if "#" in line] == [
        "0 <= x # plant 1",
        "0 <= y # plant 2",
        "x + y <= 9 # plant 3",
    ]
    page.press("#picture", "ArrowRight")
    expect(page.locator("#hint")).to_contain_text("Chosen: 0 <= y")
    click(page, "#center")
    expect(page.locator("#picture")).to_contain_text("inner ellipsoid")
    expect(page.locator("#picture")).not_to_contain_text("outer ellipsoid")


def test_a_program_typed_over_a_file_has_only_its_own_variables(page):
    give(page, "a.lp", b"max\n x\nst\n x + y <= 4\nbounds\n z free\nend")
    fill(page, "#program", BOUNDED)
    assert scenario(page)["polytope"]["variables"] == ["x", "y"]


def test_a_set_of_one_point_and_an_address_that_was_cut_short(chromium, address):
    page, errors = opened(chromium, address), []
    page.on("console", lambda message: errors.append(message.text))
    fill(page, "#program", "max x\nx = 1\ny = 2\nx, y >= 0")
    fill(page, "#program", "max x\n1 <= x <= 1\n2 <= y <= 2")
    assert errors == []
    page.goto("about:blank")
    page.goto(f"{address}#%7B%22scenario%22%3A%22title")
    page.wait_for_selector(SETTLED)
    expect(page.locator("#notice")).to_contain_text("cut short")
    page.close()
