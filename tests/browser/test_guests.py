"""An organiser and two guests on phones, from the join code to a removal."""

from playwright.sync_api import expect

from blockbook.meetings.models import JoinCode
from tests.railway import new_line, new_person


def press(who, words):
    who.page.locator("button, a, summary").filter(has_text=words, visible=True).first.click()


def test_guests_join_change_posts_and_are_removed(browse):
    line = new_line("junction", kind="meeting")
    first, second, third = list(line.layout.posts.values())[:3]
    organiser = browse(new_person("olga", is_admin=True), "/lines/line/")
    organiser.page.set_viewport_size({"width": 1366, "height": 768})
    press(organiser, "Show the join code")
    press(organiser, "Make a join code")
    organiser.live().sees("it listens on this computer only")
    code = JoinCode.objects.get()

    anna = browse(None, "/", phone=True)
    press(anna, "Join a meeting with its code")
    anna.page.get_by_label("Join code").fill(code.grouped.lower())
    press(anna, "Join")
    anna.page.get_by_label("Your name").fill("Anna")
    anna.page.keyboard.press("Enter")
    press(anna, first.name)
    anna.live().sees("On duty: [guest] Anna")
    organiser.sees("[guest] Anna")

    bert = browse(None, code.path(first.id), phone=True)
    bert.page.get_by_label("Your name").fill("Bert")
    press(bert, "Take over this post")
    anna.sees("[guest] Bert relieved you of")
    press(anna, "Pick another post")
    press(anna, second.name)
    press(anna.live(), "Change post")
    press(anna, "Stay there")
    anna.page.goto(f"/lines/line/posts/{third.id}/")
    press(anna.live(), "Change to this post")
    anna.sees("On duty: [guest] Anna")
    anna.page.goto(f"/lines/line/posts/{second.id}/")
    press(anna.live(), "Work this post too")
    anna.sees("On duty: [guest] Anna")

    press(organiser, "Leave all free posts to robots")
    press(organiser, "Take the robot away")
    press(organiser, "Leave to a robot")
    press(organiser, "days longer")
    press(organiser.live(), "Remove")
    press(organiser, "Remove [guest] Bert")
    expect(bert.page.get_by_role("heading", name="Sign in")).to_be_visible()
    press(organiser, "Replace or withdraw")
    press(organiser, "Replace the code")
    press(organiser, "Show large")
    organiser.sees(JoinCode.objects.exclude(code=code.code).get().grouped)
    press(organiser, "Print")
    press(organiser, "Operators")
    organiser.page.set_viewport_size({"width": 390, "height": 844})
    press(organiser, "Replace or withdraw")
    press(organiser, "Let nobody else join")
    organiser.sees("Make a join code")
    anna.page.get_by_label("Menu").click()
    press(anna, "Leave the meeting")
    expect(organiser.page.locator("#holders")).not_to_contain_text("Anna")
