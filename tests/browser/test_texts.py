"""The two boxes: what is typed is what is solved, and nothing typed is lost."""

import pytest
from playwright.sync_api import expect

from explorer import BINARY, answered, choose, click, drag, fill, middle, opened, press, program, scenario, served

HOMEWORK = "max z = 3x + 5y  # profit\nsubject to\n# plants\nx <= 4 # one\n2y <= 12 and 3x + 2y <= 18\nx, y nonnegative\n# end\n"


def test_the_answer_and_the_reading_are_shown(page):
    fill(page, "#program", "max y - x\n0 <= x, y <= 4\n3x + 7y <= 21")
    expect(page.locator("#verdict")).to_have_text("Maximum 3 at x = 0, y = 3")
    reading = ["maximize -x + y", "(1) x >= 0", "(2) x <= 4", "(3) y >= 0", "(4) y <= 4", "(5) 3x + 7y <= 21"]
    expect(page.locator("#reading li")).to_have_text(reading)
    expect(page.locator("#slips")).to_be_hidden()
    fill(page, "#program", "max x + y\nx>=0,y>=0\nx + 2Y <= l2")
    expect(page.locator("#slips li")).to_contain_text(["“Y” on line 3 differs from “y”", "“l2” appears only once"])


def test_a_fault_is_shown_on_its_line_and_changes_nothing(page):
    before = page.input_value("#scenario")
    fill(page, "#program", "maximize 3x = 5y\nx <= 4")
    expect(page.locator("#error")).to_contain_text("program:1:13")
    expect(page.locator("#program")).to_have_attribute("aria-invalid", "true")
    assert page.input_value("#scenario") == before


@pytest.mark.parametrize(
    ("lines", "verdict", "drawn"),
    [
        (
            "a: x + y <= 1\nb: x + y >= 2",
            "Infeasible No point satisfies all of inequality 1 (a), inequality 2 (b).",
            "infeasible",
        ),
        ("y <= 1\ny - x <= 0.5", "Unbounded The objective improves without end along the ray (x, y) = (1, 0).", "ray"),
    ],
)
def test_a_program_without_an_optimum(page, lines, verdict, drawn):
    choose(page, "#example", "template")
    fill(page, "#program", f"max x + y\n{lines}\nx, y >= 0")
    expect(page.locator("#verdict")).to_have_text(verdict)
    expect(page.locator("#picture")).to_contain_text(drawn)
    fill(page, "#program", HOMEWORK)
    assert scenario(page)["flow"][0]["start"] == [1, 0.2]


def test_comments_and_wording_outlast_the_controls(page):
    choose(page, "#example", "template")
    fill(page, "#program", HOMEWORK)
    text = page.input_value("#scenario").replace("[[flow]]", "# mine\n[[flow]] # a flow")
    fill(page, "#scenario", text.replace("start = [1, 0.2]", "# low\nstart = [1, 0.2] # here"))
    for menu, value in [("#field", "barrier"), ("#orbit", "yes"), ("#field", "central-path"), ("#field", "barrier")]:
        choose(page, menu, value)
    assert scenario(page)["orbit"][0]["start"] == [1, 0.2]
    choose(page, "#orbit", "")
    press(page, "#depth", "ArrowRight")
    assert page.input_value("#program") == HOMEWORK
    drag(page, middle(page, '.side[data-number="1"]'), (-55, 0))
    press(page, "#objective", "ArrowRight")
    click(page, "#cut")
    lines = program(page)
    assert lines.pop(1) == "subject to"
    assert lines[0].endswith("# profit") and lines[2].endswith("# one") and lines[2] != "x <= 4 # one"
    assert [lines[1], *lines[3:5], lines[-1]] == ["# plants", "2y <= 12 and 3x + 2y <= 18", "x, y nonnegative", "# end"]
    for comment in ["# mine\n[[flow]] # a flow", "# low\n", "# here\n", "# profit\n", "# one\n"]:
        assert page.input_value("#scenario").count(comment) == 1


def test_a_program_waits_while_the_scenario_is_broken(page):
    text = page.input_value("#scenario")
    fill(page, "#scenario", text + "[")
    fill(page, "#program", HOMEWORK)
    fill(page, "#scenario", text + "[[")
    assert page.input_value("#program") == HOMEWORK
    fill(page, "#scenario", text)
    expect(page.locator("#verdict")).to_contain_text("Maximum 36")
    assert page.input_value("#program") == HOMEWORK


def test_typing_goes_on_in_its_place_when_a_waiting_program_is_taken_in(page):
    text = '[polytope]\nfamily = "cube"\ndimension = 2\n[[flow]]\nfield = "affine'
    fill(page, "#scenario", text)
    fill(page, "#program", HOMEWORK)
    page.locator("#scenario").evaluate("box => (box.focus(), box.setSelectionRange(999, 999))")
    for keys in ['"', "\n", "time = 2"]:
        with answered(page):
            page.keyboard.type(keys)
    assert scenario(page)["flow"] == [{"field": "affine", "time": 2}]
    expect(page.locator("#verdict")).to_contain_text("Maximum 36")


def test_a_program_outlasts_the_server(browser):
    with served(BINARY) as address:
        page = opened(browser, address)
    fill(page, "#program", HOMEWORK)
    expect(page.locator("#error")).to_contain_text("does not answer")
    fill(page, "#scenario", page.input_value("#scenario") + "\n")
    assert page.input_value("#program") == HOMEWORK
    page.close()


def test_an_old_pictures_controls_do_nothing(page):
    text = page.input_value("#scenario").replace("depth", "dpeth")
    fill(page, "#scenario", text)
    for control in ["#depth", "#lens", "#remove", "#picture"]:
        page.mouse.click(*middle(page, control))
    assert page.evaluate("document.body.dataset.settled") == "true"
    assert page.input_value("#scenario") == text


def test_undo_leaves_the_caret_at_what_it_undid(page):
    text = page.input_value("#scenario")
    place = text.index("0.1") + 3
    page.locator("#scenario").evaluate(f"box => (box.focus(), box.setSelectionRange({place}, {place}))")
    with answered(page):
        page.keyboard.type("5")
    press(page, "#scenario", "Control+z")
    assert page.locator("#scenario").evaluate("box => [box.value, box.selectionStart]") == [text, place]


def test_a_family_outlasts_a_comment_and_a_new_objective(page):
    fill(page, "#program", "\n".join(["maximize x3 + 0.01 x1", "# the cube", *program(page)[1:]]))
    press(page, "#nu", "ArrowRight")
    assert scenario(page)["flow"][0]["start"] == "tour" and program(page)[1] == "# the cube"


@pytest.mark.parametrize("line", [1, 2, 5, 10])
def test_an_inequality_can_be_removed_in_a_high_dimension(page, line):
    for _ in range(2):
        press(page, "#dimension", "ArrowRight")
    lines = program(page)
    fill(page, "#program", "\n".join(lines[:line] + lines[line + 1 :]))
    expect(page.locator("#error")).to_be_hidden()
    expect(page.locator("#picture svg").first).to_be_visible()
    expect(page.locator("#controls")).to_be_visible()
