from playwright.sync_api import expect

from blockbook.backups.archive import header_of
from blockbook.lines.models import Line
from blockbook.people.first_start import setup_path
from tests.administration.serving import NETWORK, serving
from tests.railway import PASSWORD


def test_an_organiser_needs_no_terminal(browse, monkeypatch, settings, tmp_path):
    def press(name, role="button"):
        page.get_by_role(role, name=name).first.click()

    with serving(monkeypatch, settings, tmp_path) as port:
        site = f"http://127.0.0.1:{port}"
        page = browse(None, site + setup_path()).page
        expect(page.get_by_label("No, only this computer")).to_be_checked()
        page.get_by_label("Yes, phones").check()
        page.locator("[name=username]").fill("chief")
        for name in ("password1", "password2"):
            page.locator(f"[name={name}]").fill(PASSWORD)
        press("Create the administrator")

        press("Create your line", "link")
        page.get_by_label("Name of the line").fill("Hall")
        page.keyboard.type("\nNorth\nSouth")
        press("Create the line")
        expect(page.locator(".kinds")).to_contain_text("Choose the kind of line.")
        page.locator("[name=kind][value=meeting]").check()
        press("Create the line")

        page.locator("#set-up").get_by_role("link", name="People").click()
        press("Add people from a list", "link")
        page.get_by_label("The list", exact=True).fill(
            "An Peeters <an@x.test>\nJo Wit, officer\nChief"
        )
        press("Preview")
        press("Add 3 people")
        page.evaluate("() => { window.print = () => (document.title = 'printed') }")
        press("Print")
        expect(page).to_have_title("printed")
        link = page.locator(".qr-sheet code").first.inner_text()
        assert link.startswith(f"http://{NETWORK}:{port}/join/")
        phone = browse(None, link, phone=True).page
        for name in ("new_password1", "new_password2"):
            phone.locator(f"[name={name}]").fill(PASSWORD)
        phone.locator("main .primary").click()
        expect(phone.get_by_role("heading", name="Hall")).to_be_visible()

        page.goto(f"{site}/installation/")
        page.get_by_label("Your password").fill(PASSWORD)
        with page.expect_download() as download:
            press("Download a backup")
        assert header_of(download.value.path()).migrations
        page.get_by_label("No, only this computer").check()
        press("Save the answer")
        expect(page.get_by_text("Phones are shut out.")).to_be_visible()

        page.goto(f"{site}/lines/hall/")
        press("Archive or delete", "link")
        press("Archive the line")
        press("Hall", "link")
        press("Bring the line back", "link")
        press("Bring the line back")
        press("Archive or delete", "link")
        page.get_by_label("type its name").fill("hall")
        press("Delete the line")
        expect(page.get_by_text("Hall is deleted.")).to_be_visible()
        assert not Line.objects.exists()
