from django.utils.translation import gettext, override
from playwright.sync_api import expect

from blockbook.background.scheduler import running_jobs
from blockbook.lines.models import Line
from blockbook.people.first_start import setup_code
from tests.railway import PASSWORD

SHEET = "Dienstregeling\n\nStation;101\nNoord;8u05\nZuid;8u06\n".encode("cp1252")


def dutch(text):
    with override("nl"):
        assert gettext(text) != text
        return gettext(text)


def test_from_an_empty_installation_to_a_first_train_against_a_robot_in_dutch(browse):
    desk = browse(None, f"/setup/?code={setup_code()}")
    page = desk.page

    def press(text, role="button"):
        page.get_by_role(role, name=dutch(text)).first.click()

    page.locator("main [name=language][value=nl]").click()
    page.locator("[name=username]").fill("beheerder")
    for name in ("password1", "password2"):
        page.locator(f"[name={name}]").fill(PASSWORD)
    press("Create the administrator")

    press("Create your line", "link")
    page.get_by_label(dutch("Name of the line")).fill("Vallei")
    page.keyboard.type("\nNoord\nZuid")
    page.locator("[name=kind][value=training]").check()
    press("Create the line")

    press("Upload a timetable", "link")
    upload = {"name": "treinen.csv", "mimeType": "text/csv", "buffer": SHEET}
    page.locator("input[type=file]").set_input_files(upload)
    press("Preview")
    press("Store this timetable")

    page.goto("/lines/vallei/")
    press("Put robots at the other posts", "link")
    press("Place the robots")
    press("Go to just before the first train")
    page.locator("[name=rate][value='12']").click()
    expect(page.locator("[name=rate][value='12']")).to_have_attribute("aria-pressed", "true")

    page.goto("/lines/vallei/")
    press("Send the first train", "link")
    with running_jobs():
        desk.ready(dutch("Offer train"))
        page.keyboard.press("ArrowDown")
        desk.take(dutch("Offer train"), dutch("Announce the train"), dutch("Acknowledge D"))
        desk.has_book("A", "B", "C", "Cz", "Dz")
    desk.sees("trein 101", ".book")
    entries = Line.objects.get().entries.filter(train="101").order_by("seq")
    assert [e.op for e in entries if e.record.operation.actor.id == "robot:zuid"] == [
        "B",
        "Cz",
        "D",
    ]
