import re

from playwright.sync_api import expect

from blockbook.journal.state import section_key, snapshot_of
from blockbook.journal.verification import verify
from blockbook.lines.models import Line
from tests.railway import new_line, new_person

NAMES = {"a": "Station A", "m": "Post 1", "n": "Post 2"}
TO_B = "[data-lane][id$='--b--lane']"


def take(desk, *labels):
    for label in labels:
        # A step from a page that has not yet heard of the neighbour's last one is turned away.
        latest = snapshot_of(Line.objects.get()).changed[section_key("s")]
        expect(desk.page.locator(f"{TO_B} [name=seen]")).to_have_value(str(latest))
        # From the start of the label: "Unblock" is also part of "Ask for unblocking".
        desk.tap(re.compile(f"^{label}"), TO_B)
        expect(desk.page.locator(f"{TO_B} [name=seen]")).not_to_have_value(str(latest))


def has_windows(desk, **colours):
    for part, colour in colours.items():
        expect(desk.page.locator(f"[data-towards=b] [data-window={part}]")).to_contain_text(colour)


def strip(desk, post, towards="b"):
    return expect(desk.page.locator(f"[data-strip={towards}] [data-at={post}]"))


def test_three_desks_switch_a_post_out_and_in(browse):
    line = new_line("ns-3", kind="live")
    rear, post, ahead = desks = [
        browse(new_person(id, line, "signaller"), f"/lines/line/posts/{id}/", phone=id == "m")
        for id in NAMES
    ]
    for desk, name in zip(desks, NAMES.values(), strict=True):
        desk.tap(f"Sign on at {name}")
    strip(post, "a").to_contain_text("closed")

    take(post, "Propose switching out")
    strip(rear, "m").to_contain_text("proposes to switch out")
    take(rear, "Agree that Post 1 switches out")
    take(ahead, "Agree that Post 1 switches out")
    take(post, "Ask for unblocking")
    strip(ahead, "m").to_contain_text("request waits")
    take(ahead, "Unblock")
    take(rear, "Ask for unblocking")
    take(post, "Unblock")
    has_windows(post, unblock="white", passage="white", block="white")
    take(post, "Switch out")

    post.sees("Switched out", "[data-towards=b]")
    strip(rear, "m").to_contain_text("switched out")
    strip(rear, "a").to_contain_text("opened")
    strip(rear, "m", towards="a").not_to_contain_text("switched out")
    assert post.fits_its_screen()

    take(post, "Propose switching in")
    take(rear, "Agree that Post 1 switches in")
    take(ahead, "Agree that Post 1 switches in")
    take(post, "Switch in")
    has_windows(post, unblock="white", passage="white", block="white")
    post.sees("open", "[data-towards=b] [data-signal]")
    strip(ahead, "m").not_to_contain_text("switched out")

    take(rear, "Clear the signal")
    rear.page.locator(TO_B).get_by_label("Train number").fill("4711")
    take(rear, "Train passes")
    strip(post, "a").to_contain_text("owes a block")
    take(rear, "Put the signal to danger", "Block")
    strip(post, "a").to_contain_text("occupied 4711")
    has_windows(post, unblock="white", passage="red")

    for op in ("switch_out", "switch_in"):
        expect(post.page.locator(f".book tr[data-op={op}]")).to_have_count(1)
    assert not line.entries.filter(outcome="refused").exists()
    assert verify(line.pk).seq == 19
