import pytest

from blockbook.people.models import Person
from blockbook.people.staff_lists import read_list
from tests.railway import new_line, new_person

PAGE = "/lines/line/people/list/"
NAMES = [("An Peeters", "", set()), ("Jo de Wit", "", set())]
MAILS = [("An Peeters", "an@x.test", set()), ("Jo de Wit", "jo@x.test", set())]
ROLES = [("An Peeters", "an@x.test", {"supervisor", "signaller"}), ("Jo de Wit", "", set())]


@pytest.mark.parametrize(
    ("text", "people"),
    [
        ("\ufeffAn Peeters\r\n\r\n Jo\xa0de  Wit\u200b \r\n\t\t\r\n", NAMES),
        ("Crew:\n1. An Peeters\n2) Jo de Wit", NAMES),
        ("An Peeters, Jo de Wit", NAMES),
        ('Name\tNote\r\nAn Peeters\t"Comes\r\nlate"\r\nJo de Wit', NAMES),
        ("Peeters, An\nde Wit, Jo", NAMES),
        ("Name\nPeeters, An\nJo de Wit", NAMES),
        ("1\tAn\tPeeters\t0470 12 34\n2\tJo\tde Wit", NAMES),
        ('To: "Peeters, An" <an@x.test>, Jo de Wit <jo@x.test>,', MAILS),
        ("Peeters, An <an@x.test>; de Wit, Jo <jo@x.test>", MAILS),
        ("Peeters, An <an@x.test>, 'Jo de Wit' <jo@x.test>", MAILS),
        ("An Peeters an@x.test<mailto:an@x.test>\n- Jo de Wit (jo@x.test)", MAILS),
        ("an@x.test jo@x.test", [("", "an@x.test", set()), ("", "jo@x.test", set())]),
        ("An Peeters\tan@x.test\tStation master, signaller\nJo de Wit\t\t", ROLES),
        ("An Peeters <an@x.test> - Aufsicht / Fahrdienstleiter\nJo de Wit", ROLES),
        (
            "Treffen\nNachname;Vorname;Ort;E-Mail;Rolle\n"
            "Peeters;An;Gent;an@x.test;supervisor+signaller\nde Wit;Jo;Ede",
            ROLES,
        ),
    ],
)
def test_a_list_is_read_as_people_paste_it(text, people):
    listed = read_list(text)
    assert [(each.name, each.email, each.roles) for each in listed] == people
    assert not any(each.problems for each in listed)


@pytest.fixture
def paste(client, line):
    client.force_login(new_person("chief", line, "administrator"))

    def paste(text, previewed=None):
        sent = {"people": text, "roles": "signaller"}
        if previewed:
            sent["previewed"] = previewed.context["plan"].digest
        return client.post(PAGE, sent)

    return paste


def test_the_preview_adds_nobody_and_each_printed_link_works(paste, client, line):
    new_person("old-hand", line, "viewer")
    new_person("an.peeters", new_line(id="other"), "viewer")
    text = "An Peeters\nOld Hand, technician\n<b>Jürgen</b> Voß\nan peeters, an@x.test, officer"
    preview = paste(text)
    assert Person.objects.count() == 3
    sheet = paste(text, preview)
    assert "<b>" not in preview.text + sheet.text
    assert set(line.appointments.values_list("person__username", "role")) == {
        ("chief", "administrator"),
        ("old-hand", "viewer"),
        ("old-hand", "technician"),
        ("an.peeters2", "signaller"),
        ("an.peeters2", "officer"),
        ("bjurgenb.voss", "signaller"),
    }
    assert "changed since the preview" in paste(text, preview).text
    assert [client.get(card["link"]).status_code for card in sheet.context["cards"]] == [200, 200]


def test_all_problems_come_at_once_and_nobody_is_added(paste, line):
    new_person("gone", line, "viewer", is_active=False)
    text = f"An Peeters, signaler\n\nJo <jo@>\nGone\n{'x' * 101}\nFine Person"
    page = paste(text, paste(text))
    assert [each.split()[1] for each in page.context["plan"].problems] == ["1", "3", "4", "5"]
    assert (page.status_code, Person.objects.count()) == (400, 2)


def test_a_family_shares_an_address(paste):
    plan = paste("An Wit, wit@x.test\nJo Wit, wit@x.test").context["plan"]
    assert [each.person.username for each in plan.people] == ["an.wit", "jo.wit"]


def test_the_limit_is_stated(paste):
    assert "201 people. Add at most 200" in paste("Somebody\n" * 201).text
