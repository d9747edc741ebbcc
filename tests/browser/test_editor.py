from playwright.sync_api import expect

from blockbook.lines.models import Line
from tests.railway import new_person


def test_a_line_with_a_series_a_branch_and_levers_is_typed_in(browse):
    page = browse(new_person("administrator", is_admin=True), "/").page
    posts, sections = page.locator(".post-row"), page.locator(".section-row")

    def press(row, button):
        row.locator("details").evaluate("details => details.open = true")
        row.get_by_role("button", name=button).click()

    page.get_by_role("link", name="Create your line").click()
    expect(posts).to_have_count(2)
    page.get_by_label("Name of the line").fill("Valley")
    page.keyboard.type("\nNorth\nMill\nBridge\nSouth\n")
    press(posts.nth(1), "Insert a post before")
    page.keyboard.type("Heath")
    press(posts.nth(2), "Start a branch here")
    page.keyboard.type("Quarry")
    sections.nth(2).get_by_label("Block system").select_option("ns-3")
    sections.nth(2).get_by_role("button", name="Join with the next section").click()
    posts.nth(3).locator("summary").click()
    posts.nth(3).get_by_label("Coupled to the windows").select_option("bridge")
    press(posts.first, "Add a lever")
    expect(posts.first.get_by_label("Coupled to the windows")).to_be_hidden()
    press(posts.first, "Add a lever")
    signal = page.locator(".lever-row").last
    signal.get_by_label("Kind").select_option("signal")
    signal.get_by_label("Needs these levers normal").fill("1")
    signal.get_by_label("Tied to").select_option(label="North – Heath: block signal")
    expect(page.locator("#drawing")).to_contain_text("Quarry")

    page.locator("[name=kind][value=training]").check()
    km = posts.nth(1).get_by_label("Kilometre")
    km.fill("far")
    page.get_by_role("button", name="Create the line").click()
    expect(km).to_be_focused()
    expect(posts.nth(1)).to_contain_text("This must be a number.")
    km.fill("2,5")
    page.get_by_role("button", name="Create the line").click()
    expect(page.get_by_role("heading", name="What next?")).to_be_visible()

    layout = Line.objects.get(pk="valley").layout
    assert [(s.system, *s.posts) for s in layout.sections.values()] == [
        ("telephone", "north", "heath"),
        ("telephone", "heath", "mill"),
        ("ns-3", "mill", "bridge", "south"),
        ("telephone", "mill", "quarry"),
    ]
    assert layout.posts["heath"].km == 2.5
    assert layout.posts["bridge"].marks == {"coupling": "bridge"}
    lever = layout.posts["north"].levers["2"]
    assert (lever.needs, lever.section, lever.signal) == ({"1": "normal"}, "north-heath", "block")

    page.get_by_role("link", name="Change the line").click()
    posts.nth(1).get_by_role("button", name="Remove this post").click()
    page.get_by_role("button", name="Save the change").click()
    expect(page.get_by_text("The line is changed.")).to_be_visible()
    assert Line.objects.get().layout.sections["north-heath"].posts == ("north", "mill")
