"""Each control acts on what is on the screen, and changes nothing else."""

import json
import random
import subprocess

import pytest
from playwright.sync_api import expect

from explorer import BINARY, answered, choose, click, download, drag, fill, middle, press, program, scenario

SLIDERS = ["depth", "mu", "step", "nu", "dimension", "objective"]

# In the page, since that is quicker by far. Each edit is undone, so that all start from the example.
WORK_EVERY_CONTROL = """async () => {
  const faults = [];
  const get = (id) => document.getElementById(id);
  const work = async (control, change) => {
    delete document.body.dataset.settled;
    change();
    for (const kind of ["input", "change"]) control.dispatchEvent(new Event(kind, { bubbles: true }));
    while (document.body.dataset.settled !== "true") await new Promise((done) => setTimeout(done, 2));
    if (!get("error").hidden) faults.push(`${control.id}: ${get("error").textContent}`);
  };
  const pick = (id, value) => work(get(id), () => (get(id).value = value));
  const values = (id) => [...get(id).options].map((option) => option.value);
  if (values("showing").includes("") && get("showing").value !== "") await pick("showing", "");
  const paths = get("controls").hidden ? [] : values("chosen");
  for (const path of paths) await pick("chosen", path);
  for (const control of get("controls").querySelectorAll("input:not(#scrub, #formula), #field, #barrier, #orbit, #insert")) {
    if (!control.checkVisibility()) continue;
    const before = get("scenario").value;
    await work(control, () => {
      if (control.type === "checkbox") control.checked = !control.checked;
      else if (control.type === "range") control.valueAsNumber > Number(control.min) ? control.stepDown() : control.stepUp();
      else control.selectedIndex = (control.selectedIndex + 1) % control.length;
    });
    if (get("scenario").value !== before) await work(get("undo"), () => get("undo").click());
    if (get("scenario").value !== before) faults.push(`${control.id} is not undone`);
    if (["arrows", "center", "outer", "dual"].includes(control.id)) await work(control, () => (control.checked = false));
  }
  return faults;
}"""


def test_every_control_of_every_example(chromium, page):
    for name in page.locator("#example option").evaluate_all("options => options.slice(1).map(option => option.value)"):
        choose(page, "#example", name)
        assert page.evaluate(WORK_EVERY_CONTROL) == [], name


def random_edit(page, chance):
    control = page.locator(
        chance.choice(
            [
                "#" + id
                for id in [*SLIDERS, "field", "orbit", "insert", "lens", "layer-objective", "cut", "remove", "picture"]
            ]
        )
    )
    if not control.is_visible():
        return
    kind, name = control.evaluate("control => [control.type, control.id]")
    if kind == "range":
        control.press(chance.choice(["ArrowLeft", "ArrowRight", "PageUp" if name != "dimension" else "Home"]))
    elif kind == "select-one":
        control.select_option(index=chance.randrange(control.locator("option").count()))
    elif name == "picture":
        x, y = middle(page, chance.choice([".corner", ".side"]) if page.locator(".side").count() else "#picture")
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + chance.randint(5, 40), y - chance.randint(5, 40))
        page.mouse.up()
    else:
        control.click()
    page.wait_for_selector("body[data-settled=true]")


@pytest.mark.parametrize(("seed", "example"), list(enumerate(["template", "klee-minty-tour", "polygon-every-vertex"])))
def test_text_picture_and_download_agree_after_random_edits(browser, page, tmp_path, seed, example):
    chance, texts = random.Random(seed), lambda: (page.input_value("#scenario"), page.input_value("#program"))
    choose(page, "#example", example)
    fill(
        page,
        "#scenario",
        "\n".join(
            f"{line} # c{at}" if line.startswith(("name", "start", "field", "[")) else line
            for at, line in enumerate(texts()[0].splitlines())
        ),
    )
    comments = [word for word in texts()[0].split() if word[0] == "c" and word[1:].isdigit()]
    # Each action takes several times as long over Firefox's protocol.
    for _ in range(20 if browser.browser_type.name == "chromium" else 6):
        before = texts()
        random_edit(page, chance)
        after, picture = texts(), page.inner_html("#picture svg svg")
        expect(page.locator("#error")).to_be_hidden()
        if after == before:
            continue
        assert all(comment in after[0].split() for comment in comments)
        file = download(page, "#save-scenario", tmp_path)
        assert file.read_text() == after[0] or "set aside" in file.read_text()
        result = json.loads(
            subprocess.run([BINARY, "run", file, "--json"], cwd=tmp_path, check=False, capture_output=True).stdout
        )
        assert result["title"] == page.inner_text("#title")
        if result["polytope"]["optimum"] is not None:
            assert float(page.inner_text("#verdict strong").split()[1]) == pytest.approx(
                result["polytope"]["optimum"], rel=1e-9
            )
        runs = [run for kind in ["flows", "orbits", "primal_duals", "simplex_paths"] for run in result[kind]]
        for run in runs:
            if run["name"] == page.input_value("#chosen"):
                assert page.inner_text("#visit-count").startswith(f"{run['visit_count']:,} vert")
        click(page, "#undo")
        assert texts() == before
        # This draws it from the text alone.
        click(page, "#redo")
        assert texts() == after
        if result["polytope"]["status"] == "bounded":
            assert page.inner_html("#picture svg svg") == picture


def test_the_download_has_the_look_on_the_screen(page, tmp_path):
    choose(page, "#example", "template")
    fill(page, "#scenario", page.input_value("#scenario").split("[[figure]]")[0])
    for switch in ["#lens", "#layer-barrier"]:
        click(page, switch)
    subprocess.run([BINARY, "run", download(page, "#save-scenario", tmp_path)], cwd=tmp_path, check=True)
    figure = (tmp_path / "output/my-linear-program/paths.svg").read_text()
    assert "My linear program" in figure and "Lens on" in figure and "barrier" in scenario(page)["figure"][0]["layers"]


def test_the_central_path_and_the_start_outlast_each_other(page):
    choose(page, "#field", "central-path")
    press(page, "#dimension", "ArrowRight")
    assert scenario(page)["flow"] == [{"name": "path", "field": "central-path"}]
    choose(page, "#field", "linear-rescaling")
    assert scenario(page)["flow"] == [{"name": "path", "field": "linear-rescaling", "start": "tour", "depth": 0.1}]


def test_each_added_inequality_cuts_off_a_corner(page):
    choose(page, "#example", "template")
    for count in range(6, 11):
        click(page, "#cut")
        assert page.locator(".corner").count() == len(set(program(page))) - 1 == count


def test_nothing_jumps_at_the_first_touch(page):
    press(page, "#objective", "ArrowRight")
    assert scenario(page)["objective"]["maximize"] == pytest.approx([0, 0, 1], abs=0.04)
    choose(page, "#example", "template")
    page.click("#tool-start")
    choose(page, "#insert", "mehrotra")
    start = middle(page, ".handle >> nth=1")
    press(page, "#depth", "ArrowRight")
    assert middle(page, ".handle >> nth=1") == pytest.approx(start, abs=3)
    # It cannot start on an edge, so it stays.
    drag(page, start, (0, 200))
    assert middle(page, ".handle >> nth=1") == pytest.approx(start, abs=3)
    expect(page.locator("#notes")).to_contain_text("strictly inside")


def test_depth_is_that_of_a_deep_start(page):
    choose(page, "#example", "template")
    fill(page, "#scenario", page.input_value("#scenario").replace("[1, 0.2]", "{ slacks = { 4 = 1, 5 = 2.5e-150 } }"))
    expect(page.locator("#depth-value")).to_contain_text("e-15")
    press(page, "#depth", "ArrowLeft")
    assert 1e-150 < float(page.inner_text("#depth-value")) < 1e-140


def test_a_route_by_keyboard_and_its_message(page):
    page.press("#insert", "ArrowDown")
    assert page.evaluate("document.body.dataset.settled") == "true" and len(scenario(page)["flow"]) == 1
    page.focus("#through")
    for keys in [["ArrowDown"], ["End"]]:
        for key in [*keys, "Enter"]:
            page.keyboard.press(key)
    expect(page.locator("#hint")).to_contain_text("→")
    page.click("#clear-route")
    page.select_option("#through", "000")
    choose(page, "#through", "111")
    expect(page.locator("#hint")).to_have_class("note refusal")
    press(page, "#nu", "ArrowRight")
    expect(page.locator("#hint")).to_contain_text("Drag to turn")


def test_a_long_tour_is_marked_at_the_right_visit(page):
    choose(page, "#example", "klee-minty-tour-10d")
    if page.input_value("#showing"):
        choose(page, "#showing", "")
    expect(page.locator("#omitted")).to_contain_text("Of the 20 slacks")
    for visit in [1, 2, 513, 1000]:
        button = page.locator("#visits button").nth(visit)
        button.focus()
        assert middle(page, ".cursor") == pytest.approx(middle(page, ".halo"), abs=12)
        expect(button).to_have_class("current")


def test_a_tooltip_stays_on_a_small_screen(page):
    page.set_viewport_size({"width": 1024, "height": 768})
    for button in page.locator("#visits button").all():
        button.hover()
        # The scroll that brought the button into view may be reported this late.
        page.evaluate("dispatchEvent(new Event('scroll'))")
        expect(page.locator("#tip")).to_be_in_viewport(ratio=1)


def test_slow_work_that_was_abandoned_blocks_nothing(page):
    text = page.input_value("#scenario")
    for count in range(5):
        page.fill("#scenario", text.replace('"paths"', '"atlas"') + f"visit_radius = 0.01{count}")
        page.wait_for_timeout(50)
    with answered(page):
        page.fill("#scenario", text + "[[flow]]\nfield = 'affine'\nsweep = { dimension = [2, 40] }")
    expect(page.locator("#error")).to_contain_text("up to 32")
