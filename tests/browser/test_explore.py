"""The explorer's main gestures."""

import json
import re
import subprocess
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from explorer import BINARY, answered, choose, click, download, drag, middle, press, program, scenario

TOUR = ["000", "100", "110", "010", "011", "111", "101", "001"]


def test_drag_a_start_then_slide_to_the_tour_and_run_the_download(page, tmp_path):
    press(page, "#dimension", "ArrowLeft")
    start = middle(page, ".handle")
    drag(page, start, (60, -90))
    assert middle(page, ".handle") == pytest.approx((start[0] + 60, start[1] - 90), abs=1)
    drag(page, middle(page, ".handle"), (-300, 0))
    assert scenario(page)["flow"][0]["start"]["slacks"]["1"] == 0
    expect(page.locator("#visits button")).to_have_text(["01"])

    press(page, "#dimension", "ArrowRight")
    assert page.locator("#visits button").count() < 8
    while page.locator("#visits button").count() < 8:
        press(page, "#depth", "PageUp")
    expect(page.locator("#visits button")).to_have_text(TOUR)

    file = download(page, "#save-scenario", tmp_path)
    ran = subprocess.run([BINARY, "run", file, "--json"], cwd=tmp_path, check=True, capture_output=True)
    assert json.loads(ran.stdout)["flows"][0]["visit_count"] == 8
    assert "order of the 8 visits" in download(page, "#save-figure", tmp_path).read_text()


def test_the_dual_picture_follows_the_drag_and_the_time(page):
    press(page, "#dimension", "ArrowLeft")
    click(page, "#dual")
    before = page.inner_html("#dual-picture")
    assert "The dual program" in before
    assert middle(page, "#dual-picture")[1] == pytest.approx(middle(page, "#picture")[1], abs=20)
    drag(page, middle(page, ".handle"), (60, -90))
    assert page.inner_html("#dual-picture") != before
    page.press("#scrub", "End")
    box = page.locator("#dual-picture").bounding_box()
    assert box["x"] < middle(page, "#dual-picture .cursor")[0] < box["x"] + box["width"]
    click(page, "#dual")
    expect(page.locator("#dual-picture svg")).to_have_count(0)


def test_the_list_the_chart_and_the_picture_are_linked(page):
    press(page, "#depth", "End")
    assert scenario(page)["flow"][0]["depth"] == 1e-100
    page.get_by_role("button", name="110").focus()
    halo, rule = middle(page, ".halo"), page.get_attribute(".rule", "d")
    assert middle(page, ".cursor") == pytest.approx(halo, abs=3)
    page.press("#scrub", "End")
    expect(page.locator("#visits .current")).to_have_text("001")
    assert page.get_attribute(".rule", "d") != rule
    page.mouse.move(*halo)
    expect(page.locator("#visits .current")).to_have_text("110")
    expect(page.locator("#tip")).to_contain_text("x1 <= 0.75: reduced cost -0.0625")


def test_the_address_restores_the_state(page):
    with answered(page):
        page.select_option("#field", "barrier")
    drag(page, middle(page, "#picture"), (80, 30))
    press(page, "#arrows", "Space")
    page.wait_for_url(re.compile("arrows%22%3Atrue"))
    before = page.input_value("#scenario"), page.inner_html("#picture")
    page.reload()
    page.wait_for_selector("body[data-settled=true]")
    assert (page.input_value("#scenario"), page.inner_html("#picture")) == before


def test_an_address_of_an_earlier_release_opens_with_its_look(page):
    text = "[polytope]\nfamily = 'cube'\ndimension = 3\n[[flow]]\nname = 'mine'\nfield = 'affine'\n"
    look = {"lens": True, "layers": ["objective"], "view": [10, 40]}
    state = {"scenario": text, "program": None, "chosen": "mine", "showing": None, "arrows": False, **look}
    # The open page would write its own state over the address.
    address = page.url.split("#")[0]
    page.goto("about:blank")
    page.goto(f"{address}#{quote(json.dumps(state))}")
    page.wait_for_selector("body[data-settled=true]")
    opened = scenario(page)
    assert opened["flow"][0]["name"] == "mine"
    assert {key: opened["figure"][0][key] for key in look} == look


def test_errors_show_in_place_markup_stays_text_and_a_long_run_is_dropped(page):
    text = page.input_value("#scenario")
    with answered(page):
        page.fill("#scenario", text.replace("dimension", "dimensoin"))
    expect(page.locator("#error")).to_contain_text("did you mean “dimension”?")
    long = text.replace("= 3", "= 24").replace("0.1", "0.001")
    page.fill("#scenario", long)
    page.click("#cancel")
    expect(page.locator("#error")).to_have_text("Cancelled.")
    page.fill("#scenario", long + "\n")
    with answered(page):
        page.fill("#scenario", text.replace("Slide", "<img src=x>"))
    expect(page.locator("#title")).to_contain_text("<img src=x>")
    expect(page.locator("#error")).to_be_hidden()


def test_reshape_by_hand_then_undo_and_redo_each_step(page):
    choose(page, "#example", "template")
    steps = [program(page)]
    drag(page, middle(page, '.side[data-number="1"]'), (-55, 0))
    steps.append(program(page))
    assert steps[1][2:] == steps[0][2:] and 2.5 < float(steps[1][1].removeprefix("x <= ")) < 3.5
    drag(page, middle(page, '.corner[data-label="2-4"]'), (0, 60))
    steps.append(program(page))
    assert steps[2][2] != "2y <= 12" and steps[2][4] == "x >= 0"
    click(page, "#cut")
    steps.append(program(page))
    assert len(steps[3]) == 7
    page.mouse.click(*middle(page, '.side[data-number="6"]'))
    press(page, "#picture", "Delete")
    assert program(page) == steps[2]
    expect(page.locator("#title")).to_have_text("My linear program")

    for step in reversed(steps):
        press(page, "#picture", "Control+z")
        assert program(page) == step
    click(page, "#redo")
    assert program(page) == steps[1]


def test_typed_text_survives_an_example_through_undo_and_back(page):
    typed = "min 2a + 3b\ns.t. wood: a + b >= 4\na + 3b >= 6, a, b >= 0"
    with answered(page):
        page.fill("#program", typed)
    expect(page.locator("#summary")).to_contain_text("optimum 9")
    with answered(page):
        page.type("#program", " +")
    expect(page.locator("#error")).to_contain_text("the text ends")
    choose(page, "#example", "long-step-chaos")
    expect(page.locator("#controls")).to_be_hidden()
    with answered(page):
        page.go_back()
    assert page.input_value("#program") == typed + " +"
    with answered(page):
        page.go_forward()
    expect(page.locator("#title")).to_contain_text("chaos")
    click(page, "#undo")
    assert page.input_value("#program") == typed + " +"


def test_clicked_vertices_become_a_route_or_are_refused(page):
    page.mouse.click(*middle(page, '.corner[data-label="000"]'))
    for label in ["100", "110", "010", "011"]:
        click(page, f'.corner[data-label="{label}"]')
    expect(page.locator("#visits button")).to_contain_text(TOUR[:5])
    before = scenario(page)
    click(page, '.corner[data-label="001"]')
    expect(page.locator("#hint")).to_contain_text("no trajectory")
    assert scenario(page) == before
    click(page, '.corner[data-label="111"]')
    assert scenario(page)["flow"][0]["start"]["route"] == TOUR[:6]


def test_added_runs_and_switches_are_in_the_download_and_the_editor_is_in_reach(page, tmp_path):
    page.set_viewport_size({"width": 1024, "height": 768})
    choose(page, "#example", "template")
    for run in ["central-path", "simplex", "mehrotra"]:
        choose(page, "#insert", run)
    expect(page.locator("#field")).to_be_hidden()
    for switch in ["#layer-ellipsoids", "#center"]:
        click(page, switch)
    choose(page, "#chosen", "path")
    click(page, "#arrows")
    figure = download(page, "#save-figure", tmp_path).read_text()
    for words in ["central path", "simplex method", "Mehrotra", "Dikin ellipsoids", "center", "≤ 18"]:
        assert words in figure and words in page.inner_html("#picture")
    assert figure.count("<polygon") > 50
    for box in ["#program", "#scenario", "#picture"]:
        expect(page.locator(box)).to_be_in_viewport(ratio=1)


def test_a_click_through_the_lens_places_a_deep_start_there(page):
    choose(page, "#example", "klee-minty-tour-2d")
    start = middle(page, ".handle")
    drag(page, start, (40, 10))
    assert middle(page, ".handle") == pytest.approx((start[0] + 40, start[1] + 10), abs=1.5)
    assert 0 < min(scenario(page)["flow"][0]["start"]["slacks"].values()) < 1e-4
