"""The page at 390 by 844, by touch."""

import pytest
from playwright.sync_api import expect

from explorer import SETTLED, answered, choose, fill, middle, scenario


@pytest.fixture
def phone(chromium, server):
    context = chromium.new_context(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    page = context.new_page()
    page.goto(server)
    page.wait_for_selector(SETTLED)
    yield page
    context.close()


def swipe(page, start, by):
    session = page.context.new_cdp_session(page)
    for step in range(9):
        point = {"x": start[0] + by[0] * step / 8, "y": start[1] + by[1] * step / 8}
        session.send(
            "Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": [point]}
        )
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_selector(SETTLED)


def test_the_picture_stays_in_view_with_each_control_and_the_editors_come_last(phone):
    expect(phone.locator("#scenario")).to_be_hidden()
    expect(phone.locator("#summary")).to_be_hidden()
    for name in ["#field", "#depth", "#nu", "#scrub", "#visits button >> nth=0"]:
        control = phone.locator(name)
        control.evaluate("control => control.scrollIntoView()")
        expect(phone.locator("#picture")).to_be_in_viewport(ratio=0.99)
        box, picture = control.bounding_box(), phone.locator("#picture").bounding_box()
        assert box["y"] >= picture["y"] + picture["height"] and box["height"] >= 40
    assert middle(phone, "#program")[1] > middle(phone, "#chart")[1] > middle(phone, "#depth")[1]
    assert phone.evaluate("document.documentElement.scrollWidth") == 390


def test_a_tap_tells_what_hovering_does_and_a_swipe_moves_only_what_it_holds(phone):
    choose(phone, "#example", "template")
    vertex, box = middle(phone, '.corner[data-label="2-4"]'), phone.locator("#picture").bounding_box()
    phone.tap("#tool-start")
    before = scenario(phone)
    phone.tap("#picture", position={"x": vertex[0] - box["x"] + 12, "y": vertex[1] - box["y"] + 5})
    expect(phone.locator("#tip")).to_contain_text("vertex 2-4")
    box = phone.locator("#picture").bounding_box()
    swipe(phone, (100, box["y"] + box["height"] - 10), (0, -150))
    expect(phone.locator("#tip")).to_be_hidden()
    assert phone.evaluate("scrollY") > 50 and scenario(phone) == before
    phone.evaluate("scrollTo(0, 0)")
    phone.locator("#chart").tap(position={"x": 250, "y": 40})
    assert int(phone.input_value("#scrub")) > 0
    start = middle(phone, ".handle")
    with answered(phone):
        swipe(phone, (start[0] + 10, start[1] - 10), (20, -60))
    assert scenario(phone)["flow"][0]["start"][1] > 1


def test_a_message_stands_beside_its_cause(phone):
    choose(phone, "#barrier", "formula")
    phone.fill("#formula", "sin(")
    with answered(phone):
        phone.press("#formula", "Enter")
    expect(phone.locator("#notes")).to_contain_text("cannot be done")
    expect(phone.locator("#formula")).to_have_value("")
    assert 0 < middle(phone, "#notes")[1] - middle(phone, "#formula")[1] < 100
    fill(phone, "#program", "max x\nx <= <= 4")
    error, box = phone.locator("#error").bounding_box(), phone.locator("#program").bounding_box()
    assert 0 <= error["y"] - box["y"] - box["height"] < 20
    expect(phone.locator("#notes")).to_be_hidden()
