from playwright.sync_api import expect

from blockbook.people.rights import rights_on
from tests.railway import Cast, new_line, work
from tests.rules.bench import TRAIN_7
from tests.scenario_words import typed_fields


def desks_after(browse, steps):
    line = new_line(kind="live")
    cast = Cast.on(line)
    on_duty = {"p1": cast.signaller_1, "p2": cast.signaller_2}
    for words in ("p1 sign_on", "p2 sign_on", *TRAIN_7[:steps]):
        post, op, *rest = words.split()
        work(line, post, op, rights_on(line.pk, on_duty[post]), **typed_fields(rest))
    return cast, *(browse(person, f"/lines/line/posts/{post}/") for post, person in on_duty.items())


def test_art_422a_from_the_report_to_the_repair(browse):
    cast, one, two = desks_after(browse, 14)
    two.tap("Report a fault: Trip lock")
    two.sees("Telephone block applies. (Art. 422 a)", "dialog")
    two.fill_in(Remark="stays white")
    one.sees("Telephone block until the repair")
    one.take("Understood")
    two.sees("Understood.", ".book")
    two.take("Report the train out")
    one.take("Acknowledge D")
    one.has_book("sign_on", "A", "B", "report_fault", "understood", "Dz")

    technician = browse(cast.technician, "/lines/line/posts/p2/", phone=True)
    technician.tap("Record the repair", ".alert")
    technician.fill_in(Remark="spring renewed")
    one.has_windows(receiver="red", sender="white", control="white", release="red")
    expect(one.page.locator(".alert, .reminder")).to_have_count(0)


def test_both_posts_are_led_through_seal_work(browse):
    _cast, one, two = desks_after(browse, 3)
    one.tap("Report a fault: Receiver")
    one.fill_in()
    two.sees("A.R.S. II-V art. 419 b", ".reminder")
    one.take("Break the seal: receiver")
    expect(two.page.locator(".checklist [aria-current]")).to_contain_text("your step")
    two.take("Understood")
    one.take("Work it by hand: receiver")
    one.ready("Open the block signal")
    two.sees("Seal broken at Post 1: receiver.")
